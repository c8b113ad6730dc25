import fc from "fast-check";
import { parse } from "jsonc-parser";
import { describe, expect, test } from "vitest";
import { excerpt, insertItem, renameKey, setValue, swapItems } from "../../src/experiment/json-edit.ts";

const FILE = `{
  // Inputs
  "buffers": {
    "x": { "type": "f32", /* small */ "length": 4 }, // read
    "y": { "type": "f32", "length": 4 } // written
  },
  "steps": [
    { "kernel": "a.wat", "threads": [4] },
    { "kernel": "b.wat" /* last */ },
  ]
}`;

describe("an edit changes only its own text", () => {
  test.each([
    ["a value", ["steps", 0, "threads"], [8, 8], '"threads": [4]', '"threads": [8, 8]'],
    ["a new property", ["steps", 0, "floats"], "fast", "[4] }", '[4], "floats": "fast" }'],
    ["missing parents", ["steps", 0, "defines", "N"], 2, "[4] }", '[4], "defines": { "N": 2 } }'],
    [
      "a new line",
      ["buffers", "z"],
      { type: "u8" },
      " // written",
      ', // written\n    "z": { "type": "u8" }',
    ],
    ["after a trailing comma", ["steps", 2], { kernel: "c" }, "*/ },", '*/ },\n    { "kernel": "c" },'],
    ["an object, inside", ["buffers", "x"], { type: "u8", length: 4 }, '"f32", /*', '"u8", /*'],
    ["removing the last property", ["steps", 0, "threads"], undefined, ', "threads": [4]', ""],
    ["removing the first property", ["steps", 0, "kernel"], undefined, '"kernel": "a.wat", ', ""],
    ["removing a line", ["steps", 0], undefined, '    { "kernel": "a.wat", "threads": [4] },\n', ""],
  ])("%s", (_, path, value, before, after) => {
    expect(setValue(FILE, path, value)).toBe(FILE.replace(before, after));
  });

  test("buffers and steps start on lines of their own", () => {
    const edited = setValue('{\n  "steps": []\n}', ["steps", 0], { kernel: "a" });
    expect(edited).toBe('{\n  "steps": [\n    { "kernel": "a" }\n  ]\n}');
  });

  test("renaming, swapping and copying keep the comments inside", () => {
    expect(renameKey(FILE, ["buffers", "x"], 'a"b')).toBe(FILE.replace('"x"', '"a\\"b"'));
    expect(swapItems(FILE, ["steps"], 0)).toContain('/* last */ },\n    { "kernel": "a.wat"');
    const copied = insertItem(FILE, ["steps"], 0, excerpt(FILE, ["steps", 1]));
    expect(copied).toContain('[\n    { "kernel": "b.wat" /* last */ },\n    { "kernel": "a.wat"');
  });
});

test("any edit of any layout gives the right value, and keeps every comment beside it", () => {
  const key = fc.constantFrom("a", "b", "c", "d");
  const gaps = fc.infiniteStream(
    fc.constantFrom("", " ", "\n  ", " /* kept */ ", " // kept\n", "\n// kept,\n"),
  );
  const entries = fc.dictionary(key, fc.nat(9), { noNullPrototype: true });
  const edits = fc.array(fc.tuple(key, fc.option(fc.nat(9), { nil: undefined, freq: 2 })), { maxLength: 6 });
  const property = fc.property(entries, gaps, fc.boolean(), edits, (object, stream, trailing, changes) => {
    const gap = () => stream.next().value;
    const items = Object.entries(object).map(([name, value]) => `${gap()}"${name}": ${value}${gap()}`);
    let text = `{ "o": {${items.join(",")}${trailing && items.length ? "," : ""}${gap()}} }`;
    const comments = text.split("kept").length;
    for (const [name, value] of changes) text = setValue(text, ["o", name], value);

    const errors = [];
    expect(parse(text, errors, { allowTrailingComma: true }).o).toEqual({
      ...object,
      ...Object.fromEntries(changes),
    });
    expect(errors).toEqual([]);
    expect(text.split("kept").length).toBe(comments);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
