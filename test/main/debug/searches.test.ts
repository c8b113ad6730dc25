import { afterAll, describe, expect, test } from "vitest";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { runOpenExperiment } from "../../../src/main/engine/run/run-experiment.ts";
import { scoria } from "../../support/command.ts";
import { DebugRig, IN_AND_OUT, shown } from "./rig.ts";

const rig = new DebugRig();
const { api } = rig;
afterAll(() => rig.dispose());

const at = rig.kernel(
  "kernels.c",
  `#include <math.h>
#include <scoria.h>
#include <stdatomic.h>
#include <string.h>
void grow(const float *in, float *out) {
  uint32_t i = spv_id();
  float old = out[i]; // @old
  out[i] = -1; // @dead
  out[i] = old + in[i]; // @grow
}
void copy(const float *in, float *out) {
  if (spv_id() == 5) memcpy(out, in + 8, 32); // @copy
}
void tally(_Atomic int *count) {
  int before = atomic_fetch_add(count, 1); // @tally
  int expected = -1;
  atomic_compare_exchange_strong(count, &expected, 0);
}
void root(const float *in, float *out) {
  uint32_t i = spv_id();
  float x = 10 - in[i];
  float safe = x < 0 ? 0 : sqrtf(x); // @safe
  struct { int whole; float part; } split = {x / 4, safe}; // @split
  if (i % 2) {
    int odd = i * 3; // @odd
  }
  out[i] = sqrtf(x + 2) + 1 / (x - 3); // @root
}
void shift(float *out, int run) {
  out[spv_id() + run] = 1; // @shift
}
void maths(const float *in, float *out) {
  out[spv_id()] = logf(5 - in[spv_id()]) + powf(-8, 0.5f * (spv_id() == 3)); // @maths
}
void race(float *out) {
  out[spv_id() / 2] = 1; // @race
}
void forever(float *out) {
  for (uint32_t turn = 0;; turn++)
    *(volatile float *)out = turn; // @forever
}
void overflow(float *out, int most) {
  out[spv_id()] = most + 1 > most;
}`,
);
rig.folder.write(
  "double.comp",
  `#version 450
layout(local_size_x = 8) in;
layout(binding = 0) buffer Out { float values[]; };
void main() { values[gl_GlobalInvocationID.x] = 2 * values[gl_GlobalInvocationID.x] + 1; }`,
);
const step = (entry: string, more: object = {}) => ({
  kernel: "kernels.c",
  entry,
  args: ["in", "out"],
  ...more,
});
const shader = { kernel: "double.comp", bindings: { "0:0": "out" } };
const run = (document, options) =>
  rig.engine.takeTurn((job) => runOpenExperiment(job, openExperiment(document), options));

describe.each(["llvmpipe", "swiftshader"])("on %s", (device) => {
  const document = rig.document(IN_AND_OUT, shader, step("grow", { repeat: 2 }), step("copy"));

  test("who wrote this lists every write, and each leads to its own moment", async () => {
    const { initial, writes } = await api.whoWrote(document, { buffer: "out", index: 3 }, { device });
    expect([
      initial,
      ...writes.map((write) => [write.step, write.iteration, write.invocation, write.line, write.value]),
    ]).toEqual([
      "0",
      [0, 0, undefined, undefined, 1],
      [1, 0, 3, at("dead"), -1],
      [1, 0, 3, at("grow"), 4],
      [1, 1, 3, at("dead"), -1],
      [1, 1, 3, at("grow"), 7],
      [2, 0, 5, at("copy"), 11],
    ]);
    const { iteration, stop } = await api.debugStart(document, writes[3].start, { device });
    expect([iteration, stop.reason, stop.line, stop.message, shown(stop).old]).toEqual([
      1,
      "write",
      at("dead"),
      "wrote out[3] = -1",
      "4",
    ]);
    // The last step may write the buffer, but does not write this element.
    const last = await api.debugStart(document, { kind: "element", buffer: "out", index: 12 }, { device });
    expect(last).toMatchObject({
      step: 1,
      iteration: 1,
      stop: { invocation: 12, message: "wrote out[12] = 25" },
    });
  });
});

