import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { findRadv } from "../../../src/native/null-device.ts";
import { scoria } from "../../support/command.ts";
import { Folder } from "../../support/folder.ts";
import { floats, KERNELS } from "./analyze.ts";

const folder = new Folder();
afterAll(() => folder.remove());
const analyze = (...words) => scoria(["analyze", ...words], { cwd: folder.root });

folder.write("textbook.c", readFileSync(join(KERNELS, "textbook.c")));
folder.write(
  "imports.wat",
  `(module
  (import "spv" "id" (global $id i32))
  (import "spv" "buffer:0:0:load" (func $load (param i32) (result f32)))
  (func (export "main") (param $each f32) (result f32)
    (if (i32.eq (global.get $id) (i32.const 5)) (then unreachable))
    (call $load (i32.mul (global.get $id) (i32.const 16)))
    (f32.add (local.get $each))))`,
);
folder.write(
  "spill.comp",
  `#version 450
layout(local_size_x = 64) in;
layout(binding = 0) buffer Words { uint words[]; };
shared uint big[8000];
void main() {
  uint id = gl_GlobalInvocationID.x, kept[512];
  kept[words[id]] = id;
  big[words[id + 1]] = id;
  barrier();
  words[id] = kept[words[0]] + big[id];
}`,
);
const transpose = {
  kernel: "textbook.c",
  defines: { PAD: 0, WAY: 0 },
  workgroup: [32, 8],
  args: ["in", "out", 1024],
};
folder.write("e.scoria.json", {
  version: 1,
  buffers: { in: floats(2 ** 20), out: floats(2 ** 20) },
  steps: [
    { ...transpose, entry: "naive", threads: [1024, 1024] },
    { ...transpose, entry: "tiled", threads: [64, 16] },
    {
      kernel: "imports.wat",
      threads: [64],
      args: [{ each: "in" }],
      result: "out",
      bindings: { "0:0": "in" },
    },
    { kernel: "spill.comp", threads: [64], bindings: { "0:0": "in" } },
  ],
});

it("prints figures, advice and pictures, and says what it sampled and what it could not", async () => {
  const { code, stdout, stderr } = await analyze("e.scoria.json", "--device", "llvmpipe");
  expect(code).toBe(0);
  expect(stdout).toContain("1. naive: 256 of 4,096 workgroups");
  expect(stdout).toMatch(/textbook.c:6 +store to out +12.5% efficient +stride 4,096 B/);
  expect(stdout).toMatch(/byte 4,096 +1( +·){7}/);
  expect(stdout).toMatch(/words +32( +·){31}/);
  expect(stdout).toMatch(/imports.wat:6 +load from in +2\d[.\d]*% efficient +stride 16 B/);
  expect(stdout).toMatch(/imports.wat:\d +store to out +9\d[.\d]*% efficient +consecutive/);
  expect(stdout).toContain("A shader cannot run on the CPU");
  expect(stdout).toContain("come from a model");
  expect(stderr).toMatch(/imports.wat:5:\d+: warning: 1 invocation of the sample trapped/);
});

it.skipIf(!findRadv())("gives AMD's statistics and assembly with no such card, for shaders too", async () => {
  const { steps } = JSON.parse((await analyze("e.scoria.json", "--gpu", "navi21", "--json")).stdout);
  for (const { driver } of steps) {
    expect(driver.name).toMatch(/navi21/i);
    expect(driver.statistics.VGPRs).toBeGreaterThan(0);
    expect(driver.assembly).toContain("s_endpgm");
  }
  expect(steps[1].accesses).toContainEqual(
    expect.objectContaining({ line: 16, kind: "load", space: "workgroup", conflict: 32 }),
  );
  expect([steps[3].sample, steps[3].accesses, steps[3].branches]).toEqual([undefined, [], []]);
  expect(steps[3].advice.map(({ line, kind }) => [line, kind])).toEqual([
    [2, "spills"],
    [2, "occupancy"],
  ]);
  expect(steps[3].advice[1].message).toContain("workgroup memory");

  const tooNew = await analyze("e.scoria.json", "--gpu", "gfx9999");
  expect([tooNew.code, tooNew.stderr]).toEqual([
    2,
    expect.stringContaining('does not know the GPU "gfx9999"'),
  ]);
});

it("tries a define on one step", async () => {
  const { steps } = JSON.parse(
    (await analyze("e.scoria.json", "--step", "2", "-D", "PAD=1", "--json")).stdout,
  );
  expect(steps).toMatchObject([{ index: 1, advice: [] }]);
});

it("refuses an unknown GPU or step", async () => {
  const [gpu, step] = await Promise.all([
    analyze("e.scoria.json", "--gpu", "navy21"),
    analyze("e.scoria.json", "--step", "9"),
  ]);
  expect([gpu.code, gpu.stderr]).toEqual([2, expect.stringMatching(/no AMD GPU called "navy21"[^]*navi21/)]);
  expect([step.code, step.stderr]).toEqual([2, expect.stringContaining("there is no step 9")]);
});
