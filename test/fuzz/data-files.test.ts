import { expect, test } from "vitest";
import { collectBytes } from "../../src/experiment/data/contents.ts";
import { layoutOf, STRUCT_RULES, type ElementType } from "../../src/experiment/data/element-type.ts";
import { ArrayChoiceError, DataError } from "../../src/experiment/data/errors.ts";
import { memorySource } from "../../src/experiment/data/formats/binary/byte-source.ts";
import { declaredType, readDataFile } from "../../src/experiment/data/formats/read.ts";
import { Random } from "../../src/experiment/data/random.ts";
import { npyFile, pngFile, safetensorsFile, sample } from "../experiment/data/helpers.ts";

const inputs = Number(process.env.SCORIA_FUZZ_INPUTS ?? 500);
const TYPES: ElementType[] = ["f64", "f16", "u8", "i64", "rgba8", { struct: "float x; short y;" }];
const WORDS = [
  ..."\n\r\t ,;.\"'#|-e[]{}():\0\xff",
  "nan",
  "1e999",
  "99999999999",
  "0x",
  "sep=",
  "struct ",
  "typedef ",
  "/*",
  "'>c16'",
  "\xff\xfe",
];

const pick = <Item>(random: Random, items: readonly Item[]) => items[random.word() % items.length]!;

function mutate(random: Random, sample: string) {
  let text = sample;
  for (let count = 1 + (random.word() % 3); count > 0; count--) {
    const [at, from] = [random.word() % (text.length + 1), random.word() % (text.length + 1)];
    const piece = pick(random, [
      "",
      pick(random, WORDS),
      String.fromCharCode(random.word() & 255),
      text.slice(from, from + 12),
    ]);
    text = text.slice(0, at) + piece + text.slice(at + pick(random, [0, 0, 1, piece.length, 5]));
  }
  return text;
}

/** Every input is either accepted or refused with a `DataError`, and the inputs reach both outcomes. */
async function fuzz(attempt: (random: Random) => unknown) {
  let accepted = 0;
  for (let seed = 0; seed < inputs; seed++) {
    try {
      await attempt(new Random(seed));
      accepted++;
    } catch (error) {
      if (!(error instanceof DataError)) throw new Error(`seed ${seed} crashed`, { cause: error });
    }
  }
  expect(accepted).toBeGreaterThan(0);
  expect(accepted).toBeLessThan(inputs);
}

async function readFile(random: Random, name: string, bytes: Uint8Array) {
  const source = memorySource(bytes);
  const declared = await declaredType(name, source).catch((error) => {
    if (!(error instanceof ArrayChoiceError)) throw error;
  });
  const type = pick(random, [...TYPES, declared ?? "f32"]);
  const table = pick(random, [
    undefined,
    undefined,
    { columns: ["x", 2] },
    { skip: 1, decimal: "," as const },
    { missing: 0 },
  ]);
  collectBytes(
    await readDataFile(name, source, { type, table, length: pick(random, [undefined, undefined, 4]) }),
  );
}

const readMutant = (name: string, samples: string[]) => (random: Random) =>
  readFile(random, name, Buffer.from(mutate(random, pick(random, samples)), "latin1"));

test("tables", () =>
  fuzz(
    readMutant("a.csv", [
      "Title\nx,y\n1.5,2\n3,4\n",
      ',x;y\n1,5;"2.000,1"\r\n3;4',
      "# note\n1 2\n3\t4e1\n",
      ",0,1\n0,1,2\n1,3,4",
      '"x" "y"\n"1" 1 2\n"2" 3 NA',
      "# y (m),x,note\n1,2,a1\n,,\n3,4,\n",
      ",\xcc\xe0\xf1\xf1\xe0,x\n7,1,\n\n2,3,4\n",
    ]),
  ));

test("JSON", () =>
  fuzz(
    readMutant("a.json", [
      '[[1, 2], [3, "4"]]',
      '{"n": null, "data": [{"x": 1, "y": [2]}, {"x": 3, "y": [4]}]}',
      '{"x": {"0": 1, "1": 2}, "y": {"0": 3, "1": null}}',
      '{"y": [1, 2], "x": [3, 4], "units": ["m"]}',
      '{"columns": ["y", "x"], "index": [0], "data": [[1, 2]]}',
    ]),
  ));

