import { createHash } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { RecentCache } from "../../common/recent-cache.ts";
import { checkInputs } from "./base/inputs.ts";
import type { Product, Source } from "./base/types.ts";
import { sourceDigest } from "./prebuilt.ts";

interface Cached {
  readonly product: Product;
  /** A hash of the files that the kernel includes. */
  readonly digest: string;
}

const MAX_ENTRIES = 64;
const MAX_BYTES = 64 * 2 ** 20;

const builds = new RecentCache<Cached>();

/** Returns the cached build of this text and these defines if no included file has changed, and otherwise builds it. */
export async function buildOnce(
  source: Source,
  build: (source: Source) => Promise<Product>,
): Promise<Product> {
  const key = JSON.stringify([source.path, sourceDigest(source), source.tools, source.mayRead !== undefined]);
  const cached = builds.find(key);
  if (cached && cached.digest === (await digestOf(includedBy(cached.product)))) {
    await checkInputs(source, includedBy(cached.product));
    return cached.product;
  }
  builds.remove(key);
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
  const { bytes, lines } = cached.product;
  builds.set(key, cached, bytes.length + (lines?.rows.byteLength ?? 0));
  builds.trim(MAX_ENTRIES, MAX_BYTES);
}
