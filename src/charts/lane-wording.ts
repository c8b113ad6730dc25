// The words for an analysis, and the layout of its pictures, which the window and the command line share.
import {
  type AnalysisSample,
  type DriverReport,
  type LanePattern,
  type MemorySpace,
  MODEL,
} from "../protocol/analysis.ts";
import { formatCount, formatPlural } from "../protocol/format.ts";

export const MODEL_NOTE = `The figures come from a model, not from a GPU: warps of ${MODEL.lanes} lanes, ${MODEL.sectorBytes}-byte sectors, and ${MODEL.banks} banks of ${MODEL.bankBytes} bytes.`;

/** "12.5%", "100%" */
export const formatShare = (fraction: number): string => `${Number((100 * fraction).toFixed(1))}%`;

/** "32-way", "3.9-way" */
export const formatConflict = (conflict: number): string => `${Number(conflict.toFixed(1))}-way`;

export function describeSample({ workgroups, totalWorkgroups, run, runs }: AnalysisSample): string {
  const whole = formatPlural(totalWorkgroups, "workgroup");
  const part =
    workgroups < totalWorkgroups
      ? `${formatCount(workgroups)} of ${whole}`
      : totalWorkgroups > 1
        ? `all ${whole}`
        : whole;
  return runs > 1 ? `${part}, in run ${formatCount(run)} of ${formatCount(runs)}` : part;
}

/** The statistics that say most, where the driver has them: registers, spills, occupancy and size. */
export function chiefStatistics({ statistics }: DriverReport): [string, number][] {
  const all = Object.entries(statistics);
  const chief = all.filter(([name]) =>
    /^[SV]GPRs$|regist|spill|scratch|LDS|subgroups|^instruction/i.test(name),
  );
  return chief.length > 0 ? chief : all;
}

/** A word of memory in a picture, with the lanes that touch it. */
export interface PicturedWord {
  readonly offset: number;
  readonly lanes: readonly number[];
}

/**
 * A request as columns of words. For a buffer each column is a sector that is touched, with all its words. For
 * workgroup memory each is a bank, with the different words that are asked of it.
 */
export function pictureOf({ offsets, width }: LanePattern, space: MemorySpace): PicturedWord[][] {
  const { bankBytes: wordBytes, banks, sectorBytes } = MODEL;
  const touched = new Map<number, number[]>();
  offsets.forEach((start, lane) => {
    if (start === null) return;
    for (let offset = start - (start % wordBytes); offset < start + width; offset += wordBytes)
      touched.set(offset, [...(touched.get(offset) ?? []), lane]);
  });
  const words = [...touched.keys()].sort((a, b) => a - b);
  const wordAt = (offset: number): PicturedWord => ({ offset, lanes: touched.get(offset) ?? [] });
  if (space === "workgroup") {
    return Array.from({ length: banks }, (_, bank) =>
      words.filter((offset) => (offset / wordBytes) % banks === bank).map(wordAt),
    );
  }
  return [...new Set(words.map((offset) => offset - (offset % sectorBytes)))].map((sector) =>
    Array.from({ length: sectorBytes / wordBytes }, (_, word) => wordAt(sector + word * wordBytes)),
  );
}

/** What a picture shows, in a sentence. */
export function describePicture(pattern: LanePattern, space: MemorySpace): string {
  const columns = pictureOf(pattern, space);
  if (space === "buffer") {
    const bytesFrom = (start: number): number[] =>
      Array.from({ length: pattern.width }, (_, byte) => start + byte);
    const used = new Set(pattern.offsets.flatMap((start) => (start === null ? [] : bytesFrom(start)))).size;
    return `One warp touches ${formatPlural(columns.length, "sector")}, and uses ${used} of ${formatCount(columns.length * MODEL.sectorBytes)} bytes.`;
  }
  const most = Math.max(...columns.map(({ length }) => length));
  const used = columns.filter(({ length }) => length > 0).length;
  return `One warp uses ${used} of the ${MODEL.banks} banks, and asks one for ${formatPlural(most, "word")}.`;
}
