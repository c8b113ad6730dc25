import type { Field } from "../../element-type.ts";
import type { DataWarning } from "../../errors.ts";
import { offerMissing } from "../names/missing.ts";
import type { Line, Separator } from "./rows.ts";

const MOST_LISTED = 5;

/**
 * Counts the rows of empty cells. pandas writes one for a row of NaN, and people add one to space a sheet out,
 * so it is never clear whether the rows below it should move up.
 */
export class EmptyRows {
  private run = { count: 0, numbers: [] as number[], isQuoted: false };
  private blanks: number[] = [];
  private blankCount = 0;
  private readonly found = { count: 0, numbers: [] as number[], isDoubtful: false };
  private dataRows = 0;
  private spacedRows = 0;

  constructor(
    private readonly separator: Separator,
    /** In a single column, a blank line is how a spreadsheet writes an empty cell. */
    private readonly isOneColumn: boolean,
  ) {}

  add({ number, text }: Line): void {
    if (/[,;|"]/.test(text) || (this.separator === "\t" && text.includes("\t") && !this.isOneColumn)) {
      if (this.run.count++ < MOST_LISTED) this.run.numbers.push(number);
      this.run.isQuoted ||= text.includes('"');
    } else if (this.isOneColumn && this.blankCount++ < MOST_LISTED) this.blanks.push(number);
  }

  /** Forgets the rows so far, which lie above a title or the headings. */
  clear(): void {
    this.run = { count: 0, numbers: [], isQuoted: false };
    [this.blanks, this.blankCount] = [[], 0];
  }

  /** Ends the run of empty rows at a row of data or at the end of the file, and returns its length. */
  take(next: "data" | "end"): number {
    const isBetween = next === "data" && this.dataRows++ > 0;
    const count = this.run.count + (isBetween ? this.blankCount : 0);
    if (count > 0) {
      const { found, run } = this;
      if (isBetween && run.count === 0) this.spacedRows++;
      found.count += count;
      found.numbers.push(
        ...[...run.numbers, ...(isBetween ? this.blanks : [])].slice(0, MOST_LISTED - found.numbers.length),
      );
      // Spreadsheets often leave a block of empty rows at the end, where they move nothing.
      found.isDoubtful ||= next === "data" || run.isQuoted || count === 1;
    }
    if (this.run.count + this.blankCount > 0) this.clear();
    return count;
  }

  /** Warns that empty rows were left out. It is called only if `table.missing` is not set. */
  warnings(fields: readonly Field[]): DataWarning[] {
    const { count, numbers, isDoubtful } = this.found;
    const isDoubleSpaced = this.dataRows > 3 && this.spacedRows === this.dataRows - 1;
    if (count === 0 || isDoubleSpaced) return [];
    const more = count > numbers.length ? ` and ${count - numbers.length} more` : "";
    const subject =
      count === 1
        ? `row ${numbers[0]} has only empty cells, and was`
        : `rows ${numbers.join(", ")}${more} have only empty cells, and were`;
    return [
      {
        severity: isDoubtful ? "warning" : "note",
        message: `${subject} left out`,
        help: `for missing values, add ${offerMissing(fields)}; to leave such rows out, "table": { "missing": "skip" }`,
      },
    ];
  }
}
