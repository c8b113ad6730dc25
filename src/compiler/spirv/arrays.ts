import type { LayoutBinding } from "../base/compiled-kernel.ts";
import type { Target } from "../base/target.ts";
import { UPDATES, type Update, type WordArray } from "../ir/subjects.ts";
import { elementSize, type Value } from "../ir/value.ts";
import type { ArrayUsage } from "./array-usage.ts";
import { Decoration, Glsl, Op, Scope, Semantics, StorageClass } from "./format/numbers.ts";
import { put, type ModuleWriter } from "./module-writer.ts";

// prettier-ignore
const ATOMIC_OPCODES: Readonly<Record<Update, number>> = {
  load: Op.AtomicLoad, store: Op.AtomicStore, add: Op.AtomicIAdd, sub: Op.AtomicISub, and: Op.AtomicAnd, or: Op.AtomicOr,
  xor: Op.AtomicXor, xchg: Op.AtomicExchange, cmpxchg: Op.AtomicCompareExchange,
  plain_and: Op.AtomicAnd, plain_or: Op.AtomicOr, plain_add: Op.AtomicIAdd, plain_max_u: Op.AtomicUMax,
};

const ALL_MEMORY = Semantics.UniformMemory | Semantics.WorkgroupMemory;

/** An array, seen as elements of one size. */
interface View {
  readonly variable: number;
  readonly storageClass: number;
  readonly element: number;
}

/** Declares arrays, and writes their accesses and the barriers between those. */
export class ArrayWriter {
  private readonly views: Map<WordArray, Map<number, View>> = new Map();

  constructor(
    private readonly writer: ModuleWriter,
    private readonly usage: ArrayUsage,
    private readonly bindings: ReadonlyMap<WordArray, LayoutBinding>,
    /** No two descriptors alias, so buffers can be decorated `Restrict`. */
    private readonly areDistinct: boolean,
    private readonly target: Target,
  ) {
    for (const [array, { sizes }] of usage.arrays)
      this.views.set(array, new Map([...sizes].map((size) => [size, this.declare(array, size)])));
  }

  write(value: Value, operands: readonly number[], id: number): void {
    const { writer } = this;
    if (value.op === "barrier") {
      const memory = this.usage.barriersOrderBuffers ? ALL_MEMORY : Semantics.WorkgroupMemory;
      return put(
        writer.body,
        Op.ControlBarrier,
        [Scope.Workgroup, Scope.Workgroup, Semantics.AcquireRelease | memory].map((word) => writer.u32(word)),
      );
    }
    if (value.op === "fence") return this.target.atomicOrder === "none" ? undefined : this.writeFence();
    if (value.op === "length") {
      const { variable, element } = this.views.get(this.usage.wholeBuffer(value.subject))!.get(4)!;
      return void writer.instruction(
        Op.IMul,
        element,
        [writer.instruction(Op.ArrayLength, element, [variable, 0]), writer.u32(4)],
        id,
      );
    }

    if (value.op !== "read" && value.op !== "write" && value.op !== "update")
      throw new Error(`${value.op} was not lowered`);
    const size = elementSize(value);
    const { variable, storageClass, element } = this.views.get(value.subject)!.get(size)!;
    const rest = operands.slice(1);
    const isClamped =
      this.target.lacksRobustAccess &&
      value.op === "read" &&
      ["scratch", "state"].includes(value.subject.kind);
    const index = isClamped ? this.clampToLength(operands[0]!, variable) : operands[0]!;
    const path = storageClass === StorageClass.StorageBuffer ? [writer.u32(0), index] : [index];
    const pointer = writer.instruction(Op.AccessChain, writer.pointerTo(storageClass, element), [
      variable,
      ...path,
    ]);
    if (value.op === "update")
      this.writeAtomic(UPDATES[value.immediate]!, pointer, { variable, storageClass, element }, rest, id);
    else if (value.op === "write")
      put(writer.body, Op.Store, [
        pointer,
        size < 4 ? writer.instruction(Op.UConvert, element, rest) : rest[0]!,
      ]);
    else writer.instruction(Op.Load, element, [pointer], id);
  }

  private writeFence(): void {
    const { writer } = this;
    put(
      writer.body,
      Op.MemoryBarrier,
      [Scope.Device, Semantics.AcquireRelease | ALL_MEMORY].map((word) => writer.u32(word)),
    );
  }

  /** For a buffer whose size only the host knows. */
  private clampToLength(index: number, variable: number): number {
    const { writer } = this;
    const word = writer.type("i32");
    const length = writer.instruction(Op.ArrayLength, word, [variable, 0]);
    const last = writer.instruction(Op.ISub, word, [length, writer.u32(1)]);
    return writer.instruction(Op.ExtInst, word, [writer.glsl, Glsl.UMin, index, last]);
  }

