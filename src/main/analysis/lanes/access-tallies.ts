import type { LanePattern, MemorySpace } from "../../../protocol/analysis.ts";
import type { SourceLocation } from "../../../protocol/source.ts";
import type { Region } from "../../reference/model/layout.ts";
import type { Moment } from "./lock-step.ts";
import { acrossWarp, bufferCost, COSTS, type LaneAccess, strideOf, workgroupCost } from "./requests.ts";

/** All the requests of one access in the source, to one buffer or to workgroup memory. */
export interface AccessTally {
  readonly place: SourceLocation;
  readonly kind: "load" | "store";
  readonly space: MemorySpace;
  readonly buffer?: string;
  requests: number;
  /** These three are sums of `RequestCost`'s fields. */
  figure: number;
  units: number;
  leastUnits: number;
  /** The request with the most waste, and of those the one with the most lanes. */
  example: LanePattern;
  exampleRank: number;
  stride?: number;
  /** Its wasteful requests have had more than one stride. */
  strideVaries: boolean;
}

/** The widest access that a GPU makes. A longer copy is several, of which only the first few are looked at. */
const WIDEST_BYTES = 16;
const LONGEST_COPY_BYTES = 1024;

export class AccessTallies {
  readonly all: AccessTally[] = [];
  /** The cost of all that was tallied. */
  cost = 0;
  private readonly byPlace = new Map<SourceLocation, AccessTally[]>();

  constructor(
    private readonly regions: readonly Region[],
    private readonly rowLanes: number,
  ) {}

  /** Takes in what the lanes of one warp touch. */
  add({ site, addresses, lengths }: Moment, warp: readonly number[], place: SourceLocation): void {
    const kind = site.kind === "store" ? "store" : "load";
    for (let start = 0; start < LONGEST_COPY_BYTES; start += WIDEST_BYTES) {
      const requests: Record<MemorySpace, LaneAccess[]> = { buffer: [], workgroup: [] };
      for (const lane of warp) {
        const [address, bytes] = [addresses[lane]! + start, Math.min(WIDEST_BYTES, lengths[lane]! - start)];
        if (bytes <= 0) continue;
        const space = this.regionAt(address).buffer === undefined ? "workgroup" : "buffer";
        requests[space].push({ lane, address, bytes });
      }
      if (requests.buffer.length + requests.workgroup.length === 0) return;
      for (const request of [requests.buffer, requests.workgroup])
        if (request.length > 0) this.addRequest(this.tallyOf(place, kind, request[0]!), request);
    }
  }

  private addRequest(tally: AccessTally, request: readonly LaneAccess[]): void {
    const { figure, units, leastUnits } = (tally.space === "buffer" ? bufferCost : workgroupCost)(request);
    const wasWasteful = tally.units > tally.leastUnits;
    tally.requests++;
    tally.figure += figure;
    tally.units += units;
    tally.leastUnits += leastUnits;
    this.cost += units * COSTS[tally.space];

    const rank = units - leastUnits + request.length / 64;
    if (rank <= tally.exampleRank) return;
    const stride = strideOf(request, this.rowLanes);
    tally.strideVaries ||= wasWasteful && stride !== tally.stride;
    tally.stride = stride;
    tally.exampleRank = rank;
    tally.example = {
      width: Math.max(...request.map(({ bytes }) => bytes)),
      offsets: acrossWarp(request.map(({ lane, address }) => [lane, address - this.regionAt(address).base])),
    };
  }

  private tallyOf(place: SourceLocation, kind: AccessTally["kind"], { address }: LaneAccess): AccessTally {
    const { buffer } = this.regionAt(address);
    if (!this.byPlace.has(place)) this.byPlace.set(place, []);
    const here = this.byPlace.get(place)!;
    const known = here.find((tally) => tally.kind === kind && tally.buffer === buffer);
    if (known) return known;
    const tally: AccessTally = {
      ...{ place, kind, buffer, space: buffer === undefined ? "workgroup" : "buffer" },
      ...{ requests: 0, figure: 0, units: 0, leastUnits: 0 },
      ...{ example: { width: 0, offsets: [] }, exampleRank: 0, strideVaries: false },
    };
    here.push(tally);
    this.all.push(tally);
    return tally;
  }

  /** The regions are in the order of their real addresses. */
  private regionAt(address: number): Region {
    let index = this.regions.length - 1;
    while (this.regions[index]!.base > address) index--;
    return this.regions[index]!;
  }
}
