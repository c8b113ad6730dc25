// This folder is what callers outside the engine use: the window's RPC and the library. It sits above
// the engine and the profiler because it joins the two. This file builds the API of one window.
import { setMaxListeners } from "node:events";
import { basename, resolve } from "node:path";
import { LIMITS } from "../../experiment/limits.ts";
import { parseExperiment } from "../../experiment/parse.ts";
import type { DoctorApi } from "../../protocol/doctor.ts";
import type { FilesApi } from "../../protocol/files.ts";
import type { RunApi } from "../../protocol/run.ts";
import type { DataApi, MemoryApi, WorkbenchApi, WorkbenchEvents } from "../../protocol/workbench.ts";
import { stopped } from "../base/abort.ts";
import { packageVersion } from "../base/locations.ts";
import type { Engine, JobOptions } from "../engine/engine.ts";
import { nameFrom, resolveFrom } from "../engine/files/access.ts";
import { copyUploads } from "../engine/files/copy-uploads.ts";
import { examplePaths, listExamples } from "../engine/files/examples.ts";
import { listFolder } from "../engine/files/folders.ts";
import { saveAs } from "../engine/files/save-as.ts";
import { createExperiment } from "../engine/files/starters.ts";
import { holdStored, listStored, readStored, writeStored } from "../engine/files/store.ts";
import { readTextFile, writeTextFile } from "../engine/files/text-files.ts";
import { keepUploads } from "../engine/files/uploads.ts";
import { FileWatcher } from "../engine/files/watcher.ts";
import { openExperiment } from "../engine/open-experiment.ts";
import { openFile } from "../engine/queries/open-file.ts";
import { describeStep, fitStep, listStep, suggestFor } from "../engine/queries/queries.ts";
import { loadData } from "../engine/run/load-data.ts";
import { runOpenExperiment } from "../engine/run/run-experiment.ts";
import { kernelApi } from "../toolchain/help/kernel-api.ts";
import { findMissingCompilers } from "../toolchain/list-tools.ts";
import { createAnalysisApi } from "./analysis-api.ts";
import { createDebugApi } from "./debug-api.ts";
import { createProfileApi } from "./profile-api.ts";

export type Emit = <Event extends keyof WorkbenchEvents>(
  event: Event,
  ...values: Parameters<WorkbenchEvents[Event]>
) => void;

export interface Workbench {
  readonly api: WorkbenchApi;
  /** Ends this window's work and its watches. */
  close(): void;
}

const FIRST_EXAMPLE = "ray-march";

/** Builds the API that one window calls. `file` is the file that the window should open first. */
export function openWorkbench(engine: Engine, emit: Emit, file?: string): Workbench {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const jobs: JobOptions = { signal: closing.signal, onProgress: (progress) => emit("progress", progress) };
  const watcher = new FileWatcher(engine.access, (path, revision) => emit("fileChanged", path, revision));
  const tellOfLoss = (taker?: object): void => {
    // Windows share the buffers, and one must not show another's results as its own.
    if (taker !== jobs) emit("buffersLost");
  };
  engine.events.on("buffersLost", tellOfLoss);

  return {
    api: {
      ...filesApi(engine, jobs, watcher, file),
      ...runApi(engine, jobs),
      ...bufferApi(engine, jobs),
      ...createProfileApi(engine, jobs, emit),
      ...createDebugApi(engine, jobs),
      ...createAnalysisApi(engine, jobs),
      ...doctorApi(engine, jobs, emit),
    },
    close() {
      closing.abort(stopped());
      watcher.watch([]);
      holdStored(jobs, []);
      engine.events.off("buffersLost", tellOfLoss);
    },
  };
}

