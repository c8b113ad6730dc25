// A shader from another tool reports nothing by itself. This gives it one more storage buffer, for its prints and the
// loop check. A shader that needs neither runs as it was written.
import { type KernelReport, NOTHING_REPORTED } from "../../compiler/host/report.ts";
import type { ShaderDispatch } from "../../protocol/device-api.ts";
import { addLoopCheck, LOOP_CHECK_WORDS, wasLoopCut } from "./loop-check.ts";
import { ModuleEdit } from "./module-edit.ts";
import { printReportWords, readPrints, recordPrints, removePrints } from "./shader-prints.ts";

export interface ReportRequest {
  readonly entry: string;
  /** The driver cuts long loops. */
  readonly cutsLoops: boolean;
}

export interface ReportingShader extends Required<Pick<ShaderDispatch, "spirv" | "report">> {
  /** For a shader that prints: the same with no prints and no report, which is what a driver alone would run. */
  readonly silent?: Uint32Array;
}

/** `undefined` if the shader has nothing to report. */
export function addReport(
  words: Uint32Array,
  { entry, cutsLoops }: ReportRequest,
): ReportingShader | undefined {
  const edit = new ModuleEdit(words, entry);
  const checksLoops = cutsLoops && edit.instructions.some(({ name }) => name === "OpLoopMerge");
  const calls = removePrints(edit);
  if (!checksLoops && calls.length === 0) return undefined;

  const silent = calls.length > 0 ? edit.finish() : undefined;
  const prints = silent ? recordPrints(edit, calls) : [];
  const wordCount = silent ? printReportWords(prints) : LOOP_CHECK_WORDS;
  const binding = edit.freeBinding();
  edit.declareReport(binding, wordCount);
  if (checksLoops) addLoopCheck(edit);
  const report = { set: 0, binding, byteLength: 4 * wordCount, checksLoops, prints };
  return { spirv: edit.finish(), report, silent };
}

export function readShaderReport(dispatch: ShaderDispatch, words: Uint32Array): KernelReport {
  const { checksLoops, prints } = dispatch.report!;
  return {
    ...NOTHING_REPORTED,
    loopCut: checksLoops && wasLoopCut(words),
    ...(prints.length > 0 && readPrints(dispatch, prints, words)),
  };
}
