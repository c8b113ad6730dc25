// bets/ makes speculative variants of a kernel that would otherwise need paged memory. A bet is an assumption that
// is likely but unproven, guarded by a `bet-lost` check. If a guard fails the host reruns the general shader, so a
// bet can cost time but cannot change the result.

import { lengthOf } from "../base/spans.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Origin, OwnArea, Span } from "../ir/subjects.ts";
import { isAccess, type AccessValue, type Value, type ValueOf } from "../ir/value.ts";
import { Notes } from "../kernel/notes.ts";
import { LOCAL_WORDS, needsPages } from "../memory/own-memory.ts";
import { measure, type PlacedKernel } from "../memory/place-accesses.ts";
import type { KernelFacts } from "../translate/translate.ts";

const FRAME_ALIGNMENT = 16;
const MOST_TERMS = 64;

/**
 * Speculates that unbounded indices into stack arrays stay inside the stack's frames, which then fit in a local
 * array. C does not check such an index, so often nothing bounds it. Undefined if the kernel would still need
 * pages.
 */
export function betOnFrame(kernel: PlacedKernel): PlacedKernel | undefined {
  const { facts } = kernel;
  const notes = new Notes(kernel.notes);
  const unbounded = [...kernel.reach].flatMap(([access, span]) =>
    lengthOf(span) > LOCAL_WORDS && access.subject.place === facts.memory ? access : [],
  );
  const anchors = new Map(unbounded.map((access) => [access, constantTerms(access.args[0]!)]));

  for (const top of stackTops(facts)) {
    const isOnStack = (address: number): boolean =>
      address < top && address >= top - 4 * LOCAL_WORDS + FRAME_ALIGNMENT;
    const anchored = new Set(unbounded.filter((access) => anchors.get(access)!.some(isOnStack)));
    if (![...anchored].some(({ subject }) => subject.write)) continue;
    const lowest = [...anchors.values()]
      .flat()
      .filter(isOnStack)
      .reduce((a, b) => Math.min(a, b));
    const frame: OwnArea = { kind: "own", start: lowest - (lowest % FRAME_ALIGNMENT), end: top };
    const confined = new Set(unbounded.filter((access) => anchored.has(access) || access.subject.write));
    if (!facts.request.threads) {
      // A standalone shader has no fallback, so it may assume only what C guarantees: an index stays in its own
      // array.
      if ([...confined].some((access) => !anchored.has(access) || anchors.get(access)!.includes(top)))
        return undefined;
      const message =
        "nothing bounds this index into a stack array; in this shader, one that leaves the stack ends the invocation like a trap";
      notes.add("assumption", message, [...confined][0]!.subject.origin);
    }
    const variant = measure(
      rewrite(kernel.code, (rewriter) => new Confiner(rewriter, frame, confined, kernel.reach)),
      facts,
      notes,
    );
    return needsPages(variant.reach) ? undefined : variant;
  }
  return undefined;
}

/** A toolchain's stack pointer is a mutable global that starts at the top of the stack. */
function stackTops({ request, initialMemoryBytes }: KernelFacts): number[] {
  const starts = request.module.globals.flatMap(({ type, mutable, initial }) =>
    type === "i32" && mutable && initial?.kind === "bits" ? Number(initial.bits) : [],
  );
  return starts.filter((address) => address <= initialMemoryBytes);
}

/** The constants that are added into an address. */
function constantTerms(address: Value): number[] {
  const terms = new Set([address]);
  for (const { op, args } of terms) {
    const parts =
      op === "add" || op === "or" || op === "phi"
        ? args
        : op === "sub" || op === "and"
          ? args.slice(0, 1)
          : op === "select"
            ? args.slice(1)
            : [];
    if (terms.size < MOST_TERMS) for (const part of parts) terms.add(part);
  }
  return [...terms].flatMap(({ op, immediate }) => (op === "constant" ? immediate : []));
}

/** Guards each confined access with a check that it is inside `frame`, and makes that its place. */
class Confiner implements Rules {
  private readonly builder: Builder;
  /** The accesses to own memory of each instruction of the module. */
  private readonly accessesOf: Map<Origin, Value[]> = new Map();

  constructor(
    rewriter: Rewriter,
    private readonly frame: OwnArea,
    private readonly confined: ReadonlySet<Value>,
    reach: ReadonlyMap<AccessValue, Span>,
  ) {
    this.builder = rewriter.builder;
    for (const access of reach.keys()) {
      const { origin } = access.subject;
      this.accessesOf.set(origin, [...(this.accessesOf.get(origin) ?? []), access]);
    }
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    if (value.op === "check" && this.isImplied(value)) return undefined;
    if (!isAccess(value) || !this.confined.has(value)) return PASS;
    const { builder, frame } = this;
    const access = value.subject;
    const offset = builder.op("sub", args[0]!, frame.start);
    const leaves = builder.compare("le_u", builder.i32(lengthOf(frame) - access.width + 1), offset);
    builder.check(leaves, { kind: "bet-lost", origin: access.origin }, offset);
    return builder.emit(value.op, value.type, args, 0, { ...access, place: frame });
  }

  /**
   * Whether a bounds check is subsumed by the bet's guard. An access inside the frame is in bounds, and one outside
   * it loses the bet, so the general variant reports its trap.
   */
  private isImplied({ subject, block, args }: ValueOf<"check">): boolean {
    const { kind, origin } = subject;
    const [only, ...others] = this.accessesOf.get(origin) ?? [];
    const guardsItAlone =
      only !== undefined &&
      others.length === 0 &&
      only.block === block &&
      args[0]!.args.includes(only.args[0]!);
    return kind === "memory-out-of-bounds" && guardsItAlone && this.confined.has(only);
  }
}
