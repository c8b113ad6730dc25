import { largestScratchQuota } from "../../../compiler/host/dispatch-plan.ts";
import type { KernelReport, PrintRecord, TrapReport } from "../../../compiler/host/report.ts";
import { mergeTraps } from "../../../compiler/host/report.ts";
import { formatValue } from "../../../experiment/data/values.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { formatBytes, formatCount } from "../../../protocol/format.ts";
import type { PrintedLine, Trap } from "../../../protocol/run.ts";
import { placeInSource } from "../kernels/positions.ts";
import type { PreparedStep, StepContext } from "./prepared-step.ts";
import { describeTrap, locateTrap } from "./traps.ts";

/** Gathers what the kernels report, over many submissions. */
export class Findings {
  readonly prints: PrintedLine[] = [];
  printsDropped = 0;
  private readonly ran = new Set<PreparedStep>();
  private readonly trapped = new Map<PreparedStep, TrapReport[]>();

  constructor(private readonly context: Pick<StepContext, "buffers" | "target">) {}

  /** Takes in one report, and returns its traps. Throws if it says that the results cannot be trusted. */
  add(step: PreparedStep, report: KernelReport | undefined): readonly TrapReport[] {
    if (step.wasm) this.ran.add(step);
    if (!report) return [];
    if (report.loopCut) throw this.loopWasCut(step);
    if (report.scratchExhausted) throw this.scratchRanOut(step);
    if (report.betLost) throw new Error("a shader lost its bet, and had nothing left to try");

    const kept = report.prints.slice(0, LIMITS.prints - this.prints.length);
    this.prints.push(...kept.map((record) => printedLine(step, record)));
    this.printsDropped += report.droppedPrints + report.prints.length - kept.length;

    if (report.traps.length > 0)
      this.trapped.set(step, mergeTraps([...(this.trapped.get(step) ?? []), ...report.traps]));
    return report.traps;
  }

  get traps(): Trap[] {
    return this.eachTrap(locateTrap);
  }

  async diagnose(): Promise<Diagnostic[]> {
    // A trap already explains why its step has no output.
    const idle = [...this.ran].filter((step) => step.writes.length === 0 && !this.trapped.has(step));
    return [
      ...this.eachTrap((step, trap) => describeTrap(step, trap, this.context.buffers)),
      ...(idle.length > 0 ? idle.flatMap((await import("./no-output.ts")).describeNoOutput) : []),
    ];
  }

  private eachTrap<Result>(map: (step: PreparedStep, trap: TrapReport) => Result): Result[] {
    return [...this.trapped].flatMap(([step, traps]) => traps.map((trap) => map(step, trap)));
  }

  private loopWasCut(step: PreparedStep): ScoriaError {
    const limit = formatCount(this.context.target.loopLimit ?? 0);
    const message = `this driver cuts an invocation's loops after ${limit} iterations in all, so the results would be wrong`;
    return deviceLimit(step, message, "choose another device, or spread the work over more threads or steps");
  }

  private scratchRanOut(step: PreparedStep): ScoriaError {
    const limit = formatBytes(largestScratchQuota(step.wasm!.kernel.layout, this.context.target));
    const message = `an invocation wrote to more of its own memory than the limit of ${limit}`;
    return deviceLimit(
      step,
      message,
      "a smaller workgroup leaves more for each invocation; or keep large data in a buffer",
    );
  }
}

function deviceLimit({ built, index }: PreparedStep, message: string, help: string): ScoriaError {
  return new ScoriaError({ file: built.inputs[0], step: index, message, help }, "device");
}

function printedLine(
  { index, built }: PreparedStep,
  { site, invocation, values, text }: PrintRecord,
): PrintedLine {
  const texts = values.map((value, position) => {
    const type = site.types[position];
    if (type === "v128") return `0x${value.toString(16).padStart(32, "0")}`;
    return type === "f32" || type === "f64" ? formatValue(value, type) : String(value);
  });
  return {
    step: index,
    invocation,
    text: text ?? texts.join(" "),
    ...placeInSource(built, site.position, ...site.callers),
  };
}
