import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import which from "which";
import { PACKAGE_ROOT } from "../../../src/main/base/locations.ts";
import { FIXTURES, useStateFolder } from "../profile/support.ts";

const folder = useStateFolder();
cpSync(FIXTURES, folder, { recursive: true });
const read = (name) => readFileSync(join(folder, name), "utf8");

function bench(...args) {
  const command = [
    join(PACKAGE_ROOT, "bin/scoria.js"),
    "bench",
    ...args,
    "--min-time",
    "0.01",
    "--max-time",
    "0.3",
  ];
  return spawnSync(process.execPath, command, { cwd: folder, encoding: "utf8" });
}

test("prints each step's median as JSON, exports, and fails on a slowdown against that baseline", () => {
  const { status, stdout } = bench(
    "saxpy.scoria.json",
    "--json",
    "--csv",
    "a.csv",
    "--trace",
    "a.json",
    "--charts",
    "png",
  );
  expect(status).toBe(0);
  const { medianNs, work } = JSON.parse(stdout).steps[0];
  expect(work.floatOperations).toBe(32768);
  expect(read("a.csv")).toContain(`,${medianNs},`);
  expect(JSON.parse(read("a.json")).traceEvents.map(({ cat }) => cat)).toContain("dispatch");
  expect(readdirSync(join(folder, "png"))).toEqual(["roofline.png", "samples-1.png", "timeline.png"]);
  expect(new Set(decode(readFileSync(join(folder, "png/roofline.png"))).data).size).toBeGreaterThan(20);

  // No amount of noise reaches these factors.
  const against = (factor) => {
    const scaled = JSON.parse(stdout, (key, value) =>
      /^(median|low|high|min)Ns$/.test(key) ? value * factor : value,
    );
    writeFileSync(join(folder, "baseline.json"), JSON.stringify(scaled));
    return bench("saxpy.scoria.json", "--no-explain", "--baseline", "baseline.json");
  };
  expect(against(1e-4)).toMatchObject({ status: 1, stderr: "scoria: slower than the baseline: saxpy\n" });
  expect(against(1e4)).toMatchObject({ status: 0, stdout: expect.stringMatching(/faster\n$/) });
  expect(JSON.parse(bench("saxpy.scoria.json", "--history", "--json").stdout).entries).toHaveLength(3);
});

test.skipIf(!which.sync("clang", { nothrow: true }))(
  "fails a sweep that has a wrong variant, and writes a tuned one into the file",
  () => {
    const tiles = (...sides) => [
      "--vary",
      `define.TILE=${sides}`,
      "--vary",
      `+workgroup=${sides.map((side) => `${side}x${side}`)}`,
    ];
    expect(bench("matmul.scoria.json", ...tiles(16))).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/wrong +"c" differs/),
    });
    const before = read("matmul.scoria.json");
    const { best, applied } = JSON.parse(
      bench("matmul.scoria.json", ...tiles(8), "--apply", "--json").stdout,
    );
    expect(applied).toBe(best.race.comparison.verdict === "faster");
    const tuned = before
      .replace('"workgroup": [1, 1]', '"workgroup": [8, 8]')
      .replace('"TILE": 1', '"TILE": 8');
    expect(read("matmul.scoria.json")).toBe(applied ? tuned : before);
  },
);

test("races another experiment", () => {
  writeFileSync(join(folder, "other.scoria.json"), read("saxpy.scoria.json"));
  const { status, stdout } = bench(
    "saxpy.scoria.json",
    "--against",
    "other.scoria.json",
    "--against",
    "checks=off",
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /Verdict on other\.scoria\.json, checks off: .+ \(99% interval .+× (faster|slower)\)[^]*Their outputs agree/,
  );
});

test.each([
  [["--baseline", "missing.json"], "missing.json: no such file"],
  [["--sweep"], "nothing to vary"],
  [["--vary", "tile=8"], "is not a setting"],
  [["--against", "floats=fast,exact"], "one challenger"],
  [["--tune", "--history"], "cannot be used with"],
])("refuses %j with exit code 2", (args, message) => {
  expect(bench("saxpy.scoria.json", ...args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
