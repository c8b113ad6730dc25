import { CompileError } from "../errors.ts";
import type { Access, Region, StackSlot } from "../ir/subjects.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";
import { fromWords, toWords } from "../ir/words.ts";
import { positionOf as sourcePosition } from "../kernel/notes.ts";
import { Narrower } from "../passes/narrow.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { CallFrames } from "./call-frames.ts";
import { OwnMemory } from "./own-memory.ts";
import type { PlacedKernel } from "./place-accesses.ts";
import { SharedMemory } from "./shared-memory.ts";
import { Indexer } from "./word-index.ts";
import { atomicResult, loadBytes, positionOf, storeBytes, type WordPosition } from "./word-memory.ts";
import { zeroWorkgroupMemory } from "./zero-workgroup.ts";

/** Turns byte-addressed accesses and call frames into accesses to arrays. */
export function lowerMemory(kernel: PlacedKernel, facts: KernelFacts): IrFunction {
  return new MemoryLowering(kernel, facts).run();
}

class MemoryLowering extends Narrower {
  private readonly own: OwnMemory;
  private readonly frames: CallFrames;
  private readonly indexer: Indexer;
  private readonly shared: Map<Region, SharedMemory> = new Map();

  constructor(
    { code, ranges, reach }: PlacedKernel,
    private readonly facts: KernelFacts,
  ) {
    super(code, ranges);
    this.own = new OwnMemory(this.builder, facts, reach);
    this.frames = new CallFrames(
      this.builder,
      this.own.scratch,
      findValues(code, ({ op, id }) => op === "restore" && this.live[id] === 1),
    );
    this.indexer = new Indexer(this.builder, ranges, (value) => this.mapped(value));
  }

  protected override begin(): void {
    const { builder } = this;
    const { regions, target, checks } = this.facts.request;
    for (const region of regions) {
      const length =
        region.byteLength === undefined && checks ? builder.emit("length", "i32", [], 0, region) : undefined;
      this.shared.set(region, new SharedMemory(builder, region, target, length));
    }
    zeroWorkgroupMemory(builder, this.facts.grid, this.source, this.shared);
  }

  protected override instruction(value: Value, args: Value[]): Value | undefined {
    switch (value.op) {
      case "save":
        return void this.frames.save(value.subject as StackSlot, args[0]!);
      case "restore":
        return this.frames.restore(value.subject as StackSlot);
      case "load":
      case "store":
      case "atomic": {
        const place = (value.subject as Access).place!;
        return place.kind === "own" ? this.accessOwn(value, args) : this.accessShared(value, args, place);
      }
      default:
        return super.instruction(value, args);
    }
  }

  private positionOf(access: Value, width: number): WordPosition {
    const address = access.args[0]!;
    const remainder = (divisor: number): number | undefined =>
      this.ranges.alignment.remainder(address, divisor);
    return positionOf(
      this.builder,
      this.mapped(address),
      width,
      remainder,
      this.indexer.indexOf(address, 4, access),
    );
  }

  private accessOwn(access: Value, [, ...operands]: Value[]): Value | undefined {
    const { builder } = this;
    const { atomic, write } = access.subject as Access;
    const width = Math.min(4, (access.subject as Access).width);
    const memory = this.own.for(access);
    const position = this.positionOf(access, width);
    if (access.op === "load") return loadBytes(builder, memory, position, width);
    if (!atomic) return void storeBytes(builder, memory, position, width, operands[0]!);

    // No one else can see this memory, so an atomic is a load and a store.
    const positions =
      access.type === "i64"
        ? [position, { ...position, index: builder.op("add", position.index, 1) }]
        : [position];
    const old = fromWords(
      builder,
      access.type,
      positions.map((each) => loadBytes(builder, memory, each, width)),
    );
    const words = write ? toWords(builder, atomicResult(builder, atomic, old, operands)) : [];
    words.forEach((word, index) => storeBytes(builder, memory, positions[index]!, width, word));
    return old;
  }

  private accessShared(access: Value, [, ...operands]: Value[], region: Region): Value | undefined {
    const { builder } = this;
    const { target } = this.facts.request;
    const { atomic, width, origin } = access.subject as Access;
    const memory = this.shared.get(region)!;
    const index = (size: number): Value => this.indexer.indexOf(access.args[0]!, size, access);
    if (atomic && width === 8) {
      if (target.int64Atomics && region.kind === "buffer")
        return memory.update(atomic, index(8), operands, "i64");
      const where = region.kind === "buffer" ? "on this device" : "in workgroup memory";
      throw new CompileError(
        `64-bit atomic instructions are not supported ${where}`,
        sourcePosition(origin),
        "use 32-bit atomics",
      );
    }
    const position = this.positionOf(access, width);
    if (atomic)
      return width === 4
        ? memory.update(atomic, position.index, operands)
        : memory.updateNarrow(atomic, position, width, operands);

    if (position.lastIndex)
      this.facts.notes.add(
        "slow-access",
        "this address is not provably aligned, so the access may span two words",
        origin,
        true,
      );
    if (access.op === "load") return loadBytes(builder, memory, position, width);
    const isNative =
      region.kind === "buffer" &&
      this.ranges.alignment.remainder(access.args[0]!, width) === 0 &&
      (width === 1 ? target.storage8 : width === 2 && target.storage16);
    if (isNative) return void memory.writeElement(index(width), operands[0]!, width);
    if (width < 4)
      this.facts.notes.add(
        "slow-access",
        `this ${8 * width}-bit store is done with atomics, so that it keeps its neighbours' bytes`,
        origin,
        true,
      );

    const general = (): void => storeBytes(builder, memory, position, width, operands[0]!);
    if (width < 4 || !position.lastIndex) general();
    else
      builder.when(
        builder.compare("eq", position.shift, 0),
        () => memory.write(position.index, operands[0]!),
        general,
      );
    return undefined;
  }
}
