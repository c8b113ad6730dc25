import { resolve, sep } from "node:path";
import { layoutOf } from "../../experiment/data/element-type.ts";
import { NUMBER_FORMATS, viewOf } from "../../experiment/data/number-types.ts";
import { formatValue } from "../../experiment/data/values.ts";
import type {
  BufferElement,
  DebugSession,
  DebugStart,
  DebugValue,
  ElementWrite,
  NonFinite,
  SourceLine,
} from "../../protocol/debug.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import { formatCount, formatPlural } from "../../protocol/format.ts";
import { WAT_VIEW_FILE } from "../../protocol/source.ts";
import type { LineVisit } from "../debug/debug-worker.ts";
import { Debugger } from "../debug/debugger.ts";
import type { Searches } from "../debug/searches.ts";
import type { Job } from "../engine/engine.ts";
import { type OpenExperiment, openExperiment } from "../engine/open-experiment.ts";
import {
  describeSession,
  formatPlace,
  formatStop,
  formatTrace,
  formatWrites,
  rememberSource,
  variablesOf,
} from "./debug-text.ts";
import type { DebugFlags } from "./debug.ts";
import { formatTable, print, printJson, tellDiagnostics } from "./output.ts";
import { readDocument, withEngine } from "./with-engine.ts";

interface Answer {
  readonly json: object;
  readonly lines: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const SHOWN_ROWS = 16;

export async function debugCommand(file: string, flags: DebugFlags): Promise<void> {
  const { json, lines, diagnostics } = await withEngine(flags, async (job) => {
    const own = new Debugger();
    try {
      return await new Questions(job, openExperiment(await readDocument(job, file)), own, flags).answer();
    } finally {
      await own.dispose();
    }
  });
  if (flags.json) printJson({ ok: true, ...json, diagnostics });
  else print(lines.join("\n"));
  tellDiagnostics(diagnostics);
}

class Questions {
  private readonly run: { readonly step: number; readonly iteration: number };

  constructor(
    private readonly job: Job,
    private readonly open: OpenExperiment,
    private readonly own: Debugger,
    private readonly flags: DebugFlags,
  ) {
    this.run = { step: (flags.step ?? 1) - 1, iteration: (flags.run ?? 1) - 1 };
  }

  answer(): Promise<Answer> {
    const { who, firstNan, firstInfinity, watch, trap, line, before, out, if: condition } = this.flags;
    if (watch === undefined && (before || out !== undefined))
      throw new ScoriaError({ message: "--before and --out go with --watch" });
    if (!line && (watch ?? condition) !== undefined)
      throw new ScoriaError({ message: `${watch === undefined ? "--if" : "--watch"} needs --line` });
    if (who) return this.whoWrote(who);
    if (firstNan || firstInfinity) return this.findFirst(firstNan ? "nan" : "infinity");
    if (watch !== undefined) return this.watch(watch);
    return trap ? this.findTrap() : this.follow();
  }

  private async follow(): Promise<Answer> {
    const { job, own, flags } = this;
    const session = await this.start({
      kind: "invocation",
      ...this.run,
      invocation: (await this.invocation()) ?? 0,
    });
    const at = flags.line && { ...inFiles(flags.line, Object.keys(session.lines)), condition: flags.if };
    const { visits, stop: end } = await own.visit(job, at, flags.print ?? [], flags.limit);
    const comparison = end.isLast ? await own.compare(job) : undefined;
    const moved = visits.find(({ line }) => line !== (at?.line ?? line));
    const diagnostics: Diagnostic[] = [
      ...session.notes,
      ...(moved
        ? [
            {
              severity: "note" as const,
              file: moved.file,
              line: at!.line,
              message: `this line has no code, so line ${moved.line} is shown`,
            },
          ]
        : []),
      ...(comparison?.differs ? [{ severity: "warning" as const, message: comparison.message }] : []),
    ];
    const ending = end.isLast
      ? end.reason === "trap"
        ? formatStop(end, [], "Traps")
        : ["It finishes."]
      : [`There are more stops than --limit ${flags.limit}.`];
    const body = at
      ? [
          `It is about to run the line ${formatPlural(visits.length, "time")}.`,
          ...visits.flatMap((visit, index) => ["", ...formatStop(visit, visit.results, `Stop ${index + 1}`)]),
        ]
      : ["", ...formatTrace(visits, end)];
    const json = {
      ...sessionJson(session),
      stops: visits.map(stopJson),
      end: end.isLast ? { reason: end.reason, ...stopJson({ ...end, results: [] }) } : null,
      differsFromOptimised: comparison?.differs ?? null,
    };
    return { json, lines: [describeSession(session), ...body, "", ...ending], diagnostics };
  }

