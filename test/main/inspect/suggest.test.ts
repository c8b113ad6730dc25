import { afterAll, expect, it } from "vitest";
import { collectBytes } from "../../../src/experiment/data/contents.ts";
import { layoutOf } from "../../../src/experiment/data/element-type.ts";
import { NUMBER_FORMATS, viewOf } from "../../../src/experiment/data/number-types.ts";
import { isDataFile } from "../../../src/main/engine/queries/open-data.ts";
import { loadBuffer, suggestBuffer } from "../../../src/main/inspect/load.ts";
import { Folder } from "../../support/folder.ts";

const folder = new Folder();
afterAll(() => folder.remove());

/** The type that is suggested for a file, and the headings and the last row that it then gives. */
async function open(name: string, text: string) {
  const file = folder.write(name, text);
  const { shape: _shape, ...suggested } = await suggestBuffer(file);
  const contents = await loadBuffer({ ...suggested, file });
  const { stride, fields } = layoutOf(suggested.type);
  const last = viewOf(collectBytes(contents).subarray(-stride));
  const values = fields.map(({ type, offset }) => NUMBER_FORMATS[type].read(last, offset));
  return [suggested.type.struct ?? suggested.type, contents.columns, values];
}

it.each([
  ["t,x,y\n0,1,2\n3,4,5\n", "float t, x, y;", ["t", "x", "y"], [3, 4, 5]],
  [
    "Größe (m);int;2 nd\n1,5;2;3\n2,5;4;5\n",
    "float Gro_e_m, int_, _2_nd;",
    ["Größe (m)", "int", "2 nd"],
    [2.5, 4, 5],
  ],
  ["温度,湿度\n1,2\n3,4\n", "float column1, column2;", ["温度", "湿度"], [3, 4]],
  [",a,kind,b\n0,1,cat,NA\n1,3,dog,\n", "float a, b;", ["a", "b"], [3, NaN]],
  ["a,ticket,b\n1,17,2\n3,A/5,4\n5,PC,6\n", "float a, b;", ["a", "b"], [5, 6]],
  [
    "at,id,v\n1700000000.5,16777217,1\n1700000001.5,16777219,2\n",
    "double at; int id; float v;",
    ["at", "id", "v"],
    [1700000001.5, 16777219, 2],
  ],
  ["a,a\n1,2\n3,4\n", "f32", ["a", "a"], [4]],
  ["weight\n1\n2\n", "f32", ["weight"], [2]],
  ["1 2\n3 4\n", "f32", ["", ""], [4]],
])("keeps the columns of %j", async (text, ...expected) => {
  expect(await open("t.csv", text)).toEqual(expected);
});

it("keeps the keys of JSON records", async () => {
  const text = '[{ "x": 1, "name": "a", "y": 2 }, { "y": 4, "name": "b", "x": 3 }]';
  expect(await open("t.json", text)).toEqual(["float x, y;", ["x", "y"], [3, 4]]);
});

it("reports a slip in a column of numbers, and does not leave the column out", async () => {
  await expect(open("t.csv", "a,b\n1,2\n3,4o\n5,6\n")).rejects.toThrow(/row 3.*"4o"/);
});

it.each([
  ["a.json", "[1, 2]", true],
  ["a.json", '{ "version": 3, "x": [1, 2] }', true],
  ["a.json", '{ "version": 1, "buffers": {}, "steps": [', false],
  ["a.scoria.json", "[1, 2]", false],
  ["a.PNG", "", true],
  ["a.c", "", false],
])("tells whether %s with %j is data", async (name, text, isData) => {
  expect(await isDataFile(folder.write(name, text))).toBe(isData);
});