test("a write that depends on earlier invocations is debugged after them", async () => {
  const document = rig.document({ count: { type: "i32", length: 1 } }, step("tally", { args: ["count"] }));
  const { writes } = await api.whoWrote(document, { buffer: "count", index: 0 });
  expect(writes.map(({ invocation, value, line }) => [invocation, value, line])).toEqual(
    Array.from({ length: 16 }, (_, index) => [index, index + 1, at("tally")]),
  );
  const { stop, notes } = await api.debugStart(document, writes[11].start);
  expect([stop.message, notes[0].message]).toEqual([
    "wrote count[0] = 12",
    expect.stringContaining("earlier"),
  ]);
  expect(shown((await rig.moves("over"))[0]).before).toBe("11");
});

test("the first NaN is not one that is passed on, or that only the optimised build computes", async () => {
  const buffers = { ...IN_AND_OUT, out: { type: "f32", length: 16, init: { fill: "NaN" } } };
  const document = rig.document(buffers, step("grow"), shader, step("root"));
  const { origin, notes } = await api.findNonFinite(document, "nan");
  expect(origin).toMatchObject({ step: 2, invocation: 13, line: at("root"), message: "sqrt(-1) made a NaN" });
  expect(notes).toMatchObject([{ step: 1, message: expect.stringContaining("shader") }]);
  const { stop } = await api.debugStart(document, origin.start);
  expect([stop.reason, stop.line, shown(stop).x]).toEqual(["nan", at("root"), "-3"]);
  expect((await api.debugStart(document, { kind: "infinity" })).stop).toMatchObject({
    invocation: 7,
    message: "1 / 0 made an infinity",
  });
  expect(await api.findNonFinite(rig.document(buffers, step("grow")), "nan")).toEqual({ notes: [] });
});

test("a function of the maths library counts as one operation", async () => {
  const document = rig.document(IN_AND_OUT, step("maths"));
  const found = await Promise.all(["nan", "infinity"].map((kind) => api.findNonFinite(document, kind)));
  expect(found.map(({ origin }) => origin)).toMatchObject([
    { invocation: 3, line: at("maths"), message: "pow(-8, 0.5) made a NaN" },
    { invocation: 5, line: at("maths"), message: "log(0) made a negative infinity" },
  ]);
});

test("a watch gives a buffer in the grid's shape", async () => {
  const document = rig.document(IN_AND_OUT, step("root", { threads: [8, 2], workgroup: [4, 2] }));
  async function watch(expression: string, mark: string, Numbers, when?) {
    const { buffer, absent } = await api.watchGrid(document, { step: 0, line: at(mark), expression, when });
    const { bytes } = await rig.engine.devices.home.inspect({
      kind: "rows",
      view: buffer,
      start: 0,
      count: 3,
    });
    return [buffer.type, buffer.shape, absent, [...new Numbers(bytes.slice().buffer)]];
  }
  expect(await watch("x", "safe", Float32Array)).toEqual(["f32", [2, 8], 0, [10, 9, 8]]);
  expect(await watch("odd", "odd", Float64Array)).toEqual(["f64", [2, 8], 8, [NaN, 3, NaN]]);
  const [type, , , words] = await watch("split", "split", Int32Array);
  expect([type, words[2], words[3]]).toEqual([{ struct: "whole: i32, part: f32" }, 2, 0x40400000]);
  await expect(watch("safe", "safe", Float32Array, "before")).rejects.toThrow("not yet set");
});

test("a trap, a race and a failed expectation each say where to start", async () => {
  const traps = rig.document(IN_AND_OUT, step("shift", { repeat: 2, args: ["out", { counter: [0, 1] }] }));
  const trapped = await api.debugStart(traps, (await run(traps, {})).diagnostics[0].debug[0]);
  expect(trapped).toMatchObject({
    iteration: 1,
    stop: { reason: "trap", invocation: 15, line: at("shift") },
  });
  expect(trapped.stop.message).toBe('write past the end of buffer "out": element 16 of 16');

  const races = rig.document(IN_AND_OUT, step("race", { args: ["out"] }));
  const expecting = rig.document(
    { ...IN_AND_OUT, out: { ...IN_AND_OUT.out, expect: { values: Array(16).fill(0) } } },
    step("grow"),
  );
  const wrong = await api.debugStart(expecting, (await run(expecting, {})).diagnostics[0].debug[0]);
  expect(wrong.stop).toMatchObject({ invocation: 1, message: "wrote out[1] = 1" });
  const { diagnostics } = await run(races, { races: true });
  const starts = diagnostics.find(({ message }) => message.includes("data race")).debug;
  for (const start of starts)
    expect((await api.debugStart(races, start)).stop).toMatchObject({
      invocation: start.invocation,
      line: at("race"),
    });
  expect(new Set(starts.map(({ invocation }) => invocation)).size).toBe(2);
});

