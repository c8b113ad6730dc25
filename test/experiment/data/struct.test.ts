import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { layoutOf, type StructRules } from "../../../src/experiment/data/element-type.ts";

const place = (struct: string, layout?: StructRules) => {
  const { stride, fields } = layoutOf({ struct, layout });
  return `${fields.map(({ name, type, offset }) => `${name}:${type}@${offset}`).join(" ")} /${stride}`;
};
const has = (tool: string) => !spawnSync(tool, ["--version"]).error;

/** Pairs of an inner struct and an outer one that uses it. */
function randomStructs(types: string[], count: number) {
  const members = (choices: string[]) =>
    fc
      .array(fc.tuple(fc.constantFrom(...choices), fc.constantFrom("", "", "[1]", "[3]")), {
        minLength: 1,
        maxLength: 4,
      })
      .map((list) => list.map(([type, array], index) => `${type} m${index}${array};`).join(" "));
  return fc.sample(fc.tuple(members(types), members([...types, "INNER", "INNER"])), {
    seed: 6,
    numRuns: count,
  });
}

describe("struct layouts", () => {
  test("are read from C, GLSL and Rust", () => {
    const expected = "p.x:f32@0 p.y:f32@4 id:u16@8 w[0]:f64@16 w[1]:f64@24 /32";
    expect(
      place("typedef struct { float x, y; } P;\nstruct Q { P p; /* ; */ unsigned short id; double w[2]; };"),
    ).toBe(expected);
    expect(place("vec2 p; uint16_t id; // a note\ndouble w[2]")).toBe(expected);
    expect(
      place("#[repr(C)]\npub struct P { pub x: f32, y: f32 }\nstruct Q { p: P, id: u16, w: [f64; 2], }"),
    ).toBe(expected);
  });

  test("differ by their rules", () => {
    const offsets = (rules: StructRules) => place("float a; vec3 b; float c[2];", rules).replace(/\S*@/g, "");
    expect(offsets("c")).toBe("0 4 8 12 16 20 /24");
    expect(offsets("std430")).toBe("0 16 20 24 28 32 /48");
    expect(offsets("std140")).toBe("0 16 20 24 32 48 /64");
  });

  test.each([
    ["int a; alignas(16) int b;", "0 16 /32"],
    ["typedef struct { int a; int b __attribute__((aligned(8))), c; } Item;", "0 8 12 /16"],
    ["struct __align__(16) A { float x; }; struct B { char c; A a; };", "0 16 /32"],
    ["typedef struct { char c; } __attribute__((aligned(8))) A; A a; _Alignas(double) char d;", "0 8 /16"],
    ["struct __attribute__((packed)) A { int a; char b[4]; };", "0 4 5 6 7 /8"],
    ["#[derive(Clone)]\n#[repr(C, align(16))] pub(crate) struct A { pub(crate) a: i32 }", "0 /16"],
    ["#include <stdint.h>\n#define N (1 << 1) // two\n#define REAL double\nREAL w[N]; int b;", "0 8 16 /24"],
    [
      "static const float PI = 3.1f; constexpr int N = 0x2u; enum { M = N + 1 }; char w[M * N / 3];",
      "0 1 /2",
    ],
    ["const N: usize = 2; #[repr(u8)] enum K { A, B } struct S { k: K, w: [u16; N - 1] }", "0 2 /4"],
    ["enum class K : uint16_t { A }; using R = float; struct S { K k = K::A; R r = 1.0f; };", "0 4 /8"],
    ["struct { short a; } first; const int size, align;", "0 4 8 /12"],
    ["float a; float2 b; float3 c; float4 d;", "0 8 12 16 20 24 32 36 40 44 /48"],
    ["layout(binding = 0, row_major) uniform U { mat2 m; float z; } u;", "0 16 4 20 32 /48"],
    ["layout(std430) readonly buffer B { vec3 points[]; };", "0 4 8 /16"],
    ["layout(offset = 8) int a; layout(offset = 0) double b;", "8 0 /16"],
  ])("follow the attributes and constants in %j", (struct, offsets) =>
    expect(place(struct).replace(/\S*@/g, "")).toBe(offsets),
  );

  test.each([
    ["", "expected a type, found the end"],
    ["float x;\nflaot y;", 'line 2, column 1: "flaot" is not a known type'],
    ["float x; int x;", 'two fields named "x"'],
    ["float *p;", "pointers are not supported"],
    ["int bits : 3;", "bit fields are not supported"],
    ["#[repr(packed)] struct A { a: u8, b: u32 }", '"b" is not aligned to its 4 bytes'],
    ["union { int a; float b; } u;", "unions are not supported"],
    ["float x[N];", '"N" is not a known constant'],
    ["float x[1 / 0];", "an array length of 1 or more"],
    ["alignas(3) int a;", "not a power of two"],
    ["#pragma pack(1)\nint a;", '"#pragma pack" is not supported'],
    ["int a __attribute__((vector_size(16)));", 'the attribute "vector_size" is not supported'],
    ["int a; layout(offset = 0) int b;", '"b" overlaps another'],
    ["struct layout(size = 2) { int a; };", "ends past the struct's size"],
    [
      `${[..."ABCDEFGHIJ"].map((name, at) => `#define ${name} ${`${"BCDEFGHIJK"[at]} `.repeat(9)}\n`).join("")}A`,
      "macros are too long",
    ],
    [`float x[${"(".repeat(5000)}`, "nested too deeply"],
    ["float x[0];", "an array length of 1 or more"],
    ["float x[999999999999];", "limit of 1024 numbers"],
    [`x: ${"[".repeat(5000)}`, "nested deeper than the limit"],
  ])("refuse %j", (struct, message) => expect(() => place(struct)).toThrow(message));

  test.skipIf(!has("clang"))("match clang's for wasm32", () => {
    const types = ["char", "unsigned short", "int", "long", "long long", "float", "double", "_Bool"];
    const source = randomStructs(types, 100).map(([inner, outer], number) => {
      const struct = `typedef struct { ${inner} } I${number}; typedef struct { ${outer.replaceAll("INNER", `I${number}`)} } S${number};`;
      const { stride, fields } = layoutOf({ struct });
      const checks = fields.map(({ name, offset }) => `__builtin_offsetof(S${number}, ${name}) == ${offset}`);
      return `${struct} _Static_assert(sizeof(S${number}) == ${stride} && ${checks.join(" && ")}, "");`;
    });
    const result = spawnSync("clang", ["--target=wasm32", "-fsyntax-only", "-xc", "-"], {
      input: source.join("\n"),
    });
    expect([result.status, String(result.stderr)]).toEqual([0, ""]);
  });

  test.skipIf(!has("glslangValidator")).each(["std430", "std140", "scalar"] as const)(
    "match glslang's for %s",
    (layout) => {
      const folder = mkdtempSync(join(tmpdir(), "scoria-struct-"));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const types = [
        "float",
        "double",
        "bool",
        "vec2",
        "vec3",
        "dvec3",
        "ivec4",
        "mat2",
        "mat3",
        "mat2x3",
        "float16_t",
        "u8vec3",
      ];
      const structs = randomStructs(types, 60).map(
        ([inner, outer], number) =>
          `struct I${number} { ${inner} }; struct S${number} { ${outer.replaceAll("INNER", `I${number}`)} };`,
      );
      const input = [
        "#version 460\n#extension GL_EXT_scalar_block_layout : require\n#extension GL_EXT_shader_explicit_arithmetic_types : require",
        ...structs.map(
          (struct, n) => `${struct} layout(${layout}, binding = ${n}) buffer B${n} { S${n} items${n}[]; };`,
        ),
        "void main() {}",
      ].join("\n");
      const listing = String(
        execFileSync(
          "glslangValidator",
          ["-V", "-H", "--stdin", "-S", "comp", "-o", join(folder, "out.spv")],
          { input },
        ),
      );

      structs.forEach((struct, n) => {
        const [, id] = [...listing.matchAll(new RegExp(`(\\d+)\\(S${n}\\): +TypeStruct`, "g"))].at(-1)!;
        const [, array] = new RegExp(`(\\d+): +TypeRuntimeArray ${id}\\(`).exec(listing)!;
        const offsets = [
          ...listing.matchAll(new RegExp(`MemberDecorate ${id}\\(S${n}\\) \\d+ Offset (\\d+)`, "g")),
        ];
        const { stride, fields } = layoutOf({ struct, layout });
        const starts = offsets.map(
          (_, member) => fields.find(({ name }) => name.startsWith(`m${member}`))!.offset,
        );
        expect([starts, stride], struct).toEqual([
          offsets.map(([, offset]) => Number(offset)),
          Number(new RegExp(`Decorate ${array} ArrayStride (\\d+)`).exec(listing)![1]),
        ]);
      });
    },
  );
});
