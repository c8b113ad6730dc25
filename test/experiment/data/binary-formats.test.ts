import { encode } from "fast-png";
import { describe, expect, test } from "vitest";
import { npyFile, pngFile, read } from "./helpers.ts";

describe("raw files", () => {
  test("are little-endian, whatever they start with", async () => {
    expect(await read("A.BIN", Uint8Array.of(0xff, 0xfe, 1, 0), { type: "u16" })).toEqual({
      shape: [2],
      values: [0xfeff, 1],
    });
  });

  test("must hold whole elements, as many as declared", async () => {
    await expect(read("a.bin", new Uint8Array(7), { type: "f32" })).rejects.toThrow(
      "7 bytes, which is not a whole number",
    );
    await expect(read("a.bin", new Uint8Array(8), { type: "f32", length: 3 })).rejects.toThrow("take 12");
    await expect(read("a.xlsx", "1")).rejects.toThrow(".xlsx is not a known kind");
  });
});

describe(".npy", () => {
  const expected = { shape: [2, 3], values: [1, 2, 3, 4, 5, 6] };
  const bytesOf = (array: ArrayBufferView) => Buffer.from(array.buffer);

  test.each([
    ["'<f8'", Float64Array.from(expected.values)],
    ["'>f8'", bytesOf(Float64Array.from(expected.values)).swap64()],
    ["'>f4'", bytesOf(Float32Array.from(expected.values)).swap32()],
    ["'<f2'", Uint16Array.of(0x3c00, 0x4000, 0x4200, 0x4400, 0x4500, 0x4600)],
    ["'>i2'", bytesOf(Int16Array.from(expected.values)).swap16()],
    ["'|u1'", Uint8Array.from(expected.values)],
    ["'<i8'", BigInt64Array.from(expected.values, BigInt)],
  ])("converts %s", async (descr, data) => {
    for (const type of ["f64", "f32", "i16"] as const)
      expect(await read("a.npy", npyFile(descr, "(2, 3)", data), { type })).toEqual(expected);
  });

  test("turns Fortran order into rows", async () => {
    const stored = Uint8Array.of(0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11);
    expect(await read("a.npy", npyFile("'|u1'", "(2L, 3L, 2L)", stored, true))).toEqual({
      shape: [2, 3, 2],
      values: [...stored.keys()],
    });
  });

  test("reads a single value, booleans, complex numbers, pixels and records", async () => {
    expect(await read("a.npy", npyFile("'|b1'", "()", Uint8Array.of(1)))).toEqual({
      shape: [1],
      values: [1],
    });
    expect(await read("a.npy", npyFile("'<c8'", "(2,)", Float32Array.of(1, 2, 3, 4)))).toEqual({
      shape: [2, 2],
      values: [1, 2, 3, 4],
    });
    expect(
      (await read("a.npy", npyFile("'|u1'", "(1, 2, 4)", new Uint8Array(8)), { type: "rgba8" })).shape,
    ).toEqual([1, 2]);
    const records = npyFile(
      "[('b', '|u1'), ('', '|V1'), ('a', '>i2', (2,))]",
      "(1,)",
      Uint8Array.of(7, 0, 0, 1, 0, 2),
    );
    expect((await read("a.npy", records, { type: { struct: "float a[2]; int b;" } })).values).toEqual([
      1, 2, 7,
    ]);
  });

  test("converts across chunks", async () => {
    const stored = Int32Array.from({ length: 300_000 }, (_, index) => index);
    const { values } = await read("a.npy", npyFile("'<i4'", "(100000, 3)", stored), {
      type: { struct: "double x, y, z;" },
    });
    expect(values.findIndex((value, index) => value !== index)).toBe(-1);
  });

  test.each([
    [
      npyFile("'<f4'", "(2, 2)", Float32Array.of(1, 2, 300, 4)),
      "row 1, column 0 (from 0): 300 does not fit in u8",
    ],
    [npyFile("'<f4'", "(3,)", new Float32Array(2)), "needs 12 bytes of data, but the file has 8"],
    [npyFile("'<f4'", "(99999999999,)", new Float32Array(2), true), "but the file has 8"],
    [npyFile("'<f4'", "(0,)", new Float32Array()), "there are no values"],
    [npyFile("'|O'", "(1,)", new Uint8Array(8)), 'type "|O" is not a number'],
    [npyFile("'<f4'", "(-1,)", new Uint8Array(8)), "header is damaged"],
    [Buffer.from("1,2,3,4,5,6,7,8"), "this is not a .npy file"],
  ])("refuses case %#", (file, message) =>
    expect(read("a.npy", file, { type: "u8" })).rejects.toThrow(message),
  );
});

