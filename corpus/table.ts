// The table's columns have fixed widths, so that each row can be printed as soon as its program ends.
import type { Stage } from "../src/protocol/run.ts";
import type { ColdRun } from "./cold-run.ts";

const NAME_WIDTH = 32;
const CELL_WIDTH = 11;

/** A profile is taken only to compile by, so it counts as compiling. */
const TIMES: Readonly<Record<string, readonly Stage[]>> = {
  Toolchain: ["toolchain"],
  Compile: ["compile", "cpu-profile", "recompile"],
  Pipeline: ["pipeline"],
  Run: ["dispatch"],
};

export const HEADING: string = line("Program", [
  "Module",
  "Strategy",
  "Shader",
  ...Object.keys(TIMES),
  "Total",
]);

export function formatRow(name: string, moduleBytes: number, { seconds, report }: ColdRun): string {
  const { strategy, shaderBytes } = report.steps?.[0] ?? {};
  const times = Object.values(TIMES).map((stages) => {
    const phases = report.phases?.filter(({ stage }) => stages.includes(stage));
    return phases ? time(phases.reduce((sum, { durationNs }) => sum + durationNs, 0) / 1e9) : "-";
  });
  const cells = [
    size(moduleBytes),
    strategy ?? "-",
    shaderBytes ? size(shaderBytes) : "-",
    ...times,
    time(seconds),
  ];
  return line(name, cells) + (report.ok ? "" : "  FAILED");
}

function line(name: string, cells: readonly string[]): string {
  return name.padEnd(NAME_WIDTH) + cells.map((cell) => cell.padStart(CELL_WIDTH)).join("");
}

function size(bytes: number): string {
  return `${(bytes / 1024).toFixed(1)} KiB`;
}

function time(seconds: number): string {
  return `${seconds.toFixed(2)} s`;
}
