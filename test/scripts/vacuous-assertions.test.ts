import { Linter } from "eslint";
import { expect, test } from "vitest";
import { VACUOUS_ASSERTIONS } from "../../scripts/lint/vacuous-assertions.js";

const rules = { "no-restricted-syntax": ["error", ...VACUOUS_ASSERTIONS] };
const complaints = (code: string) => new Linter().verify(code, { rules }).map(({ message }) => message);

test.each([
  ["expect(a).toMatchObject({ b: /c/ })", "RegExp"],
  ["await expect(a).rejects.toMatchObject([{ b: [new RegExp(c)] }])", "RegExp"],
  ["expect(a).toMatchObject({})", "matches anything"],
  ["expect(a).toMatchObject({ b: {} })", "matches anything"],
  ["expect(a).rejects.toThrow()", "Await"],
  ["expect.poll(a).not.toBe(1)", "Await"],
  ["fc.assert(fc.asyncProperty(a, b))", "Await"],
  ["expect(a === b)", "no matcher"],
])("the linter refuses %s", (code, reason) => {
  expect(complaints(code)).toEqual([expect.stringContaining(reason)]);
});

test.each([
  "expect(f({ a: /b/, c: {} })).toMatchObject({ d: expect.stringMatching(/e/), f: [] })",
  "await expect(a).rejects.toThrow(/b/)",
])("the linter allows %s", (code) => {
  expect(complaints(code)).toEqual([]);
});
