import { createHash } from "node:crypto";
import { mkdir, readdir, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { LIMITS } from "../../../experiment/limits.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { StoredValues } from "../../../protocol/files.ts";
import { readIfPresent, saves, writeAtomically } from "../../base/disk.ts";
import { stateFolder } from "../../base/locations.ts";

const STORE_VERSION = 1;

/** The keys that each connected window holds. */
const holders = new Map<object, readonly string[]>();

/** A value from the user's own store. One that is damaged, or from a newer Scoria, reads as absent. */
export function readStored(key: string): Promise<unknown> {
  return saves.take(async () => (await readEntry(fileFor(key)))?.value);
}

export function listStored(prefix: string): Promise<StoredValues> {
  return saves.take(async () => {
    const names = await readdir(storeFolder()).catch(() => []);
    const entries: [string, unknown][] = [];
    for (const name of names.filter((other) => other.endsWith(".json"))) {
      const entry = await readEntry(join(storeFolder(), name)).catch(() => undefined);
      if (entry?.key.startsWith(prefix)) entries.push([entry.key, entry.value]);
    }
    return { entries, held: [...holders.values()].flat().filter((key) => key.startsWith(prefix)) };
  });
}

export function holdStored(window: object, keys: readonly string[]): void {
  if (keys.length > 0) holders.set(window, keys);
  else holders.delete(window);
}

export function writeStored(key: string, value: unknown): Promise<void> {
  return saves.take(async () => {
    const file = fileFor(key);
    if (value === undefined) return rm(file, { force: true });
    const text = JSON.stringify({ version: STORE_VERSION, key, value }, (_, item) => {
      if (typeof item === "bigint") throw new ScoriaError({ message: "only JSON values can be stored" });
      return item;
    });
    await mkdir(dirname(file), { recursive: true, mode: 0o700 });
    await writeAtomically(file, text);
  });
}

/** A file for each key, so that two running copies of Scoria do not undo each other's writes. */
function fileFor(key: string): string {
  return join(storeFolder(), `${createHash("sha256").update(key).digest("hex").slice(0, 32)}.json`);
}

function storeFolder(): string {
  return join(stateFolder(), "store");
}

async function readEntry(file: string): Promise<{ key: string; value: unknown } | undefined> {
  const bytes = await readIfPresent(file, LIMITS.requestBytes);
  try {
    const { version, key, value } = JSON.parse(new TextDecoder().decode(bytes));
    return version === STORE_VERSION ? { key: String(key), value } : undefined;
  } catch {
    return undefined;
  }
}
