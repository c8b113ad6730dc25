import { expect, it } from "vitest";
import { setValue } from "../../src/experiment/json-edit.ts";
import { parseExperiment } from "../../src/experiment/parse.ts";
import { swapData } from "../../src/experiment/swap-data.ts";

const data = { type: "rgba8", file: "new.png" };

function swap(buffers: object, step: object, before: number[], names: string[] = []) {
  const original = { version: 1, buffers, steps: [{ kernel: "k.c", ...step }] };
  const parameterName = (_, index) => names[index];
  const edits = swapData(original, { name: "a", data, before, after: [30, 50], parameterName });
  const text = edits.reduce(
    (edited, [path, value]) => setValue(edited, path, value),
    JSON.stringify(original),
  );
  const { experiment, problems } = parseExperiment(text);
  expect(problems).toEqual([]);
  return { ...experiment.buffers, ...experiment.steps[0] };
}

const square = { type: "rgba8", shape: [16, 16] };

it("links the numbers that went with the old picture, by their parameters' names", () => {
  const buffers = { a: { ...square, init: { fill: 1 } }, b: square, bins: { type: "u32", length: 16 } };
  const step = { threads: [16, 16], args: [16, 16, 16, 256] };
  expect(swap(buffers, step, [16, 16], ["rows", "gain", "width", "n"])).toEqual({
    a: data,
    b: { type: "rgba8", like: "a" },
    bins: buffers.bins,
    kernel: "k.c",
    threads: { of: "a" },
    args: [{ height: "a" }, 16, { width: "a" }, { length: "a" }],
  });
  expect(swap(buffers, step, [16, 16]).args).toEqual([{ width: "a" }, { height: "a" }, 16, { length: "a" }]);
});

it("keeps threads that were flat in one row, and leaves other threads alone", () => {
  expect(swap({ a: square }, { threads: [256] }, [16, 16]).threads).toEqual([1500]);
  expect(swap({ a: square, b: square }, { threads: [64], args: [16] }, [16, 16])).toMatchObject({
    b: square,
    threads: [64],
    args: [16],
  });
});

it("makes the file's buffer the one that others are like, unless that one has data of its own", () => {
  const step = { threads: { of: "b" } };
  expect(swap({ a: { like: "b" }, b: square }, step, [16, 16])).toMatchObject({ a: data, b: { like: "a" } });
  const b = { type: "rgba8", file: "old.png" };
  expect(swap({ a: { like: "b" }, b }, step, [16, 16])).toMatchObject({ a: { ...data, like: "b" }, b });
});

it("removes the expectations that were for the old data, unless the file has only moved", () => {
  const checked = { ...square, expect: { file: "right.png" } };
  const buffers = (file) => ({ a: { ...checked, file }, b: checked, apart: checked });
  const expecting = (file, before) =>
    Object.entries(swap(buffers(file), { threads: [64], args: ["a", "b"] }, before))
      .filter(([, value]) => value.expect)
      .map(([name]) => name);
  expect(expecting("old.png", [30, 50])).toEqual(["apart"]);
  expect(expecting("before/new.png", [16, 16])).toEqual(["apart"]);
  expect(expecting("before/new.png", [30, 50])).toEqual(["a", "b", "apart"]);
  expect(expecting(undefined, [16, 16])).toEqual(["a", "b", "apart"]);
});
