import { encodeExr, init } from "exrs";
import { describe, expect, test } from "vitest";
import { npyFile, pngFile, read, readFully, safetensorsFile, sample } from "./helpers.ts";

const bytes = (text: string) => Buffer.from(text, "latin1");
const COUNT = { shape: [2, 3], values: [0, 1, 2, 3, 4, 5] };

describe("archives", () => {
  test("give the only array, or the one that is named", async () => {
    expect(await read("a.npz", sample("compressed.npz"))).toEqual(COUNT);
    expect((await read("a.npz", sample("two.npz"), { array: "b" })).values).toEqual([0, 1, 2, 3]);
    const file = safetensorsFile({
      a: ["BOOL", [], Uint8Array.of(1)],
      w: ["BF16", [1, 2], Uint16Array.of(0x3f80, 0xc020)],
    });
    expect(await read("a.safetensors", file, { array: "w" })).toEqual({ shape: [1, 2], values: [1, -2.5] });
    expect(await read("weights", file, { array: "a", format: "safetensors" })).toEqual({
      shape: [1],
      values: [1],
    });
  });

  test.each([
    ["a.npz", sample("two.npz").subarray(0, 300), "damaged or cut short"],
    ["a.npz", sample("compressed.npz").fill(7, 100, 101), "damaged or cut short"],
    ["a.safetensors", safetensorsFile({ a: ["F32", [3], new Float32Array(2)] }), "damaged or cut short"],
    ["a.safetensors", safetensorsFile({ a: ["F8_E4M3", [1], new Uint8Array(1)] }), 'type "F8_E4M3"'],
    ["a.npy", npyFile("'|V1'", "(1,)", new Uint8Array(1)), "untyped bytes"],
  ])("refuse case %#", (name, file, message) => expect(read(name, file)).rejects.toThrow(message));

  test("refuse a compressed array that claims to be huge, before inflating it", async () => {
    const file = sample("compressed.npz");
    file.writeUInt32LE(2 ** 31, file.indexOf("PK\x01\x02") + 24);
    await expect(read("a.npz", file)).rejects.toThrow("limit of 1024 MiB");
  });
});

test("a grey or RGB array becomes opaque pixels", async () => {
  const pixels = (shape: string, data: ArrayBufferView, descr = "'|u1'") =>
    read("a.npy", npyFile(descr, shape, data), { type: "rgba8" });
  expect(await pixels("(1, 2, 3)", BigInt64Array.of(1n, 2n, 3n, 4n, 5n, 6n), "'<i8'")).toEqual({
    shape: [1, 2],
    values: [1, 2, 3, 255, 4, 5, 6, 255],
  });
  for (const shape of ["(1, 2)", "(1, 2, 1)"])
    expect(await pixels(shape, Uint8Array.of(7, 9))).toEqual({
      shape: [1, 2],
      values: [7, 7, 7, 255, 9, 9, 9, 255],
    });
});

test("a palette gives indices to a single number, and colours to a buffer that has room for them", async () => {
  const file = pngFile(2, 1, [2, 3], [0, 0b0100_0000], { PLTE: [1, 2, 3, 4, 5, 6] });
  expect((await read("a.png", file, { shape: [1, 2] })).values).toEqual([1, 0]);
  expect((await read("a.png", file, { shape: [1, 2, 3] })).values).toEqual([4, 5, 6, 1, 2, 3]);
});

describe("JPEG", () => {
  const original = Array.from({ length: 256 }, (_, at) => [
    (at % 16) * 16,
    (at >> 4) * 16,
    255 - (at % 16) * 8,
  ]);

  test.each([
    ["colour.jpg", [16, 16, 3], original.flat()],
    ["progressive.jpg", [16, 16, 3], original.flat()],
    ["grey.jpg", [16, 16], original.map(([r, g, b]) => 0.299 * r + 0.587 * g + 0.114 * b)],
  ])("%s is close to the picture that was saved", async (name, shape, saved) => {
    const picture = await read(name, sample(name));
    expect(picture.shape).toEqual(shape);
    expect(Math.max(...picture.values.map((value, at) => Math.abs(Number(value) - saved[at])))).toBeLessThan(
      7,
    );
  });

  test("warns of an orientation, and refuses a file that was cut short", async () => {
    expect((await readFully("a.jpg", sample("turned.jpg"))).warnings[0].message).toContain("orientation");
    await expect(read("a.jpg", sample("colour.jpg").subarray(0, 700))).rejects.toThrow("damaged");
  });
});

test("EXR gives its colours from the top row down, or the channel that is named", async () => {
  expect(await read("a.exr", sample("rgb.exr"), { type: "f16" })).toEqual({
    shape: [2, 3, 3],
    values: Array.from({ length: 18 }, (_, at) => at / 2),
  });
  expect(await readFully("a.exr", sample("layers.exr"))).toMatchObject({
    values: [0, 1, 2, 3, 5, 6, 7, 8],
    told: [{ message: 'left out the channels "Z"' }],
  });
  expect(await read("a.exr", sample("layers.exr"), { array: "Z" })).toEqual({
    shape: [1, 2],
    values: [4, 9],
  });
  expect(
    (await read("a.exr", sample("rgb.exr"), { type: { struct: "vec4 colour;" } })).values.slice(0, 4),
  ).toEqual([0, 0.5, 1, 1]);
  await expect(read("a.exr", sample("rgb.exr").subarray(0, 390))).rejects.toThrow("damaged");
});

test("an EXR's integer channel is exact, or refused", async () => {
  await init();
  const file = (last: number) =>
    encodeExr({
      width: 2,
      height: 1,
      layers: [{ channelNames: ["id"], precision: "u32", interleavedPixels: Float32Array.of(7, last) }],
    });
  expect((await read("a.exr", file(100_001), { type: "u32" })).values).toEqual([7, 100_001]);
  await expect(read("a.exr", file(2 ** 25), { type: "u32" })).rejects.toThrow("cannot be read exactly");
});

describe("PGM, PPM and PFM", () => {
  const bottomUp = Buffer.from(Float32Array.of(3, 4, 5, 0, 1, 2).buffer);

  test.each([
    bytes("P2\n# made by hand\n3 2\n5\n0 1 2\n3 4 5\n"),
    bytes("P5 3 2 255\n\0\x01\x02\x03\x04\x05"),
    bytes("P5\r\n3 2\r\n255\r\n\0\x01\x02\x03\x04\x05"),
    bytes("P5 3 2 1023\n\0\0\0\x01\0\x02\0\x03\0\x04\0\x05"),
    Buffer.concat([bytes("Pf\n3 2\n-1.0\n"), bottomUp]),
    Buffer.concat([bytes("Pf\n3 2\n1.0\n"), Buffer.from(bottomUp).swap32()]),
  ])("read case %#", async (file) => expect(await read("a.pnm", file)).toEqual(COUNT));

  test("scale to rgba8 from their maximum, and refuse too few samples", async () => {
    expect((await read("a.ppm", "P3 1 1 15 15 0 5", { type: "rgba8" })).values).toEqual([255, 0, 85, 255]);
    await expect(read("a.ppm", "P6 9000 9000 255\nabc")).rejects.toThrow("cut short");
  });
});

test("a JPEG of one colour has the values that Pillow reads", async () => {
  const { values } = await read("a.jpg", sample("flat-colour.jpg"), { type: "u8" });
  expect(values).toEqual(Array(6).fill([200, 100, 50]).flat());
});
