import type { Verdict } from "./judge.ts";

type Counts = Record<Verdict["outcome"], number>;

const COLUMNS = ["passed", "refused", "wrong"] as const;
const REQUIRED_SHARE = 0.995;
const LINES_SHOWN = 3;

function row(label: string, cells: readonly (string | number)[]): string {
  return label.padEnd(42) + cells.map((cell) => String(cell).padStart(9)).join("");
}

function count(verdicts: readonly Verdict[]): Counts {
  const counts = { passed: 0, refused: 0, wrong: 0 };
  for (const { outcome } of verdicts) counts[outcome]++;
  return counts;
}

/** One device's verdicts, by file. */
export class Tally {
  private readonly files: Map<string, Verdict[]> = new Map();
  private readonly remarks: string[] = [];

  add(file: string, exportName: string, verdicts: readonly Verdict[]): void {
    this.files.set(file, [...(this.files.get(file) ?? []), ...verdicts]);
    for (const outcome of ["refused", "wrong"]) {
      const failures = verdicts.filter((verdict) => verdict.outcome === outcome);
      const distinct = failures.filter(({ detail }, index) => detail !== failures[index - 1]?.detail);
      for (const { line, detail } of distinct.slice(0, LINES_SHOWN)) {
        this.remarks.push(
          `${file}:${line}: ${outcome} (${failures.length} for ${JSON.stringify(exportName)}): ${detail}`,
        );
      }
    }
  }

  /** Whether none is wrong, and few enough are refused. */
  get conforms(): boolean {
    return this.totals().every(
      ([, { passed, refused, wrong }]) => wrong === 0 && passed >= REQUIRED_SHARE * (passed + refused),
    );
  }

  toString(): string {
    const cells = (counts: Counts): number[] => COLUMNS.map((column) => counts[column]);
    const totals = this.totals().map(([family, counts]) => {
      const all = counts.passed + counts.refused + counts.wrong;
      const share = Math.floor((10_000 * counts.passed) / all) / 100;
      return `${row(`${family}: ${all} commands`, cells(counts))}   ${share.toFixed(2)}% passed`;
    });
    const files = [...this.files].map(([file, verdicts]) => row(file, cells(count(verdicts))));
    return [row("", COLUMNS), ...files, ...this.remarks, ...totals].join("\n");
  }

  private totals(): [family: string, Counts][] {
    return ["scalar", "SIMD"].flatMap((family): [string, Counts][] => {
      const verdicts = [...this.files].flatMap(([file, some]) =>
        file.startsWith("simd") === (family === "SIMD") ? some : [],
      );
      return verdicts.length > 0 ? [[family, count(verdicts)]] : [];
    });
  }
}
