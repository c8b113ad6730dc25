import type { InstrumentedProgram } from "../instrument/program.ts";
import { ACCESS, CONTROL, OWN_MEMORY_LIMIT, PAGE_BYTES } from "../model/layout.ts";
import type { MistakenSharing } from "../model/types.ts";
import type { RealMemory } from "./real-memory.ts";
import { positionAtOffset } from "./traps.ts";

/** What one invocation has done to its copy of a byte. */
const READ_INITIAL_VALUE = 1;
const WROTE = 2;

/** How an instruction that writes own memory has behaved so far. */
interface WriteSite {
  readonly offset: number;
  readonly firstAddress: number;
  /** It has written at more than one address, as a store to an array does. */
  indexed: boolean;
  /** It has replaced an initial value that the invocation had read, as `count++` does. */
  updates: boolean;
  /** It has written a byte that another invocation wrote too, with no barrier between them. */
  collides: boolean;
}

interface Write {
  readonly site: WriteSite;
  readonly invocation: number;
  /** How many barriers the workgroup had passed. */
  readonly barriers: number;
}

/** One address of own memory, across the invocations of a workgroup. */
interface Byte {
  readonly uses: Map<number, number>;
  firstWrite?: Write;
}

/**
 * Finds own memory (statics, globals and the stack) that a kernel uses as if invocations shared it. There are two signs:
 * an atomic update of it, and a read after a barrier of a byte that only another invocation wrote before that barrier.
 *
 * A private variable that starts at zero can show the second sign too, so `looksPrivate` rules out the usual cases.
 */
export class SharingCheck {
  private readonly bytes = new Map<number, Byte>();
  private readonly sites = new Map<number, WriteSite>();
  /** For each store, the first read by another invocation that seems to expect the stored value. */
  private readonly missedWrites = new Map<WriteSite, MistakenSharing>();
  private readonly atomics = new Map<number, MistakenSharing>();
  private readonly initialBytes: number;
  private barriers = 0;

  /** It stops once it has looked at `budget` bytes. The mistake shows in the first workgroups, if at all. */
  constructor(
    private readonly program: InstrumentedProgram,
    private readonly real: RealMemory,
    private budget: number,
  ) {
    this.initialBytes = (program.module.memory?.min ?? 0) * PAGE_BYTES;
    real.set(CONTROL.watchOwnMemory, Number(budget > 0));
  }

  get findings(): MistakenSharing[] {
    const missed = [...this.missedWrites].flatMap(([site, finding]) =>
      this.looksPrivate(site) ? [] : finding,
    );
    return [...this.atomics.values(), ...missed];
  }

  beginGroup(): void {
    if (this.bytes.size > 0) this.bytes.clear();
    this.barriers = 0;
  }

  barrier(): void {
    this.barriers++;
  }

  /** A global has an address of its own, above those of memory. */
  observe(address: number, length: number, access: number, invocation: number, offset: number): void {
    // AssemblyScript allocates a top-level array anew in each invocation. Its zeros are an initial value, not a write.
    if (access & ACCESS.zeroes && this.isHeap(address)) return;
    const writes = (access & ACCESS.write) !== 0;
    this.budget -= length;
    if (this.budget < 0) return this.real.set(CONTROL.watchOwnMemory, 0);
    if (writes && access & ACCESS.atomic) this.observeAtomic(address, invocation, offset);
    else if (writes) this.observeWrite(address, length, invocation, offset);
    else for (let at = address; at < address + length; at += 4) this.observeRead(at, invocation, offset);
  }

  private observeAtomic(address: number, invocation: number, offset: number): void {
    const { uses } = this.byteAt(address);
    // An atomic that this invocation initialised is private if it is on the heap, as a reference count is, or if no
    // barrier has followed.
    const initialised = (uses.get(invocation) ?? 0) & WROTE;
    if (initialised && (this.barriers === 0 || this.isHeap(address))) return;
    if (!this.atomics.has(offset))
      this.atomics.set(offset, { position: positionAtOffset(this.program.module, offset), invocation });
  }

  private observeWrite(address: number, length: number, invocation: number, offset: number): void {
    let site = this.sites.get(offset);
    if (!site) {
      site = { offset, firstAddress: address, indexed: false, updates: false, collides: false };
      this.sites.set(offset, site);
    }
    site.indexed ||= address !== site.firstAddress;
    const write = { site, invocation, barriers: this.barriers };
    for (let at = address; at < address + length; at++) {
      const byte = this.byteAt(at);
      const use = byte.uses.get(invocation) ?? 0;
      const first = (byte.firstWrite ??= write);
      if (use === READ_INITIAL_VALUE) site.updates = true;
      if (first.invocation !== invocation && first.barriers === this.barriers)
        first.site.collides = site.collides = true;
      byte.uses.set(invocation, use | WROTE);
    }
  }

  private observeRead(address: number, invocation: number, offset: number): void {
    const { uses, firstWrite } = this.byteAt(address);
    if ((uses.get(invocation) ?? 0) & WROTE) return;
    uses.set(invocation, READ_INITIAL_VALUE);
    if (!firstWrite || firstWrite.barriers === this.barriers || this.missedWrites.has(firstWrite.site))
      return;
    const { module } = this.program;
    this.missedWrites.set(firstWrite.site, {
      position: positionAtOffset(module, offset),
      invocation,
      writer: {
        position: positionAtOffset(module, firstWrite.site.offset),
        invocation: firstWrite.invocation,
      },
    });
  }

  /**
   * An array whose elements several invocations write at once would be a race if it were shared, so it is taken to be
   * private. So is a single value on the heap, or one that is updated from its initial value, as a counter is.
   */
  private looksPrivate({ indexed, updates, collides, firstAddress }: WriteSite): boolean {
    return indexed ? collides : updates || this.isHeap(firstAddress);
  }

  private isHeap(address: number): boolean {
    return address >= this.initialBytes && address < OWN_MEMORY_LIMIT;
  }

  private byteAt(address: number): Byte {
    let byte = this.bytes.get(address);
    if (!byte) this.bytes.set(address, (byte = { uses: new Map() }));
    return byte;
  }
}
