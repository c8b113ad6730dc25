import { createHash } from "node:crypto";
import { mkdir, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { LIMITS } from "../../../experiment/limits.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { stateFolder } from "../../locations.ts";
import { readIfPresent, saves, writeAtomically } from "./disk.ts";

const STORE_VERSION = 1;

/** A value from the user's own store. One that is damaged, or from a newer Scoria, reads as absent. */
export function readStored(key: string): Promise<unknown> {
  return saves.take(async () => {
    const bytes = await readIfPresent(fileFor(key), LIMITS.requestBytes);
    try {
      const { version, value } = JSON.parse(new TextDecoder().decode(bytes));
      return version === STORE_VERSION ? value : undefined;
    } catch {
      return undefined;
    }
  });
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
  return join(stateFolder(), "store", `${createHash("sha256").update(key).digest("hex").slice(0, 32)}.json`);
}
