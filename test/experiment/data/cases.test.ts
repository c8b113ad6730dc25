import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { parseExperiment } from "../../../src/experiment/parse.ts";
import { loadBuffer } from "../../../src/main/inspect/load.ts";
import { PACKAGE_ROOT } from "../../../src/main/base/locations.ts";
import { valuesOf } from "./helpers.ts";

const pathOf = (name: string) =>
  fileURLToPath(new URL(`../../fixtures/data-files/${name}.scoria.json`, import.meta.url));
const parse = (name: string) => parseExperiment(readFileSync(pathOf(name), "utf8"));

async function load(name: string, buffer = "x") {
  const spec = parse(name).experiment!.buffers[buffer]!;
  return valuesOf(await loadBuffer({ ...spec, file: join(dirname(pathOf(name)), spec.file!) }), spec.type);
}

const POINTS = [1.5, 2.5, 3.5, 4.5];

test.each([
  ["bf16-npy/bf16", "w", [1, -2.5, 3]],
  ["bf16-npy/u16", "w", [0x3f80, 0xc020, 0x4040]],
  ["legacy-heading/cp1251", "x", [2.5]],
  ["legacy-heading/gbk", "x", [2.5]],
  ["other-formats/dat", "x", [0, 1, 2, 3]],
  ["other-formats/npz", "x", [0, 1, 2, 3]],
  ["other-formats/safetensors", "x", [0, 1, 2, 3]],
  ["other-formats/jpg", "x", Array(64).fill([128, 128, 128, 255]).flat()],
  ["palette-png/e", "x", [0, 1, 2, 1]],
  ["pandas-index/e", "filtered", [1.5, 2.5, 5.5, 6.5]],
  ["pandas-index/e", "sorted", [5.5, 6.5, 3.5, 4.5, 1.5, 2.5]],
  ["pandas-index/e", "sliced", [3.5, 4.5, 5.5, 6.5]],
  ["pandas-index/e", "r", POINTS],
  ["rgb-npy/e", "x", [0, 1, 2, 255, 3, 4, 5, 255, 6, 7, 8, 255, 9, 10, 11, 255]],
  ["struct-headings/e", "extra", POINTS],
  ["struct-headings/e", "savetxt", POINTS],
  ["struct-headings/e", "units", POINTS],
  ["struct-headings/e", "vector", [1, 2, 3, 40]],
  ["text-column-advice/e", "x", POINTS],
])("%s gives the right %s", async (name, buffer, values) => expect(await load(name, buffer)).toEqual(values));

test.each([
  ["missing-value-refused/e", 'row 3, column 2 ("y"): the cell is empty', '"missing": "NaN"'],
  ["missing-value-refused/advice", 'row 3, column 2 ("y"): the cell is empty', '"missing": "NaN"'],
  ["text-column-advice/advice", '"run1" is not a number', '"columns": [1, 2]'],
])("%s is refused", (name, message, help) =>
  expect(load(name)).rejects.toMatchObject({
    message: expect.stringContaining(message),
    help: expect.stringContaining(help),
  }),
);

test("the built library runs them, and reports each doubt at the buffer's file", async () => {
  const { runExperiment } = await import(join(PACKAGE_ROOT, "out", "main", "index.js"));
  for (const name of ["expect-nested-values/k", "bf16-npy/bf16"])
    expect(await runExperiment(pathOf(name))).toMatchObject({ ok: true, expectations: [{ ok: true }] });
  const warning = (line: number, text: string) => ({
    severity: "warning",
    line,
    message: expect.stringContaining(text),
  });
  expect(await runExperiment(pathOf("missing-values-dropped/e"))).toMatchObject({
    ok: true,
    diagnostics: [
      warning(6, 'buffer "column": column.csv: row 3'),
      warning(10, 'buffer "row": row.csv: row 3'),
    ],
  });
  expect((await runExperiment(pathOf("pandas-numeric-heading/e"))).diagnostics).toMatchObject([
    warning(6, "row 1 (0, 1)"),
  ]);
});

test("a number in quotes is told to lose them", () => {
  expect(parse("version-as-text/e").problems).toMatchObject([
    { message: "version must be the number 1, without quotes", help: undefined },
  ]);
  const { problems } = parseExperiment(
    '{ "version": 1, "buffers": { "x": { "type": "u8", "length": "4" } }, "steps": [] }',
  );
  expect(problems[0]!.message).toBe("buffers.x.length must be a number, without quotes");
});
