import type { Traits } from "./drivers.ts";
import type { ShaderSurvey } from "./shader-survey.ts";

/** What a submission should take. Windows, and Linux with an AMD GPU, reset the device after 2 s. */
export const SUBMISSION_NS = 100e6;
/** A dispatch goes whole if it is at most this much larger than a slice, or twice the first slice. */
const SLACK = 1.25;
/** Workgroups can differ in cost, so a time is trusted for only this many times as many, or for a short while. */
const GROWTH = 16;
const ALWAYS_TRUSTED_NS = 10e6;
/** A slice that leaves part of the device idle wastes time, so it is tried only to avoid a submission this long. */
const LONG_NS = 3 * SUBMISSION_NS;
/** If such slices cost this much more for each workgroup, it is the invocations that are long, and slicing cannot help. */
const WASTEFUL = 1.5;

export interface CostBasis extends Pick<ShaderSurvey, "instructions" | "hasLoops" | "hasAtomics"> {
  /** Invocations in a workgroup. */
  readonly groupSize: number;
  /** Its workgroups give the same results when they are dispatched a part at a time. */
  readonly canBeSliced: boolean;
}

/** What the workgroups of one shader with one set of arguments take, learnt from the submissions that ran them. */
export class DispatchCost {
  groupNs: number;
  /** The most workgroups for which `groupNs` is believed. Nothing bounds a loop, so that is none until it has run. */
  trustedGroups: number;
  /** The workgroups that keep the device busy. */
  private readonly width: number;
  private mayNarrow: boolean;
  /** `groupNs` when slices first became narrower than the device. */
  private wideGroupNs: number | undefined;

  constructor(
    private readonly basis: CostBasis,
    private readonly traits: Pick<Traits, "width" | "fewestGroups" | "instructionNs">,
  ) {
    const { instructions, hasLoops, hasAtomics, groupSize } = basis;
    this.width = Math.max(2, traits.fewestGroups, Math.ceil(traits.width / groupSize));
    this.groupNs = Math.max(1, instructions * groupSize * traits.instructionNs);
    this.trustedGroups = hasLoops ? 0 : Infinity;
    // Workgroups that all fit on the device at once may be waiting for each other.
    this.mayNarrow = !(hasLoops && hasAtomics);
  }

  /** A cost that starts as this one is now, and then learns by itself. */
  fork(): DispatchCost {
    return Object.assign(new DispatchCost(this.basis, this.traits), this);
  }

  /** How many of a dispatch's remaining workgroups to submit next. */
  nextSlice(left: number): number {
    if (!this.basis.canBeSliced) return left;
    // Cores that a slice leaves idle would count in the step's time.
    const { fewestGroups } = this.traits;
    return Math.min(left, Math.ceil(this.wantedSlice(left) / fewestGroups) * fewestGroups);
  }

  private wantedSlice(left: number): number {
    if (this.trustedGroups === 0) return left <= 2 * this.width ? left : this.width;
    const narrows = this.mayNarrow && Math.min(left, this.width) * this.groupNs > LONG_NS;
    if (narrows) this.wideGroupNs ??= this.groupNs;
    const least = narrows || (this.mayNarrow && this.wideGroupNs !== undefined) ? 1 : this.width;
    const affordable = Math.max(least, Math.floor(SUBMISSION_NS / this.groupNs));
    const size = Math.min(affordable, Math.max(least, this.trustedGroups));
    if (left <= size * SLACK) return left;
    // Equal slices leave no short one at the end.
    return size < affordable ? size : Math.max(least, Math.ceil(left / Math.ceil(left / size)));
  }

  /** Takes in that `groups` workgroups took `ns` of one submission. */
  learn(groups: number, ns: number): void {
    this.groupNs = Math.max(ns / groups, Number.EPSILON);
    const trusted = Math.max(GROWTH * groups, Math.floor(ALWAYS_TRUSTED_NS / this.groupNs));
    this.trustedGroups = Math.max(this.trustedGroups, trusted);
    if (groups >= this.width) this.wideGroupNs = undefined;
    else if (this.groupNs > WASTEFUL * (this.wideGroupNs ?? Infinity)) this.mayNarrow = false;
  }
}
