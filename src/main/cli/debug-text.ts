import { countAxes } from "../../experiment/data/element-type.ts";
import { readFileSync } from "node:fs";
import type { DebugSession, DebugStop, DebugValue, WriteHistory } from "../../protocol/debug.ts";
import type { Place } from "../../protocol/diagnostic.ts";
import { formatCount, formatPlural } from "../../protocol/format.ts";
import type { LineVisit } from "../debug/debug-worker.ts";
import { formatTable, shortPath } from "./output.ts";

const SHOWN_CALLS = 12;
const WIDEST_SOURCE = 72;

const sources = new Map<string, readonly string[]>();

export function formatPlace({ file, line }: Place): string {
  return [file && shortPath(file), line].filter(Boolean).join(":");
}

export function describeSession({
  step,
  iteration,
  runs,
  label,
  build,
  threads,
  stop,
}: DebugSession): string {
  const axes = stop.coordinates.slice(0, countAxes(threads));
  const where =
    axes.length > 1 ? ` (${axes.map((value, axis) => `${"xyz"[axis]} ${value}`).join(", ")})` : "";
  const run = runs > 1 ? `run ${iteration + 1} of ` : "";
  return `Invocation ${stop.invocation}${where} of ${run}step ${step + 1} (${label}), on the CPU${build === "debug" ? ", built without optimisation" : ""}.`;
}

export function variablesOf({ scopes }: DebugStop): DebugValue[] {
  return scopes.flatMap(({ name, values }) => (name === "Variables" || name === "Locals" ? values : []));
}

export function formatStop(stop: DebugStop, results: readonly DebugValue[], heading: string): string[] {
  const { frames, message, scopes } = stop;
  const calls = frames
    .slice(0, SHOWN_CALLS)
    .map(
      (frame) =>
        `  in ${frame.name}${frame.isInlined ? " (inlined)" : ""}${frame.line ? ` at ${formatPlace(frame)}` : ""}`,
    );
  const others = scopes.flatMap(({ name: scope, values }) => {
    if (scope === "Operand stack") return values.map((value) => ({ ...value, name: `stack${value.name}` }));
    return scope === "Workgroup memory" ? values : [];
  });
  const rows = [...variablesOf(stop), ...others, ...results].map(({ name, type, text }) => [
    `  ${name}`,
    type,
    text,
  ]);
  return [
    `${heading}${stop.line ? ` at ${formatPlace(stop)}` : ""}${message ? `: ${message}` : ""}`,
    ...[sourceOf(stop)].flatMap((text) => (text ? `  > ${text}` : [])),
    ...(frames.length > 1 ? calls : []),
    ...(frames.length > SHOWN_CALLS ? ["  …"] : []),
    ...(rows.length > 0 ? [formatTable(rows)] : []),
  ];
}

/** A row for each line that ran, with what it assigned. The next stop in the same call, or one around it, knows that. */
export function formatTrace(visits: readonly LineVisit[], end: DebugStop): string[] {
  const stops = [...visits, end];
  const rows = visits.map((visit, index) => {
    const next = stops.find((later, place) => place > index && later.frames.length <= visit.frames.length);
    const assigned = next?.frames.length === visit.frames.length ? next.lineValues : [];
    const { values = [] } =
      assigned.find(
        ({ file, line, time }) => line === visit.line && file === visit.file && time > visit.time,
      ) ?? {};
    const source = "  ".repeat(Math.min(visit.frames.length - 1, SHOWN_CALLS)) + sourceOf(visit);
    const shown = source.length > WIDEST_SOURCE ? `${source.slice(0, WIDEST_SOURCE - 1)}…` : source;
    const before = visit.results.map(({ name, text }) => `${name} is ${text}`).join(", ");
    return [
      formatPlace(visit),
      shown,
      ...(before ? [before] : []),
      values.map(({ name, text }) => `${name} = ${text}`).join(", "),
    ];
  });
  return [formatTable(rows)];
}

export function formatWrites({ buffer, index, initial, writes, omitted }: WriteHistory): string[] {
  const count = writes.length + omitted;
  const heading = `${buffer}[${index}] starts as ${initial}, and is ${count === 0 ? "never written" : `written ${formatPlural(count, "time")}`} on the CPU.`;
  const repeats = writes.some(({ iteration }) => iteration > 0);
  const rows = writes.map((write) => [
    String(write.step + 1),
    ...(repeats ? [String(write.iteration + 1)] : []),
    String(write.invocation ?? "a shader"),
    formatPlace(write),
    write.text,
  ]);
  if (omitted > 0)
    rows.splice(rows.length / 2, 0, ["…", ...(repeats ? [""] : []), "", `${formatCount(omitted)} more`]);
  const headings = ["step", ...(repeats ? ["run"] : []), "invocation", "line", "value"];
  return count === 0
    ? [heading]
    : [heading, "", formatTable([headings, ...rows], repeats ? [0, 1, 2] : [0, 1])];
}

/** Empty if the file cannot be read, as when a module was built elsewhere. */
function sourceOf({ file, line = 0 }: Place): string {
  if (file === undefined) return "";
  if (!sources.has(file)) {
    try {
      sources.set(file, readFileSync(file, "utf8").split(/\r?\n/));
    } catch {
      sources.set(file, []);
    }
  }
  return sources.get(file)![line - 1]?.trim() ?? "";
}

/** Gives the text of a module that has no source of its own. */
export function rememberSource(file: string, text: string): void {
  sources.set(file, text.split("\n"));
}
