// What one warp's request costs in the model's two kinds of memory.
import { MODEL } from "../../../protocol/analysis.ts";

/** One lane's part of a request. */
export interface LaneAccess {
  /** Its local index. */
  readonly lane: number;
  readonly address: number;
  readonly bytes: number;
}

export interface RequestCost {
  /** The efficiency, or the conflict. */
  readonly figure: number;
  /** The sectors, or the passes through the banks, that it takes, and the fewest that so much data could take. */
  readonly units: number;
  readonly leastUnits: number;
}

/** The share of neighbours that must be the same distance apart for that to be called the stride. */
const REGULAR_SHARE = 0.75;

function unitsTouched(request: readonly LaneAccess[], unitBytes: number): Set<number> {
  const touched = new Set<number>();
  for (const { address, bytes } of request)
    for (let unit = Math.floor(address / unitBytes); unit * unitBytes < address + bytes; unit++)
      touched.add(unit);
  return touched;
}

/** Lanes that share a word get it in one fetch, so they can ask for more than is moved. That counts as 1. */
export function bufferCost(request: readonly LaneAccess[]): RequestCost {
  const units = unitsTouched(request, MODEL.sectorBytes).size;
  const asked = request.reduce((sum, { bytes }) => sum + bytes, 0) / MODEL.sectorBytes;
  return { figure: Math.min(1, asked / units), units, leastUnits: Math.min(units, Math.ceil(asked)) };
}

export function workgroupCost(request: readonly LaneAccess[]): RequestCost {
  const words = unitsTouched(request, MODEL.bankBytes);
  const banks = new Uint8Array(MODEL.banks);
  let most = 0;
  for (const word of words) most = Math.max(most, ++banks[word % MODEL.banks]!);
  return { figure: most, units: most, leastUnits: Math.ceil(words.size / MODEL.banks) };
}

/** The usual bytes from one lane to the next in a row of the workgroup, if there is such a thing. */
export function strideOf(request: readonly LaneAccess[], rowLanes: number): number | undefined {
  const rowOf = (lane: number): number => (rowLanes > 1 ? Math.floor(lane / rowLanes) : 0);
  const steps = request.slice(1).flatMap(({ lane, address }, index) => {
    const left = request[index]!;
    return rowOf(lane) === rowOf(left.lane) ? (address - left.address) / (lane - left.lane) : [];
  });
  const median = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  const isUsual = steps.filter((step) => step === median).length >= REGULAR_SHARE * steps.length;
  return isUsual && Number.isInteger(median) ? median : undefined;
}

/** The lanes of each warp that has any. */
export function warpsOf(lanes: readonly number[]): number[][] {
  const warps: number[][] = [];
  lanes.forEach((lane, index) => {
    if (index === 0 || warpOf(lane) !== warpOf(lanes[index - 1]!)) warps.push([]);
    warps.at(-1)!.push(lane);
  });
  return warps;
}

export const warpOf = (lane: number): number => Math.floor(lane / MODEL.lanes);

/** A value for each of a warp's lanes, with null for those that are idle. */
export function acrossWarp(values: readonly (readonly [lane: number, value: number])[]): (number | null)[] {
  const row = Array<number | null>(MODEL.lanes).fill(null);
  for (const [lane, value] of values) row[lane % MODEL.lanes] = value;
  return row;
}

/** Rough costs, in the time of one arithmetic instruction of a warp. They only rank the advice. */
export const COSTS = { request: 4, buffer: 4, workgroup: 2 } as const;
