// Runs the before-and-after cases in filetests/. A file is named for its pass in PASSES, and a case is:
//
//   === what the pass should do
//   options { "checks": false }       (optional: compile options, "threads", and "seen" for a profile)
//   the input IR                      (ir-text/kernel.ts describes the module around it)
//   ---
//   the expected IR without its dead values, or `unchanged`
//
// To fill in or update the expectations, run this and then read the diff:
//   npx vitest run test/compiler/filetests.test.ts --update
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Ranges } from "../../src/compiler/analysis/ranges.ts";
import { betOnAlignment } from "../../src/compiler/bets/stay-aligned.ts";
import { betOnFrame } from "../../src/compiler/bets/stay-in-frame.ts";
import { findLiveValues } from "../../src/compiler/ir/liveness.ts";
import { printFunction } from "../../src/compiler/ir/print.ts";
import { rewrite } from "../../src/compiler/ir/rewrite.ts";
import { verifyFunction } from "../../src/compiler/ir/verify.ts";
import { Notes } from "../../src/compiler/kernel/notes.ts";
import { combineAccesses } from "../../src/compiler/memory/combine-accesses.ts";
import { lowerMemory } from "../../src/compiler/memory/lower-memory.ts";
import { measure } from "../../src/compiler/memory/place-accesses.ts";
import { promote } from "../../src/compiler/memory/promote.ts";
import { resolvePointers } from "../../src/compiler/memory/resolve-pointers.ts";
import { clampAccesses } from "../../src/compiler/passes/clamp-accesses.ts";
import { flattenBranches } from "../../src/compiler/passes/flatten-branches.ts";
import { fuseProducts } from "../../src/compiler/passes/fuse-products.ts";
import { hideZeros } from "../../src/compiler/passes/hide-zeros.ts";
import { keepUnfused } from "../../src/compiler/passes/keep-unfused.ts";
import { lowerTraps } from "../../src/compiler/passes/lower-traps.ts";
import { narrow } from "../../src/compiler/passes/narrow.ts";
import { ReportSites } from "../../src/compiler/passes/report-sites.ts";
import { simplify } from "../../src/compiler/passes/simplify.ts";
import { allowSplitDispatch } from "../../src/compiler/passes/split-dispatch.ts";
import { splitWideIntegers } from "../../src/compiler/passes/split-i64.ts";
import { unroll, unrollInPart } from "../../src/compiler/passes/unroll.ts";
import { structure } from "../../src/compiler/structure/structure.ts";
import { parseKernel } from "./ir-text/kernel.ts";
import { allowPauses } from "../../src/compiler/passes/allow-pauses.ts";
import { splitVectors } from "../../src/compiler/passes/split-vectors.ts";
import { fuseAccesses } from "../../src/compiler/interpreter/fuse-accesses.ts";
import { betOnProfile } from "../../src/compiler/bets/stay-packed.ts";
import { packMemory } from "../../src/compiler/bets/packed-layout.ts";
import { coarsen } from "../../src/compiler/coarsen/coarsen.ts";
import { keepArraysInRegisters } from "../../src/compiler/memory/arrays-in-registers.ts";
import { hoistAccesses } from "../../src/compiler/memory/hoist-accesses.ts";
import { joinElements } from "../../src/compiler/memory/join-elements.ts";
import { mergeCounters } from "../../src/compiler/passes/merge-counters.ts";

const placed = (code, facts) => measure(code, facts, new Notes());

/** Each takes the code and its facts, and returns the new code. */
const PASSES = {
  builder: (code) => rewrite(code),
  simplify: (code) => simplify({ ...code, mayFoldFurther: true }),
  unroll,
  "unroll-in-part": unrollInPart,
  "merge-counters": mergeCounters,
  "arrays-in-registers": keepArraysInRegisters,
  coarsen: (code, facts) => coarsen(code, facts).code ?? code,
  "hoist-accesses": hoistAccesses,
  "join-elements": (code) => joinElements(code, new Ranges(code, false)),
  narrow: (code) => narrow(code, new Ranges(code, true)),
  promote: (code, facts) => promote(code, facts, []).code,
  "resolve-pointers": (code, facts) => resolvePointers(code, facts, new Notes()),
  "combine-accesses": combineAccesses,
  "stay-in-frame": (code, facts) => betOnFrame(placed(code, facts))?.code ?? code,
  "stay-aligned": (code, facts) => betOnAlignment(code, facts.request.guidance.profile),
  "stay-packed": (code, facts) => {
    const { profile } = facts.request.guidance;
    return betOnProfile(code, facts, profile, packMemory(profile, facts.image, facts.memory.end)).code;
  },
  "split-vectors": splitVectors,
  "fuse-accesses": fuseAccesses,
  "lower-memory": (code, facts) => lowerMemory(placed(code, facts), new Notes()),
  "allow-pauses": (code, facts) => allowPauses(code, facts.grid),
  "split-i64": splitWideIntegers,
  "lower-traps": (code, facts) => lowerTraps(code, facts, new ReportSites(code)),
  "clamp-accesses": (code, facts) => clampAccesses(code, facts.request.checks),
  "split-dispatch": allowSplitDispatch,
  "flatten-branches": flattenBranches,
  "hide-zeros": hideZeros,
  "fuse-products": fuseProducts,
  "keep-unfused": keepUnfused,
  structure: (code, facts) => structure(code, facts.request.target),
};

const FOLDER = join(import.meta.dirname, "filetests");

function printVerified(code, title: string) {
  expect(verifyFunction(code), title).toEqual([]);
  const live = findLiveValues(code);
  return printFunction(code, { shows: ({ id }) => live[id] === 1 });
}

/** The case, with the pass's result as its expectation. */
function runCase(pass, text: string) {
  const [given] = text.split(/^---$/m);
  const [, title, options = "{}", input] = /^=== (.*)\n(?:options (.*)\n)?([^]*)/.exec(given)!;
  const { code, facts } = parseKernel(input, JSON.parse(options));
  const before = printVerified(code, `the input of "${title}"`);
  const after = printVerified(pass(code, facts), `the result of "${title}"`);
  return `${given.trimEnd()}\n---\n${after === before ? "unchanged" : after}\n`;
}

test.each(Object.entries(PASSES))("%s", async (name, pass) => {
  const path = join(FOLDER, `${name}.ir`);
  const texts = readFileSync(path, "utf8").split(/^(?==== )/m);
  const cases = texts.map((text) => runCase(pass, text));
  await expect(cases.join("\n")).toMatchFileSnapshot(path);
  const outcomes = new Set(cases.map((text) => text.endsWith("\nunchanged\n")));
  expect(outcomes, "a pass needs a case that it changes, and one that it leaves").toEqual(
    new Set([true, false]),
  );
});

test("every file has a pass", () => {
  const files = Object.keys(PASSES).map((name) => `${name}.ir`);
  expect(readdirSync(FOLDER).sort()).toEqual(files.sort());
});
