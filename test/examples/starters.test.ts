import { readdirSync, readFileSync } from "node:fs";
import { decode, encode } from "fast-png";
import { afterAll, expect, it } from "vitest";
import { starterFiles } from "../../src/main/engine/files/starters.ts";
import { findMissingCompilers } from "../../src/main/toolchain/list-tools.ts";
import { isShaderLanguage } from "../../src/protocol/source.ts";
import { STARTER_EXTENSIONS, STARTER_LANGUAGES } from "../../src/protocol/starters.ts";
import { scoria } from "../support/command.ts";
import { MANIFESTS } from "../support/drivers.ts";
import { Folder } from "../support/folder.ts";
import { describeEachEngine, expectClean } from "./runner.ts";

const folder = new Folder();
afterAll(() => folder.remove());
const missing = await findMissingCompilers();

/** Its sides fit no workgroup. */
const [WIDTH, HEIGHT] = [21, 13];
const PIXELS = Uint8Array.from({ length: 4 * WIDTH * HEIGHT }, (_, at) =>
  at % 4 === 3 ? 255 : (at * at) % 251,
);

function blurred(at) {
  const [x, y] = [(at >> 2) % WIDTH, Math.floor((at >> 2) / WIDTH)];
  const near = (index, size) => Math.max(0, Math.min(size - 1, index));
  let sum = 0;
  for (let dy = -2; dy <= 2; dy++)
    for (let dx = -2; dx <= 2; dx++)
      sum += PIXELS[4 * (near(y + dy, HEIGHT) * WIDTH + near(x + dx, WIDTH)) + (at % 4)];
  return sum / 25;
}

const worstError = (actual, expected) =>
  Math.max(...Array.from(actual, (value, at) => Math.abs(value - expected(at))));

const CHECKS = {
  map({ output }) {
    expect(output.byteLength).toBe(4096);
    expect(worstError(new Float32Array(output), (at) => 2 * (at / 128 - 4) ** 2)).toBe(0);
  },
  filter({ output }) {
    expect(output.byteLength).toBe(PIXELS.length);
    expect(worstError(new Uint8Array(output), blurred)).toBeLessThan(1);
  },
  reduce({ input, total }) {
    expect(new Float32Array(total)[0]).toBeCloseTo(
      new Float32Array(input).reduce((sum, x) => sum + x),
      1,
    );
  },
  simulate({ particles }, start) {
    const state = Array.from(new Float32Array(start.particles));
    for (let frame = 0; frame < 60; frame++) {
      for (let at = 0; at < state.length; at++) {
        if (at % 4 > 1) continue;
        state[at + 2] += (400 * (Math.max(-1, Math.min(1, state[at])) - state[at]) - 3 * (at % 4)) * 0.01;
        state[at] += state[at + 2] * 0.01;
      }
    }
    expect(worstError(new Float32Array(particles), (at) => state[at])).toBeLessThan(0.001);
  },
};

describeEachEngine("the starting points", (run, driver) => {
  for (const [row, language] of STARTER_LANGUAGES.entries()) {
    // To halve the time, each driver takes two kernels of each language, and each kind in four languages.
    const turn = Object.keys(MANIFESTS).indexOf(driver);
    const starts = Object.keys(CHECKS).filter((_, column) => (row + column) % 2 === turn);
    it.skipIf(missing[language]).each(starts)(`%s in ${language} verifies, and is right`, async (start) => {
      const files = await starterFiles(start, language, start + STARTER_EXTENSIONS[language]);
      const path = files.map(({ name, bytes }) => folder.write(`${language}/${name}`, bytes)).at(-1);
      folder.write(`${language}/filter-input.png`, encode({ width: WIDTH, height: HEIGHT, data: PIXELS }));
      const before = start === "simulate" ? (await run(path, { frames: 0 })).contents : undefined;
      const outcome = await run(path, { verify: true, races: !isShaderLanguage(language) });
      // The engine sees one driver, so a shader has no second device to be checked on.
      expectClean({
        ...outcome,
        diagnostics: outcome.diagnostics.filter(({ message }) => !/second device/.test(message)),
      });
      CHECKS[start](outcome.contents, before);
    });
  }
});

it("scoria new writes what it says, and never overwrites", async () => {
  const options = { cwd: folder.path("own") };
  folder.write("own/taken.scoria.json", "mine");
  const made = await scoria(["new", "deep/my blur.wat", "--start", "filter"], options);
  expect(made).toMatchObject({
    code: 0,
    stderr: "",
    stdout: expect.stringContaining('run "deep/my blur.scoria.json"'),
  });
  expect(readdirSync(folder.path("own/deep")).sort()).toEqual([
    "my blur-input.png",
    "my blur.scoria.json",
    "my blur.wat",
  ]);
  expect(decode(readFileSync(folder.path("own/deep/my blur-input.png"))).width).toBe(320);

  for (const [words, message] of [
    [["taken.c"], "taken.scoria.json: this file exists already"],
    [["blur"], "with one of .c .cpp"],
    [["blur.wasm"], "not the name of a kernel's source file"],
    [["blur.c", "--start", "sort"], "map, filter, reduce, simulate"],
  ])
    expect(await scoria(["new", ...words], options)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  expect(
    readdirSync(options.cwd)
      .filter((name) => name !== ".state")
      .sort(),
  ).toEqual(["deep", "taken.scoria.json"]);
  expect(folder.text("own/taken.scoria.json")).toBe("mine");

  const lacking = await scoria(["new", "k.comp.glsl"], {
    ...options,
    env: { SCORIA_GLSLANG: "no-such-glslang" },
  });
  expect(lacking).toMatchObject({ code: 0, stderr: expect.stringContaining("need glslang") });
  expect(folder.text("own/k.scoria.json")).toContain('"k.comp.glsl"');
});
