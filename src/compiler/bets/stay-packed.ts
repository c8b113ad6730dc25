import { accessKey, type ExecutionProfile } from "../base/guidance.ts";
import { contains, lengthOf, overlapping } from "../base/spans.ts";
import type { Builder } from "../ir/builder.ts";
import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { PASS, rewrite, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Access, Check, Span } from "../ir/subjects.ts";
import {
  constantOf,
  isAccess,
  type AccessValue,
  type IrFunction,
  type Value,
  type ValueOf,
} from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { PAGE_BYTES } from "../kernel/address-space.ts";
import { Notes } from "../kernel/notes.ts";
import { tighten, type PlacedKernel } from "../memory/place-accesses.ts";
import { resolvePointers } from "../memory/resolve-pointers.ts";
import { byteMask } from "../memory/word-memory.ts";
import type { KernelFacts } from "../translate/translate.ts";
import type { PackedLayout, Segment } from "./packed-layout.ts";
import { betOnAlignment } from "./stay-aligned.ts";

/** Accesses within this many bytes of one base address share one test of it. */
const OBJECT_BYTES = 64;
/** Up to this many words of data are stored one by one at the start, and more by a loop over a table. */
const MOST_UNROLLED_WORDS = 3;

/** The test of an address against one segment, and its place there. */
interface Lookup {
  readonly isOutside: Value;
  readonly position: Value;
}

/**
 * Places a kernel's accesses by its profile. Each bets that it goes only to the buffers, and to the segments of own
 * memory, where it was seen to go. An access to a heap is then one test and one word, where pages would take many.
 */
export function betOnProfile(
  code: IrFunction,
  facts: KernelFacts,
  profile: ExecutionProfile,
  layout: PackedLayout,
): PlacedKernel {
  const notes = new Notes();
  const resolved = resolvePointers(code, facts, notes, profile);
  const packed = rewrite(resolved, ({ builder }) => new Packing(builder, facts, profile, layout));
  return tighten(betOnAlignment(packed, profile), facts, notes);
}

class Packing implements Rules {
  constructor(
    private readonly builder: Builder,
    private readonly facts: KernelFacts,
    private readonly profile: ExecutionProfile,
    private readonly layout: PackedLayout,
  ) {}

  /** The host zeroes the heap, and the invocation copies in what else its segments start with. */
  begin(): void {
    const { builder, layout, facts } = this;
    const pairs: [position: number, word: number][] = [];
    for (const { start, end, position } of layout.segments.filter(({ place }) => place === layout.heap))
      facts.image
        .words({ start: start / 4, end: end / 4 })
        .forEach((word, index) => word !== 0 && pairs.push([position / 4 + index, word]));
    const access: Access = {
      place: layout.heap,
      width: 4,
      offset: 0,
      write: true,
      origin: { offset: 0, functionName: "" },
    };
    const store = (index: Value, word: Value): void =>
      void builder.emit("store", "void", [builder.op("mul", index, 4), word], 0, access);
    // The invocations that only fill up a group have no share of scratch memory.
    builder.when(facts.grid.isLaunched(builder), () => {
      if (pairs.length <= MOST_UNROLLED_WORDS)
        return pairs.forEach(([index, word]) => store(builder.i32(index), builder.i32(word)));
      const table = { kind: "constants", initial: Uint32Array.from(pairs.flat()) } as const;
      const next = new Variable("i32", builder.i32(0));
      builder.repeat(() => {
        const entry = builder.get(next);
        store(builder.read(table, entry), builder.read(table, builder.op("add", entry, 1)));
        builder.set(next, builder.op("add", entry, 2));
        return builder.compare("lt_u", builder.get(next), table.initial.length);
      });
    });
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    if (value.op !== "probe" && !isAccess(value)) return PASS;
    if (value.subject.place !== this.facts.memory) return PASS;
    return value.op === "probe" ? this.probe(value, args) : this.access(value, args);
  }

  /** The segments that an instruction was seen in, or for a constant address the one that it is in. */
  private segmentsOf(
    { origin, write }: Access,
    address: Value,
    width: number,
  ): { seen: Span; segments: Segment[] } {
    const known = constantOf(address);
    const profiled = this.profile.accesses.get(accessKey(origin.offset, write))?.own ?? { start: 0, end: 0 };
    const seen = known === undefined ? profiled : { start: known, end: known + width };
    const segments = overlapping(this.layout.segments, seen).filter(
      (segment) => lengthOf(segment) >= width && (!write || segment.place === this.layout.heap),
    );
    return { seen, segments };
  }

