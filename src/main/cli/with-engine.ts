import { resolve } from "node:path";
import type { ExperimentDocument, Progress } from "../../protocol/run.ts";
import { languageOf } from "../../protocol/source.ts";
import { within } from "../base/errors.ts";
import { Engine } from "../engine/engine.ts";
import type { Job } from "../engine/engine.ts";
import { readExperimentFile } from "../engine/files/experiment-file.ts";
import { interruptible } from "./lifetime.ts";
import type { DeviceFlags } from "./options.ts";
import { shortPath, tell } from "./output.ts";
import { ProgressLine } from "./progress-line.ts";

/** Does a command's work on an engine of its own, within `--timeout`. Print results after it returns. */
export async function withEngine<Result>(
  flags: DeviceFlags,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  const engine = new Engine({ validation: flags.validate });
  const line = new ProgressLine();
  const onProgress = (progress: Progress): void => line.show(progress);
  return interruptible(async (signal) => {
    try {
      return await engine.takeTurn(work, { signal, timeoutSeconds: flags.timeout, onProgress });
    } finally {
      line.end();
      await engine.dispose();
    }
  });
}

/** The experiment in `file`, or the one for a bare kernel. */
export function readDocument(job: Job, file: string): Promise<ExperimentDocument> {
  return within({ file: resolve(file) }, async () => {
    if (!languageOf(file)) return readExperimentFile(job.engine.access, file);
    const { openFile } = await import("../engine/queries/open-file.ts");
    const opened = await openFile(job, file);
    const proposed = opened.revision === null;
    tell(
      proposed ? `Running this proposed experiment:\n${opened.text}` : `Running ${shortPath(opened.path)}.`,
    );
    return opened;
  });
}
