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
    ["", "expected a type, found the end"],
    ["float x;\nflaot y;", 'line 2, column 1: "flaot" is not a known type'],
    ["float x; int x;", 'two fields named "x"'],
    ["float *p;", 'expected a name, found "*"'],
    ["int bits : 3;", 'expected ";", found ":"'],
    ["#[repr(packed)] struct A { a: u8, b: u32 }", "expected a type"],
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
