import type { TrapKind } from "../../../compiler/base/compiled-kernel.ts";
import type { TrapReport } from "../../../compiler/host/report.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { Trap } from "../../../protocol/run.ts";
import { describePosition, placeInSource } from "../kernels/positions.ts";
import type { BufferPlan } from "../planned-buffer.ts";
import { libraryMeaning, type Meaning, overflowHelp } from "./library-traps.ts";
import type { PreparedStep } from "./prepared-step.ts";

export const MEANINGS: Readonly<Record<TrapKind, Meaning>> = {
  unreachable: [
    "reached an unreachable instruction",
    "a panic, a failed assertion or a failed index check ends here",
  ],
  "integer-divide-by-zero": ["integer divide by zero"],
  "integer-overflow": ["integer overflow", "a quotient or a converted float does not fit its integer type"],
  "invalid-conversion": [
    "invalid conversion to integer",
    "the float is NaN; the saturating conversions give 0 for it",
  ],
  "memory-out-of-bounds": ["memory access out of bounds"],
  "buffer-out-of-bounds": ["buffer access out of bounds"],
  "table-out-of-bounds": ["table access out of bounds"],
  "undefined-element": ["indirect call to an undefined element", "the index is past the end of the table"],
  "uninitialized-element": ["indirect call to an uninitialized element", "the function pointer is null"],
  "indirect-call-type-mismatch": ["indirect call type mismatch"],
  "unaligned-atomic": ["unaligned atomic access", "an atomic's address must be a multiple of its size"],
  "stack-exhausted": ["call stack exhausted", "check that the recursion ends, or turn it into a loop"],
  "missing-import": [
    "used an import that is not available on a GPU",
    "define it in the module, or keep the kernel from reaching it; docs/kernels.md lists the imports that work",
  ],
  exit: ["exited with an error"],
};

export function locateTrap({ index, built }: PreparedStep, { site, invocation, count }: TrapReport): Trap {
  const { kind, position, callers, access } = site;
  const place = placeInSource(built, position, ...callers);
  return { step: index, kind, ...place, ...position, buffer: access?.buffer, invocation, count };
}

export function describeTrap(step: PreparedStep, report: TrapReport, buffers: BufferPlan): Diagnostic {
  const { site, invocation, count } = report;
  const [meaning, help] = libraryMeaning(report) ?? MEANINGS[site.kind];
  const others = count > 1 ? `, and ${count - 1} ${count === 2 ? "other" : "others"}` : "";
  const overRuns = count > 1 && step.runs > 1 ? " over the step's repeats" : "";
  const place = placeInSource(step.built, site.position, ...site.callers);
  return {
    ...place,
    step: step.index,
    message: describeAccess(report) ?? describeCall(report) ?? meaning,
    details: [
      `in invocation ${invocation}${coordinates(step, invocation)}${others}${overRuns}`,
      `${describePosition(site.position)} (trap: ${site.kind})`,
    ],
    help: help ?? overflowHelp(report) ?? sizeHelp(step, report, buffers),
    debug: [{ kind: "trap", step: step.index, invocation }],
  };
}

function describeCall({ site: { importName }, exitCode }: TrapReport): string | undefined {
  if (importName) return `used the import ${importName}, which is not available on a GPU`;
  return exitCode === undefined ? undefined : `exited with code ${exitCode}`;
}

function describeAccess({ site: { access }, address }: TrapReport): string | undefined {
  if (!access) return undefined;
  const { write, buffer, byteLength } = access;
  const verb = write ? "write" : "read";
  if (buffer === undefined)
    return `${verb} out of bounds of memory${address === undefined ? "" : ` (address ${address})`}`;
  const subject = buffer === "shared" ? "workgroup memory" : `buffer "${buffer}"`;
  if (address === undefined) return `${verb} out of bounds of ${subject}`;
  const side = address < 0 ? "before the start" : "past the end";
  return `${verb} ${side} of ${subject} (byte ${address}${byteLength === undefined ? "" : ` of ${byteLength}`})`;
}

function sizeHelp({ threads }: PreparedStep, { site }: TrapReport, buffers: BufferPlan): string | undefined {
  const buffer = buffers.get(site.access?.buffer ?? "");
  if (!buffer) return undefined;
  const grid = threads.slice(0, dimensions(threads)).join("×");
  return `${grid} threads run, and "${buffer.name}" has ${buffer.shape.join("×")} elements`;
}

function coordinates({ threads }: PreparedStep, invocation: number): string {
  const [width, height] = threads;
  const axes = [
    invocation % width,
    Math.floor(invocation / width) % height,
    Math.floor(invocation / (width * height)),
  ];
  const used = axes.slice(0, dimensions(threads));
  return used.length > 1 ? ` (${used.map((value, axis) => `${"xyz"[axis]} ${value}`).join(", ")})` : "";
}

function dimensions(threads: readonly number[]): number {
  return Math.max(1, threads.findLastIndex((count) => count > 1) + 1);
}