  private writeAtomic(
    update: Update,
    pointer: number,
    { storageClass, element }: View,
    operands: readonly number[],
    id: number,
  ): void {
    const { writer } = this;
    const orders = this.usage.atomicsOrder && !update.startsWith("plain");
    const semantics = (order: number): number => writer.u32(orders ? order | ALL_MEMORY : 0);
    const target = [
      pointer,
      writer.u32(storageClass === StorageClass.Workgroup ? Scope.Workgroup : Scope.Device),
    ];
    const opcode = ATOMIC_OPCODES[update];
    const isFenced = orders && this.target.atomicOrder === "by-fences";
    if (isFenced && update !== "load") this.writeFence();
    if (update === "store") put(writer.body, opcode, [...target, semantics(Semantics.Release), ...operands]);
    else if (update === "load")
      writer.instruction(opcode, element, [...target, semantics(Semantics.Acquire)], id);
    else {
      const onMismatch = update === "cmpxchg" ? [semantics(Semantics.Acquire)] : [];
      writer.instruction(
        opcode,
        element,
        [...target, semantics(Semantics.AcquireRelease), ...onMismatch, ...operands.toReversed()],
        id,
      );
    }
    if (isFenced && update !== "store") this.writeFence();
  }

  private declare(array: WordArray, size: number): View {
    const { writer } = this;
    const element = this.elementType(size);
    const fixed = (length: number): number => writer.declareType(Op.TypeArray, [element, writer.u32(length)]);
    if (array.kind === "shared") {
      return {
        variable: writer.globalVariable(StorageClass.Workgroup, fixed(array.words), "shared"),
        storageClass: StorageClass.Workgroup,
        element,
      };
    }
    if (array.kind !== "local" && array.kind !== "table") return this.declareBuffer(array, element, size);

    const type = fixed(array.initial.length);
    const initializer =
      array.kind === "local" && array.isBlank ? [] : [this.constantArray(type, array.initial)];
    const variable = writer.newId();
    put(writer.prologue, Op.Variable, [
      writer.pointerTo(StorageClass.Function, type),
      variable,
      StorageClass.Function,
      ...initializer,
    ]);
    writer.name(variable, array.kind);
    return { variable, storageClass: StorageClass.Function, element };
  }

  private constantArray(type: number, words: Uint32Array): number {
    const { writer } = this;
    if (words.every((word) => word === 0)) return writer.declareConstant(Op.ConstantNull, type);
    const elements = Array.from(words, (word) => writer.u32(word));
    return writer.declareConstant(Op.ConstantComposite, type, elements);
  }

  private elementType(size: number): number {
    const { writer } = this;
    if (size === 8) writer.capabilities.add("Int64Atomics");
    if (size >= 4) return writer.type(size === 4 ? "i32" : size === 8 ? "i64" : "i32x4");
    writer.capabilities.add(size === 1 ? "StorageBuffer8BitAccess" : "StorageBuffer16BitAccess");
    return writer.declareType(Op.TypeInt, [8 * size, 0]);
  }

  private declareBuffer(array: WordArray, element: number, size: number): View {
    const { writer, usage } = this;
    const elements = writer.declareType(Op.TypeRuntimeArray, [element], (id) =>
      writer.decorate(id, Decoration.ArrayStride, size),
    );
    const block = writer.declareType(Op.TypeStruct, [elements], (id) => {
      writer.decorate(id, Decoration.Block);
      writer.decorateMember(id, 0, Decoration.Offset, 0);
    });
    const variable = writer.globalVariable(
      StorageClass.StorageBuffer,
      block,
      // A translator copies the name into its output, where `new` or `float4` would not compile.
      array.kind === "buffer" ? `${array.region.name}_buffer` : array.kind,
    );
    const { set, binding } = this.bindings.get(array)!;
    const { reads, writes, sizes } = usage.arrays.get(array)!;
    writer.decorate(variable, Decoration.DescriptorSet, set);
    writer.decorate(variable, Decoration.Binding, binding);
    if (!writes) writer.decorate(variable, Decoration.NonWritable);
    else if (!reads) writer.decorate(variable, Decoration.NonReadable);
    if (writes && sizes.size > 1) writer.decorate(variable, Decoration.Aliased);
    else if (this.areDistinct) writer.decorate(variable, Decoration.Restrict);
    if (usage.isCoherent(array)) writer.decorate(variable, Decoration.Coherent);
    return { variable, storageClass: StorageClass.StorageBuffer, element };
  }
}
