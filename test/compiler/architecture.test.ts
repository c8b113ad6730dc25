import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { STAGES } from "../../src/compiler/compile.ts";

const PAGE = readFileSync(new URL("../../docs/architecture.md", import.meta.url), "utf8");

/** The first column of the table whose first heading is `heading`. */
function firstColumn(heading: string) {
  const table = PAGE.split("\n\n").find((paragraph) => paragraph.startsWith(`| ${heading} `))!;
  const rows = table.trim().split("\n").slice(2);
  return rows.map((row) => row.split("|")[1].trim().replaceAll("`", ""));
}

test("the architecture page names every stage, in order", () => {
  expect(firstColumn("Stage")).toEqual(STAGES);
});
