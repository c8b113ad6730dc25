// Turns the tallies of a sample into each line's figures.
import type {
  AccessFigures,
  AccessSite,
  LineAccesses,
  LineBranches,
  SourceLineRef,
} from "../../protocol/analysis.ts";
import type { AccessTally } from "./lanes/access-tallies.ts";
import { lineKey } from "./lanes/branch-tallies.ts";
import type { LaneSample } from "./lanes/sample.ts";

type SampledBranch = LaneSample["branches"][number];

/** An optimiser only turns short arms into a select. A longer branch that seems to be gone has just lost its line. */
const LONGEST_SELECT_COST = 40;
const BRANCHING_STATEMENT = /\b(if|for|while|switch|match|loop)\b/;

const inSourceOrder = (a: SourceLineRef, b: SourceLineRef): number =>
  a.file.localeCompare(b.file) || a.line - b.line;

const rounded = (value: number): number => Number(value.toPrecision(6));

export function figuresOf(tallies: readonly AccessTally[]): AccessFigures {
  const requests = tallies.reduce((sum, tally) => sum + tally.requests, 0);
  const mean = rounded(tallies.reduce((sum, { figure }) => sum + figure, 0) / requests);
  return tallies[0]!.space === "buffer" ? { efficiency: mean, requests } : { conflict: mean, requests };
}

/** How many times the memory's work is what it need be. */
export const excessOf = ({ units, leastUnits }: AccessTally): number => units / leastUnits;

export function lineAccesses(tallies: readonly AccessTally[]): LineAccesses[] {
  const lines = new Map<string, AccessTally[]>();
  for (const tally of tallies) {
    const key = `${tally.kind} ${tally.space} ${lineKey(tally.place)}`;
    lines.set(key, [...(lines.get(key) ?? []), tally]);
  }
  return Array.from(lines.values(), (here): LineAccesses => {
    const { place, kind, space } = here[0]!;
    const sites = here.toSorted((a, b) => excessOf(b) - excessOf(a)).map(describeSite);
    return { file: place.file, line: place.line, kind, space, ...figuresOf(here), sites };
  }).sort((a, b) => inSourceOrder(a, b) || a.kind.localeCompare(b.kind));
}

function describeSite(tally: AccessTally): AccessSite {
  const { place, buffer, stride, example } = tally;
  return { column: place.column || undefined, buffer, ...figuresOf([tally]), stride, example };
}

export function isFlattened({ survives, controlledCost, divergent }: SampledBranch): boolean {
  return !survives && controlledCost <= LONGEST_SELECT_COST * divergent;
}

/** A branch that only the unoptimised build has, such as a short `?:` or a `min`, is left out unless it is a statement. */
export function lineBranches(
  tallies: readonly SampledBranch[],
  textOf: (line: SourceLineRef) => string,
): LineBranches[] {
  return tallies
    .filter((tally) => !isFlattened(tally) || BRANCHING_STATEMENT.test(textOf(tally).replace(/\/\/.*/, "")))
    .map((tally): LineBranches => {
      const { file, line, divergent, executions, example } = tally;
      const flattening = divergent > 0 && isFlattened(tally) && { isFlattened: true as const };
      return { file, line, divergence: rounded(divergent / executions), executions, ...flattening, example };
    })
    .sort(inSourceOrder);
}
