import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { collectBytes, generateContents } from "../../../src/experiment/data/contents.ts";
import { TYPE_NAMES, type ElementType } from "../../../src/experiment/data/element-type.ts";
import { readDataFile } from "../../../src/experiment/data/formats/read.ts";
import { removePartialFile, replaceFile } from "../../../src/main/base/atomic-file.ts";
import { loadBuffer, suggestBuffer } from "../../../src/main/inspect/load.ts";
import { sample, valuesOf } from "../../experiment/data/helpers.ts";
import { inspectorOf } from "./helpers.ts";

const folder = mkdtempSync(join(tmpdir(), "scoria-files-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function exported(data: ArrayBufferView, type: ElementType, shape: number[], name: string) {
  const path = join(folder, name);
  await inspectorOf(data).exportBuffer({ view: { name: "x", type }, shape, path });
  return path;
}

describe("export and import", () => {
  const types: ElementType[] = [...TYPE_NAMES, { struct: "u8 tag; vec3 p; u64 id[2];", layout: "std140" }];

  test.each(["bin", "npy", "csv", "TSV", "dat", "json", "jsonl"])(
    "every type returns unchanged from .%s",
    async (extension) => {
      for (const type of types) {
        // Arbitrary bits reach the extremes of every type.
        const bits = collectBytes(generateContents({ type: "u8", length: 4096, init: { random: [0, 256] } }));
        const blank = generateContents({ type, shape: [8, 2] });
        const data = bits.subarray(0, blank.byteLength);
        const file = await exported(data, type, [8, 2], `all.${extension}`);
        const loaded = await loadBuffer({ type, file });
        const original = { ...blank, isZero: false, chunks: () => [{ offset: 0, bytes: data }] };
        expect(valuesOf(loaded, type), JSON.stringify(type)).toEqual(valuesOf(original, type));
        if (extension === "npy" || extension === "json") expect(loaded.shape).toEqual([8, 2]);
      }
    },
  );

  test("text is what a spreadsheet or a JSON parser expects", async () => {
    const data = Float32Array.of(1, -0, 0.1, NaN);
    expect(readFileSync(await exported(data, "f32", [2, 2], "a.csv"), "utf8")).toBe("1.0,-0.0\n0.1,NaN\n");
    expect(readFileSync(await exported(data, { struct: "float x, y;" }, [2], "a.tsv"), "utf8")).toBe(
      "x\ty\n1.0\t-0.0\n0.1\tNaN\n",
    );
    expect(readFileSync(await exported(data, "f32", [2, 2, 1], "a.jsonl"), "utf8")).toBe(
      '[[1.0], [-0.0]]\n[[0.1], ["NaN"]]\n',
    );
    expect(JSON.parse(readFileSync(await exported(data, "f32", [2, 1, 2], "a.json"), "utf8"))).toEqual([
      [[1, -0]],
      [[0.1, "NaN"]],
    ]);
  });

  test("a PNG holds colours exactly, and other types stretched to 16 bits", async () => {
    const pixels = Uint8Array.from({ length: 24 }, (_, at) => at * 10);
    const file = await exported(pixels, "rgba8", [2, 3], "a.png");
    expect(await suggestBuffer(file)).toEqual({ type: "rgba8", shape: [2, 3] });
    expect(collectBytes(await loadBuffer({ type: "rgba8", file }))).toEqual(pixels);
    const heat = await exported(Float32Array.of(-1, 0, 3, Infinity), "f32", [2, 2], "b.png");
    expect(valuesOf(await loadBuffer({ type: "u16", file: heat }), "u16")).toEqual([0, 16384, 65535, 65535]);
  });

  test("a failed export leaves the old file, and nothing else", async () => {
    writeFileSync(join(folder, "old.png"), "old");
    await expect(exported(new Uint8Array(5), { struct: "u8 a[5];" }, [1], "old.png")).rejects.toThrow(
      "cannot write old.png",
    );
    expect(readFileSync(join(folder, "old.png"), "utf8")).toBe("old");
    expect(readdirSync(folder).filter((name) => name.startsWith("."))).toEqual([]);
    await expect(exported(new Uint8Array(1), "u8", [1], "none/a.bin")).rejects.toThrow(
      "no such file or folder",
    );
  });

  test.each(["npz", "safetensors", "jpg", "exr", "pgm"])("a .%s file is not written", (extension) =>
    expect(exported(new Uint8Array(1), "u8", [1], `a.${extension}`)).rejects.toThrow(
      "not a kind of file that Scoria writes",
    ),
  );

  test("a dropped file becomes a buffer even if a key must say how to read it", async () => {
    writeFileSync(join(folder, "two.npz"), sample("two.npz"));
    writeFileSync(join(folder, "commas.csv"), "1,500\n2,250\n");
    expect(await suggestBuffer(join(folder, "two.npz"))).toEqual({ type: "f32", array: "a", shape: [2, 3] });
    expect(await suggestBuffer(join(folder, "commas.csv"))).toEqual({ type: "f32" });
  });

  test("an export over a private file leaves it private", async () => {
    writeFileSync(join(folder, "private.bin"), "old", { mode: 0o600 });
    const path = await exported(Uint8Array.of(7), "u8", [1], "private.bin");
    expect([statSync(path).mode & 0o777, ...readFileSync(path)]).toEqual([0o600, 7]);
  });

  test("what a killed writer left behind can be removed", async () => {
    const path = join(folder, "killed.bin");
    const hidden = () => readdirSync(folder).filter((name) => name.startsWith("."));
    async function* pieces() {
      yield "half";
      expect(hidden()).toHaveLength(1);
      removePartialFile(path, process.pid);
      expect(hidden()).toEqual([]);
    }
    await expect(replaceFile(path, pieces())).rejects.toThrow("ENOENT");
  });

  test("a file past its limit is refused without being read", async () => {
    for (const [name, size, limit] of [
      ["huge.csv", 2 ** 29, "256 MiB"],
      ["huge.png", 2 ** 31, "1024 MiB"],
      ["huge.bin", 2 ** 33, "4 GiB"],
    ] as const) {
      const file = {
        byteLength: size,
        read: (_: number, target: Uint8Array) => expect(target.length).toBeLessThan(64),
      };
      await expect(readDataFile(name, file, { type: "u8" })).rejects.toThrow(`limit of ${limit}`);
    }
  });

  test("errors name the file, even those found while streaming", async () => {
    await expect(loadBuffer({ type: "u8", file: join(folder, "none.csv") })).rejects.toThrow(
      "none.csv: no such file",
    );
    await expect(loadBuffer({ type: "u8", file: folder })).rejects.toThrow("not an ordinary file");
    const contents = await loadBuffer({
      type: "u8",
      file: await exported(Int32Array.of(1, -1), "i32", [2], "late.npy"),
    });
    expect(() => collectBytes(contents)).toThrow("late.npy: row 1 (from 0): -1 does not fit in u8");
  });
});
