import { createHash } from "node:crypto";
import { readdir, readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { RecentCache } from "../../common/recent-cache.ts";
import { isShaderLanguage, type KernelLanguage } from "../../protocol/source.ts";
import { DiskCache } from "../base/disk-cache.ts";
import { cacheFolder } from "../base/locations.ts";
import { checkInputs } from "./base/inputs.ts";
import type { Product, Source } from "./base/types.ts";
import { sourceDigest } from "./prebuilt.ts";
import { toolchainIdentity } from "./toolchain-identity.ts";

interface Cached {
  readonly product: Product;
  /** A hash of the files that the kernel includes, and of the names of the headers beside them. */
  readonly digest: string;
}

const MAX_ENTRIES = 64;
const MAX_BYTES = 64 * 2 ** 20;
const HEADER_NAME = /\.(h|hh|hpp|hxx|cuh|inc|comp|glsl|hlsl|hlsli)$/i;

const builds = new RecentCache<Cached>();

/**
 * Returns the build of this text and these defines from memory or disk, if neither an included file nor the toolchain
 * has changed. Otherwise it builds it.
 */
export async function buildOnce(
  source: Source,
  language: KernelLanguage,
  build: (source: Source) => Promise<Product>,
): Promise<Product> {
  const toolchain = await toolchainIdentity(language, source.tools);
  const variant = isShaderLanguage(language) ? [source.entry, source.vulkan] : (source.debug ?? false);
  const key = hashOf(
    JSON.stringify([source.path, sourceDigest(source), source.mayRead !== undefined, toolchain, variant]),
  );
  const disk = new DiskCache(cacheFolder());
  const cached = source.isCold ? undefined : (builds.find(key) ?? disk.read<Cached>("build", key));
  if (cached && cached.digest === (await digestOf(source, cached.product))) {
    await checkInputs(source, includedBy(cached.product));
    remember(key, cached);
    return cached.product;
  }
  builds.remove(key);
  source.onMiss?.();
  const started = Date.now();
  const product = await build(source);
  const digest = await digestOf(source, product);
  // A file saved during the build may have been read before or after.
  if (await changedSince(includedBy(product), started)) return product;
  remember(key, { product, digest });
  disk.write("build", key, { product, digest } satisfies Cached);
  return product;
}

function includedBy({ inputs = [] }: Product): readonly string[] {
  return inputs.slice(1);
}

async function digestOf({ path }: Source, product: Product): Promise<string> {
  const files = includedBy(product);
  const contents = await Promise.all(files.map((file) => readFile(file).then(hashOf, () => "missing")));
  // A new header can take the place of one that was found further along the search path.
  const folders = [...new Set([path, ...files].map((file) => dirname(file)))];
  const names = await Promise.all(folders.map((folder) => readdir(folder).catch(() => [])));
  return JSON.stringify([
    contents,
    names.map((each) => each.filter((name) => HEADER_NAME.test(name)).sort()),
  ]);
}

function hashOf(contents: string | Uint8Array): string {
  return createHash("sha256").update(contents).digest("hex");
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
