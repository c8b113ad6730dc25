import { afterAll, describe, expect, it } from "vitest";
import which from "which";
import { toCsv } from "../../../src/charts/exports.ts";
import { setValue } from "../../../src/experiment/json-edit.ts";
import { parseAxis } from "../../../src/experiment/sweep-text.ts";
import { createProfileApi } from "../../../src/main/api/profile-api.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { findKnobs } from "../../../src/main/profile/sweep/find-knobs.ts";
import { applySettings } from "../../../src/main/profile/variants/settings.ts";
import { Folder } from "../../support/folder.ts";
import { documentIn } from "../engine/kernels.ts";
import { useStateFolder } from "./support.ts";

useStateFolder();
const has = (tool) => which.sync(tool, { nothrow: true }) !== null;
const folder = new Folder();
const engine = new Engine({ validation: true });
let onEvent = () => {};
const api = createProfileApi(engine, {}, (...event) => onEvent(...event));
afterAll(async () => {
  await engine.dispose();
  folder.remove();
});

const N = 1024;
const budget = { minSamples: 3, minSeconds: 0, maxSeconds: 0.01, precision: 1 };
const BUFFERS = { x: { type: "i32", length: N, init: { range: [1, 1] } }, y: { like: "x" } };

/** Each thread sets `y[i]` to `value`, for `$EACH` elements from `first` on. */
function kernel(name, { imports = [], first = "(call $id)", value = "(i32.load (local.get $at))" } = {}) {
  const declared = ["id", ...imports].map((each) => `(import "spv" "${each}" (func $${each} (result i32)))`);
  return folder.write(
    `${name}.wat`,
    `(module ${declared.join(" ")} (memory 1)
      (global $EACH i32 (i32.const 1)) (global $UNUSED i32 (i32.const 1))
      (func (export "main") (param $n i32) (param $x i32) (param $y i32) (local $k i32) (local $i i32) (local $at i32)
        (loop $next
          (local.set $i (i32.add (i32.mul ${first} (global.get $EACH)) (local.get $k)))
          (local.set $at (i32.add (local.get $x) (i32.shl (local.get $i) (i32.const 2))))
          (if (i32.lt_u (local.get $i) (local.get $n))
            (then (i32.store (i32.add (local.get $y) (i32.shl (local.get $i) (i32.const 2))) ${value})))
          (br_if $next (i32.lt_u (local.tee $k (i32.add (local.get $k) (i32.const 1))) (global.get $EACH))))))`,
  );
}
const COPY = kernel("copy");
const AS_CUDA = {
  imports: ["group_id.x", "group_size.x", "local_id.x"],
  first: "(i32.add (i32.mul (call $group_id.x) (call $group_size.x)) (call $local_id.x))",
};

const experiment = (step, rest = {}) =>
  documentIn(folder, {
    buffers: BUFFERS,
    steps: [step].flat().map((each) => ({ kernel: COPY, threads: [N], args: [N, "x", "y"], ...each })),
    ...rest,
  });
const elementsOf = (point) => Math.round((point.elementsPerSecond * point.total.medianNs) / 1e9);