  private async findTrap(): Promise<Answer> {
    const session = await this.start({
      kind: "trap",
      step: this.run.step,
      invocation: await this.invocation(),
    });
    const { json, lines } = await this.describe(session, "Traps");
    return { json: { trap: json }, lines, diagnostics: session.notes };
  }

  private async findFirst(kind: NonFinite): Promise<Answer> {
    const { origin, notes } = await this.search((searches) => searches.findFirst(kind));
    const name = kind === "nan" ? "a NaN" : "an infinity";
    if (!origin)
      return {
        json: { [kind]: null },
        lines: [`On the CPU, no operation makes ${name} from other values.`],
        diagnostics: notes,
      };
    const { start, ...found } = origin;
    const { json, lines } = await this.describe(await this.start(start), "Here");
    return { json: { [kind]: { ...json, ...found } }, lines, diagnostics: notes };
  }

  private async whoWrote(element: BufferElement): Promise<Answer> {
    const history = await this.search((searches) => searches.whoWrote(element));
    const writes = history.writes.map(({ start: _start, value, text, ...write }) => ({
      ...write,
      invocation: write.invocation ?? null,
      value: writtenJson({ value, text }),
      text,
    }));
    return { json: { ...history, writes }, lines: formatWrites(history), diagnostics: [] };
  }

  private async watch(expression: string): Promise<Answer> {
    const { job, flags } = this;
    job.engine.devices.homeChoice = flags.device;
    const { buffer, line, absent, file } = await this.search(async (searches) => {
      const at = inFiles(flags.line!, searches.stepOf(this.run).built.lines.files);
      return {
        ...(await searches.watchGrid({
          ...this.run,
          ...at,
          expression,
          when: flags.before ? "before" : "after",
        })),
        file: at.file,
      };
    });
    const { name, type, shape, length } = buffer;
    const device = job.device(job.engine.devices.homeChoice);
    if (flags.out !== undefined)
      await device.exportBuffer({ view: { name, type }, shape, path: resolve(flags.out) });
    const { stride, fields } = layoutOf(type);
    const count = flags.json && flags.out === undefined ? length : Math.min(length, SHOWN_ROWS);
    const view = viewOf(await device.readBuffer(name, 0, count * stride));
    const rows = Array.from({ length: count }, (_, row) =>
      fields.map((field) => NUMBER_FORMATS[field.type].read(view, row * stride + field.offset)),
    );
    const values = rows
      .map((row) => row.map((value) => jsonNumber(Number(value), String(value))))
      .map((row) => (fields[0]!.name ? row : row[0]));
    const table = [
      ["invocation", ...fields.map((field) => field.name || expression)],
      ...rows.map((row, index) => [
        String(index),
        ...row.map((value, column) => formatValue(value, fields[column]!.type)),
      ]),
    ];
    const lines = [
      `${expression} ${flags.before ? "before" : "after"} ${file ? formatPlace({ file, line }) : `line ${line}`}, in ${formatPlural(length, "invocation")} on the CPU.`,
      ...(absent > 0 ? [`It has no value in ${formatCount(absent)} of them, which show NaN.`] : []),
      "",
      formatTable(table, [0]),
      ...(count < length
        ? ["", flags.out === undefined ? "--out FILE writes them all." : `All are in ${flags.out}.`]
        : []),
    ];
    return {
      json: { watch: { line, type, shape, absent, ...(flags.out === undefined && { values }) } },
      lines,
      diagnostics: [],
    };
  }

