// lavapipe gives all of an invocation's loops one budget of turns, and ends them silently once it is spent.
// So a shader gets a new entry function, which calls the old one and then tries a short loop of its own.
import { LOOP_PROBE_TURNS } from "../../compiler/host/dispatch-plan.ts";
import { LoopControl } from "../../compiler/spirv/format/numbers.ts";
import type { AssemblyLine } from "./assembler.ts";
import type { ModuleEdit } from "./module-edit.ts";

/** The first words of the report. The last stays zero, which the driver's optimiser cannot know. */
const [STARTED, FINISHED, CUT, ZERO] = [0, 1, 2, 3];
export const LOOP_CHECK_WORDS = 4;

/** An endless loop makes the check unreachable, so a report that was never written also counts as a cut. */
export function wasLoopCut(report: Uint32Array): boolean {
  return report[CUT] !== 0 || report[FINISHED] === 0;
}

/** Adds the check to a module that has its `report`. The shader's own code is left as it is. */
export function addLoopCheck(edit: ModuleEdit): void {
  const main = edit.instructions.find(({ result }) => result === edit.main)!;
  const [uint, bool] = [edit.uint, edit.type("TypeBool")];
  for (const [name, value] of Object.entries({
    zero: 0,
    one: 1,
    STARTED,
    FINISHED,
    CUT,
    ZERO,
    LOOP_PROBE_TURNS,
  }))
    edit.declarations.push(["Constant", uint, name, value]);
  edit.main = "checkedMain";
  edit.functions.push(
    ["Function", main.type, "checkedMain", 0, main.operands[1]!],
    ["Label", "start"],
    ["AccessChain", "WordPointer", "zeroWord", "report", "zero", "ZERO"],
    ["Load", uint, "hiddenZero", "zeroWord"],
    ["IAdd", uint, "wanted", "hiddenZero", "LOOP_PROBE_TURNS"],

    // lavapipe also runs the spare lanes of a row that does not fill its vectors. Inside a branch they load
    // zeros, so they may never leave a loop, and would spend the others' budget. Only a lane that reads back
    // a raised flag is real. The hidden zero keeps the branch and the load from being folded.
    ["IEqual", bool, "always", "hiddenZero", "zero"],
    ["SelectionMerge", "ran", 0],
    ["BranchConditional", "always", "test", "ran"],
    ["Label", "test"],
    ...raise(edit, "STARTED"),
    ["IAdd", uint, "startedIndex", "hiddenZero", "STARTED"],
    ["AccessChain", "WordPointer", "startedWord", "report", "zero", "startedIndex"],
    ["Load", uint, "started", "startedWord"],
    ["INotEqual", bool, "isReal", "started", "zero"],
    ["SelectionMerge", "called", 0],
    ["BranchConditional", "isReal", "call", "called"],
    ["Label", "call"],
    ["FunctionCall", main.type, "nothing", main.result],
    ["Branch", "called"],
    ["Label", "called"],
    ["Branch", "ran"],
    ["Label", "ran"],
    ["Branch", "loop"],

    // turn = 0; do turn++; while (turn < wanted);
    ["Label", "loop"],
    ["Phi", uint, "turn", "zero", "ran", "next", "loop"],
    ["IAdd", uint, "next", "turn", "one"],
    ["ULessThan", bool, "again", "next", "wanted"],
    ["LoopMerge", "looped", "loop", LoopControl.DontUnroll],
    ["BranchConditional", "again", "loop", "looped"],

    ["Label", "looped"],
    ["IEqual", bool, "finished", "next", "wanted"],
    ["Select", uint, "outcome", "finished", "FINISHED", "CUT"],
    ...raise(edit, "outcome"),
    ["Return"],
    ["FunctionEnd"],
  );
}

/** Sets a word of the report to 1. It is written only while it is 0, so threads do not fight over its cache line. */
function raise(edit: ModuleEdit, index: string): AssemblyLine[] {
  const own = (name: string): string => `${index}.${name}`;
  return [
    ["AccessChain", "WordPointer", own("word"), "report", "zero", index],
    ["Load", edit.uint, own("old"), own("word")],
    ["IEqual", edit.type("TypeBool"), own("isLow"), own("old"), "zero"],
    ["SelectionMerge", own("end"), 0],
    ["BranchConditional", own("isLow"), own("write"), own("end")],
    ["Label", own("write")],
    ["Store", own("word"), "one"],
    ["Branch", own("end")],
    ["Label", own("end")],
  ];
}
