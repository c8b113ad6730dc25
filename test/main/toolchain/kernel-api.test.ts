import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { classifyImport } from "../../../src/compiler/kernel/imports.ts";
import { kernelApi } from "../../../src/main/toolchain/help/kernel-api.ts";

const itemsOf = async (language) => (await kernelApi(language)).items;

test.each([
  ["c", "spv_global_id_y", "uint32_t spv_global_id_y()", "among all invocations"],
  [
    "c",
    "spv_subgroup_shuffle_xor",
    "float spv_subgroup_shuffle_xor(float value, uint32_t mask)",
    "xor the mask",
  ],
  ["cpp", "SPV_SHARED", "SPV_SHARED", "workgroup memory"],
  ["cuda", "threadIdx.x", "unsigned threadIdx.x", "place in its block"],
  ["cuda", "atomicAdd", "float atomicAdd(float *address, float value)", "in one step"],
  [
    "cuda",
    "__shfl_down_sync",
    "T __shfl_down_sync(unsigned, T value, unsigned operand, int width = warpSize)",
    "above",
  ],
  ["rust", "subgroup::shuffle", "fn subgroup::shuffle<T: Number>(value: T, lane: usize) -> T", "that lane"],
  ["rust", "atan2", "fn atan2(y: f32, x: f32) -> f32", "instruction"],
  ["rust", "buffer!", "buffer!(name: type = set, binding)", "set and binding"],
  ["assemblyscript", "groupId.z", "function groupId.z(): u32", "among all workgroups"],
  ["assemblyscript", "Pointer", "class Pointer<T>", "bound to a buffer"],
  ["wat", "pow", "(func $pow (param $x f32) (param $y f32) (result f32))", "instruction"],
  ["glsl", "memoryBarrier", "void memoryBarrier()", "does not wait"],
  ["hlsl", "numthreads", "[numthreads(x, y, z)]", "workgroup's size"],
])("%s has %s", async (language, name, signature, doc) => {
  expect((await itemsOf(language)).find((item) => item.name === name)).toMatchObject({
    signatures: expect.arrayContaining([signature]),
    doc: expect.stringContaining(doc),
  });
});

test("the three headers give the same imports, each with a sentence and the line that declares it", async () => {
  // Overloads differ only in these endings, and the other two headers print through a generic function.
  const importsOf = (items) =>
    new Set(
      items
        .flatMap(({ imported }) => imported?.replace(/(_u|\.f32)$/, "") ?? [])
        .filter((name) => !name.startsWith("print")),
    );
  const expected = importsOf(await itemsOf("c"));
  expect(expected.size).toBeGreaterThan(60);
  for (const language of ["c", "rust", "assemblyscript"]) {
    const items = await itemsOf(language);
    expect(importsOf(items)).toEqual(expected);
    expect(items.filter(({ kind, doc }) => kind === "function" && !doc)).toEqual([]);
    const { file, line } = items.find(({ name }) => name.endsWith("barrier")).place;
    expect(readFileSync(file, "utf8").split("\n")[line - 1]).toContain("barrier(");
  }
});

test("the compiler accepts every import that WAT is offered", async () => {
  const items = await itemsOf("wat");
  expect(items.length).toBeGreaterThan(90);
  for (const { name, signatures } of items) {
    const types = (pattern) => Array.from(signatures[0].matchAll(pattern), ([, type]) => type);
    const type = { params: types(/\(param \S+ (\w+)/g), results: types(/\(result (\w+)/g) };
    expect(() => classifyImport({ module: "spv", name }, type)).not.toThrow();
  }
});

test("no helper of the CUDA headers is offered", async () => {
  const items = await itemsOf("cuda");
  expect(
    items.filter(({ signatures }) => /__cuda|__CUDA|SPV_(?!SHARED|BUFFER)|#/.test(signatures.join())),
  ).toEqual([]);
});
