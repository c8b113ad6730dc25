import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { buildIdentity } from "./build-identity.ts";

export type EntryKind = "build" | "shader" | "lessons" | "pipeline" | "driver" | "code";

const LIMIT_BYTES = 512 * 2 ** 20;
/** Each file counts as at least this large, which also bounds their number. */
const LEAST_FILE_BYTES = 128 * 2 ** 10;
/** The folder is measured after about this share of the limit has been written, by any number of processes. */
const TRIM_INTERVAL = 1 / 64;
const CHECKSUM_BYTES = 32;
/** The folder may be one that the user chose, so files with other names are never touched. */
const OWN_FILE = /^(build|shader|lessons|pipeline|driver|code)-[0-9a-f]{64}(\.[0-9a-f-]{36}\.partial)?$/;

/**
 * Results that outlast the process, one to a file. The least recently used go first. A file is renamed into place and
 * has a checksum, so processes need no lock. Any failure is only a miss, since every result can be made again.
 */
export class DiskCache {
  constructor(
    private readonly folder: string,
    private readonly limitBytes: number = LIMIT_BYTES,
  ) {}

  /** What this build of Scoria wrote under `key`. */
  read<Value>(kind: EntryKind, key: string): Value | undefined {
    return quietly(() => {
      const name = nameOf(kind, key);
      const path = join(this.folder, name);
      // Opening a pipe would block.
      const status = statSync(path, { throwIfNoEntry: false });
      if (!status?.isFile() || status.size > this.limitBytes) return undefined;
      // Code is never taken from another user of a shared folder.
      if (kind === "code" && status.uid !== (process.geteuid?.() ?? status.uid)) return undefined;
      const contents = readFileSync(path);
      const payload = contents.subarray(CHECKSUM_BYTES);
      if (!checksumOf(name, payload).equals(contents.subarray(0, CHECKSUM_BYTES))) return undefined;
      quietly(() => utimesSync(path, new Date(), new Date()));
      return deserialize(payload) as Value;
    });
  }

  /** `value` is anything that can be sent to another thread. */
  write(kind: EntryKind, key: string, value: unknown): void {
    quietly(() => {
      const name = nameOf(kind, key);
      const payload = serialize(value);
      if (payload.length > this.limitBytes / 4) return;
      const partial = join(this.folder, `${name}.${randomUUID()}.partial`);
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      try {
        const contents = Buffer.concat([checksumOf(name, payload), payload]);
        writeFileSync(partial, contents, { flag: "wx", mode: 0o600 });
        renameSync(partial, join(this.folder, name));
      } finally {
        rmSync(partial, { force: true });
      }
      // Most processes write little and then end, so chance stands in for a count that they would have to share.
      if (Math.random() * TRIM_INTERVAL * this.limitBytes < costOf(payload.length)) this.trim();
    });
  }

  /** Deletes the least recently used files. That includes any that a killed process left half-written. */
  private trim(): void {
    const files = readdirSync(this.folder).flatMap((name) => {
      const path = join(this.folder, name);
      const status = OWN_FILE.test(name) ? quietly(() => statSync(path)) : undefined;
      return status ? [{ path, cost: costOf(status.size), lastUse: status.mtimeMs }] : [];
    });
    let total = 0;
    for (const { path, cost } of files.sort((a, b) => b.lastUse - a.lastUse)) {
      total += cost;
      if (total > this.limitBytes) quietly(() => rmSync(path));
    }
  }
}

function nameOf(kind: EntryKind, key: string): string {
  return `${kind}-${createHash("sha256").update(buildIdentity()).update(key).digest("hex")}`;
}

function checksumOf(name: string, payload: Uint8Array): Buffer {
  return createHash("sha256").update(name).update(payload).digest();
}

function costOf(fileBytes: number): number {
  return Math.max(LEAST_FILE_BYTES, fileBytes);
}

function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
