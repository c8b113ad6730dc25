import { expect, test } from "vitest";
import { setValue } from "../../src/experiment/json-edit.ts";
import { parseExperiment } from "../../src/experiment/parse.ts";
import { fingerprintsOf, stripComments } from "../../src/renderer/state/project/fingerprint.ts";
import { SCALE_EXPERIMENT } from "../window/support/kernels.ts";

function outdatedBy(edited) {
  const [before, after] = [SCALE_EXPERIMENT, edited].map((text) =>
    fingerprintsOf(parseExperiment(text).experiment, String),
  );
  return Object.keys(before).filter((kind) => before[kind] !== after[kind]);
}

const ALL = ["timing", "run", "sweep"];

test.each([
  [["title"], "Scaled", []],
  [["description"], "Scales", []],
  [["show"], "x", []],
  [["steps", 0, "name"], "first", []],
  [["steps", 0, "floats"], "device", []],
  [["steps", 0, "workgroup"], [64], []],
  [["steps", 0, "args", 1], { value: 2, range: [0, 9], step: 1 }, []],
  [["sweep"], [{ vary: "checks", values: [true, false] }], ["sweep"]],
  [["tolerance"], { ulp: 2 }, ["run", "sweep"]],
  [["buffers", "y", "expect"], { values: [1] }, ["run", "sweep"]],
  [["steps", 0, "args", 1], 3, ALL],
  [["steps", 0, "args", 1], { value: 2, constant: true }, ALL],
  [["steps", 0, "result"], "x", ALL],
  [["steps", 0, "workgroup"], [32], ALL],
  [["steps", 0, "kernel"], "other.wat", ALL],
  [["buffers", "x", "init", "range", 1], 2, ALL],
  [["buffers", "x", "memory"], { usage: "upload" }, ALL],
])("setting %j to %j outdates %j", (path, value, kinds) => {
  expect(outdatedBy(setValue(SCALE_EXPERIMENT, path, value))).toEqual(kinds);
});

test("layout outdates nothing, and renaming a buffer only the run that shows its name", () => {
  expect(outdatedBy(JSON.stringify(parseExperiment(SCALE_EXPERIMENT).experiment))).toEqual([]);
  expect(outdatedBy(SCALE_EXPERIMENT.replaceAll('"x"', '"z"'))).toEqual(["run"]);
});

test.each([
  ["k.c", "  a = b; // why\n/* one\ntwo */ c  = d;\n", "a=b;\n\nc=d;"],
  ["k.c", `puts("a  // b"); f('"'); // "c`, `puts("a  // b");f('"');`],
  ["k.c", "a/**/b - -c", "a b- -c"],
  ["k.c", "#define F (x)", "#define F (x)"],
  ["k.wat", '(data "a;;b") ;; why\n(; how ;) (i32.const  -1 )', '(data "a;;b")\n(i32.const -1)'],
])("comments are stripped from %s: %j", (path, source, code) => {
  expect(stripComments(path, source)).toBe(code);
});
