import { truncateSync } from "node:fs";
import { crc32 } from "node:zlib";
import { encode } from "fast-png";
import { afterAll, expect, it } from "vitest";
import { scoria } from "../../support/command.ts";
import { Folder } from "../../support/folder.ts";

/** 1 GiB of data and 30 s of processor time. A refusal that came only after the work would break one of them. */
const CAPS = [`-d ${2 ** 20}`, "-t 30"];

const folder = new Folder();
afterAll(() => folder.remove());

/** It takes no room on disk. */
function hollowFile(name: string, mebibytes: number): string {
  truncateSync(folder.write(name, ""), mebibytes * 2 ** 20);
  return name;
}

function pngClaiming(side: number): string {
  const bytes = Buffer.from(encode({ width: 1, height: 1, data: new Uint8Array(4) }));
  for (const offset of [16, 20]) bytes.writeUInt32BE(side, offset);
  bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29);
  return folder.write("vast.png", bytes);
}

const compiling = (text: string) => ["compile", folder.write("kernel.wat", `(module ${text})`)];
const loading = (x: object) => ["run", folder.write("e.json", { version: 1, buffers: { x }, steps: [] })];

const doubling = Array.from(
  { length: 40 },
  (_, level) => `(func $f${level + 1} (call $f${level}) (call $f${level}))`,
);
/** A function that waits at a barrier has to be inlined, however often it is called. */
const BARRIER = '(import "spv" "barrier" (func $barrier))';

it.each([
  ["module size", () => ["compile", hollowFile("vast.wasm", 8192)], /limit.*(64 MiB|67108864)/],
  [
    "nesting",
    () => compiling(`(func (export "f") ${"block ".repeat(100_000)}${"end ".repeat(100_000)})`),
    /4,?096/,
  ],
  [
    "growth by inlining",
    () => compiling(`${BARRIER} (func $f0 (call $barrier)) ${doubling.join("")} (start $f40)`),
    /2,?000,?000/,
  ],
  ["experiment size", () => ["run", hollowFile("vast.json", 8192)], /limit of \d+ MiB/],
  ["buffer size", () => loading({ type: "f64", shape: [2 ** 20, 2 ** 20] }), /limit of 4 GiB/],
  ["text file size", () => loading({ type: "u8", file: hollowFile("vast.csv", 8192) }), /256 MiB/],
  ["raw file size", () => loading({ type: "u8", file: hollowFile("vast.bin", 8192) }), /4 GiB/],
  ["image dimensions", () => loading({ type: "rgba8", file: pngClaiming(100_000) }), /65,?536/],
  ["a file that never ends", () => loading({ type: "u8", file: "/dev/zero" }), /not an ordinary file/],
])("%s: refused, and named, under a cap on memory and time", async (_, parameters, limit) => {
  const { code, stderr } = await scoria(parameters(), { cwd: folder.root, ulimits: CAPS });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(limit) });
});
