// The calls and events between the window and the engine. This folder holds every type that crosses a process boundary,
// so that both sides are checked against one definition and neither imports the other's code.
import type { AnalysisApi } from "./analysis.ts";
import type { DebugApi } from "./debug.ts";
import type { DoctorApi, DoctorEvents } from "./doctor.ts";
import type { FilesApi, FilesEvents } from "./files.ts";
import type { ExportRequest, Inspect, SuggestedBuffer } from "./inspect.ts";
import type { DefragmentOptions, DefragmentReport, MemorySnapshot } from "./memory.ts";
import type { ProfileApi, ProfileEvents } from "./profile.ts";
import type { RunApi, RunEvents } from "./run.ts";

/** These calls describe the device of the last run, or the default device before the first run. */
export interface MemoryApi {
  memorySnapshot(): Promise<MemorySnapshot>;
  defragment(options?: DefragmentOptions): Promise<DefragmentReport>;
  memoryDump(): Promise<string>;
}

export interface DataApi {
  inspect: Inspect;
  exportBuffer(request: ExportRequest): Promise<void>;
  /** The type and shape that suit a data file. */
  suggestBuffer(path: string): Promise<SuggestedBuffer>;
}

/** All that the window may ask of the engine. A call that fails rejects with a `ScoriaError`. */
export interface WorkbenchApi
  extends FilesApi, RunApi, DataApi, MemoryApi, ProfileApi, DebugApi, DoctorApi, AnalysisApi {}

/** The events that the engine sends to the window. They have no replies. */
export interface WorkbenchEvents extends FilesEvents, RunEvents, ProfileEvents, DoctorEvents {}

/** `serve` prints `http://127.0.0.1:PORT/?token=T`. The page then connects to this path, with the same query. */
export const SOCKET_PATH = "/rpc";
