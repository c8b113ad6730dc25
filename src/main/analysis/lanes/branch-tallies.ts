import { MODEL, type SourceLineRef } from "../../../protocol/analysis.ts";
import type { SourceLocation } from "../../../protocol/source.ts";
import type { Moment } from "./lock-step.ts";
import { acrossWarp, warpOf } from "./requests.ts";

/** All the executions of one line's branches. `a && b` has two branches, and is one execution. */
export interface BranchTally extends SourceLineRef {
  executions: number;
  divergent: number;
  /** The cost of what ran with fewer lanes because of it, and the part of that which packing the lanes would save. */
  controlledCost: number;
  avoidableCost: number;
  /** Lanes that it sent out of a loop waited for others to finish. */
  endsLoop: boolean;
  /** Whenever a warp disagreed, only its first lane went its own way, as when one lane acts for all. */
  electsLeader: boolean;
  example?: (number | null)[];
}

/** A line's latest execution, with the warps that have been counted as running it and as disagreeing. */
interface Execution {
  readonly tally: BranchTally;
  position: number;
  place?: SourceLocation;
  readonly ran: Set<number>;
  readonly disagreed: Set<number>;
}

/** A branch at which a warp disagreed, and whose lanes have not all met again. */
interface Split {
  readonly number: number;
  readonly laneCount: number;
  readonly position: number;
  readonly depth: number;
  readonly tally?: BranchTally;
}

export const lineKey = ({ file, line }: SourceLineRef): string => `${line}:${file}`;

export class BranchTallies {
  private readonly lines = new Map<string, Execution>();
  /** Outermost first. Each one's lanes are among those of the one before. */
  private splits: Split[] = [];
  private splitCount = 0;
  /** By local index, the number of the last split that the lane was in. */
  private readonly lastSplit: Float64Array;

  /** An optimiser copies branches, so in its code a second branch at one place is a second execution. */
  constructor(
    lanes: number,
    private readonly isOptimised: boolean,
  ) {
    this.lastSplit = new Float64Array(lanes);
  }

  get all(): BranchTally[] {
    return Array.from(this.lines.values(), ({ tally }) => tally);
  }

  beginGroup(): void {
    this.splits = [];
    for (const execution of this.lines.values()) execution.position = Infinity;
  }

  /** Says that these lanes run next. */
  follow(lanes: readonly number[]): void {
    const oldest = lanes.reduce((least, lane) => Math.min(least, this.lastSplit[lane]!), Infinity);
    const holds = ({ number, laneCount }: Split): boolean => number <= oldest && lanes.length < laneCount;
    while (this.splits.length > 0 && !holds(this.splits.at(-1)!)) this.splits.pop();
  }

  /** Blames the innermost split for the idle lanes of code that costs each warp `cost`. */
  charge({ site, depth, lanes }: Moment, warps: number, cost: number): void {
    const split = this.splits.at(-1);
    if (!split?.tally) return;
    // Lanes that are all neighbours are as packed as they can be.
    const isPacked = lanes.at(-1)! - lanes[0]! < lanes.length;
    const filled = lanes.length / MODEL.lanes;
    split.tally.controlledCost += cost * warps;
    split.tally.avoidableCost += cost * (warps - (isPacked ? Math.ceil(filled) : filled));
    if (site.kind === "turn" && split.depth === depth)
      split.tally.endsLoop ||= site.loopStart! <= split.position && split.position <= site.position;
  }

  add({ site, depth, lanes, next }: Moment, warps: readonly (readonly number[])[]): void {
    const { place, position } = site;
    const divided = warps.filter((warp) => warp.some((lane) => next[lane] !== next[warp[0]!]));
    const execution = place && this.executionAt(place, position);
    if (divided.length > 0) {
      const number = ++this.splitCount;
      this.splits.push({ number, laneCount: lanes.length, position, depth, tally: execution?.tally });
      for (const lane of lanes) this.lastSplit[lane] = number;
    }
    if (!execution) return;
    const { tally, ran, disagreed } = execution;
    tally.executions += countNew(ran, warps);
    tally.divergent += countNew(disagreed, divided);
    for (const warp of divided) {
      tally.electsLeader &&= warp.slice(1).every((lane) => next[lane] === next[warp[1]!]);
      if (tally.example) continue;
      const ways = [...new Set(warp.map((lane) => next[lane]))];
      tally.example = acrossWarp(warp.map((lane) => [lane, ways.indexOf(next[lane])]));
    }
  }

  private executionAt(place: SourceLocation, position: number): Execution {
    const key = lineKey(place);
    if (!this.lines.has(key)) {
      const tally: BranchTally = {
        ...{ file: place.file, line: place.line, executions: 0, divergent: 0 },
        ...{ controlledCost: 0, avoidableCost: 0, endsLoop: false, electsLeader: true },
      };
      this.lines.set(key, { tally, position, ran: new Set(), disagreed: new Set() });
    }
    const execution = this.lines.get(key)!;
    if (position <= execution.position || (this.isOptimised && place === execution.place)) {
      execution.ran.clear();
      execution.disagreed.clear();
    }
    return Object.assign(execution, { position, place });
  }
}

/** Adds the warps to `counted`, and returns how many were not there. */
function countNew(counted: Set<number>, warps: readonly (readonly number[])[]): number {
  const { size } = counted;
  for (const warp of warps) counted.add(warpOf(warp[0]!));
  return counted.size - size;
}
