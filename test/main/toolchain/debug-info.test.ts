import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { decodeModule } from "../../../src/compiler/wasm/decode.ts";
import { unsignedLeb128 } from "../../../src/compiler/wasm/leb128.ts";
import { buildKernel } from "../../../src/main/toolchain/build.ts";
import { readParameterTypes } from "../../../src/main/toolchain/debug-info/debug-info.ts";
import { assembleWat } from "../../../src/main/toolchain/wat/assemble.ts";
import { locate } from "../../../src/protocol/source.ts";
import { Folder } from "../../support/folder.ts";
import { buildWithDwarf, withCustomSection } from "./debug-samples.ts";

const folder = new Folder();
afterAll(() => folder.remove());

function placeOf({ bytes, lines }, instruction) {
  const instructions = decodeModule(bytes).functions.flatMap(({ body }) => body?.instructions ?? []);
  return locate(lines, instructions.find(({ name }) => name === instruction).offset);
}

describe("a user's own module", () => {
  test.each([2, 4, 5])("has lines and parameters from DWARF %i", async (version) => {
    const built = await buildKernel({ path: await buildWithDwarf(folder, version) });
    expect(built.warnings).toEqual([]);
    expect(built.signatures.kernel).toMatchObject([
      { name: "count", type: { number: "i32" } },
      { name: "values", type: { target: { number: "i32" } } },
      { name: "out", type: { target: { number: "f32" } } },
    ]);
    expect(placeOf(built, "i32.store")).toEqual({ file: folder.path("sample.c"), line: 6, column: 15 });
    // Inlined from the user's own header, and then through two levels of a library's.
    expect(placeOf(built, "i32.div_s")).toEqual({ file: folder.path("helper.h"), line: 2, column: 12 });
    expect(placeOf(built, "f32.trunc")).toMatchObject({ file: folder.path("sample.c"), line: 7 });
    expect(locate(built.lines, built.bytes.length - 1)).toBeUndefined();
  });

  test.each([2, 5])("has types from DWARF %i", async (version) => {
    const [pointer, any] = readParameterTypes(readFileSync(await buildWithDwarf(folder, version)), "walk");
    expect(any.target).toBeUndefined();
    const number = (number) => ({ kind: "number", number });
    expect(pointer).toMatchObject({ isReadOnly: false, target: { name: "Node", bytes: 48 } });
    expect(pointer.target.members).toMatchObject([
      { name: "next", offset: 0, type: { kind: "pointer", isReadOnly: true } },
      { name: "isLeaf", offset: 4, type: { number: "u8", meaning: "boolean" } },
      { offset: 8, type: { number: "i32", enumerators: [{ name: "LEFT", value: -1 }, { value: 1 }] } },
      { offset: 12, type: { count: 2, stride: 6, element: { count: 3, element: number("i16") } } },
      { name: "low", offset: 24, bits: { first: 0, count: 3 } },
      { name: "high", offset: 24, bits: { first: 3, count: 9 } },
      { offset: 28, type: { kind: "union", members: [{ type: number("f32") }, { type: { count: 4 } }] } },
      { offset: 32, type: { isVector: true, count: 3, bytes: 16 } },
    ]);
    const next = pointer.target.members[0].type.target;
    expect(next.members[0].type.target).toBe(next);
  });

  test("still loads when its DWARF is damaged", async () => {
    const module = readFileSync(await buildWithDwarf(folder, 4));
    const path = folder.write("damaged.wasm", withCustomSection(module, ".debug_abbrev", Buffer.of(1, 2)));
    expect(await buildKernel({ path })).toMatchObject({
      warnings: [{ severity: "note" }],
      lines: { files: [] },
    });
  });

  // One segment: byte 23, the `unreachable`, is line 3 and column 5 of the first source.
  const map = JSON.stringify({ version: 3, sources: ["../src/k.ts"], names: [], mappings: "uBAEI" });
  async function linkingTo(url) {
    const { bytes } = await assembleWat("(func unreachable)");
    const payload = Buffer.from([...unsignedLeb128(url.length), ...Buffer.from(url)]);
    return folder.write("out/k.wasm", withCustomSection(bytes, "sourceMappingURL", payload));
  }

  test.each([
    "./k.wasm.map",
    "https://example.invalid/maps/k.wasm.map",
    `data:application/json;base64,${btoa(map)}`,
  ])("has lines from the source map at %s", async (url) => {
    folder.write("out/k.wasm.map", map);
    const built = await buildKernel({ path: await linkingTo(url) });
    expect(placeOf(built, "unreachable")).toEqual({ file: folder.path("src/k.ts"), line: 3, column: 5 });
  });

  test("does without a map that is missing or may not be read", async () => {
    const unmapped = { warnings: [{ severity: "note" }], lines: { files: [] } };
    folder.write("out/k.wasm.map", map);
    expect(await buildKernel({ path: await linkingTo("k.wasm.map"), mayRead: () => false })).toMatchObject(
      unmapped,
    );
    expect(await buildKernel({ path: await linkingTo("absent.map") })).toMatchObject(unmapped);
  });
});
