// This folder stores each experiment's measurements in the user's state folder, so that runs can be
// compared later.
import { createHash, randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";

import type { History, HistoryEntry, RunRecord } from "../../../protocol/profile.ts";
import { writeAtomically } from "../../base/disk.ts";
import { stateFolder } from "../../base/locations.ts";
import { compareRuns } from "../measure/comparison.ts";
import { recordSchema } from "./record.ts";

const MOST_LISTED = 500;

/** Each run has a file of its own, so two processes never collide and a damaged file costs only that run. */
export async function addToHistory(run: RunRecord): Promise<void> {
  const name = `${run.date.replaceAll(":", "-")}-${randomUUID().slice(0, 8)}.json`;
  await writeState(join(historyFolder(run.experiment), name), recordSchema.parse(run));
}

export async function readHistory(experimentPath: string): Promise<History> {
  const files = (await listFiles(experimentPath)).slice(-MOST_LISTED);
  const entries: HistoryEntry[] = [];
  for (const file of files) {
    const record = await readRecord(file);
    if (!record) continue;
    const previous = entries.find(
      ({ device, total }) => device.name === record.device.name && total.clock === record.total.clock,
    );
    entries.unshift({ ...record, change: previous && compareRuns(previous.total, record.total) });
  }
  return { entries, unreadable: files.length - entries.length };
}

/** Deletes the history, except for files that this version cannot read, which a newer version may have written. */
export async function clearHistory(experimentPath: string): Promise<void> {
  for (const file of await listFiles(experimentPath)) if (await readRecord(file)) await rm(file);
}

function historyFolder(experimentPath: string): string {
  return join(stateFolder(), "history", sha256(experimentPath).slice(0, 16));
}

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

export async function writeState(path: string, value: unknown): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeAtomically(path, JSON.stringify(value, undefined, 2) + "\n");
}

/** Gives `undefined` for a file that is missing or is not JSON. */
export function readState(path: string): Promise<unknown> {
  return readFile(path, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
}

async function readRecord(file: string): Promise<RunRecord | undefined> {
  return recordSchema.safeParse(await readState(file)).data;
}

/** Oldest first. */
async function listFiles(experimentPath: string): Promise<string[]> {
  const folder = historyFolder(experimentPath);
  const names = await readdir(folder).catch((): string[] => []);
  return names
    .filter((name) => name.endsWith(".json"))
    .sort()
    .map((name) => join(folder, name));
}
