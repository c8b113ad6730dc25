import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { spirvWords } from "../../../../src/compiler/spirv/reader/parse.ts";
import { reflect } from "../../../../src/compiler/spirv/reader/reflect.ts";
import { glsl } from "../../../support/glsl.ts";
import { VARIED_SHADER } from "./varied-shader.ts";

const varied = glsl(VARIED_SHADER);

test("bindings have their kind, use, size and element type", () => {
  const rows = reflect(varied).bindings.map((each) => [
    `${each.set}:${each.binding} ${each.type} ${each.name} ${each.reads ? "r" : "-"}${each.writes ? "w" : "-"}`,
    each.minimumBytes,
    each.element,
  ]);
  expect(rows).toEqual([
    ["0:0 storage source r-", 0, "f32"],
    ["0:1 storage target rw", 16, undefined],
    ["0:2 storage words rw", 0, "u32"],
    ["0:3 storage unused --", 0, "i32"],
    ["0:4 storage sink -w", 0, "f16"],
    ["1:0 uniform Settings r-", 56, "f32"],
  ]);
});

test("push constants are flattened to numbers at their offsets", () => {
  const { pushConstants, pushConstantBytes } = reflect(varied);
  expect(pushConstants.map(({ name, type, offset }) => `${offset} ${type} ${name}`)).toEqual([
    "0 f32 scale",
    "8 i32 corner.x",
    "12 i32 corner.y",
    "16 f32 basis[0].x",
    "24 f32 basis[0].y",
    "20 f32 basis[1].x",
    "28 f32 basis[1].y",
    "32 u64 seed",
  ]);
  expect(pushConstantBytes).toBe(40);
});

test.each(["vulkan1.1", "vulkan1.3"])(
  "specialization sets the workgroup and its memory in %s",
  (environment) => {
    const words = glsl(VARIED_SHADER, environment);
    expect(reflect(words)).toMatchObject({
      workgroup: [1, 2, 1],
      workgroupSpecIds: [3, undefined, undefined],
    });
    const specialized = reflect(words, { specialization: { 3: 32, 7: 3 } });
    expect(specialized).toMatchObject({ workgroup: [32, 2, 1], workgroupMemoryBytes: 4 * (32 * 3 + 1) });
    expect(specialized.specConstants).toContainEqual({ id: 7, name: "COPIES", type: "i32", bits: 3 });
    expect(specialized.capabilities).toEqual(
      expect.arrayContaining(["Float64", "GroupNonUniformArithmetic"]),
    );
  },
);

test("SPIR-V 1.0's buffer blocks are storage buffers", () => {
  const words = glsl("layout(binding=2) buffer B { int b[]; }; void main() { b[0]++; }", "vulkan1.0");
  expect(reflect(words).bindings).toMatchObject([{ binding: 2, type: "storage", reads: true, writes: true }]);
});

test.each([
  [
    "layout(binding=1) uniform sampler2DMS picture;",
    "texelFetch(picture, ivec2(0), 0)",
    /0:1 \("picture"\) is a multisampled image/,
  ],
  ["layout(binding=0) uniform sampler2DShadow map;", "textureLod(map, vec3(0), 0)", /depth comparison/],
  [
    "layout(binding=0) uniform sampler2D flat2; layout(binding=0) uniform sampler3D deep;",
    "textureSize(flat2, 0); textureSize(deep, 0)",
    /two images of different types/,
  ],
  [
    "layout(binding=0) buffer B { float x; }; layout(binding=0) uniform sampler2D map;",
    "x = textureLod(map, vec2(0), 0).r",
    /both a storage buffer and a texture with a sampler/,
  ],
])("what cannot be bound is named: %s", (declaration, statement, message) => {
  expect(() => reflect(glsl(`${declaration}\nvoid main() { ${statement}; }`))).toThrow(message);
});

test("other stages, unknown entries and damaged files are refused", () => {
  const fragment = execFileSync("spirv-as", ["-o", "-", "-"], { input: 'OpEntryPoint Fragment %1 "main"' });
  expect(() => reflect(spirvWords(fragment))).toThrow(/a Fragment shader/);
  expect(() => reflect(varied, { entry: "other" })).toThrow(/no entry point "other"/);
  expect(() => reflect(varied.subarray(0, -1))).toThrow(/cut short/);
  expect(() => spirvWords(Buffer.from("#version 450"))).toThrow(/not a SPIR-V binary/);
});
