import { createHash } from "node:crypto";
import { serialize } from "node:v8";
import { RecentCache } from "../../../common/recent-cache.ts";
import type { NonFinite } from "../../../protocol/debug.ts";
import { buildProgram, type InstrumentedProgram } from "../../reference/instrument/program.ts";
import type { KernelCode, RunInput } from "./inputs.ts";
import { Points } from "./points.ts";
import { createProbes } from "./probes.ts";
import { Symbols } from "./symbols.ts";

export interface ProbedProgram {
  readonly symbols: Symbols;
  readonly program: InstrumentedProgram;
}

export interface TracedProgram extends ProbedProgram {
  readonly points: Points;
  readonly floats?: NonFinite;
}

const KEPT_MODULES = 16;
const KEPT_PROGRAMS = 32;

const modules = new RecentCache<{ symbols: Symbols; points?: Points }>();
const programs = new RecentCache<InstrumentedProgram>();

/** A program that reports only the stores that are watched, and with `floats` those operations. */
export function probedProgram(code: KernelCode, { kernel }: RunInput, floats?: NonFinite): ProbedProgram {
  return build(code, kernel.options, false, floats);
}

export function tracedProgram(code: KernelCode, { kernel }: RunInput, floats?: NonFinite): TracedProgram {
  return { ...(build(code, kernel.options, true, floats) as TracedProgram), floats };
}

function build(
  code: KernelCode,
  options: RunInput["kernel"]["options"],
  traces: boolean,
  floats: NonFinite | undefined,
): ProbedProgram & { points?: Points } {
  const { bytes, lines, inputs } = code;
  const key = createHash("sha256")
    .update(bytes)
    .update(lines.rows)
    .update(serialize([lines.files, inputs]))
    .digest("base64");
  const known = modules.get(key, () => ({ symbols: new Symbols(code) }));
  const { symbols } = known;
  const points = traces ? (known.points ??= new Points(symbols)) : undefined;
  const program = programs.get(key + serialize([options, traces, floats]).toString("base64"), () =>
    buildProgram(symbols.module, options, "plain", createProbes(symbols, { points, floats })),
  );
  modules.trim(KEPT_MODULES);
  programs.trim(KEPT_PROGRAMS);
  return { symbols, program, points };
}
