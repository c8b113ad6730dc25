import type { Ranges } from "../analysis/ranges.ts";
import { CompileError } from "../base/errors.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Check, PackedArea, Region } from "../ir/subjects.ts";
import {
  ACCESSES,
  constantOf,
  findValues,
  type AccessValue,
  type Block,
  type IrFunction,
  type Value,
  type ValueOf,
} from "../ir/value.ts";
import { fromWords, toWords } from "../ir/words.ts";
import { positionOf, type Notes } from "../kernel/notes.ts";
import { Narrowing } from "../passes/narrow.ts";
import { branchesToChecks } from "../passes/simplify.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { CallFrames } from "./call-frames.ts";
import { OwnMemory } from "./own-memory.ts";
import type { PlacedKernel } from "./place-accesses.ts";
import { SharedMemory } from "./shared-memory.ts";
import { Indexer } from "./word-index.ts";
import {
  atomicResult,
  loadBytes,
  mergeBits,
  replaceBits,
  storeBytes,
  wordPositionOf,
  type WordMemory,
  type WordPosition,
} from "./word-memory.ts";
import { zeroWorkgroupMemory } from "./zero-workgroup.ts";

const KEPT_WITHOUT_CHECKS: readonly Check["kind"][] = [
  "stack-exhausted",
  "scratch-exhausted",
  "bet-lost",
  "missing-import",
  "exit",
  "finished",
];

/** Turns byte-addressed accesses and call frames into accesses to arrays. */
export function lowerMemory(kernel: PlacedKernel, notes: Notes, pauses: boolean = false): IrFunction {
  return rewrite(
    kernel.code,
    (rewriter) => new MemoryLowering(rewriter, kernel, notes, pauses),
    (rewriter) => new Narrowing(rewriter, kernel.ranges),
    branchesToChecks,
  );
}

class MemoryLowering implements Rules {
  private readonly builder: Builder;
  private readonly facts: KernelFacts;
  private readonly ranges: Ranges;
  private readonly own: OwnMemory;
  private readonly frames: CallFrames;
  private readonly indexer: Indexer;
  private readonly shared: Map<Region, SharedMemory> = new Map();

  constructor(
    private readonly rewriter: Rewriter,
    private readonly kernel: PlacedKernel,
    private readonly notes: Notes,
    private readonly pauses: boolean,
  ) {
    const { code, facts, ranges } = kernel;
    this.builder = rewriter.builder;
    this.facts = facts;
    this.ranges = ranges;
    const restores = findValues(code, "restore").filter(({ id }) => rewriter.live[id]);
    const heap = findValues(code, ...ACCESSES)
      .flatMap(({ subject: { place } }) => (place?.kind === "packed" ? place.array : []))
      .find((array) => array.kind === "heap");
    const uses = {
      heapWords: heap?.words ?? 0,
      largestFrame: CallFrames.largestFrame(restores),
      hasInterpreterStack: findValues(code, "reserve").length > 0,
    };
    this.own = new OwnMemory(this.builder, kernel, notes, uses, pauses);
    this.frames = new CallFrames(this.builder, this.own.scratch, restores);
    this.indexer = new Indexer(this.builder, ranges.alignment, (value) => this.rewriter.mapped(value));
    for (const { args, subject } of findValues(code, ...ACCESSES).filter(({ id }) => rewriter.live[id])) {
      this.indexer.expect(args[0]!, Math.max(4, subject.width));
    }
    this.builder.hoistsInvariants = true;
  }

  begin(): void {
    const { builder } = this;
    const { regions, target, checks } = this.facts.request;
    const stores = findValues(this.rewriter.source, "store", "atomic");
    const written = new Set(stores.map(({ subject }) => subject.place));
    for (const region of regions) {
      const length =
        region.byteLength === undefined && checks ? builder.emit("length", "i32", [], 0, region) : undefined;
      this.shared.set(region, new SharedMemory(builder, region, target, written.has(region), length));
    }
    // Where invocations pause, local arrays and workgroup memory move to a buffer that the host zeroes.
    if (this.pauses) return;
    this.own.fillArrays();
    zeroWorkgroupMemory(builder, this.kernel, this.shared, (check) => this.keeps(check));
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    const { scratch } = this.own;
    switch (value.op) {
      case "read":
        return value.subject.kind === "stack" ? scratch.read(scratch.fromTop(args[0]!)) : PASS;
      case "write":
        return value.subject.kind === "stack" ? scratch.write(scratch.fromTop(args[0]!), args[1]!) : PASS;
      case "reserve":
        return scratch.reserveFrom(scratch.fromTop(args[0]!), { offset: 0, functionName: "" });
      case "locate":
        return this.builder.emit(
          "locate",
          "void",
          [args[0]!, scratch.indexOf(scratch.fromTop(args[1]!))],
          scratch.stride,
        );
      case "save":
        return void this.frames.save(value.subject, args[0]!);
      case "restore":
        return this.frames.restore(value.subject);
      case "load":
      case "store":
      case "atomic": {
        const place = value.subject.place!;
        if (place.kind === "own")
          return this.accessOwn(value, args, this.own.for(value), this.own.originFor(value));
        if (place.kind === "packed") return this.accessOwn(value, args, this.packedMemory(place));
        return this.accessShared(value, args, place);
      }
      default:
        return PASS;
    }
  }