describe("what Tune finds to try", () => {
  async function found(step, rest?) {
    const open = openExperiment(experiment(step, rest));
    const { knobs, notes } = await engine.takeTurn((job) => findKnobs(job, { open }));
    return [knobs.map(({ axis }) => axis.name ?? axis.vary).join(" "), ...notes];
  }
  const kept = (cause) => ["constants coarsen", expect.stringMatching(`keeps its workgroup: ${cause}`)];

  it("leaves alone a slider, a constant, and a workgroup that the results can depend on", async () => {
    expect(await found({})).toEqual(["constants coarsen workgroup"]);
    for (const fixed of [{ range: [0, N] }, { constant: true }])
      expect(await found({ args: [{ value: N, ...fixed }, "x", "y"] })).toEqual(["coarsen workgroup"]);
    const reading = (name) => ({ kernel: kernel(name, { imports: [name], value: `(call $${name})` }) });
    expect(await found(reading("local_id.x"))).toEqual(kept("it reads its place"));
    expect(await found(reading("group_count.x"))).toEqual(kept("it reads its place"));
    expect(await found(reading("subgroup.size"))).toEqual(kept("its invocations work together"));
    expect(await found({ args: [N, { shared: 4 * N }, "y"] })).toEqual(kept("it has workgroup memory"));
  });

  it("trusts a kernel that reads its workgroup's size only if its output can tell", async () => {
    expect(await found({ kernel: kernel("cuda", AS_CUDA) })).toEqual(["constants coarsen workgroup"]);
    const zeros = kernel("zeros", { ...AS_CUDA, value: "(i32.const 0)" });
    expect(await found({ kernel: zeros })).toEqual(kept("it reads the workgroup's size"));
  });

  it("takes a define for each thread's work only if it makes up for the missing threads", async () => {
    const defines = { EACH: 1, UNUSED: 1 };
    expect(await found({ defines })).toEqual(["EACH constants coarsen workgroup"]);
    // With this `n`, half of the threads do nothing, and either define would seem to stand in for them.
    expect(await found({ defines, args: [N / 2, "x", "y"] })).toEqual(["constants coarsen workgroup"]);
  });

  it.skipIf(!has("clang"))("finds such a define's default in C", async () => {
    const source = `#include "scoria.h"\n#ifndef RUN\n#define RUN 1\n#endif
      void copy(int n, int *x, int *y) { for (int i = spv_id() * RUN; i < (spv_id() + 1) * RUN; i++) y[i] = x[i]; }`;
    expect(await found({ kernel: folder.write("run.c", source) })).toEqual([
      "RUN constants coarsen workgroup",
    ]);
  });

  it.skipIf(!has("glslangValidator"))("varies only a shader's workgroup, where it allows that", async () => {
    const shader = (size, index) => ({
      kernel: folder.write(
        "k.comp",
        `#version 450\nlayout(${size}) in; layout(binding = 0) buffer Y { uint y[]; };
        void main() { y[gl_GlobalInvocationID.x] = ${index}.x; }`,
      ),
      args: undefined,
      workgroup: [64],
      bindings: { "0:0": "y" },
    });
    expect((await found(shader("local_size_x_id = 0", "gl_GlobalInvocationID")))[0]).toBe("workgroup");
    expect((await found(shader("local_size_x_id = 0", "gl_WorkGroupID")))[0]).toBe("");
    await expect(
      api.tune(experiment(shader("local_size_x = 64", "gl_GlobalInvocationID"))),
    ).rejects.toMatchObject({
      diagnostics: [
        {
          message: "there is nothing to tune",
          details: [expect.stringMatching(/local_size_x_id/), expect.anything()],
        },
      ],
    });
  });
});

