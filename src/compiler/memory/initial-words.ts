import { contains, intersection, lengthOf, mergeSpans, overlapping } from "../base/spans.ts";
import type { Builder } from "../ir/builder.ts";
import type { Span, WordArray } from "../ir/subjects.ts";
import { constantOf, type Value } from "../ir/value.ts";
import type { InitialImage } from "../kernel/initial-image.ts";
import { clampedPosition, isWithin } from "./local-memory.ts";

/**
 * Two tables are merged across a gap of up to this many zero words, which is cheaper than another address test. The
 * first limit is for a bound buffer, and the second for a table inside the shader.
 */
const BOUND_GAP = 16384;
const EMBEDDED_GAP = 256;
/** The largest table that is kept in the shader even when it could be bound. */
const SMALL_TABLE = 16;
/** The most elements that one SPIR-V constant can have. */
const LARGEST_EMBEDDED_TABLE = 65000;

interface Chunk extends Span {
  readonly array: WordArray;
  /** Where it starts in the array. */
  readonly position: number;
}

/**
 * Reads the initial contents of own memory, from constant tables that hold only the words that some access can
 * reach.
 */
export class InitialWords {
  private readonly chunks: readonly Chunk[];

  constructor(
    private readonly builder: Builder,
    private readonly image: InitialImage,
    reached: readonly Span[],
    canBind: boolean,
  ) {
    const gap = canBind ? BOUND_GAP : EMBEDDED_GAP;
    const extents = image.extents(gap);
    const wanted = mergeSpans(reached).flatMap((span) => {
      const parts = overlapping(extents, span).map((extent) => intersection(extent, span));
      // A table that covers all of a short reach needs no test of the address.
      const padding = lengthOf(span) - parts.reduce((sum, part) => sum + lengthOf(part), 0);
      return parts.length > 0 && padding <= EMBEDDED_GAP ? span : parts;
    });
    const spans = mergeSpans(wanted);
    const isBound = (span: Span): boolean =>
      lengthOf(span) > (canBind ? SMALL_TABLE : LARGEST_EMBEDDED_TABLE);
    const initial = new Uint32Array(spans.filter(isBound).reduce((sum, span) => sum + lengthOf(span), 0));
    const constants: WordArray = { kind: "constants", initial };
    let next = 0;
    this.chunks = spans.map((span) => {
      if (!isBound(span))
        return { ...span, array: { kind: "table", initial: image.words(span) }, position: 0 };
      initial.set(image.words(span), next);
      next += lengthOf(span);
      return { ...span, array: constants, position: next - lengthOf(span) };
    });
  }

  /** `reach` must be among those given at the start. */
  read(index: Value, reach: Span): Value {
    const { builder } = this;
    const known = constantOf(index);
    if (known !== undefined) return builder.i32(this.image.word(known));
    return overlapping(this.chunks, reach).reduce((otherwise, chunk) => {
      const word = builder.read(
        chunk.array,
        builder.op("add", clampedPosition(builder, index, chunk), chunk.position),
      );
      return contains(chunk, reach) ? word : builder.select(isWithin(builder, index, chunk), word, otherwise);
    }, builder.i32(0));
  }
}
