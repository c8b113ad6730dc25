import type { Comparison } from "../../src/protocol/profile.ts";

/** One measured number, and the target that the project holds it to. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
  /** What the value was worked out from. */
  readonly detail?: string;
}

export function meetsTarget({ value, atMost, atLeast }: Figure): boolean | undefined {
  if (atMost === undefined && atLeast === undefined) return undefined;
  return value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
}

export function formatFigure(figure: Figure): string {
  const { name, value, unit, atMost, atLeast, detail } = figure;
  const amount = (number: number): string => {
    const digits = Number.isInteger(number) || number >= 1000 ? number.toFixed(0) : number.toPrecision(3);
    return ["×", "%", ""].includes(unit) ? `${digits}${unit}` : `${digits} ${unit}`;
  };
  const bounds = [
    ...(atLeast === undefined ? [] : [`≥ ${amount(atLeast)}`]),
    ...(atMost === undefined ? [] : [`≤ ${amount(atMost)}`]),
  ];
  const target =
    bounds.length > 0 && `[target ${bounds.join(", ")}: ${meetsTarget(figure) ? "met" : "MISSED"}]`;
  return [`${name}: ${amount(value)}`, detail && `(${detail})`, target].filter(Boolean).join(" ");
}

/** The first column is aligned left, and the others right. */
export function formatTable(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const lines = [headings, ...rows];
  const widths = headings.map((_, column) => Math.max(...lines.map((line) => line[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]!) : cell.padStart(widths[column]!);
  return lines.map((line) => `  ${line.map(pad).join("  ")}`).join("\n");
}

export function formatRatio({ ratio, low, high }: Comparison): string {
  return `${ratio.toFixed(2)}× (${low.toFixed(2)}–${high.toFixed(2)})`;
}
