import { readFileSync } from "node:fs";
import fc from "fast-check";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { parseExperiment } from "../../src/experiment/parse.ts";
import { countFrames, kernelSteps } from "../../src/experiment/steps.ts";
import { damaged } from "./damage.ts";
import { withReplacement } from "./replace.ts";

const inputs = Number(process.env.SCORIA_FUZZ_INPUTS ?? 500);

const TEXT = readFileSync(new URL("../fixtures/version-1/everything.scoria.json", import.meta.url), "utf8");

test("a damaged experiment is accepted, or refused at a place in its text", () => {
  const character = fc.oneof(
    fc.nat(0xffff),
    fc.constantFrom(...[...'{}[]",:/*\\-.e09\n'].map((each) => each.charCodeAt(0))),
  );
  const texts = fc.oneof(
    damaged(
      Array.from(TEXT, (each) => each.charCodeAt(0)),
      character,
    ).map((codes) => String.fromCharCode(...codes)),
    withReplacement(parse(TEXT), fc.jsonValue({ maxDepth: 2 })).map((value) => JSON.stringify(value)),
  );
  const property = fc.property(texts, (text) => {
    const { experiment, problems } = parseExperiment(text);
    expect(experiment !== undefined || problems.length > 0).toBe(true);
    for (const { offset, line, message } of problems) {
      expect(offset <= text.length && line >= 1 && message.length > 0).toBe(true);
    }
    if (experiment) expect(countFrames(experiment) > 0).toBe(kernelSteps(experiment).length > 0);
  });
  fc.assert(property, { numRuns: inputs, seed: 1 });
});