test("a debug build that differs from the optimised one says so", async () => {
  await api.debugStart(rig.document(IN_AND_OUT, step("overflow", { args: ["out", 2 ** 31 - 1] })), {
    kind: "invocation",
    step: 0,
    invocation: 2,
  });
  expect(await api.debugCompare()).toEqual({
    differs: true,
    message: expect.stringContaining("out[2] is 0, and 1 when optimised"),
  });
});

test("an endless loop can be paused or stopped, and the session goes on", async () => {
  await api.debugStart(rig.document(IN_AND_OUT, step("forever", { args: ["out"] })), {
    kind: "invocation",
    step: 0,
    invocation: 0,
  });
  const third = await api.debugMove({
    kind: "continue",
    breakpoints: [{ line: at("forever"), condition: "turn == 3" }],
  });
  const [stopped] = await Promise.all([
    api.debugMove({ kind: "end" }).catch(({ failure }) => failure),
    rig.engine.stop(),
  ]);
  expect([stopped, await rig.evaluate("turn", "out[0]")]).toEqual(["cancelled", ["3", "2"]]);
  const [paused] = await Promise.all([api.debugMove({ kind: "continue" }), api.debugPause()]);
  expect([paused.reason, paused.time > third.time]).toEqual(["paused", true]);
  await api.debugClose();
  await expect(api.debugMove({ kind: "into" })).rejects.toThrow("nothing is being debugged");
});

test("what cannot be debugged is refused with its cause", async () => {
  const document = rig.document(IN_AND_OUT, shader, step("copy"));
  const from = (start: object) =>
    api.debugStart(document, { kind: "invocation", step: 1, invocation: 0, ...start });
  await expect(from({ step: 0 })).rejects.toThrow(/step 1 .* WebAssembly on the CPU, and a shader has none/);
  await expect(from({ step: 2 })).rejects.toThrow("there is no step 3");
  await expect(from({ iteration: 1 })).rejects.toThrow("has no run 2");
  await expect(from({ invocation: 16 })).rejects.toThrow("there is no invocation 16");
  await expect(from({ at: { line: 999 } })).rejects.toThrow("no code on this line or after it");
  await expect(from({ kind: "trap" })).resolves.toMatchObject({
    stop: { message: expect.stringContaining("does not trap") },
  });
  await expect(from({ kind: "element", buffer: "in", index: 0 })).rejects.toThrow("no step writes in[0]");
  await expect(api.whoWrote(document, { buffer: "oot", index: 0 })).rejects.toThrow('did you mean "out"');
  await expect(api.whoWrote(document, { buffer: "out", index: 16 })).rejects.toThrow("has no element 16");
});

test("scoria debug gives the same answers", async () => {
  rig.folder.write("both.scoria.json", rig.document(IN_AND_OUT, step("grow"), step("root")).text);
  const debug = (...words: string[]) =>
    scoria(["debug", "both.scoria.json", ...words], {
      cwd: rig.folder.root,
      env: { SCORIA_STATE: process.env.SCORIA_STATE },
    });
  const json = async (...words: string[]) => JSON.parse((await debug(...words, "--json")).stdout);
  const file = rig.folder.path("kernels.c");
  const { stops } = await json("--step", "2", "--invocation", "6", "--line", String(at("split")));
  expect(stops.map(({ line, variables }) => ({ line, variables }))).toEqual([
    { line: at("split"), variables: { i: 6, x: 4, safe: 2 } },
  ]);
  expect((await json("--who", "out:14")).writes).toMatchObject([
    { step: 0, invocation: 14, file, line: at("dead"), value: -1 },
    { step: 0, value: 14 },
    { step: 1, line: at("root"), value: "NaN" },
  ]);
  expect((await json("--first-nan")).nan).toMatchObject({ step: 1, invocation: 13, file, line: at("root") });
  expect((await debug("--invocation", "4")).stdout).toMatch(
    /on the CPU[^]*out\[i\] = old \+ in\[i\];.* out\[4\] = 4\n/,
  );
  expect(await debug("--who", "out:1", "--first-nan")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("cannot be used with"),
  });
});
