import { bfloatToNumber, halfToNumber, numberToBfloat, numberToHalf } from "../../../experiment/data/half.ts";
import type { RuntimeFunction } from "../instrument/context.ts";
import type { InstrumentedProgram } from "../instrument/program.ts";
import { ACCESS, BUILTINS, CONTROL, OWN_MEMORY_LIMIT, PAGE_BYTES } from "../model/layout.ts";
import { AddressSpace } from "./address-space.ts";
import { MATHS } from "./maths.ts";
import type { Observer } from "./observer.ts";
import { OwnMemory } from "./own-memory.ts";
import type { ProfileRecorder } from "./profile-recorder.ts";
import type { RaceCheck } from "./race-check.ts";
import type { RealMemory } from "./real-memory.ts";
import type { SharingCheck } from "./sharing-check.ts";
import { callSystem, type Reach } from "./system-calls.ts";
import { Tables } from "./tables.ts";
import { ThrownTrap } from "./traps.ts";

/** The engine passes every i32 as a signed number. */
type Runtime = Record<RuntimeFunction, (...operands: number[]) => unknown>;

/** The single instance of an instrumented module. Invocations use it in turn, and it is reset between them. */
export class Instance {
  readonly space: AddressSpace;
  readonly memory: OwnMemory;
  readonly tables: Tables;
  readonly phases: readonly (() => void)[];
  readonly runRow: (count: number) => void;

  constructor(
    private readonly program: InstrumentedProgram,
    private readonly real: RealMemory,
    ownBase: number,
    private readonly races: RaceCheck | undefined,
    private readonly sharing: SharingCheck | undefined,
    private readonly recorder: ProfileRecorder | undefined,
    private readonly observer: Observer | undefined,
  ) {
    this.space = new AddressSpace(real, program.layout.regions);
    this.memory = new OwnMemory(real, this.space, ownBase, program.module);
    this.tables = new Tables(program.module);
    recorder?.resize(this.memory.byteLength);
    const runtime = { ...this.createRuntime(), memory: real.memory };
    const { exports } = new WebAssembly.Instance(program.compiled, { runtime });
    const functions = Object.values(exports) as (() => void)[];
    this.phases = functions.slice(0, -1);
    this.runRow = functions.at(-1)!;
  }

  /** Makes it a fresh instance. The first phase resets the globals. */
  reset(): void {
    this.real.set(CONTROL.changed, 0);
    this.memory.reset();
    this.tables.reset();
  }

  private observe(address: number, length: number, access: number): void {
    const { real } = this;
    this.observer?.accessed?.(address, length, access);
    this.races?.observe(address, length, access, real.get(BUILTINS.id) >>> 0, real.get(CONTROL.site));
  }

  private observeOwn(address: number, length: number, access: number): void {
    const { real } = this;
    if (real.get(CONTROL.starting)) return;
    this.sharing?.observe(address, length, access, real.get(BUILTINS.id) >>> 0, real.get(CONTROL.site));
  }

  /** Checks and records a range that a bulk instruction touches, and returns its real address. */
  private touch(address: number, length: number, access: number, isSkewed: boolean = false): number {
    const write = access !== 0;
    const start = this.space.translate(address >>> 0, length >>> 0, write, this.memory.byteLength);
    this.recorder?.range(
      address >>> 0,
      (address >>> 0) + (length >>> 0),
      write,
      address % 4 !== 0 || isSkewed,
    );
    if (write) this.memory.markRange(address >>> 0, length);
    if (length !== 0 && start < this.program.layout.end) this.observe(start, length >>> 0, access);
    if (address >>> 0 < OWN_MEMORY_LIMIT) this.observeOwn(address, length, access);
    return start;
  }

  /** Tells the observer of a range that has been written, if it overlaps the one that it watches. */
  private announceStore(start: number, length: number): void {
    const from = this.real.get(CONTROL.watchStart) >>> 0;
    const to = from + (this.real.get(CONTROL.watchLength) >>> 0);
    if (length !== 0 && start < to && start + (length >>> 0) > from)
      this.observer?.stored?.(start, length >>> 0);
  }

