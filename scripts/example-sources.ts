import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { parseExperiment } from "../src/experiment/parse.ts";
import { type Experiment, EXPERIMENT_SUFFIX } from "../src/experiment/schema.ts";
import { boundVariables, kernelSteps } from "../src/experiment/steps.ts";
import { EXAMPLES } from "../src/main/base/locations.ts";
import { HEADERS } from "../src/main/toolchain/base/headers.ts";
import { readInputText } from "../src/main/toolchain/base/read-input.ts";
import type { Source } from "../src/main/toolchain/base/types.ts";
import { PREBUILT, sourceDigest } from "../src/main/toolchain/prebuilt.ts";
import { type Defines, languageOf } from "../src/protocol/source.ts";

export async function exampleFiles(): Promise<string[]> {
  const names = await readdir(EXAMPLES, { recursive: true });
  return names
    .filter((name) => name.endsWith(EXPERIMENT_SUFFIX))
    .sort()
    .map((name) => join(EXAMPLES, name));
}

/** Every build that the examples and their sweeps ask for, but for WebAssembly text, which takes no time. */
export async function exampleSources(): Promise<Source[]> {
  const sources = new Map<string, Source>();
  for (const file of await exampleFiles()) {
    const { experiment } = parseExperiment(await readFile(file, "utf8"), file);
    if (!experiment) throw new Error(`${file} is not a valid experiment`);
    for (const { step } of kernelSteps(experiment)) {
      const path = join(dirname(file), step.kernel);
      if (languageOf(path) === "wat") continue;
      const text = await readInputText(path);
      for (const defines of sweptDefines(experiment, step.defines ?? {})) {
        const source = { path, text, defines, entry: step.entry, bound: boundVariables(step) };
        sources.set(sourceDigest(source), source);
      }
    }
  }
  return [...sources.values()];
}

/** Holds the digest of the headers that the stored builds were made with. A test checks that it is current. */
export const HEADERS_DIGEST_FILE: string = join(PREBUILT, "headers.sha256");

export async function headersDigest(): Promise<string> {
  const entries = await readdir(HEADERS, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  const texts = await Promise.all(files.map((file) => readInputText(file)));
  return `${createHash("sha256").update(JSON.stringify(texts.sort())).digest("hex")}\n`;
}

function sweptDefines({ sweep = [] }: Experiment, defines: Defines): Defines[] {
  const swept = sweep.flatMap((axis) =>
    axis.vary === "define" ? axis.values.map((value) => ({ ...defines, [axis.name]: value })) : [],
  );
  return [defines, ...swept];
}