test(".npy", () =>
  fuzz((random) => {
    const descr = pick(random, [
      "'<f4'",
      "'>i4'",
      "[('x', '<u2'), ('', '|V1'), ('y', [('z', '|b1')], (1,))]",
    ]);
    const parts = [descr, "(2, 2)"].map((part) => (random.word() % 3 ? part : mutate(random, part)));
    const file = npyFile(
      parts[0]!,
      parts[1]!,
      Uint32Array.of(1, 2, 3, random.word()),
      random.word() % 2 === 0,
    );
    return readFile(
      random,
      "a.npy",
      random.word() % 2 ? file : Buffer.from(mutate(random, file.toString("latin1")), "latin1"),
    );
  }));

test("PNG", () =>
  fuzz((random) => {
    // Checksums would stop most mutations at the door, so most inputs are built from arbitrary parts.
    const bytes = (most: number, limit: number) =>
      Array.from({ length: random.word() % most }, () => random.word() % limit);
    const format = [pick(random, [1, 2, 4, 8, 8, 16]), pick(random, [0, 0, 2, 3, 4, 6]), random.word() % 2];
    const file = pngFile(1 + (random.word() % 2), 1 + (random.word() % 2), format, bytes(9, 6), {
      PLTE: bytes(13, 256),
      tRNS: bytes(7, 3),
    });
    return readFile(
      random,
      "a.png",
      random.word() % 4 ? file : Buffer.from(mutate(random, file.toString("latin1")), "latin1"),
    );
  }));

const latin1 = (files: Buffer[]) => files.map((file) => file.toString("latin1"));

/** Most mutations of a binary file keep its length, or the offsets in it would stop them at once. */
const readDamaged = (name: string, files: Buffer[]) => (random: Random) => {
  if (random.word() % 4 === 0) return readMutant(name, latin1(files))(random);
  const file = Buffer.from(pick(random, files));
  for (let count = 1 + (random.word() % 2); count > 0; count--)
    file[random.word() % file.length] = pick(random, [0, 1, 0xff, random.word() & 255]);
  return readFile(random, name, file);
};

test.each([
  ["a.npz", ["compressed.npz", "members.npz", "two.npz"]],
  ["a.jpg", ["grey.jpg", "progressive.jpg", "turned.jpg"]],
  ["a.exr", ["rgb.exr", "layers.exr", "depth.exr"]],
])("%s", (name, samples) => fuzz(readDamaged(name, samples.map(sample))));

test("safetensors", () =>
  fuzz(
    readDamaged("a.safetensors", [
      safetensorsFile({ w: ["BF16", [2, 2], Uint16Array.of(0, 0x3f80, 0x4000, 0)] }),
      safetensorsFile({ x: ["F32", [2], Float32Array.of(1, 2)], y: ["I8", [2], Int8Array.of(3, 4)] }),
    ]),
  ));

test("PGM, PPM and PFM", () =>
  fuzz(
    readMutant("a.pnm", [
      "P2\n# a\n2 2\n9\n1 2 3 4\n",
      "P6 1 1 300\n\0\x01\0\x02\0\x03",
      "Pf\n1 1\n-1.0\n\0\0\x80?",
    ]),
  ));

test(".dat", () => fuzz(readMutant("a.dat", ["1 2\n3 4\n", "\0\0\x80?\0\0\0@"])));

test("struct layouts", () =>
  fuzz((random) => {
    const samples = [
      "typedef struct { unsigned long x, y[2]; } P; struct Q { struct { mat3 m; } s; P p[3]; };",
      "pub a: [[u8; 2]; 3], b: dvec2 // end",
    ];
    const { stride, fields } = layoutOf({
      struct: mutate(random, pick(random, samples)),
      layout: pick(random, STRUCT_RULES),
    });
    expect(fields.every(({ offset }, index) => offset < (fields[index + 1]?.offset ?? stride))).toBe(true);
  }));
