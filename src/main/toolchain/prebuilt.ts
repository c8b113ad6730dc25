import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { isShaderLanguage, languageOf } from "../../protocol/source.ts";
import { EXAMPLES } from "../base/locations.ts";
import type { BuiltKernel, Product, Source } from "./base/types.ts";

/** The examples as their toolchains built them, so that they run where those are not installed. */
export const PREBUILT: string = join(EXAMPLES, "prebuilt");

/** What is stored beside a prebuilt module. Its rows are those of a line table with one file. */
export interface PrebuiltNotes {
  readonly signatures: BuiltKernel["signatures"];
  readonly rows: readonly number[];
}

/** A hash of all that a build depends on but its includes, so that a copy of an example is found and an edited one is not. */
export function sourceDigest({
  path,
  text,
  defines,
  entry,
  bound = [],
}: Pick<Source, "path" | "text" | "defines" | "entry" | "bound">): string {
  const sorted = Object.entries(defines).sort(([left], [right]) => (left < right ? -1 : 1));
  const extension = basename(path).replace(/.*\./s, "").toLowerCase();
  const called = languageOf(path) === "cuda" ? [entry, bound.toSorted()] : [];
  return createHash("sha256")
    .update(JSON.stringify([extension, sorted, text, ...called]))
    .digest("hex")
    .slice(0, 24);
}

/** How the name of a source's stored module ends. */
export function prebuiltSuffix(source: Source): string {
  return `.${sourceDigest(source)}.${isShaderLanguage(languageOf(source.path)) ? "spv" : "wasm"}`;
}

export async function findPrebuilt(source: Source): Promise<Product | undefined> {
  const suffix = prebuiltSuffix(source);
  const name = (await readdir(PREBUILT).catch(() => [])).find((candidate) => candidate.endsWith(suffix));
  if (!name) return undefined;
  const file = join(PREBUILT, name);
  const { signatures, rows } = JSON.parse(await readFile(notesFile(file), "utf8")) as PrebuiltNotes;
  const lines = { files: [source.path], rows: Uint32Array.from(rows) };
  return { bytes: new Uint8Array(await readFile(file)), lines, signatures };
}

export function notesFile(module: string): string {
  return module.replace(/\.(wasm|spv)$/, ".generated.json");
}