  /** Splits an address into a base, the bytes from there that are tested, and a constant to add afterwards. */
  private split(
    address: Value,
    width: number,
    seen: Span,
    segments: readonly Segment[],
  ): [Value, number, number] {
    const field = (constantOperand(address, "add") ?? 0) % OBJECT_BYTES;
    const tested = { start: seen.start - field, end: seen.end - field + OBJECT_BYTES };
    // The wider test must not fail at the edge of a segment, nor at the end of a memory that has yet to grow.
    const growthEdge = Math.max(
      this.facts.initialMemoryBytes,
      Math.ceil(tested.start / PAGE_BYTES) * PAGE_BYTES,
    );
    const isSafe = segments.length === 1 && contains(segments[0]!, tested) && tested.end <= growthEdge;
    const isShared = isSafe && field + width <= OBJECT_BYTES && address.op !== "constant";
    return isShared ? [this.builder.op("sub", address, field), OBJECT_BYTES, field] : [address, width, 0];
  }

  private lookUp(base: Value, extent: number, segment: Segment): Lookup {
    const { builder } = this;
    const [offset, last] = [builder.op("sub", base, segment.start), lengthOf(segment) - extent];
    // An invocation that has lost its bet runs on, and must not reach the words of another.
    const position = builder.op("add", builder.op("min_u", offset, last), segment.position);
    return { isOutside: builder.compare("lt_u", builder.i32(last), offset), position };
  }

  /** The lookup in whichever of one place's segments holds the address. */
  private lookUpAny(base: Value, extent: number, segments: readonly Segment[]): Lookup {
    const { builder } = this;
    return segments
      .map((segment) => this.lookUp(base, extent, segment))
      .reduce((earlier, next) => ({
        isOutside: builder.op("and", earlier.isOutside, next.isOutside),
        position: builder.select(earlier.isOutside, next.position, earlier.position),
      }));
  }

  /** An access is within the memory if it is in a segment, unless the segment is where the memory grows. */
  private probe({ subject }: ValueOf<"probe">, [unshifted, length, memoryBytes]: Value[]): void {
    const { builder, facts } = this;
    const bet: Check = { kind: "bet-lost", origin: subject.origin };
    const [address, width] = [builder.op("add", unshifted!, subject.offset), length!.immediate];
    const { seen, segments } = this.segmentsOf(subject, address, 1);
    const [base, extent] = this.split(address, width, seen, segments);
    // An address that wraps is below its offset, and usually no segment is.
    if (segments.length === 0 || subject.offset > segments[0]!.start)
      builder.check(builder.compare("lt_u", address, subject.offset), bet);
    if (
      segments.length === 1 &&
      lengthOf(segments[0]!) >= extent &&
      (extent === OBJECT_BYTES || contains(segments[0]!, seen))
    ) {
      builder.check(this.lookUp(base, extent, segments[0]!).isOutside, bet);
      if (segments[0]!.end <= facts.initialMemoryBytes) return;
    } else {
      const lowest = segments[0]?.start ?? 0;
      builder.check(
        builder.compare("lt_u", builder.i32(facts.memory.end - lowest), builder.op("sub", base, lowest)),
        bet,
      );
    }
    builder.check(builder.compare("lt_s", builder.op("sub", memoryBytes!, extent), base), bet);
  }

  private access(value: AccessValue, [address, ...operands]: Value[]): Value | void {
    const { builder, layout } = this;
    const { subject } = value;
    const bet: Check = { kind: "bet-lost", origin: subject.origin };
    const { seen, segments } = this.segmentsOf(subject, address!, subject.width);
    if (segments.length === 0) return builder.check(builder.bool(true), bet);
    const known = constantOf(address!);
    if (known !== undefined && value.op === "load" && segments.every(({ place }) => place !== layout.heap))
      return builder.i32(this.initialBytes(known, subject.width));

    const [base, extent, field] = this.split(address!, subject.width, seen, segments);
    const [first, second] = [...new Set(segments.map(({ place }) => place))].map((place) => {
      const { isOutside, position } = this.lookUpAny(
        base,
        extent,
        segments.filter((segment) => segment.place === place),
      );
      const build = (): Value =>
        builder.emit(value.op, value.type, [builder.op("add", position, field), ...operands], 0, {
          ...subject,
          place,
        });
      return { isOutside, build };
    });
    builder.check(second ? builder.op("and", first!.isOutside, second.isOutside) : first!.isOutside, bet);
    return second ? builder.choose(value.type, first!.isOutside, second.build, first!.build) : first!.build();
  }

  private initialBytes(address: number, width: number): number {
    const [low, high] = [0, 1].map((next) => BigInt(this.facts.image.word(Math.floor(address / 4) + next)));
    return Number(((low! | (high! << 32n)) >> BigInt(8 * (address % 4))) & BigInt(byteMask(width)));
  }
}
