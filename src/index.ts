// The library. Whatever is exported here must keep working in every later release.
export * from "./compiler.ts";
export type { Experiment } from "./experiment/schema.ts";
export { listDevices, runExperiment } from "./main/api/library.ts";
export type { ExperimentOptions, ExperimentResult, ResultBuffer } from "./main/api/library.ts";
export type { DeviceDescription } from "./protocol/device.ts";
export { ScoriaError } from "./protocol/diagnostic.ts";
export type { Diagnostic, Failure } from "./protocol/diagnostic.ts";
