import { expect, test } from "vitest";
import { contentsSchema, type ContentsSpec } from "../../../src/experiment/data/schema.ts";
import { npyFile, pngFile, readFully, safetensorsFile, sample } from "./helpers.ts";

const POINT = { type: { struct: "double x, y;" } };
const FLOATS = Float32Array.of(1, 2);

/** The buffers that result from adding each key that a help text spells out. */
function follow(help: string, spec: Partial<ContentsSpec>) {
  return [...help.matchAll(/"\w+": (\{[^}]*\}|\[[^\]]*\]|"[^"]*"|\d+)/g)].map(([keys]) => {
    const added = JSON.parse(`{${keys}}`);
    const table = added.table && { table: { ...spec.table, ...added.table } };
    return contentsSchema.parse({ type: "f64", ...spec, ...added, ...table });
  });
}

// Each row has the values that each offer in the help must give, in order.
// prettier-ignore
test.each<[name: string, data: string | Uint8Array, spec: Partial<ContentsSpec>, message: string, ...offers: number[][]]>([
  ["a.csv", 'y\n1.5\n""\n3.5\n', {}, "warning: row 3 has only empty cells", [1.5, NaN, 3.5], [1.5, 3.5]],
  ["a.csv", "y\n1.5\n\n3.5\n", {}, "warning: row 3 has only empty cells", [1.5, NaN, 3.5], [1.5, 3.5]],
  ["a.csv", "x;y\n;\n1;2\n;\n", {}, "warning: rows 2, 4 have", [NaN, NaN, 1, 2, NaN, NaN], [1, 2]],
  ["a.tsv", "y\tx\n2\t1\n\t\n4\t3\n", POINT, "warning: row 3 has", [1, 2, NaN, NaN, 3, 4], [1, 2, 3, 4]],
  ["a.csv", "1,2\n,\n5,6\n", { type: "i32" }, "warning: row 2 has", [1, 2, 0, 0, 5, 6], [1, 2, 5, 6]],
  ["a.csv", "x,y\n1,\n3,4\n", {}, 'error: row 2, column 2 ("y"): the cell is empty', [1, NaN, 3, 4]],
  ["a.csv", ",x,y\n0,,\n1,3,4\n", {}, 'error: row 2, column 2 ("x"): the cell is empty', [NaN, NaN, 3, 4]],
  ["a.csv", "x,y\n1,2\n3\n5,6\n", {}, "error: row 3 has 1 values", [1, 2, 3, NaN, 5, 6]],
  ["a.txt", "x y\nNA NA\n1 #N/A\n3 4\n", {}, 'error: row 2, column 1 ("x"): "NA"', [NaN, NaN, 1, NaN, 3, 4]],
  ["a.csv", "x,y\n1,\n3,\n", {}, 'warning: left out "y"', [1, 3]],
  ["a.csv", "x,notes,y\n1,,2\n3,,4\n", {}, 'error: row 2, column 2 ("notes")', [1, NaN, 2, 3, NaN, 4], [1, 2, 3, 4]],
  ["a.csv", "name,x\n,1\nNA,2\n", {}, 'error: row 2, column 1 ("name")', [NaN, 1, NaN, 2], [1, 2]],
  ["a.csv", "a,b\n1,2\nNA,null\n#N/A,\n3\n", {}, 'error: row 3, column 1 ("a")', [1, 2, NaN, NaN, NaN, NaN, 3, NaN]],
  ["a.csv", "a,b\n1,NA\n#N/A,4\n2,3\n", {}, 'error: row 2, column 2 ("b")', [1, NaN, NaN, 4, 2, 3]],
  ["a.csv", "mass\n1,5\nNA\n2,5\n", {}, 'error: row 3, column 1 ("mass")', [1.5, NaN, 2.5]],
  ["a.txt", "1 2 3\n4 5\n", {}, "error: row 2 has 2 values", [1, 2, 3, 4, 5]],
  ["a.txt", "1 2 3 4\n5 6\n", POINT, "error: row 2 has 2 values", [1, 2, 3, 4, 5, 6]],
  ["a.txt", "2\n1 2\n3 4\n", {}, "error: row 2 has 2 values", [1, 2, 3, 4]],
  ["a.csv", "0,1\n1.5,2.5\n", {}, "warning: row 1 (0, 1) was read as data", [1.5, 2.5], [0, 1, 1.5, 2.5]],
  ["a.csv", "index,x\n0,1.5\n1,2.5\n", {}, "warning: column 1 was read as data", [1.5, 2.5], [0, 1.5, 1, 2.5]],
  ["a.csv", "user_id,x\n7,1.5\n3,2.5\n", {}, "warning: column 1 was read as data", [1.5, 2.5], [7, 1.5, 3, 2.5]],
  ["a.txt", '"1" 1.5\n"3" 2.5\n', {}, "warning: column 1 was read as data", [1.5, 2.5], [1, 1.5, 3, 2.5]],
  ["a.csv", ",x\n0.5,1\n1.5,2\n", {}, "warning: left out column 1", [0.5, 1, 1.5, 2]],
  ["a.csv", "x,day,y\n1,2024-01-01,2\n", {}, 'warning: left out "day"', [1, 2]],
  ["a.csv", "1.5,run1,2.5\n3.5,run2,4.5\n", {}, 'error: row 1, column 2: "run1"', [1.5, 2.5, 3.5, 4.5]],
  ["a.csv", "Made by me\nt,1st\n1,2\n3,4\n", { table: { columns: [1, 5] } }, "error: row", [1, 2, 3, 4]],
  ["a.csv", "Title\nt,1,2\n1,2,3\n4,5,6\n", {}, 'error: row 2, column 1: "t"', [1, 2, 3, 4, 5, 6]],
  ["a.csv", "x,y,z\n1,bad\n4,5,6\n", {}, "warning: row 2 holds a number", [4, 5, 6]],
  ["a.csv", "lat,lon\n1,2\n", POINT, 'warning: the file has no "x", "y"', [1, 2]],
  ["a.csv", "y,east\n2,1\n", POINT, 'warning: the file has no "x", so order decides: x takes "east"', [1, 2]],
  ["a.txt", "# pos_y pos_x\n2 1\n", POINT, 'warning: the file has no "x", "y", so similar names decide: x takes "pos_x"', [1, 2]],
  ["a.csv", "id,centreY,centreX\n7,2,1\n", POINT, 'warning: the file has no "x", "y", so similar names decide', [1, 2]],
  ["a.csv", "# id,t,lon,lat\n1,2,3,4\n", POINT, 'warning: the file has no "x", "y", so its names were not used', [1, 2, 3, 4]],
  ["a.csv", "x1,y1,x2,y2\n1,2,3,4\n", POINT, "warning: the file has no", [1, 2, 3, 4]],
  ["a.csv", "1,5\n2,25\n", {}, "error: row 1", [1, 5, 2, 25], [1.5, 2.25]],
  ["a.tsv", "1\t1,234\n", {}, "error: row 1: the mark", [1, 1234], [1, 1.234]],
  ["a.ndjson", '{"y": 2, "x": 1}\n{"y": 4, "x": 3}\n', POINT, "error: .ndjson is not", [1, 2, 3, 4]],
  ["a.json", "[1, null]", {}, "error: line 1, column 5", [1, NaN]],
  ["a.json", '[{"x": 1, "y": 2}, {"x": 3}]', {}, "error: line 1", [1, 2, 3, NaN]],
  ["a.json", '[{"x": 1}, {"x": 3, "y": 4}]', {}, "error: line 1", [1, 3]],
  ["a.json", '[{"name": "a", "x": 1}]', {}, 'warning: left out "name"', [1]],
  ["a.json", '[{"b": 1, "a": 2}]', POINT, "warning: the file has no", [1, 2]],
  ["a.json", '{"a": [1], "b": [2]}', {}, "error: the file holds several lists", [1]],
  ["a.json", '{"x":{"a":1,"b":3},"y":{"a":2,"b":4}}', {}, 'warning: "x", "y" were read', [1, 2, 3, 4]],
  ["a.npz", sample("two.npz"), {}, 'error: the file holds several arrays: "a", "b"', [0, 1, 2, 3, 4, 5]],
  ["a.safetensors", safetensorsFile({ bias: ["F32", [2], FLOATS], "fc.weight": ["I8", [1], Int8Array.of(-7)] }),
    { array: "weight" }, 'error: there is no array "weight"', [-7]],
  ["a.dat", Buffer.from(FLOATS.buffer), { type: "f32" }, "warning: the file is not text", [1, 2]],
  ["a.exr", sample("depth.exr"), { type: "rgba8" }, "error: the picture holds floats", [0, 1.5, 3, 4.5, 6, 7.5]],
  ["a.npy", npyFile("'|u1'", "(2, 8)", new Uint8Array(16)), { type: "rgba8" }, "warning: the array's shape",
    Array(16).fill([0, 0, 0, 255]).flat()],
  ["a.png", pngFile(2, 1, [8, 3], [0, 1, 0], { PLTE: [9, 9, 9, 5, 5, 5] }), {}, "warning: the picture has a palette", [5, 9]],
])("the help for case %# works when it is followed", async (name, data, spec, message, ...offers) => {
  const told = await readFully(name, data, spec).then(
    ({ warnings }) => ({ severity: "warning", ...warnings[0] }),
    (error) => ({ severity: "error", message: error.message, help: error.help }),
  );
  expect(`${told.severity}: ${told.message}`).toContain(message);
  const outcomes = await Promise.all(follow(told.help, spec).map((each) => readFully(name, data, each)));
  expect(outcomes).toMatchObject(offers.map((values) => ({ values, warnings: [] })));
});

test("a file of another name is read as the format that the help offers", async () => {
  const { help } = await readFully("a.out", "1234567\n").catch((error) => error);
  const [text, raw] = follow(help, { type: "u32" });
  expect((await readFully("a.out", "1234567\n", text)).values).toEqual([1234567]);
  expect((await readFully("a.out", "1234567\n", raw)).values).toEqual([0x34333231, 0x0a373635]);
});

test.each([
  "1 2\n\n3 4\n",
  "1\n\n2\n\n3\n\n4\n",
  "x\n1\n2\n\n\n",
  "Title,\n,\nx,y\n1,2\n,\n,\n",
  "0,1,2\n3,4,5\n",
])("%j needs no warning", async (data) => expect((await readFully("a.csv", data)).warnings).toEqual([]));

test("a row of totals is pointed out even where its label is not read, and # leaves it out", async () => {
  const table = (mark: string) => `id,x,y\n1,1,2\n2,3,4\n${mark}Summe,4,6\n`;
  expect((await readFully("a.csv", table(""), POINT)).warnings).toMatchObject([
    { help: expect.stringContaining("with #") },
  ]);
  expect(await readFully("a.csv", table("#"), POINT)).toMatchObject({ values: [1, 2, 3, 4], warnings: [] });
});
