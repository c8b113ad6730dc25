import { elementRuns } from "../../experiment/data/chunks.ts";
import type { Field } from "../../experiment/data/element-type.ts";
import { DataError, quote } from "../../experiment/data/errors.ts";
import { isFloat, roundToFloat, type Scalar } from "../../experiment/data/number-types.ts";
import { parseNumber } from "../../experiment/data/values.ts";
import type { Cell, InspectQuery, InspectResult, SearchTarget } from "../../protocol/inspect.ts";
import type { ViewReader } from "./reader.ts";

type Test = (value: Scalar) => boolean;

// Ordering operators compare a bigint with a number exactly, which `===` does not.
const COMPARISONS: Record<string, (wanted: Scalar) => Test> = {
  "=": (wanted) => (Number.isNaN(wanted) ? Number.isNaN : (value) => value >= wanted && value <= wanted),
  "!=": (wanted) =>
    Number.isNaN(wanted) ? (value) => !Number.isNaN(value) : (value) => !(value >= wanted && value <= wanted),
  "<": (wanted) => (value) => value < wanted,
  "<=": (wanted) => (value) => value <= wanted,
  ">": (wanted) => (value) => value > wanted,
  ">=": (wanted) => (value) => value >= wanted,
};

export async function search(
  whole: ViewReader,
  { target, from, backwards }: InspectQuery<"search">,
): Promise<InspectResult<"search">> {
  if (target.kind === "mismatch" && !whole.view.against)
    throw new DataError("there is nothing to compare with");
  const reader = target.kind === "mismatch" ? whole : whole.sibling({ ...whole.view, against: undefined });
  const { fields } = reader.layout;
  const tests = fields.map((field) => makeTest(target, field));

  // Cells are numbered row by row. The search covers those on one side of `from`, and then the rest.
  const total = reader.length * fields.length;
  const split = from ? Math.min(total, from.index * fields.length + from.field + (backwards ? 0 : 1)) : 0;
  const ranges = [[split, total] as const, [0, split] as const];
  for (const [start, end] of backwards ? ranges.reverse() : ranges) {
    const found = await findBetween(reader, tests, start, end, backwards);
    if (found) return { found };
  }
  return {};
}

async function findBetween(
  reader: ViewReader,
  tests: Test[],
  start: number,
  end: number,
  backwards: boolean,
): Promise<Cell | undefined> {
  const { fields, stride } = reader.layout;
  const firstElement = Math.floor(start / fields.length);
  const runs = [...elementRuns(Math.ceil(end / fields.length) - firstElement, stride)];
  for (const { first, count } of backwards ? runs.reverse() : runs) {
    const block = await reader.read(firstElement + first, count);
    const matches = fields.flatMap((field, number) => {
      const test = tests[number]!;
      const column = field.type === "i64" || field.type === "u64" ? undefined : block.column(field);
      for (let step = 0; step < count; step++) {
        const position = backwards ? count - 1 - step : step;
        if (!test(column ? column[position]! : block.exact(position, field))) continue;
        const cell = (block.first + position) * fields.length + number;
        if (cell >= start && cell < end) return cell;
      }
      return [];
    });
    if (matches.length === 0) continue;
    const cell = backwards ? Math.max(...matches) : Math.min(...matches);
    return { index: Math.floor(cell / fields.length), field: cell % fields.length };
  }
  return undefined;
}

function makeTest(target: SearchTarget, { type }: Field): Test {
  switch (target.kind) {
    case "nan":
      return Number.isNaN;
    case "infinity":
      return (value) => value === Infinity || value === -Infinity;
    case "mismatch":
      return (difference) => difference !== 0 && difference !== 0n;
    case "value": {
      const [, operator = "=", text = ""] = /^\s*(?:=?([!<>]=|[<>=]))?(.*)$/s.exec(target.text)!;
      const wanted = parseNumber(text);
      if (wanted === undefined) {
        throw new DataError(
          `${quote(target.text)} is not a number`,
          "search for a value such as 0.5 or 0xff, or for > 100",
        );
      }
      // The target is rounded to the field's type, so that 0.1 finds the f32 shown as 0.1. An overflow must
      // not match infinity.
      const rounded = isFloat(type) ? roundToFloat(Number(wanted), type) : wanted;
      return COMPARISONS[operator]!(Number.isFinite(Number(rounded)) ? rounded : wanted);
    }
  }
}