  private createRuntime(): Runtime {
    const { real, space, memory, tables } = this;
    const copyIntoTable = (table: number, to: number, references: number[]): void =>
      tables.write(table, to >>> 0, references.length, (index) => references[index]!);
    const reach: Reach = (address, length, write) => {
      const start = this.touch(address, length, write ? ACCESS.write : 0);
      if (write) this.announceStore(start, length);
      return new DataView(real.memory.buffer, start, length);
    };
    return {
      outOfBounds: (slot, offset, write) => {
        throw space.outOfBounds(slot, offset, write !== 0);
      },
      markDirty: (line) => memory.markLine(line),
      reset: () => this.reset(),
      observe: (address, length, access) => this.observe(address >>> 0, length, access),
      observeOwn: (address, length, access) => this.observeOwn(address, length, access),
      recordAccess: (address, width, write) => this.recorder!.access(address >>> 0, width, write !== 0),
      probe: (kind, first, second) => this.observer!.probe!(kind, first, second),
      stored: (address, length) => this.observer!.stored!(address >>> 0, length),
      findCallee: (index, table, type) => {
        const callee = tables.findCallee(index >>> 0, table, type);
        this.recorder?.call(callee);
        return callee;
      },
      callSystem: (a, b, c, d, index) => {
        const { imports, module } = this.program;
        return callSystem(
          imports.get(index)!,
          [a, b, c, d],
          module.functions[index]!.type.params.length,
          reach,
        );
      },
      maths: (a, b, c, which) => MATHS[which]!(a, b, c),
      fromHalf: halfToNumber,
      toHalf: numberToHalf,
      fromBfloat: bfloatToNumber,
      toBfloat: numberToBfloat,
      "memory.size": () => memory.byteLength / PAGE_BYTES,
      "memory.grow": (pages) => {
        const before = memory.grow(pages >>> 0);
        this.recorder?.resize(memory.byteLength);
        return before;
      },
      "memory.fill": (to, value, length) => {
        const start = this.touch(to, length, ACCESS.write | (value === 0 ? ACCESS.zeroes : 0));
        real.bytes.fill(value, start, start + (length >>> 0));
        this.announceStore(start, length);
      },
      "memory.copy": (to, from, length) => {
        const source = this.touch(from, length, 0, (to - from) % 4 !== 0);
        const start = this.touch(to, length, ACCESS.write);
        real.bytes.copyWithin(start, source, source + (length >>> 0));
        this.announceStore(start, length);
      },
      "memory.init": (to, from, length, segment) => {
        const [bytes, end] = [tables.state.data[segment]!, (from >>> 0) + (length >>> 0)];
        if (end > bytes.length) throw new ThrownTrap("memory-out-of-bounds");
        const start = this.touch(to, length, ACCESS.write);
        real.bytes.set(bytes.subarray(from, end), start);
        this.announceStore(start, length);
      },
      "data.drop": (segment) => (tables.ownState().data[segment] = new Uint8Array()),
      "table.get": (index, table) => tables.read(table, index >>> 0, 1)[0],
      "table.set": (index, reference, table) => copyIntoTable(table, index, [reference]),
      "table.size": (table) => tables.state.tables[table]!.length,
      "table.grow": (reference, count, table) => tables.grow(table, count >>> 0, reference),
      "table.fill": (to, reference, count, table) =>
        tables.write(table, to >>> 0, count >>> 0, () => reference),
      "table.copy": (to, from, count, table, source) =>
        copyIntoTable(table, to, tables.read(source, from >>> 0, count >>> 0)),
      "table.init": (to, from, count, segment, table) =>
        copyIntoTable(table, to, tables.readSegment(segment, from >>> 0, count >>> 0)),
      "elem.drop": (segment) => (tables.ownState().elements[segment] = []),
    };
  }
}
