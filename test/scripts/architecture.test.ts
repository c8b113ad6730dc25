import { readFileSync, readdirSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { STAGES } from "../../src/compiler/compile.ts";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";

const PAGE = readFileSync(join(PACKAGE_ROOT, "docs", "architecture.md"), "utf8");

/** For each table, the names in code type in its first column: those of the heading, and then those of the rows. */
const TABLES = PAGE.split("\n\n")
  .filter((paragraph) => paragraph.startsWith("|"))
  .map((table) => {
    const [heading, , ...rows] = table
      .trim()
      .split("\n")
      .map((row) => row.split("|")[1].trim());
    return { heading, names: rows.flatMap((cell) => [...cell.matchAll(/`(.+?)`/g)].map(([, name]) => name)) };
  });

test("the architecture page names every stage, in order", () => {
  expect(TABLES.find(({ heading }) => heading === "Stage").names).toEqual(STAGES);
});

test("the architecture page names every folder of src/, and no other", () => {
  const listed = TABLES.flatMap(({ heading, names }) => {
    const parent = /^In `(.+)`$/.exec(heading)?.[1];
    return parent ? names.map((name) => parent + name) : [];
  });
  // A folder that holds only hidden files, or none, is not in the repository.
  const files = readdirSync(join(PACKAGE_ROOT, "src"), { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile() && !entry.name.startsWith("."),
  );
  const folders = files.map(
    ({ parentPath }) => `${relative(PACKAGE_ROOT, parentPath).replaceAll(sep, "/")}/`,
  );
  expect(listed.sort()).toEqual(
    [...new Set([...folders, "src/main/"])].filter((name) => name !== "src/").sort(),
  );
});
