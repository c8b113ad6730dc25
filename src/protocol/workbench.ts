import type { FilesApi, FilesEvents } from "./files.ts";
import type { ExportRequest, Inspect, SuggestedBuffer } from "./inspect.ts";
import type { DefragmentOptions, DefragmentReport, MemorySnapshot } from "./memory.ts";
import type { ProfileApi, ProfileEvents } from "./profile.ts";
import type { RunApi, RunEvents } from "./run.ts";

/** About the device of the last run, or the best one before any. */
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
export interface WorkbenchApi extends FilesApi, RunApi, DataApi, MemoryApi, ProfileApi {}

/** All that the engine tells the window. No event is answered. */
export interface WorkbenchEvents extends FilesEvents, RunEvents, ProfileEvents {}

/** `serve` prints `http://127.0.0.1:PORT/?token=T`. The page then connects to this path, with the same query. */
export const SOCKET_PATH = "/rpc";
