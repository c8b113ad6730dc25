import { describe, expect, test } from "vitest";
import { describeBuffer, generateContents } from "../../../src/experiment/data/contents.ts";
import type { ContentsSpec } from "../../../src/experiment/data/schema.ts";
import { valuesOf } from "./helpers.ts";

const make = (spec: ContentsSpec) => valuesOf(generateContents(spec), spec.type);

describe("initial data", () => {
  test.each<[ContentsSpec, unknown[]]>([
    [{ type: "i16", length: 3 }, [0, 0, 0]],
    [{ type: "f32", length: 3, init: { fill: "-0" } }, [-0, -0, -0]],
    [{ type: "rgba8", length: 2, init: { fill: [1, 2, 3, 4] } }, [1, 2, 3, 4, 1, 2, 3, 4]],
    [{ type: "u8", length: 3, init: { range: [4, -2] } }, [4, 2, 0]],
    [
      { type: "u64", length: 2, init: { range: ["18446744073709551614", 1] } },
      [2n ** 64n - 2n, 2n ** 64n - 1n],
    ],
    [{ type: { struct: "char a; double b;" }, length: 2, init: { range: [1, 1] } }, [1, 2, 3, 4]],
    [
      {
        type: "f16",
        init: {
          values: [
            [1, "NaN"],
            [0.5, 2],
          ],
        },
      },
      [1, NaN, 0.5, 2],
    ],
    [{ type: "i32", length: 3, init: { fill: 7 }, edits: { 1: -1 } }, [7, -1, 7]],
    [{ type: "u8", length: 4, init: { fill: 7 }, edits: { "u16@1": 0x0102 } }, [7, 2, 1, 7]],
    [{ type: "rgba8", length: 1, edits: { "0.b": 9 } }, [0, 0, 9, 0]],
  ])("%j", (spec, values) => expect(make(spec)).toEqual(values));

  test("nested values give the shape, and an element's fields use up the last dimension", () => {
    const values = [
      [1, 2, 3, 4],
      [5, 6, 7, 8],
    ];
    expect(describeBuffer({ type: "u8", init: { values } })?.shape).toEqual([2, 4]);
    expect(describeBuffer({ type: "rgba8", init: { values } })?.shape).toEqual([2]);
  });

  test("a range and its edits carry on across chunks", () => {
    const values = make({ type: "f64", length: 300_000, init: { range: [5, 2] }, edits: { 200_000: 1 } });
    expect(values.flatMap((value, index) => (value === 5 + 2 * index ? [] : index))).toEqual([200_000]);
  });

  test("an edit by bytes can lie across two chunks", () => {
    const values = make({ type: "u32", length: 2 ** 18 + 1, edits: { [`u32@${2 ** 20 - 2}`]: 0x00020001 } });
    expect(values.slice(-2)).toEqual([0x10000, 2]);
  });

  test("a gibibyte is described at once, and comes in small chunks", () => {
    const contents = generateContents({ type: "f32", length: 2 ** 28, init: { random: [0, 1] } });
    const [first] = contents.chunks();
    expect([contents.byteLength, first!.bytes.buffer.byteLength]).toEqual([2 ** 30, 2 ** 20]);
  });

  test.each<[ContentsSpec, string]>([
    [{ type: "f32" }, "the buffer has no size"],
    [{ type: "f32", length: 5, shape: [2, 2] }, '"length" is 5, but "shape" 2×2 has 4'],
    [{ type: "f32", length: 2 ** 31 }, "limit of 4 GiB"],
    [{ type: "f32", file: "x.bin", init: { fill: 1 } }, "both give the initial data"],
    [{ type: "u8", length: 257, init: { range: [0, 1] } }, "element 256: 256 does not fit in u8"],
    [{ type: "i32", length: 2, init: { range: [0, 0.5] } }, "0.5 is not a whole number"],
    [{ type: "u8", length: 2, init: { random: [0, 257] } }, "256 does not fit"],
    [{ type: "f32", length: 2, init: { random: [1, 0] } }, "is above the high end"],
    [{ type: "i8", init: { values: [1, 200] } }, "values[1]: 200 does not fit in i8"],
    [{ type: "i8", length: 3, init: { values: [1, 2] } }, "there are 2 values, but the buffer has 3"],
    [{ type: "rgba8", init: { values: [1, 2] } }, "do not make whole elements of 4"],
    [{ type: "i8", length: 3, edits: { "u32@0": 1 } }, "ends past the buffer's 3 bytes"],
    [{ type: "i8", length: 3, edits: { "int@0": 1 } }, "not a type and a byte offset"],
    [{ type: "i8", length: 3, edits: { 3: 1 } }, 'edit "3": there is no such cell'],
  ])("refuses %j", (spec, message) => expect(() => describeBuffer(spec)).toThrow(message));
});

describe("random data", () => {
  test("is part of the file format, so a seed's values never change", () => {
    expect(make({ type: "u32", length: 3, init: { random: [0, 2 ** 32], seed: 1 } })).toMatchInlineSnapshot(`
      [
        3401693822,
        1913937940,
        2902988273,
      ]
    `);
    expect(make({ type: "f32", length: 2, init: { random: [-1, 1], seed: 2 } })).toMatchInlineSnapshot(`
      [
        -0.33253228664398193,
        -0.5575928092002869,
      ]
    `);
  });

  test.each(["u8", "i64", "f16", "f32"] as const)(
    "%s covers its range evenly, without the high end",
    (type) => {
      const counts = new Map<number, number>();
      for (const value of make({ type, length: 40_000, init: { random: [2, 6], seed: 3 } })) {
        counts.set(Math.floor(Number(value)), (counts.get(Math.floor(Number(value))) ?? 0) + 1);
      }
      expect([...counts.keys()].sort()).toEqual([2, 3, 4, 5]);
      for (const count of counts.values()) expect(Math.abs(count - 10_000)).toBeLessThan(400);
    },
  );

  test("differs between seeds and between fields, and repeats for one seed", () => {
    const draw = (seed: number) =>
      make({ type: { struct: "double a, b;" }, length: 1, init: { random: [0, 1], seed } });
    expect(new Set([0, 1, -1, 2 ** 32].flatMap(draw)).size).toBe(8);
    expect(draw(5)).toEqual(draw(5));
  });
});