  private async describe(session: DebugSession, heading: string): Promise<Omit<Answer, "diagnostics">> {
    const { stop } = session;
    const results: DebugValue[] = [];
    for (const expression of this.flags.print ?? [])
      results.push(await this.own.evaluate(this.job, stop.frame, expression));
    return {
      json: { ...sessionJson(session), ...stopJson({ ...stop, results }) },
      lines: [describeSession(session), "", ...formatStop(stop, results, heading)],
    };
  }

  private async invocation(): Promise<number | undefined> {
    const { invocation: given } = this.flags;
    if (!given || given.length === 1) return given?.[0];
    const [x = 0, y = 0, z = 0] = given;
    const threads = await this.search(async (searches) => searches.stepOf(this.run).threads);
    if ([x, y, z].every((value, axis) => value < threads[axis]!))
      return x + threads[0]! * (y + threads[1]! * z);
    throw new ScoriaError({
      message: `there is no invocation ${given.join(",")}`,
      help: `the step's threads are ${threads.join("×")}`,
    });
  }

  private async start(start: DebugStart): Promise<DebugSession> {
    const session = await this.own.start(this.job, this.open, start, { device: this.flags.device });
    if (session.wat) rememberSource(WAT_VIEW_FILE, session.wat);
    return session;
  }

  private search<Result>(work: (searches: Searches) => Promise<Result>): Promise<Result> {
    return this.own.search(this.job, this.open, { device: this.flags.device }, work);
  }
}

/** A file may be named from the working folder, or by the end of its path. */
function inFiles({ file, line }: SourceLine, files: readonly string[]): SourceLine {
  if (file === undefined) return { line };
  const matches = (each: string): boolean => each === file || each.endsWith(sep + file);
  return { file: files.find((each) => each === resolve(file)) ?? files.find(matches) ?? resolve(file), line };
}

/** JSON has no NaN or infinity, so those are text, as in an experiment. A 64-bit integer keeps every digit. */
function jsonNumber(value: number, text: string): number | bigint | string {
  if (!Number.isFinite(value)) return text;
  return Number.isSafeInteger(value) || !/^-?\d+$/.test(text) ? value : BigInt(text);
}

function writtenJson({ value, text }: Pick<ElementWrite, "value" | "text">): unknown {
  if (typeof value === "number") return jsonNumber(value, text);
  return text.match(/(?<=: )[^,}]+/g)!.map((field, index) => jsonNumber(value[index]!, field));
}

function sessionJson({ step, iteration, build, stop: { invocation } }: DebugSession): object {
  return { step, iteration, invocation, build };
}

function stopJson(stop: LineVisit): object {
  const { file, line, column, message, frames, results } = stop;
  const named = [...variablesOf(stop), ...results].map((each) => ({
    ...each,
    name: each.name.replace(/^\$(?=\D)/, ""),
  }));
  const numbers = named.flatMap(({ name, number, text }) =>
    number === undefined ? [] : [[name, jsonNumber(number, text)] as const],
  );
  const operands = stop.scopes.find(({ name }) => name === "Operand stack")?.values.map(({ text }) => text);
  return {
    ...{ file, line, column, message },
    variables: Object.fromEntries(numbers),
    values: Object.fromEntries(named.map(({ name, text }) => [name, text])),
    operands,
    calls: frames.map((frame) => ({
      name: frame.name,
      file: frame.file,
      line: frame.line,
      isInlined: frame.isInlined,
    })),
  };
}