function filesApi(
  engine: Engine,
  jobs: JobOptions,
  watcher: FileWatcher,
  file: string | undefined,
): FilesApi {
  const { access } = engine;
  return {
    async startup() {
      const examples = await examplePaths();
      const firstExample = examples.find((path) => basename(path).startsWith(FIRST_EXAMPLE)) ?? examples[0]!;
      return { version: packageVersion(), file, firstExample, folder: access.folder };
    },
    listExamples,
    create: (start, language) => createExperiment(access, start, language),
    missingCompilers: findMissingCompilers,
    kernelApi,
    listFolder: (path) => listFolder(access, path),
    open: (path) => engine.perform((job) => openFile(job, path), jobs),
    readText: (path, document) =>
      readTextFile(access, document === undefined ? path : resolveFrom(document, path)),
    relativePath: async (document, path) => nameFrom(document, resolve(access.folder, path)),
    writeText: (path, text, expected) => writeTextFile(access, path, text, expected),
    saveAs: (document, path, overwrite) => saveAs(access, document, path, overwrite),
    copyUploads: (document) => copyUploads(access, document),
    upload: (files) => keepUploads(access, files),
    async watch(paths) {
      const allowed = await Promise.all(paths.map((path) => access.forReading(path).catch(() => [])));
      if (!jobs.signal?.aborted) watcher.watch(allowed.flat());
    },
    readStored,
    writeStored,
    listStored,
    async holdStored(keys) {
      if (!jobs.signal?.aborted) holdStored(jobs, keys);
    },
  };
}

function runApi(engine: Engine, jobs: JobOptions): RunApi {
  const { access, devices, workspace } = engine;
  // The window makes these calls automatically while the user types, so they need a time-out of their own.
  const unasked = { ...jobs, timeoutSeconds: LIMITS.editorBuildSeconds, isBackground: true };
  const onAccepted = (): void => void engine.events.emit("buffersLost", jobs);
  return {
    listDevices: () => engine.perform(({ signal }) => devices.list(signal), jobs),
    describe: (document, step) => engine.perform((job) => describeStep(job, document, step), unasked),
    listing: (document, step, device) =>
      engine.perform((job) => listStep(job, document, step, device), unasked),
    fit: (document, step, before) => engine.perform((job) => fitStep(job, document, step, before), jobs),
    suggest: (document, kernel, entry) =>
      engine.perform(async (job) => {
        const taken = Object.keys(parseExperiment(document.text).experiment?.buffers ?? {});
        return suggestFor(job, document, taken, await access.forReading(kernel), entry);
      }, jobs),
    run: (document, options) =>
      engine.takeTurn(
        (job) =>
          runOpenExperiment(job, openExperiment(document), { ...options, snapshots: true, onAccepted }),
        jobs,
      ),
    loadData: (document, device) =>
      engine.takeTurn((job) => loadData(job, openExperiment(document, true), { device, onAccepted }), jobs),
    stop: async () => engine.stop(),
    buffers: () => workspace.summarize(devices.home),
    pin: (keep) =>
      engine.takeTurn(async (job) => {
        const device = job.device(devices.homeChoice);
        await (keep
          ? workspace.takeSnapshots(device, "pinned")
          : workspace.dropSnapshots(device, ["pinned"]));
        return workspace.summarize(device);
      }, jobs),
  };
}

function doctorApi(engine: Engine, jobs: JobOptions, emit: Emit): DoctorApi {
  return {
    // It takes a turn, so that it cannot disturb a measurement.
    doctor: (device) =>
      engine.takeTurn(async ({ signal, progress }) => {
        const { examineDevices } = await import("../doctor/doctor.ts");
        return examineDevices({
          device,
          signal,
          onProgress(next, report) {
            progress(next);
            emit("doctorProgress", report);
          },
        });
      }, jobs),
  };
}

function bufferApi(engine: Engine, jobs: JobOptions): DataApi & MemoryApi {
  const { access, devices } = engine;
  return {
    inspect(query) {
      if (query.kind === "edit") engine.workspace.touch(query.view.name);
      return devices.home.inspect(query) as never;
    },
    // The export has the devices to itself, so that no run changes the buffer halfway through.
    exportBuffer: (request) =>
      engine.takeTurn(
        async (job) =>
          job
            .device(devices.homeChoice)
            .exportBuffer({ ...request, path: await access.forWriting(request.path) }),
        jobs,
      ),
    suggestBuffer: (path) =>
      engine.perform(
        async (job) => job.helper.call(job, "suggestBuffer", await access.forReading(path)),
        jobs,
      ),
    memorySnapshot: () => devices.home.memorySnapshot(),
    memoryDump: () => devices.home.memoryDump(),
    defragment: (options) =>
      engine.takeTurn((job) => job.device(devices.homeChoice).defragment(options), jobs),
  };
}
