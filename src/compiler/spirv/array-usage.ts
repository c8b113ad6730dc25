import type { Target } from "../base/target.ts";
import { UPDATES, type Region, type WordArray } from "../ir/subjects.ts";
import { elementSize, findValues, type Block, type IrFunction, type Value } from "../ir/value.ts";

export interface ArrayUse {
  reads: boolean;
  writes: boolean;
  /** It has a read that is not atomic. */
  readsPlainly: boolean;
  /** The sizes of the elements that it is accessed by. */
  readonly sizes: Set<number>;
}

/** How a kernel uses its arrays, and so which decorations and how much ordering they need. */
export class ArrayUsage {
  /** In the order of first use. */
  readonly arrays: Map<WordArray, ArrayUse> = new Map();
  /** The kernel's atomics may be synchronising other accesses, so they need acquire and release semantics. */
  readonly atomicsOrder: boolean;
  /** A barrier may come after a write to a buffer. */
  readonly barriersOrderBuffers: boolean;
  /** An atomic or a fence through which invocations may be handing each other data in plain memory. */
  readonly handover: Value | undefined;
  private readonly hasFence: boolean;

  constructor(code: IrFunction, { forbidsFences }: Target) {
    const accesses = findValues(code, "read", "write", "update");
    for (const access of accesses) {
      const use = this.useOf(access.subject);
      use.sizes.add(elementSize(access));
      use.reads ||= access.op !== "write";
      use.readsPlainly ||= access.op === "read";
      use.writes ||= writes(access);
    }
    for (const { subject } of findValues(code, "length")) this.useOf(this.wholeBuffer(subject)).sizes.add(4);

    const atomics = new Set<Value>(
      accesses.filter(({ op, immediate }) => op === "update" && !UPDATES[immediate]!.startsWith("plain")),
    );
    const isObserved =
      atomics.size > 0 &&
      code.blocks.some(({ phis, body, condition }) =>
        [...[...phis, ...body].flatMap(({ args }) => args), condition].some(
          (used) => used && atomics.has(used),
        ),
      );
    const carriers = [...this.arrays].flatMap(([{ kind }, use]) =>
      use.readsPlainly && use.writes ? kind : [],
    );
    const passesData = carriers.some((kind) => kind === "buffer" || kind === "shared" || kind === "state");
    this.atomicsOrder = !forbidsFences && isObserved && (passesData || atomics.size > 1);
    const [fence] = findValues(code, "fence");
    this.hasFence = fence !== undefined;
    // A kernel with barriers of its own, besides the one after zeroing, most likely orders workgroup memory by those.
    const isHandedOver =
      carriers.includes("buffer") || (carriers.includes("shared") && findValues(code, "barrier").length <= 1);
    this.handover = fence ?? (isObserved && isHandedOver ? [...atomics][0] : undefined);
    this.barriersOrderBuffers = writesBufferBeforeBarrier(code);
  }

  /** Whether other invocations must see its writes while the kernel runs. */
  isCoherent(array: WordArray): boolean {
    const { reads, writes } = this.arrays.get(array)!;
    return (
      (array.kind === "buffer" || array.kind === "state") &&
      reads &&
      writes &&
      (this.atomicsOrder || this.barriersOrderBuffers || this.hasFence)
    );
  }

  /**
   * The array for all of `region`. Only a standalone shader asks for a buffer's length, and it binds each buffer
   * whole.
   */
  wholeBuffer(region: Region): WordArray {
    return (
      [...this.arrays.keys()].find((array) => array.kind === "buffer" && array.region === region) ?? {
        kind: "buffer",
        region,
        isWritten: false,
      }
    );
  }

  private useOf(array: WordArray): ArrayUse {
    const use = this.arrays.get(array) ?? {
      reads: false,
      writes: false,
      readsPlainly: false,
      sizes: new Set<number>(),
    };
    this.arrays.set(array, use);
    return use;
  }
}

function writes({ op, immediate }: Value): boolean {
  return op === "write" || (op === "update" && UPDATES[immediate] !== "load");
}

function writesBufferBeforeBarrier(code: IrFunction): boolean {
  const writesBuffer = (value: Value): boolean =>
    (value.op === "write" || value.op === "update") && writes(value) && value.subject.kind === "buffer";
  const earlier = new Set<Block>();
  for (const { body, predecessors } of code.blocks) {
    const barrier = body.findLastIndex(({ op }) => op === "barrier");
    if (barrier < 0) continue;
    if (body.slice(0, barrier).some(writesBuffer)) return true;
    for (const predecessor of predecessors) earlier.add(predecessor);
  }
  for (const { body, predecessors } of earlier) {
    if (body.some(writesBuffer)) return true;
    for (const predecessor of predecessors) earlier.add(predecessor);
  }
  return false;
}
