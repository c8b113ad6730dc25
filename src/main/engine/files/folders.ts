import { readdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { FolderListing } from "../../../protocol/files.ts";
import type { FileAccess } from "./access.ts";

/** For a browser's file dialog. Hidden files, and links that lead out of reach, are left out. */
export async function listFolder(access: FileAccess, name: string): Promise<FolderListing> {
  const path = await access.forReading(name);
  const names = (await readdir(path)).filter((entry) => !entry.startsWith("."));
  const found = await Promise.all(
    names.map(async (entry) => {
      const child = join(path, entry);
      const status = (await access.mayRead(child)) && (await stat(child).catch(() => undefined));
      return status ? [{ name: entry, path: child, folder: status.isDirectory() }] : [];
    }),
  );
  const entries = found
    .flat()
    .sort(
      (a, b) => Number(b.folder) - Number(a.folder) || a.name.localeCompare(b.name, "en", { numeric: true }),
    );
  const parent = dirname(path);
  return { path, entries, parent: parent !== path && (await access.mayRead(parent)) ? parent : undefined };
}
