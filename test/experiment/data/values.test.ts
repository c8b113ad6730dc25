import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  bfloatToNumber,
  halfToNumber,
  numberToBfloat,
  numberToHalf,
} from "../../../src/experiment/data/half.ts";
import { decodeText } from "../../../src/experiment/data/text.ts";
import { formatValue, toScalar } from "../../../src/experiment/data/values.ts";

describe("f16", () => {
  test("every value survives a round trip, as bits and as text", () => {
    const wrong = [];
    for (let bits = 0; bits < 0x10000; bits++) {
      const value = halfToNumber(bits);
      if (Number.isNaN(value)) continue;
      if (numberToHalf(value) !== bits || !Object.is(toScalar(formatValue(value, "f16"), "f16"), value))
        wrong.push(bits);
    }
    expect(wrong).toEqual([]);
  });

  test("a midpoint rounds to even, and anything past it rounds away", () => {
    const wrong = [];
    for (let bits = 0; bits < 0x7bff; bits++) {
      const middle = (halfToNumber(bits) + halfToNumber(bits + 1)) / 2;
      const rounded = [middle * (1 - 2 ** -40), middle, middle * (1 + 2 ** -40)].map(numberToHalf);
      if (String(rounded) !== String([bits, bits + (bits & 1), bits + 1])) wrong.push(bits);
    }
    expect(wrong).toEqual([]);
    expect([1, -2, 65504, 2 ** -24, 1e-30].map(numberToHalf)).toEqual([0x3c00, 0xc000, 0x7bff, 1, 0]);
  });
});

describe("values", () => {
  test.each([
    ["18446744073709551615", "u64", 2n ** 64n - 1n],
    ["-9.223372036854775807e+18", "i64", 1n - 2n ** 63n],
    ["9007199254740993.0", "i64", 2n ** 53n + 1n],
    ["0xFF", "u8", 255],
    ["-0b11", "i8", -3],
    ["3.000", "i32", 3],
    ["1.5D+02", "f64", 150],
    ["\u22122.5", "f32", -2.5],
    ["-inf", "f32", -Infinity],
    ["-nan", "f16", NaN],
    ["-0", "f32", -0],
    ["3.4028235e38", "f32", 3.4028234663852886e38],
  ] as const)("%s is read as %s", (text, type, value) => expect(toScalar(text, type)).toBe(value));

  test.each([
    [256, "u8", "256 does not fit in u8, which holds 0 to 255"],
    [-1, "u32", "does not fit in u32"],
    [1.5, "i32", "1.5 is not a whole number"],
    ["NaN", "i32", "not a whole number"],
    [1e39, "f32", "does not fit in f32"],
    [65520, "f16", "does not fit in f16"],
    ["1e999", "f64", "does not fit in f64"],
    [2 ** 53, "i64", "too large to be read exactly"],
    ["18446744073709551616", "u64", "does not fit in u64"],
    ["", "f32", "is not a number"],
    ["1 2", "f32", "is not a number"],
  ] as const)("%s is refused as %s", (value, type, message) =>
    expect(() => toScalar(value, type)).toThrow(message),
  );

  test("an f32 is written briefly, and reads back the same", () => {
    expect([0.1, 16777216, 1e10, 1 / 3].map((value) => formatValue(Math.fround(value), "f32"))).toEqual([
      "0.1",
      "16777216",
      "1e+10",
      "0.33333334",
    ]);
    fc.assert(
      fc.property(fc.float(), (value) => Object.is(toScalar(formatValue(value, "f32"), "f32"), value)),
      { seed: 1, numRuns: 5000 },
    );
  });
});

test("every bf16 returns from its shortest text, and a value beside a tie is rounded once", () => {
  const wrong = Array.from({ length: 0x7f81 }, (_, bits) => bits).filter(
    (bits) => numberToBfloat(Number(toScalar(formatValue(bfloatToNumber(bits), "bf16"), "bf16"))) !== bits,
  );
  expect(wrong).toEqual([]);
  expect([0, 2 ** -40, 2 ** -7].map((more) => numberToBfloat(1 + 2 ** -8 + more))).toEqual([
    0x3f80, 0x3f81, 0x3f82,
  ]);
  expect(() => toScalar(3.4e38, "bf16")).toThrow("does not fit in bf16");
});

describe("decodeText", () => {
  const text = "// größe – 5 €\r\nint x;";
  const utf16 = (value: string) => Buffer.from(value, "utf16le");
  const utf32 = (value: string) =>
    Buffer.from(Uint32Array.from(value, (each) => each.codePointAt(0)!).buffer);

  test.each(
    Object.entries({
      "UTF-8": (value: string) => Buffer.from(value),
      "UTF-16LE": utf16,
      "UTF-16BE": (value: string) => utf16(value).swap16(),
      "UTF-32LE": utf32,
      "UTF-32BE": (value: string) => utf32(value).swap32(),
    }),
  )("reads %s, with or without a mark", (_, encode) => {
    for (const mark of ["", "\uFEFF", "\uFEFF\uFEFF"])
      expect(decodeText(encode(`${mark}${text}🌋`))).toBe(`${text}🌋`);
    expect(decodeText(encode("7"))).toBe("7");
  });

  test("reads Shift JIS, in which a character can end with a backslash's byte", () => {
    expect(decodeText(Buffer.from("// \x88\xea\x97\x97\x95\x5c\nint x;", "latin1"))).toBe(
      "// 一覧表\nint x;",
    );
    expect(decodeText(Buffer.from("\x93a\x94 \xe9l\xe9ments", "latin1"))).toBe("“a” éléments");
  });

  test.each([
    ["// Вычисляет сумму двух векторов", "2f2f20c2fbf7e8f1ebffe5f220f1f3ececf320e4e2f3f520e2e5eaf2eef0eee2"],
    ["// 计算两个向量的和", "2f2f20bcc6cbe3c1bdb8f6cff2c1bfb5c4bacd"],
    ["// 計算成功\nint x;", "2f2f20ad70bae2a6a8a55c0a696e7420783b"],
    ["// 許功蓋\nint x;", "2f2f20b35ca55cbb5c0a696e7420783b"],
    ["größe café é", "6772c3b6c39f6520636166c3a920e9"],
    ["온도,압력", "bfc2b5b52cbed0b7c2"],
    ['"très élevées.csv"', "227472e87320e96c6576e965732e63737622"],
    ['puts("café\\n");', "707574732822636166e95c6e22293b"],
  ])("detects the code page of %j", (expected, hex) =>
    expect(decodeText(Buffer.from(hex, "hex"))).toBe(expected),
  );

  test("takes an encoding by name, and refuses one that is unknown or does not fit", () => {
    expect(decodeText(Buffer.from("cec2b6c8", "hex"), "CP936")).toBe("温度");
    expect(() => decodeText(Uint8Array.of(0xe9), "utf-8")).toThrow("not valid utf-8");
    expect(() => decodeText(Uint8Array.of(0x31), "ebcdic")).toThrow("not a known encoding");
  });

  test("reads anything else as Windows-1252", () => {
    expect(decodeText(Buffer.from("// gr\xf6\xdfe \x96 5 \x80\r\nint x;", "latin1"))).toBe(text);
    expect(decodeText(new Uint8Array())).toBe("");
  });
});
