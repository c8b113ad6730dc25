import { expect, test } from "vitest";
import { guessParameters, matchParameters } from "../../src/protocol/match-parameters.ts";

/** "*src" is a pointer, ".gain" a float, "width" an integer, and "_" an integer with no name. */
const parameters = (list) =>
  list.split(" ").map((word) => ({
    name: word === "_" ? undefined : word.replace(/^[*.]/, ""),
    pointer: word.startsWith("*"),
    type: word.startsWith(".") ? "f32" : "i32",
  }));
const NEW = undefined;

test.each([
  ["added", "*src *dst width height .gain", "*src *dst edge width height .gain", [0, 1, NEW, 2, 3, 4]],
  ["removed", "*src width height .gain", "*src height .gain", [0, 2, 3]],
  ["reordered", "*src *dst width height", "*dst *src height width", [1, 0, 3, 2]],
  ["renamed", "*src width height", "*input w h", [0, 1, 2]],
  ["renamed and added elsewhere", "*src width .gain", "n *src w .gain", [NEW, 0, 1, 2]],
  ["renamed beside a new one of another type", "width .gain", "width edge .strength", [0, NEW, 1]],
  ["renamed beside a new one of its type", "width .gain", "width .bias .strength", [0, NEW, NEW]],
  ["removed, and added elsewhere", "width *src", "*src count", [1, NEW]],
  ["changed from a float to a pointer", "width .gain", "width *gain", [0, NEW]],
  ["added with no names", "_ _", "_ _ _", [0, 1, NEW]],
])("a parameter is %s", (_, before, after, sources) => {
  expect(matchParameters(parameters(before), parameters(after))).toEqual(sources);
});

test("where only the arguments are known, buffers go by name and numbers keep their order", () => {
  const after = parameters("*dst *mask *src width height");
  const before = guessParameters(["src", "dst", 320, { value: 200 }], after);
  expect(matchParameters(before, after)).toEqual([1, NEW, 0, 2, 3]);
});
