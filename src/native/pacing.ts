// A system resets a GPU whose submission lasts too long. So a list of operations is cut into submissions of about
// `SUBMISSION_NS`, each sized from the times of the earlier ones. There is no Vulkan here.
import type { Triple } from "../compiler/base/target.ts";
import { SUBMISSION_NS, type DispatchCost } from "./dispatch-cost.ts";
import type { DispatchOperation, Operation, SingleOperation } from "./operations.ts";
import { addSpans, type Timing } from "./timestamps.ts";

/** This bounds the driver's memory for one command buffer. */
const MOST_OPERATIONS = 4096;
/** What a copy or a fill is assumed to take for each byte. */
const BYTE_NS = 0.1;

/** Runs one submission, and waits for it. Its timestamps are numbered from 0. */
export type Submit = (operations: readonly Operation[]) => Timing;

/**
 * Runs `operations` in as few submissions as is safe. A span that several share is timed in each, so its time leaves
 * out the host's work in between. `onProgress` hears, between two submissions, what fraction of the dispatches is done.
 */
export function runPaced(
  operations: readonly Operation[],
  submit: Submit,
  onProgress?: (fraction: number) => void,
): Timing {
  return new PacedRun(submit, onProgress).run(operations);
}

function countGroups({ groups: [x, y, z] }: Pick<DispatchOperation, "groups">): number {
  return x * y * z;
}

function countDispatches(operations: readonly Operation[]): number {
  let count = 0;
  for (const each of operations)
    count +=
      each.kind === "repeat"
        ? each.count * countDispatches(each.operations)
        : Number(each.kind === "dispatch");
  return count;
}

function expectedNs(operation: SingleOperation): number {
  if (operation.kind === "dispatch") return countGroups(operation) * (operation.cost?.groupNs ?? 0);
  return (
    BYTE_NS *
    (operation.kind === "copy" ? operation.size : operation.kind === "fill" ? operation.range.size : 0)
  );
}

/** The boxes that hold a grid's workgroups from `start` on: `wanted` of them, or fewer to end on a whole row or plane. */
function* sliceGrid(
  [x, y]: Triple,
  start: number,
  wanted: number,
): Generator<{ base: Triple; groups: Triple }> {
  const plane = x * y;
  const unit = wanted >= plane ? plane : wanted >= x ? x : 1;
  const end = Math.floor((start + wanted) / unit) * unit;
  for (let at = start; at < end;) {
    const base: Triple = [at % x, Math.floor(at / x) % y, Math.floor(at / plane)];
    const left = end - at;
    let groups: Triple;
    if (base[0] > 0 || left < x) groups = [Math.min(left, x - base[0]), 1, 1];
    else if (base[1] > 0 || left < plane) groups = [x, Math.min(Math.floor(left / x), y - base[1]), 1];
    else groups = [x, y, Math.floor(left / plane)];
    yield { base, groups };
    at += countGroups({ groups });
  }
}

/** The operations of one submission, as they gather. */
class Part {
  readonly operations: Operation[] = [];
  /** The span that each pair of timestamps adds to. */
  readonly pairs: number[] = [];
  readonly groups = new Map<DispatchCost, number>();
  expectedNs = 0;
  private length = 0;
  private isTiming = false;

  /** How many times `operations` can still be added. */
  roomFor(operations: readonly SingleOperation[]): number {
    let [ns, groups] = [0, 0];
    let cost: DispatchCost | undefined;
    for (const operation of operations) {
      ns += expectedNs(operation);
      // The dispatches that are repeated together are the parts of one launch, and share its cost.
      if (operation.kind === "dispatch") [cost, groups] = [operation.cost, groups + countGroups(operation)];
    }
    const trusted =
      cost && groups > 0 ? (cost.trustedGroups - (this.groups.get(cost) ?? 0)) / groups : Infinity;
    const affordable = ns > 0 ? (SUBMISSION_NS - this.expectedNs) / ns : Infinity;
    return Math.max(
      0,
      Math.floor(Math.min(trusted, affordable, (MOST_OPERATIONS - this.length) / operations.length)),
    );
  }

  get isNearlyEmpty(): boolean {
    return this.groups.size === 0 && this.expectedNs < SUBMISSION_NS / 4 && this.length < MOST_OPERATIONS / 4;
  }