  check(check: ValueOf<"check">, failed: Value): void | Pass {
    const { builder } = this;
    const trap = check.subject;
    if (!this.keeps(trap)) return;

    // Test the element index instead of the byte address, so that the byte address becomes dead.
    const { op, args } = check.args[0]!;
    const limit = op === "le_u" && failed.op === op ? constantOf(args[0]!) : undefined;
    const unit =
      limit !== undefined && args[1] === check.args[1] ? this.indexer.elementSizeAt(args[1]!) : undefined;
    if (limit === undefined || !unit) return PASS;
    const index = this.indexer.indexOf(args[1]!, unit);
    const inUnits = trap.access ? { ...trap, access: { ...trap.access, unit } } : trap;
    builder.check(builder.compare("le_u", builder.i32(Math.ceil(limit / unit)), index), inUnits, index);
  }

  edge(from: Block, to: Block): void {
    this.indexer.followEdge(from, to);
  }

  phi(phi: Value): Pass {
    this.indexer.enterPhi(phi);
    return PASS;
  }

  /** With checks off, the kernel's own traps were kept this far only to inform the range analysis. */
  private keeps({ kind }: Check): boolean {
    return this.facts.request.checks || KEPT_WITHOUT_CHECKS.includes(kind);
  }

  private wordPositionOf(access: Value, width: number, origin?: number): WordPosition {
    const address = access.args[0]!;
    const remainder = (divisor: number): number | undefined =>
      this.ranges.alignment.remainder(address, divisor);
    return wordPositionOf(
      this.builder,
      this.rewriter.mapped(address),
      width,
      remainder,
      this.indexer.indexOf(address, 4, origin),
    );
  }

  private packedMemory({ array }: PackedArea): WordMemory {
    const { builder } = this;
    const { scratch, heapStart } = this.own;
    const read = (index: Value): Value =>
      array.kind === "heap" ? scratch.read(builder.op("add", index, heapStart)) : builder.read(array, index);
    const write = (index: Value, word: Value): void =>
      scratch.write(builder.op("add", index, heapStart), word);
    return {
      read,
      write,
      writeBits: (index, mask, bits) => write(index, replaceBits(builder, read(index), mask, bits)),
    };
  }

  private accessOwn(
    access: AccessValue,
    [, ...operands]: Value[],
    memory: WordMemory,
    origin?: number,
  ): Value | undefined {
    const { builder } = this;
    const { atomic, write } = access.subject;
    const width = Math.min(4, access.subject.width);

    const position = this.wordPositionOf(access, width, origin);
    if (access.op === "load") return loadBytes(builder, memory, position, width);
    if (!atomic) return void storeBytes(builder, memory, position, width, operands[0]!);
    if (atomic === "merge") return mergeBits(builder, memory, position.index, operands[0]!, operands[1]!);

    // Own memory is private to the invocation, so an atomic is just a load and a store.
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

  private accessShared(access: AccessValue, [, ...operands]: Value[], region: Region): Value | undefined {
    const { builder } = this;
    const { target } = this.facts.request;
    const { atomic, width, origin } = access.subject;
    const memory = this.shared.get(region)!;
    const index = (size: number): Value => this.indexer.indexOf(access.args[0]!, size);
    if (atomic === "merge") return mergeBits(builder, memory, index(4), operands[0]!, operands[1]!);
    if (atomic && width === 8) {
      if (target.int64Atomics && region.kind === "buffer")
        return memory.update(atomic, index(8), operands, "i64");
      const where = region.kind === "buffer" ? "on this device" : "in workgroup memory";
      throw new CompileError(
        `64-bit atomic instructions are not supported ${where}`,
        positionOf(origin),
        "use 32-bit atomics",
      );
    }
    if (width === 16) {
      return access.op === "load"
        ? memory.readElement("i32x4", index(16), 16)
        : void memory.writeElement(index(16), operands[0]!, 16);
    }
    const position = this.wordPositionOf(access, width);
    if (atomic)
      return width === 4
        ? memory.update(atomic, position.index, operands)
        : memory.updateNarrow(atomic, position, width, operands);

    if (position.lastIndex)
      this.notes.add(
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
      this.notes.add(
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
