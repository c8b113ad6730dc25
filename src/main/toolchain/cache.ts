import { createHash } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { checkInputs } from "./base/inputs.ts";
import type { Product, Source } from "./base/types.ts";
import { sourceDigest } from "./prebuilt.ts";

interface Cached {
  readonly product: Product;
  /** Of the files that the kernel includes. */
  readonly digest: string;
}

const MAX_ENTRIES = 64;
const MAX_BYTES = 64 * 2 ** 20;

/** The least recently used comes first. */
const entries = new Map<string, Cached>();

/** The last build of this text with these defines, if no file that it includes has changed. Else a new one. */
export async function buildOnce(
  source: Source,
  build: (source: Source) => Promise<Product>,
): Promise<Product> {
  const key = JSON.stringify([source.path, sourceDigest(source), source.tools, source.mayRead !== undefined]);
  const cached = entries.get(key);
  entries.delete(key);
  if (cached && cached.digest === (await digestOf(includedBy(cached.product)))) {
    await checkInputs(source, includedBy(cached.product));
    remember(key, cached);
    return cached.product;
  }
  const started = Date.now();
  const product = await build(source);
  const digest = await digestOf(includedBy(product));
  // A file saved during the build may have been read before or after.
  if (!(await changedSince(includedBy(product), started))) remember(key, { product, digest });
  return product;
}

function includedBy({ inputs = [] }: Product): readonly string[] {
  return inputs.slice(1);
}

async function digestOf(files: readonly string[]): Promise<string> {
  const contents = await Promise.all(files.map((file) => readFile(file).catch(() => "")));
  return contents.map((content) => createHash("sha256").update(content).digest("hex")).join();
}

async function changedSince(files: readonly string[], time: number): Promise<boolean> {
  const statuses = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
  return statuses.some((status) => !status || Math.floor(status.mtimeMs) > time);
}

function remember(key: string, cached: Cached): void {
  entries.set(key, cached);
  const sizeOf = ({ product }: Cached): number =>
    product.bytes.length + (product.lines?.rows.byteLength ?? 0);
  let bytes = [...entries.values()].reduce((total, entry) => total + sizeOf(entry), 0);
  for (const [oldest, entry] of entries) {
    if (entries.size <= MAX_ENTRIES && bytes <= MAX_BYTES) break;
    entries.delete(oldest);
    bytes -= sizeOf(entry);
  }
}
