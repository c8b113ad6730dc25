import type { Experiment } from "./schema.ts";

/** An experiment as people write one: a line for each buffer and each step. */
export function formatExperiment(experiment: Experiment): string {
  return `${format(experiment, 0)}\n`;
}

const LEVELS_ON_LINES = 2;

function format(value: unknown, depth: number): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const [open, close] = isList ? "[]" : "{}";
  const items = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => (isList ? "" : `${JSON.stringify(key)}: `) + format(item, depth + 1));
  if (items.length === 0) return `${open}${close}`;
  if (depth >= LEVELS_ON_LINES) return isList ? `[${items.join(", ")}]` : `{ ${items.join(", ")} }`;
  const indent = "  ".repeat(depth);
  return `${open}\n${items.map((item) => `${indent}  ${item}`).join(",\n")}\n${indent}${close}`;
}
