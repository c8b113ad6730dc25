// An analysed step as a list of rows, for the window's table and gutter and for the command line.
import type {
  AccessSite,
  Advice,
  AnalyzedStep,
  LineBranches,
  MemorySpace,
  SourceLineRef,
} from "../protocol/analysis.ts";
import { formatCount } from "../protocol/format.ts";
import { formatConflict, formatShare } from "./lane-wording.ts";

/** One access in the source, or one line's branches. */
export type LaneRow = SourceLineRef & {
  /** Such as "load from x", "12.5% efficient" and "stride 128 B". */
  readonly subject: string;
  readonly figure: string;
  readonly pattern: string;
  /** The figure in a few characters. */
  readonly brief: string;
  /** About how many times the work is what it could be. */
  readonly badness: number;
  /** The kind of advice that would be about it. */
  readonly kind: Advice["kind"];
} & ({ readonly site: AccessSite; readonly space: MemorySpace } | { readonly branch: LineBranches });

/** In the order of the source. Rows that would read alike are given once. */
export function laneRows({ accesses, branches }: AnalyzedStep): LaneRow[] {
  const rows = [
    ...accesses.flatMap(({ file, line, kind, space, sites }) =>
      sites.map((site): LaneRow => {
        const subject = `${kind} ${kind === "load" ? "from" : "to"} ${site.buffer ?? "workgroup memory"}`;
        return { file, line, site, space, subject, pattern: describeStride(site), ...rateAccess(site) };
      }),
    ),
    ...branches.map((branch): LaneRow => {
      const { file, line, divergence, isFlattened } = branch;
      return {
        ...{ file, line, branch, subject: "branch", kind: "divergence" },
        figure: divergence === 0 ? "uniform" : `${formatShare(divergence)} divergent`,
        pattern: isFlattened ? "optimised away" : "",
        brief: divergence === 0 ? "" : `≠${Math.ceil(100 * divergence)}%`,
        badness: 1 + divergence,
      };
    }),
  ];
  const distinct = new Map(
    rows.map((row) => [[row.file, row.line, row.subject, row.figure, row.pattern].join(), row]),
  );
  return [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}

export const isSameLine = (a: SourceLineRef, b: SourceLineRef): boolean =>
  a.line === b.line && a.file === b.file;

export function worstOf(rows: readonly LaneRow[]): LaneRow | undefined {
  return rows.toSorted((a, b) => b.badness - a.badness)[0];
}

/** The row that a piece of advice is about, unless it is about the whole kernel. */
export function rowBehind(advice: Advice, rows: readonly LaneRow[]): LaneRow | undefined {
  return worstOf(rows.filter((row) => isSameLine(row, advice) && row.kind === advice.kind));
}

function rateAccess({
  efficiency,
  conflict = 1,
}: AccessSite): Pick<LaneRow, "figure" | "brief" | "badness" | "kind"> {
  if (efficiency !== undefined) {
    const [figure, brief] = [`${formatShare(efficiency)} efficient`, `${Math.round(100 * efficiency)}%`];
    return { figure, brief, badness: 1 / efficiency, kind: "coalescing" };
  }
  const figure = conflict < 1.05 ? "no conflict" : `${formatConflict(conflict)} conflict`;
  return { figure, brief: `${Number(conflict.toFixed(1))}×`, badness: conflict, kind: "bank-conflict" };
}

function describeStride({ stride, example }: AccessSite): string {
  if (example.offsets.filter((offset) => offset !== null).length === 1) return "one lane";
  if (stride === undefined) return "scattered";
  if (stride === 0) return "broadcast";
  return stride === example.width ? "consecutive" : `stride ${formatCount(stride)} B`;
}
