import type { WasmModule } from "../wasm/module.ts";
import type { CallTargets } from "./call-targets.ts";
import { stronglyConnected, type Component } from "./components.ts";
import { findPanics, findUnlikelyTargets } from "./panics.ts";

// Sizes are in instructions, where an access counts for more because it grows when it is lowered.
const ACCESS_SIZE = 10;
/** The size of a call through a dispatcher. */
const DISPATCHED_CALL_SIZE = 150;
/**
 * Inlined code runs fastest, but drivers take minutes to compile a kernel that inlining grows by more than this.
 */
const MOST_GROWTH = 40_000;
/** In such a kernel, a function with several callers is inlined only up to this size. */
const LARGEST_COPIED = 300;

/** Functions that have one copy each, and call each other through one dispatcher. */
export interface CallGroup {
  readonly members: ReadonlySet<number>;
  /** The members, and the functions that call one, however indirectly. */
  readonly resumable: ReadonlySet<number>;
}

/** Decides which calls are inlined. */
export class CallGraph {
  private readonly panics: ReadonlySet<number>;
  private readonly unlikely: ReadonlySet<number>;
  private readonly components: readonly Component[];
  private readonly recursive: Set<number> = new Set();
  private readonly groups: Map<number, CallGroup> = new Map();

  constructor(
    private readonly module: WasmModule,
    private readonly targets: CallTargets,
    roots: readonly number[],
    private readonly isHopeful: boolean,
  ) {
    const everything = stronglyConnected(roots, (index) => targets.calleesOf(index));
    this.panics = findPanics(module, everything);
    const reached = new Set(roots);
    for (const index of this.panics.size > 0 ? reached : []) {
      for (const callee of targets.calleesOf(index, true)) if (!this.panics.has(callee)) reached.add(callee);
    }
    this.unlikely = this.panics.size > 0 ? findUnlikelyTargets(module, reached) : new Set();
    this.components =
      this.panics.size === 0 ? everything : stronglyConnected(roots, (index) => this.calleesOf(index));
    for (const { members, successors } of this.components) {
      if (!successors.has(members[0]!)) continue;
      const cycle = new Set(members);
      for (const index of members) {
        this.recursive.add(index);
        this.groups.set(index, { members: cycle, resumable: cycle });
      }
    }
    const inlined = this.measure(() => false);
    const growth =
      roots.reduce((sum, index) => sum + inlined.get(index)!, 0) -
      [...inlined.keys()].reduce((sum, index) => sum + this.ownSize(index), 0);
    if (growth > MOST_GROWTH) this.shareLargeFunctions();
  }

  /** The group whose dispatcher a call of this function starts; undefined when it is simply inlined. */
  groupOf(index: number): CallGroup | undefined {
    return this.groups.get(index);
  }

  isRecursive(index: number): boolean {
    return this.recursive.has(index);
  }

  isPanic(index: number): boolean {
    return this.panics.has(index);
  }

  /** Whether an indirect call probably never reaches it. */
  isUnlikely(index: number): boolean {
    return this.unlikely.has(index);
  }

  private calleesOf(index: number): number[] {
    return this.targets
      .calleesOf(index)
      .filter((callee) => !this.panics.has(callee) && !(this.isHopeful && this.unlikely.has(callee)));
  }

  private ownSize(index: number): number {
    const instructions = this.module.functions[index]!.body?.instructions ?? [];
    return instructions.reduce(
      (size, { name }) => size + (name.includes(".load") || name.includes(".store") ? ACCESS_SIZE : 1),
      0,
    );
  }

  /** The size that a call of each function adds to its caller. */
  private measure(isShared: (index: number, size: number) => boolean): Map<number, number> {
    const sizes = new Map<number, number>();
    for (const { members } of this.components) {
      const calls = members
        .flatMap((index) => this.calleesOf(index))
        .map((callee) => sizes.get(callee) ?? DISPATCHED_CALL_SIZE);
      const size = [...calls, ...members.map((index) => this.ownSize(index))].reduce((a, b) => a + b);
      for (const index of members) sizes.set(index, isShared(index, size) ? DISPATCHED_CALL_SIZE : size);
    }
    return sizes;
  }

  /**
   * Puts the large functions with several callers, and the recursive ones, in one group. Functions that use
   * barriers or subgroup operations stay out: invocations in a switch loop can be at different cases, so those
   * would not be uniform.
   */
  private shareLargeFunctions(): void {
    const callCounts = new Map<number, number>();
    for (const callee of this.components.flatMap(({ members }) =>
      members.flatMap((index) => this.calleesOf(index)),
    )) {
      callCounts.set(callee, (callCounts.get(callee) ?? 0) + 1);
    }
    const cooperating = this.callersOf((index) =>
      /^(barrier|subgroup\.(?!size|lane))/.test(this.module.functions[index]!.imported?.name ?? ""),
    );
    const members = new Set<number>();
    this.measure((index, size) => {
      const isWorthSharing = size > LARGEST_COPIED && (callCounts.get(index) ?? 0) > 1;
      if (!cooperating.has(index) && (isWorthSharing || this.recursive.has(index))) members.add(index);
      return members.has(index);
    });
    const group = { members, resumable: this.callersOf((index) => members.has(index)) };
    for (const index of group.resumable) if (!cooperating.has(index)) this.groups.set(index, group);
  }

  /** The functions that pass `test`, and all that call them. */
  private callersOf(test: (index: number) => boolean): Set<number> {
    const found = new Set<number>();
    for (const { members, successors } of this.components) {
      if (members.some(test) || [...successors].some((callee) => found.has(callee)))
        for (const index of members) found.add(index);
    }
    return found;
  }
}
