// Unsaved text. Each window has its own draft of a file, so that one window's save cannot clear another's edits.
// A draft is kept in two places. The page's own storage is written at once, so it outlasts a reload or a
// lost connection. The engine's store also outlasts the browser and the port number.
import * as z from "zod";
import { DRAFT_KEY_PREFIX } from "../../../protocol/files.ts";
import type { Revision } from "../../../protocol/files.ts";
import { connection } from "../../connection/connection.svelte.ts";
import { engine, onEngineEvent } from "../../connection/engine.ts";

export interface Draft {
  readonly text: string;
  /** The revision that the edits started from. */
  readonly base: Revision;
}

export interface StoredDraft extends Draft {
  readonly key: string;
}

export interface FoundDrafts {
  /** The one to open the file with: this window's, or else the newest that a closed window left. */
  readonly first?: StoredDraft;
  /** The rest of those that no open window holds, newest first. */
  readonly spare: readonly StoredDraft[];
}

const STORE_DELAY_MS = 250;
const WINDOW_ID_KEY = "window-id";
/** In place of a window's id, it marks a draft that is offered but never opened unasked. */
const ASIDE = "aside-";

/** A record with no draft marks one that was saved or discarded. */
const recordSchema = z.object({
  time: z.number(),
  draft: z.object({ text: z.string(), base: z.string().nullable() }).optional(),
});
type DraftRecord = z.infer<typeof recordSchema>;

const newId = (): string => Math.random().toString(36).slice(2);
const windowId = sessionStorage.getItem(WINDOW_ID_KEY) ?? newId();

const keyOf = (path: string, owner: string = windowId): string => `${DRAFT_KEY_PREFIX}2:${owner}:${path}`;

/** The window whose draft of `path` the key names. In version 1 all windows shared a draft, whose owner is "". */
function ownerOf(key: string, path: string): string | undefined {
  if (key === `${DRAFT_KEY_PREFIX}1:${path}`) return "";
  const [, owner] = key.split(":");
  return key === keyOf(path, owner) ? owner : undefined;
}

const unstored = new Map<string, DraftRecord>();
/** This window's drafts of the files that it has open. */
const held = new Map<string, Draft | undefined>();
let timer: ReturnType<typeof setTimeout> | undefined;
let onStoring = (stored: Promise<void>): unknown => stored.catch(() => undefined);

// Duplicating a tab copies its session storage, so the id is only kept there between a page and its reload.
sessionStorage.removeItem(WINDOW_ID_KEY);
addEventListener("pageshow", () => sessionStorage.removeItem(WINDOW_ID_KEY));
addEventListener("pagehide", () => {
  sessionStorage.setItem(WINDOW_ID_KEY, windowId);
  rewriteHeld();
});

onEngineEvent("connected", () => {
  rewriteHeld();
  storeSoon();
  collectLeftovers().catch(() => undefined);
});

/** Moves to the engine's store what pages wrote just before they closed. If it fails, they stay readable here. */
async function collectLeftovers(): Promise<void> {
  if (readLocal().length === 0) return;
  const stored = await engine.listStored(DRAFT_KEY_PREFIX);
  const values = new Map(stored.entries);
  for (const [key, value] of readLocal()) {
    const record = recordSchema.safeParse(value).data;
    if (!record || unstored.has(key) || stored.held.includes(key)) continue;
    if (record.time >= (recordSchema.safeParse(values.get(key)).data?.time ?? 0)) unstored.set(key, record);
    else writeLocal(key, undefined);
  }
  storeSoon();
}

/** Another window may have taken these drafts over, if it could not see that this one was still open. */
function rewriteHeld(): void {
  for (const [key, draft] of held) if (draft) writeRecord(key, draft);
}

function readLocal(): [string, unknown][] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(DRAFT_KEY_PREFIX));
    return keys.map((key) => [key, JSON.parse(localStorage.getItem(key) ?? "null")]);
  } catch {
    return [];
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

/** In the order of writing, so that a draft that moves is stored under its new key before the old one goes. */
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
  timer ??= setTimeout(() => void onStoring(store()), STORE_DELAY_MS);
}

function writeRecord(key: string, draft: Draft | undefined): void {
  const record = { time: Date.now(), draft: draft && { text: draft.text, base: draft.base } };
  unstored.set(key, record);
  writeLocal(key, record);
  storeSoon();
}

/** `listener` gets the promise of each write to the engine's store, so that it can report a failure. */
export function watchStoring(listener: typeof onStoring): void {
  onStoring = listener;
}

/** Sets this window's draft of a file, or with `undefined` clears it. */
export function writeDraft(path: string, draft: Draft | undefined): void {
  held.set(keyOf(path), draft);
  writeRecord(keyOf(path), draft);
}

/** Removes a draft that was found for `path`, unless it is the one that `writeDraft` keeps. */
export function removeFoundDraft(path: string, { key }: StoredDraft): void {
  if (key !== keyOf(path)) writeRecord(key, undefined);
}

/** Keeps a draft that is to be offered, but not opened unasked. */
export function setAside(path: string, draft: Draft): StoredDraft {
  const key = keyOf(path, ASIDE + newId());
  writeRecord(key, draft);
  return { ...draft, key };
}

/** For a file that has just been replaced: it should open as it was saved, and still offer its earlier drafts. */
export async function setDraftsAside(path: string): Promise<void> {
  const { first, spare } = await findDrafts(path);
  for (const draft of first ? [first, ...spare] : []) {
    setAside(path, draft);
    held.delete(draft.key);
    writeRecord(draft.key, undefined);
  }
}

/** Tells other windows that this one has these files open, so that they leave its drafts alone. */
export function holdDrafts(paths: readonly string[]): Promise<void> {
  const keys = paths.map((path) => keyOf(path));
  for (const key of held.keys()) if (!keys.includes(key)) held.delete(key);
  return engine.holdStored(keys);
}

export async function findDrafts(path: string): Promise<FoundDrafts> {
  // Read on both sides of the call, because a record leaves these two places once the engine has it.
  const earlier = [...readLocal(), ...unstored];
  const stored = await engine.listStored(DRAFT_KEY_PREFIX);
  const newest = new Map<string, DraftRecord>();
  for (const [key, value] of [...stored.entries, ...earlier, ...readLocal(), ...unstored]) {
    const owner = ownerOf(key, path);
    if (owner === undefined || (owner !== windowId && stored.held.includes(key))) continue;
    const record = recordSchema.safeParse(value).data;
    if (record && record.time >= (newest.get(key)?.time ?? 0)) newest.set(key, record);
  }
  const drafts = [...newest]
    .sort(([, a], [, b]) => b.time - a.time)
    .flatMap(([key, { draft }]) => (draft ? [{ ...draft, key }] : []));
  const first =
    drafts.find(({ key }) => key === keyOf(path)) ??
    drafts.find(({ key }) => !ownerOf(key, path)?.startsWith(ASIDE));
  return { first, spare: drafts.filter((draft) => draft !== first) };
}
