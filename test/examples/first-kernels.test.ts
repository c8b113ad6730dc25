import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { Folder } from "../support/folder.ts";
import { describeEachEngine, expectClean } from "./runner.ts";

const folder = new Folder();
afterAll(() => folder.remove());

/** Saves the files that a page tells its reader to save. */
function follow(language) {
  const page = readFileSync(join(PACKAGE_ROOT, "docs", `first-kernel-${language}.md`), "utf8");
  const blocks = [...page.matchAll(/Save\s+this\s+as\s+`(.+?)`:\s+```\w+\n([^]*?)```/g)];
  const experiments = blocks
    .map(([, name, text]) => folder.write(`${language}/${name}`, text))
    .filter((path) => path.endsWith(".json"));
  return { language, experiments, trapLine: Number(/on\s+line\s+(\d+)\./.exec(page)[1]) };
}

const PAGES = ["wat", "c", "rust", "assemblyscript"].map(follow);

describeEachEngine("the first-kernel pages", (run) => {
  it.each(PAGES)(
    "$language gives the values, and then the trap, that it promises",
    async ({ language, experiments, trapLine }) => {
      expect(experiments).toHaveLength(2);
      for (const path of experiments) {
        const outcome = await run(path, { races: true });
        expectClean(outcome);
        expect(outcome.expectations).toMatchObject([{ ok: true }]);
      }
      const tooMany = readFileSync(experiments[0], "utf8").replace('"threads": [4]', '"threads": [5]');
      const kind = language === "rust" ? "unreachable" : "buffer-out-of-bounds";
      expect((await run(experiments[0], {}, tooMany)).traps).toMatchObject([
        { kind, file: expect.stringContaining("saxpy."), line: trapLine, invocation: 4, count: 1 },
      ]);
    },
  );
});