describe("PNG", () => {
  const rgba = async (file: Uint8Array) => (await read("a.png", file, { type: "rgba8" })).values;

  test("agrees with another encoder for every channel count and depth", async () => {
    for (const channels of [1, 2, 3, 4]) {
      for (const depth of [8, 16] as const) {
        const data = (depth === 8 ? Uint8Array : Uint16Array).from(
          { length: 9 * 7 * channels },
          (_, at) => at * 7919,
        );
        const { values } = await read("a.png", encode({ width: 9, height: 7, channels, depth, data }));
        expect(values).toEqual([...data]);
      }
    }
  });

  test("undoes each filter", async () => {
    const lines = [1, 10, 5, 2, 1, 1, 3, 5, 5, 4, 1, 250];
    expect((await read("a.png", pngFile(2, 4, [8, 0], lines))).values).toEqual([
      10, 15, 11, 16, 10, 18, 11, 12,
    ]);
  });

  test("expands palettes, transparent colours and interlaced bits", async () => {
    expect(
      await rgba(pngFile(2, 1, [2, 3], [0, 0b0100_0000], { PLTE: [1, 2, 3, 4, 5, 6], tRNS: [9] })),
    ).toEqual([4, 5, 6, 255, 1, 2, 3, 9]);
    expect(await rgba(pngFile(2, 1, [4, 0], [0, 0x1f], { tRNS: [0, 1] }))).toEqual([
      17, 17, 17, 0, 255, 255, 255, 255,
    ]);
    expect(await rgba(pngFile(1, 1, [16, 2], [0, 255, 255, 128, 128, 0, 0]))).toEqual([255, 128, 0, 255]);
    const interlaced = pngFile(3, 2, [1, 0, 1], [0, 0x80, 0, 0, 0, 0x80, 0, 0b0010_0000]);
    expect((await read("a.png", interlaced)).values).toEqual([255, 255, 0, 0, 0, 255]);
  });

  test("gives one value for each pixel of a grey picture that was saved in colour", async () => {
    expect(await read("a.png", pngFile(2, 1, [8, 2], [0, 7, 7, 7, 9, 9, 9]))).toEqual({
      shape: [1, 2, 3],
      values: [7, 7, 7, 9, 9, 9],
    });
    expect(
      (await read("a.png", pngFile(2, 1, [8, 2], [0, 7, 7, 7, 9, 9, 9]), { shape: [1, 2] })).values,
    ).toEqual([7, 9]);
    await expect(read("a.png", pngFile(1, 1, [8, 2], [0, 1, 2, 3]), { length: 1 })).rejects.toThrow(
      "there are 3 values",
    );
  });

  test.each([
    [pngFile(60_000, 60_000, [8, 6], [0]), "exceed the limit for an image"],
    [pngFile(2, 2, [8, 0], [0, 1, 2]), "too few pixels"],
    [pngFile(1, 1, [8, 0], new Uint8Array(2 ** 20)), "too many pixels"],
    [pngFile(1, 1, [8, 3], [0, 1], { PLTE: [0, 0, 0] }), "outside the palette"],
    [pngFile(1, 1, [8, 0], [0, 1]).fill(2, 19, 20), "IHDR has a wrong checksum"],
    [pngFile(1, 1, [8, 0], [0, 1]).subarray(0, 45), "cut short"],
  ])("refuses case %#", (file, message) => expect(rgba(file)).rejects.toThrow(message));
});
