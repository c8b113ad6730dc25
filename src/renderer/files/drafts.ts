// Unsaved text is kept in two places. The page's own storage is written at once, so it outlasts a
// reload or a lost connection. The engine's store also outlasts the browser and the port number.
import * as z from "zod";
import type { Revision } from "../../protocol/files.ts";
import { connection } from "../connection/connection.svelte.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { notices } from "../state/notices.svelte.ts";

export interface Draft {
  readonly text: string;
  /** The revision that the edits started from. */
  readonly base: Revision;
}

const STORE_DELAY_MS = 250;

/** A record with no draft marks one that was saved or discarded. */
const recordSchema = z.object({
  time: z.number(),
  draft: z.object({ text: z.string(), base: z.string().nullable() }).optional(),
});
type DraftRecord = z.infer<typeof recordSchema>;

const unstored = new Map<string, DraftRecord>();
let timer: ReturnType<typeof setTimeout> | undefined;

const keyOf = (path: string): string => `draft-1:${path}`;

function readLocal(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return undefined;
  }
}

function writeLocal(key: string, record: DraftRecord | undefined): void {
  try {
    if (record) localStorage.setItem(key, JSON.stringify(record));
    else localStorage.removeItem(key);
  } catch {
    // Full or forbidden. The engine's copy remains.
  }
}

async function store(): Promise<void> {
  timer = undefined;
  if (!connection.isOpen) return;
  for (const [key, record] of [...unstored]) {
    await engine.writeStored(key, record.draft && record);
    if (unstored.get(key) !== record) continue;
    unstored.delete(key);
    writeLocal(key, undefined);
  }
}

function storeSoon(): void {
  timer ??= setTimeout(() => void store().catch(notices.error), STORE_DELAY_MS);
}

onEngineEvent("connected", storeSoon);

export function writeDraft(path: string, draft: Draft | undefined): void {
  const record = { time: Date.now(), draft };
  unstored.set(keyOf(path), record);
  writeLocal(keyOf(path), record);
  storeSoon();
}

export async function readDraft(path: string): Promise<Draft | undefined> {
  const key = keyOf(path);
  const copies = [unstored.get(key), readLocal(key), await engine.readStored(key).catch(() => undefined)];
  const records = copies.flatMap((copy) => recordSchema.safeParse(copy).data ?? []);
  return records.sort((a, b) => b.time - a.time)[0]?.draft;
}
