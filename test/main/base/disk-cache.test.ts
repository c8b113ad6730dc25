import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, expect, it, vi } from "vitest";
import * as identity from "../../../src/main/base/build-identity.ts";
import { DiskCache } from "../../../src/main/base/disk-cache.ts";
import { cacheFolder } from "../../../src/main/base/locations.ts";
import { Folder } from "../../support/folder.ts";

const folder = new Folder();
afterAll(() => folder.remove());
afterEach(() => void vi.restoreAllMocks().unstubAllEnvs());

const filesIn = (name) => readdirSync(folder.path(name)).map((file) => join(folder.path(name), file));

it("gives a value back only for the same kind, key and build", () => {
  const value = { words: Uint32Array.of(1, 2), counts: new Map([[1, 2n]]) };
  new DiskCache(folder.path("keys")).write("shader", "a", value);
  const cache = new DiskCache(folder.path("keys"));
  expect(cache.read("shader", "a")).toEqual(value);
  expect([cache.read("shader", "b"), cache.read("build", "a")]).toEqual([undefined, undefined]);
  vi.spyOn(identity, "buildIdentity").mockReturnValue("another build");
  expect(cache.read("shader", "a")).toBeUndefined();
});

it("misses on a file that is cut short, changed or another's, and then replaces it", () => {
  const cache = new DiskCache(folder.path("damage"));
  cache.write("shader", "a", "first");
  const [path] = filesIn("damage");
  const good = readFileSync(path);
  cache.write("shader", "b", "other");
  const other = readFileSync(filesIn("damage").find((file) => file !== path));
  const flipped = Array.from(good, (_, at) => good.map((byte, index) => byte ^ Number(index === at)));
  for (const contents of [other, ...flipped, ...Array.from(good, (_, length) => good.subarray(0, length))]) {
    writeFileSync(path, contents);
    expect(cache.read("shader", "a")).toBeUndefined();
  }
  cache.write("shader", "a", "second");
  expect(cache.read("shader", "a")).toBe("second");
});

it("does without a folder or a file that it cannot write, and leaves nothing half-written", () => {
  const nowhere = new DiskCache(join(folder.write("plain-file", ""), "cache"));
  nowhere.write("build", "a", 1);
  expect(nowhere.read("build", "a")).toBeUndefined();

  new DiskCache(folder.path("named")).write("build", "a", 1);
  const names = readdirSync(folder.path("named"));
  mkdirSync(folder.path(`blocked/${names[0]}`), { recursive: true });
  const blocked = new DiskCache(folder.path("blocked"));
  blocked.write("build", "a", 1);
  expect([blocked.read("build", "a"), readdirSync(folder.path("blocked"))]).toEqual([undefined, names]);
});

it("drops the least recently used, and no file but its own", () => {
  const cache = new DiskCache(folder.path("bounded"), 2 ** 20);
  const notes = folder.write("bounded/notes.txt", "mine");
  const keys = ["a", "b", "c", "d", "e"];
  for (const key of keys) cache.write("build", key, new Uint8Array(200_000));
  for (const path of filesIn("bounded")) utimesSync(path, 1, 1);
  for (const key of ["a", "c", "d", "e"]) cache.read("build", key);
  cache.write("build", "f", new Uint8Array(200_000));
  expect([...keys, "f"].filter((key) => !cache.read("build", key))).toEqual(["b"]);
  expect(readFileSync(notes, "utf8")).toBe("mine");
});

it("is under SCORIA_STATE unless SCORIA_CACHE moves it", () => {
  vi.stubEnv("SCORIA_STATE", folder.root);
  expect(cacheFolder()).toBe(folder.path("cache"));
  vi.stubEnv("SCORIA_CACHE", folder.path("elsewhere"));
  expect(cacheFolder()).toBe(folder.path("elsewhere"));
});
