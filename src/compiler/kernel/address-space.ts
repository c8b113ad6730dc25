import { CompileError } from "../base/errors.ts";
import { KERNEL_LIMITS } from "../base/limits.ts";
import type { OwnArea } from "../ir/subjects.ts";
import type { Initializer, WasmModule } from "../wasm/module.ts";
import { InitialImage } from "./initial-image.ts";

export const PAGE_BYTES = 65536;
export const REFERENCE_BYTES = 4;

/** A function reference is its index plus one, so that zeroed memory holds nulls. */
export function referenceTo(functionIndex: number): number {
  return functionIndex + 1;
}

/**
 * An invocation's own memory as one range of addresses: its linear memory, then its tables and passive segments.
 * The memory passes can then treat all of them alike.
 */
export class AddressSpace {
  /** As large as it can grow. */
  readonly memory: OwnArea;
  readonly initialMemoryBytes: number;
  readonly tables: readonly OwnArea[];
  /** An active segment is dropped once it has been copied, so its area is empty. */
  readonly dataSegments: readonly OwnArea[];
  readonly elementSegments: readonly OwnArea[];
  readonly image: InitialImage = new InitialImage();
  private end: number = 0;

  /** `uses` tells whether the module has an instruction. */
  constructor(module: WasmModule, uses: (instruction: string) => boolean) {
    const { min: pages = 0, max: maxPages } = module.memory ?? {};
    if (pages > KERNEL_LIMITS.initialPages) {
      throw new CompileError(
        `the memory starts with ${pages} pages, but the limit is ${KERNEL_LIMITS.initialPages} (2 GiB)`,
      );
    }
    const capacity = (min: number, max: number | undefined, limit: number, grows: boolean): number =>
      grows ? Math.max(min, Math.min(max ?? limit, limit)) : min;
    this.initialMemoryBytes = pages * PAGE_BYTES;
    this.memory = this.reserve(
      capacity(pages, maxPages, KERNEL_LIMITS.grownPages, uses("memory.grow")) * PAGE_BYTES,
    );
    this.tables = module.tables.map(({ min, max }) =>
      this.reserve(capacity(min, max, KERNEL_LIMITS.grownTableEntries, uses("table.grow")) * REFERENCE_BYTES),
    );
    this.dataSegments = module.data.map(({ destination, bytes, offset }) => {
      if (!destination) return this.reserveFor(bytes);
      this.image.write(
        placeSegment(destination, bytes.length, this.initialMemoryBytes, offset, "memory"),
        bytes,
      );
      return this.reserve(0);
    });
    this.elementSegments = module.elements.map(({ mode, table, destination, items, offset }) => {
      const bytes = new Uint8Array(Uint32Array.from(items, (item) => constantBits(item, offset)).buffer);
      if (mode === "passive") return this.reserveFor(bytes);
      if (destination) {
        const first = placeSegment(destination, items.length, module.tables[table]!.min, offset, "table");
        this.image.write(this.tables[table]!.start + first * REFERENCE_BYTES, bytes);
      }
      return this.reserve(0);
    });
  }

  private reserve(bytes: number): OwnArea {
    const area: OwnArea = { kind: "own", start: this.end, end: this.end + bytes };
    this.end = Math.ceil(area.end / 4) * 4;
    if (this.end >= 2 ** 32) throw new CompileError("the module's memory and tables together exceed 4 GiB");
    return area;
  }

  private reserveFor(bytes: Uint8Array): OwnArea {
    const area = this.reserve(bytes.length);
    this.image.write(area.start, bytes);
    return area;
  }
}

function constantBits(initializer: Initializer, offset: number): number {
  if (initializer.kind === "global") {
    throw new CompileError(
      "a segment depends on an imported global, which is not supported",
      { offset },
      "link the module statically",
    );
  }
  if (initializer.kind === "function") return referenceTo(initializer.index);
  return initializer.kind === "bits" ? Number(initializer.bits) : 0;
}

function placeSegment(
  destination: Initializer,
  length: number,
  room: number,
  offset: number,
  container: string,
): number {
  const start = constantBits(destination, offset);
  if (start + length > room) {
    throw new CompileError(
      `a segment ends at ${start + length}, past the end of its ${container} (${room})`,
      { offset },
      `declare a larger ${container}`,
    );
  }
  return start;
}
