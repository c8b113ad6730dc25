import { basename } from "node:path";
import { laneRows, rowBehind } from "../../charts/lane-rows.ts";
import * as wording from "../../charts/lane-wording.ts";
import { setValue } from "../../experiment/json-edit.ts";
import { kernelSteps } from "../../experiment/steps.ts";
import type { AccessSite, AnalyzedStep, MemorySpace } from "../../protocol/analysis.ts";
import { formatCount } from "../../protocol/format.ts";
import type { ExperimentDocument } from "../../protocol/run.ts";
import { type Defines, languageOf } from "../../protocol/source.ts";
import { analyzeExperiment } from "../analysis/analyze.ts";
import { type OpenExperiment, openExperiment } from "../engine/open-experiment.ts";
import type { DeviceFlags } from "./options.ts";
import { formatTable, print, printJson, shortPath, tellDiagnostics } from "./output.ts";
import { readDocument, withEngine } from "./with-engine.ts";

interface AnalyzeFlags extends DeviceFlags {
  readonly gpu?: string;
  /** These two count from 1. */
  readonly step?: number;
  readonly run?: number;
  readonly assembly?: boolean;
  readonly define?: Defines;
}

const TEXT_COLUMNS = 100;
const PICTURED_SECTORS = 4;

export async function analyzeCommand(file: string, flags: AnalyzeFlags): Promise<void> {
  const { device, gpu, step, run = 1 } = flags;
  const options = { device, gpu, step: step === undefined ? undefined : step - 1, iteration: run - 1 };
  const analysis = await withEngine(flags, async (job) =>
    analyzeExperiment(job, withDefines(await readDocument(job, file), flags), options),
  );
  if (flags.json) printJson({ ok: true, ...analysis });
  else {
    const { steps, model } = analysis;
    const shared = steps[0]!.notes.filter((note) => steps.every(({ notes }) => notes.includes(note)));
    const own = steps.map((each) => ({
      ...each,
      notes: each.notes.filter((note) => !shared.includes(note)),
    }));
    const footer = [...shared, ...(steps.some(({ sample }) => sample) ? [model] : [])]
      .flatMap(wrap)
      .join("\n");
    print([...own.map((each) => stepText(each, flags)), footer].join("\n\n").trimEnd());
  }
  tellDiagnostics(analysis.diagnostics);
}

/** Opens the experiment with the command line's defines, in the chosen step or else in each that has a source. */
function withDefines(
  document: ExperimentDocument,
  { define = {}, step: chosen }: AnalyzeFlags,
): OpenExperiment {
  let { text } = document;
  for (const { index, path, step } of kernelSteps(openExperiment(document).experiment)) {
    if (chosen === undefined ? languageOf(step.kernel) === "wasm" : index !== chosen - 1) continue;
    for (const [name, value] of Object.entries(define))
      text = setValue(text, [...path, "defines", name], value);
  }
  return openExperiment({ ...document, text });
}

function stepText(step: AnalyzedStep, flags: AnalyzeFlags): string {
  const { index, label, sample, driver, advice, notes } = step;
  const rows = laneRows(step);
  const advised = advice.map((each) => {
    const row = rowBehind(each, rows);
    const body = [...wrap(each.message), ...(row && "site" in row ? pictureText(row.site, row.space) : [])];
    return [`${shortPath(each.file)}:${each.line}`, ...body.map((text) => text && `  ${text}`)].join("\n");
  });
  const statistics =
    driver && wording.chiefStatistics(driver).map(([name, value]) => ["", name, formatCount(value)]);
  const paragraphs = [
    formatTable(
      rows.map((row) => [`${basename(row.file)}:${row.line}`, row.subject, row.figure, row.pattern]),
    ),
    driver && `${driver.name}\n${formatTable(statistics!, [2])}`,
    ...(advised.length > 0
      ? advised
      : sample || driver
        ? ["Nothing here is likely to be worth changing."]
        : []),
    notes.flatMap(wrap).join("\n"),
    flags.assembly && driver?.assembly.trimEnd(),
  ];
  const heading = `${index + 1}. ${label}${sample ? `: ${wording.describeSample(sample)}` : ""}`;
  return [heading, ...paragraphs.flatMap((text) => (text ? text.replace(/^(?=.)/gm, "  ") : []))].join(
    "\n\n",
  );
}

/** The first few sectors with the lane in each word, or the number of words that are asked of each bank. */
function pictureText({ example }: AccessSite, space: MemorySpace): string[] {
  const columns = wording.pictureOf(example, space);
  const rows =
    space === "buffer"
      ? columns
          .slice(0, PICTURED_SECTORS)
          .map((words) => [
            `byte ${formatCount(words[0]!.offset)}`,
            words.map(({ lanes }) => String(lanes[0] ?? "·").padStart(2)).join(" "),
          ])
      : [
          ["bank", columns.map((_, bank) => String(bank).padStart(2)).join(" ")],
          ["words", columns.map(({ length }) => String(length || "·").padStart(2)).join(" ")],
        ];
  const key = space === "buffer" ? " Each row is a sector, with the lane in each word:" : "";
  const more = space === "buffer" && columns.length > PICTURED_SECTORS ? [["…"]] : [];
  return ["", wording.describePicture(example, space) + key, ...formatTable([...rows, ...more]).split("\n")];
}

function wrap(text: string): string[] {
  return text.match(new RegExp(`\\S.{0,${TEXT_COLUMNS}}(?=\\s|$)|\\S+`, "g")) ?? [];
}