describe("Tune with no axes", () => {
  it.each(["llvmpipe", "swiftshader"])("searches on %s, and its edits keep the output", async (device) => {
    const buffers = {
      ...BUFFERS,
      y: { like: "x", expect: { values: Array.from({ length: N }, (_, at) => at + 1) } },
    };
    const step = { threads: { of: "x" }, args: [{ length: "x" }, "x", "y"] };
    const document = experiment(step, { buffers, sweep: [parseAxis("size=64,128")] });
    const { sweep, best } = await api.tune(document, { budget, device });
    const labels = sweep.points.map(({ label }) => label);
    expect(labels.slice(0, 2)).toEqual(["current settings", "constants on"]);
    expect(labels.join()).toMatch(/coarsen 4.*workgroup 256/);
    expect(new Set(sweep.points.map(elementsOf))).toEqual(new Set([N]));
    expect(sweep).toMatchObject({ isSearch: true, pointCount: labels.length });
    expect(best.label).toBe(sweep.points.findLast(({ heat }) => heat?.tookLead)?.label ?? labels[0]);
    expect(best.race.outputs).toBe("same");

    const text = best.edits.reduce((soFar, { path, value }) => setValue(soFar, path, value), document.text);
    expect(JSON.parse(text).steps[0]).toMatchObject(step);
    await api.profile({ ...document, text }, { budget, device, explain: false });
    expect(await engine.takeTurn((job) => job.device(device).takeValidationMessages())).toEqual([]);
  });

  it("notices a change that a later step hides", async () => {
    const sized = kernel("sized", { ...AS_CUDA, value: "(call $group_size.x)" });
    const hiding = kernel("hiding", {
      imports: ["local_id.x"],
      value: "(i32.eq (i32.load (local.get $at)) (i32.sub (i32.const -1) (call $local_id.x)))",
    });
    const n = { value: N, constant: true };
    const steps = [
      { kernel: sized, args: [n, "x", "y"] },
      { kernel: hiding, args: [n, "y", "z"] },
    ];
    // "z" is all zeros, so a third step gives Tune an output that it trusts.
    const buffers = { ...BUFFERS, z: { like: "x" }, w: { like: "x" } };
    const document = experiment([...steps, { args: [n, "x", "w"] }], { buffers });
    const { sweep } = await api.tune(document, { budget });
    const first = sweep.dimensions.findIndex(({ label }) => label.includes("workgroup"));
    const resized = sweep.points.filter(({ at }) => at[first] !== sweep.points[0].at[first]);
    expect(new Set(resized.map(({ status }) => status))).toEqual(new Set(["wrong"]));
  });

  it("keeps every digit of a long integer that it makes a constant", () => {
    const document = experiment({ args: [7777, "x", "y"] });
    const text = document.text.replace("7777", "11400714819323198485");
    const { edits } = applySettings(openExperiment({ ...document, text }).experiment, [
      parseAxis("constants=on"),
    ]);
    const edited = edits.reduce((soFar, { path, value }) => setValue(soFar, path, value), text);
    expect(JSON.parse(edited).steps[0].args[0]).toEqual({ value: "11400714819323198485", constant: true });
  });

  it("notices a workgroup that changes the output, and goes on after a stop", async () => {
    const sized = kernel("sized", { ...AS_CUDA, value: "(call $group_size.x)" });
    const document = experiment({ kernel: sized, args: [{ value: N, constant: true }, "x", "y"] });
    let before;
    onEvent = (_, { points }) => points.length === 2 && (before = points) && engine.stop();
    await expect(api.tune(document, { budget })).rejects.toMatchObject({ failure: "cancelled" });
    onEvent = () => {};
    expect(await api.unfinishedSweep(document.path)).toBe("search");

    const { sweep, best } = await api.tune(document, { budget, resume: true });
    expect(sweep.points.slice(0, 2)).toEqual(before);
    const resized = sweep.points.filter(({ label }) => label.includes("workgroup"));
    expect(new Set(resized.map(({ status }) => status))).toEqual(new Set(["wrong"]));
    expect(best.label).not.toContain("workgroup");
  });
});

describe("a define that changes the thread count", () => {
  it("is one problem when a size falls as it rises, with one rate and a column for the size", async () => {
    const axes = [parseAxis("define.EACH=1,4"), { ...parseAxis(`+size=${N},${N / 4}`), buffers: [] }];
    const { sweep, best } = await api.tune(experiment({}), { budget, axes });
    expect(sweep.points.map(elementsOf)).toEqual([N, N]);
    expect(toCsv({ sweep })).toMatch(/^EACH,size,status.*\n1,1024,measured.*\n4,256,measured/);
    expect(best.edits.filter(({ path }) => path.includes("args"))).toEqual([]);
  });

  it("is found among the axes", async () => {
    const axes = ["define.EACH=4", "define.UNUSED=2"].map(parseAxis);
    const { best } = await api.tune(experiment({}), { budget, axes });
    expect(best.label).toBe("EACH 4 for each thread, UNUSED 2");
    expect(best.edits).toContainEqual({ path: ["steps", 0, "threads"], value: [N / 4] });
  });
});