  add(operations: readonly SingleOperation[], count: number): void {
    this.operations.push(
      count === 1 && operations.length === 1 ? operations[0]! : { kind: "repeat", count, operations },
    );
    this.length += count * operations.length;
    for (const operation of operations) {
      this.expectedNs += count * expectedNs(operation);
      const groups = operation.kind === "dispatch" ? count * countGroups(operation) : 0;
      const cost = operation.kind === "dispatch" && groups > 0 && operation.cost;
      if (!cost) continue;
      this.groups.set(cost, (this.groups.get(cost) ?? 0) + groups);
      // Work of unknown cost is the last in its submission.
      if (cost.trustedGroups === 0) this.expectedNs = Infinity;
    }
  }

  startTiming(span: number): void {
    if (this.isTiming) return;
    this.operations.push({ kind: "timestamp", query: 2 * this.pairs.length });
    this.pairs.push(span);
    this.length += 2;
    this.isTiming = true;
  }

  stopTiming(): void {
    if (this.isTiming) this.operations.push({ kind: "timestamp", query: 2 * this.pairs.length - 1 });
    this.isTiming = false;
  }

  /** Shares out the time that it took among its dispatches, in the proportions that were expected. */
  learn(wallNs: number): void {
    let dispatchNs = 0;
    for (const [cost, groups] of this.groups) dispatchNs += groups * cost.groupNs;
    for (const [cost, groups] of this.groups)
      cost.learn(groups, (wallNs * groups * cost.groupNs) / dispatchNs);
  }
}

class PacedRun {
  private readonly spansNs: (number | undefined)[] = [];
  private wallNs = 0;
  private part = new Part();
  private span: number | undefined;
  private isSpanEmpty = true;
  private dispatches = 0;
  private dispatched = 0;

  constructor(
    private readonly submit: Submit,
    private readonly onProgress?: (fraction: number) => void,
  ) {}

  run(operations: readonly Operation[]): Timing {
    this.dispatches = countDispatches(operations);
    for (const operation of operations) {
      if (operation.kind === "timestamp") this.markTime();
      else if (operation.kind === "repeat") this.repeat(operation.operations, operation.count);
      else this.addOne(operation);
    }
    this.flush();
    return { spansNs: this.spansNs, wallNs: this.wallNs };
  }

  private markTime(): void {
    if (this.span === undefined) {
      [this.span, this.isSpanEmpty] = [this.spansNs.push(0) - 1, true];
      return;
    }
    if (this.isSpanEmpty) this.part.startTiming(this.span);
    this.part.stopTiming();
    this.span = undefined;
  }

  private repeat(operations: readonly SingleOperation[], count: number): void {
    for (let left = operations.length > 0 ? count : 0; left > 0;) {
      if (this.part.roomFor(operations) === 0) this.makeRoom();
      const turns = Math.min(left, this.part.roomFor(operations));
      if (turns > 0) this.add(operations, turns, turns * countDispatches(operations));
      else for (const operation of operations) this.addOne(operation);
      left -= Math.max(1, turns);
    }
  }

  private addOne(operation: SingleOperation): void {
    if (this.part.roomFor([operation]) === 0) this.makeRoom();
    if (operation.kind !== "dispatch") return this.add([operation], 1, 0);
    const total = countGroups(operation);
    const fits = !operation.cost || this.part.roomFor([operation]) > 0;
    let wanted = fits ? total : operation.cost.nextSlice(total);
    if (wanted === total) return this.add([operation], 1, 1);
    for (let done = 0; ; wanted = operation.cost!.nextSlice(total - done)) {
      for (const box of sliceGrid(operation.groups, done, wanted)) {
        this.add([{ ...operation, ...box }], 1, countGroups(box) / total);
        done += countGroups(box);
      }
      if (done === total) return;
      this.makeRoom();
    }
  }

  private add(operations: readonly SingleOperation[], count: number, dispatches: number): void {
    if (this.span !== undefined) this.part.startTiming(this.span);
    this.isSpanEmpty = false;
    this.part.add(operations, count);
    this.dispatched += dispatches;
  }

  private makeRoom(): void {
    if (this.part.isNearlyEmpty) return;
    this.flush();
    if (this.dispatched > 0) this.onProgress?.(Math.min(1, this.dispatched / this.dispatches));
  }

  private flush(): void {
    const { part, spansNs } = this;
    if (part.operations.length === 0) return;
    part.stopTiming();
    this.part = new Part();
    const timing = this.submit(part.operations);
    this.wallNs += timing.wallNs;
    part.pairs.forEach((span, pair) => (spansNs[span] = addSpans(spansNs[span], timing.spansNs[pair])));
    part.learn(timing.wallNs);
  }
}
