/**
 * Lets a function stop at a barrier and go on later, since Node has no stack switching. The idea is
 * Asyncify's: to wait, every caller saves its locals and returns; to resume, each is called again,
 * restores them, and skips ahead to the call that it was in. Only functions that can wait are rewritten.
 */
import type { ValueType, WasmFunction, WasmInstruction } from "../../../compiler/wasm/module.ts";
import { CONTROL } from "../model/layout.ts";
import { Assembler } from "./assembler.ts";
import { type FunctionWriter, loadControl } from "./context.ts";
import { layOutFrame } from "./frames.ts";
import { makeCall, prepareCall, writeInstruction } from "./instructions.ts";
import { liveInstructions, opensBlock } from "./operand-stack.ts";

/** A call at which an invocation can wait. The saved frame ends with this call's number, to say where to resume. */
export interface Suspension {
  /** The call's byte offset in the module. */
  readonly offset: number;
  readonly frameBytes: number;
  /** The loops around it, outermost first, and where the frame holds each one's iteration count. */
  readonly loops: readonly { readonly offset: number; readonly turnsAt: number }[];
}

/** A call that can wait, or a block with one inside: where a resumed function may skip to. */
interface Landing {
  readonly instruction: WasmInstruction;
  /** The number of the first such call in it. */
  readonly firstCall: number;
}

/** The inside of a function, a block, a loop, or one arm of an `if`. */
interface Arm {
  readonly opening?: WasmInstruction;
  /** The landings not yet reached. Each ends an added block, so that a resumed function can branch to it. */
  readonly ahead: Landing[];
  /** For a loop, the local that counts its iterations. */
  readonly turns?: number;
}

const FUNCTION_START = -1;
const SUSPENDED = loadControl(CONTROL.suspended);

export function writeResumable(
  writer: FunctionWriter,
  source: WasmFunction,
  waits: (instruction: WasmInstruction) => boolean,
  increments: ReadonlyMap<number, string> | undefined,
): void {
  const { module, suspensions, typeIndex } = writer.context;
  const landings = findLandings(writer, source, waits);
  /** The number of the call to skip to, or 0 while running. */
  const resumeAt = writer.newLocal("i32");
  const arms: Arm[] = [];
  const calls: { offset: number; loops: Arm[] }[] = [];

  /** Empties the operand stack into locals while `between` runs, so that a branch may land there. */
  function aroundEmptyStack(stack: readonly ValueType[], between: string): void {
    const locals = stack.map((type) => writer.newLocal(type));
    for (const local of locals.toReversed()) writer.emit(`local.set ${local}`);
    writer.emit(between);
    for (const local of locals) writer.emit(`local.get ${local}`);
  }

  function enter(index: number, opening?: WasmInstruction, turns?: number): void {
    const ahead = landings.get(index) ?? [];
    arms.push({ opening, ahead, turns });
    if (ahead.length === 0) return;
    const skips = ahead.map(
      ({ firstCall }, depth) => `local.get ${resumeAt} i32.const ${firstCall} i32.ge_u br_if ${depth}`,
    );
    aroundEmptyStack(
      opening?.blockType?.params ?? [],
      `${"block ".repeat(ahead.length)} ${skips.reverse().join(" ")}`,
    );
    if (turns !== undefined) writer.emit(`local.get ${turns} i32.const 1 i32.add local.set ${turns}`);
  }

  const depthOf = (label: number): number =>
    arms.slice(-1 - label).reduce((depth, { ahead }) => depth + ahead.length, label);

  writer.emit(`block block ${typeIndex({ params: [], results: source.type.results })}`);
  enter(FUNCTION_START);
  for (const { instruction, index, stack } of liveInstructions(module, source)) {
    const { name, offset, labels } = instruction;
    const { ahead } = arms.at(-1)!;
    const lands = ahead[0]?.instruction === instruction;
    const turns = lands && name === "loop" ? writer.newLocal("i32") : undefined;
    writer.emit(increments?.get(index) ?? "");
    if (turns !== undefined) writer.emit(`i32.const 0 local.set ${turns}`);
    // Resuming skips this, and so reaches the same callee even if the table has changed since.
    if (waits(instruction)) writer.emit(prepareCall(instruction));
    if (lands) {
      ahead.shift();
      aroundEmptyStack(stack, "end");
    }

    if (waits(instruction)) {
      const number =
        suspensions.length + calls.push({ offset, loops: arms.filter((arm) => arm.turns !== undefined) });
      // A tail call would leave no frame to resume.
      writer.emit(makeCall(writer.context, { ...instruction, name: name.replace("return_", "") }));
      writer.emit(`
        i32.const ${number} local.set ${resumeAt} ${SUSPENDED} br_if ${depthOf(arms.length - 1) + 1}
        i32.const 0 local.set ${resumeAt} ${name.startsWith("return_") ? "return" : ""}`);
    } else if (name === "br" || name === "br_if") writer.emit(`${name} ${depthOf(instruction.index)}`);
    else if (labels) writer.emit(`br_table ${labels.length - 1} ${labels.map(depthOf).join(" ")}`);
    else writeInstruction(writer, source.body!.instructions, index);

    if (opensBlock(instruction)) enter(index, instruction, turns);
    else if (name === "else") enter(index, arms.pop()!.opening);
    else if (name === "end") arms.pop();
  }

  const saved = [...[...writer.locals.keys()].filter((index) => index !== resumeAt), resumeAt];
  const frame = layOutFrame(
    writer,
    saved.map((index) => ({ scope: "local", index, type: writer.locals[index]! })),
  );
  writer.emit(`return end ${frame.push} ${writer.returnAnything()} end`);
  writer.body = new Assembler().code(`${SUSPENDED} if ${frame.pop} end`).raw(writer.body.bytes);
  for (const { offset, loops } of calls) {
    const places = loops.map(({ opening, turns }) => ({
      offset: opening!.offset,
      turnsAt: frame.offsets[saved.indexOf(turns!)]!,
    }));
    suspensions.push({ offset, frameBytes: frame.byteLength, loops: places });
  }
}

/** The landings of each arm, by the index of the instruction that the arm follows. */
function findLandings(
  { context }: FunctionWriter,
  source: WasmFunction,
  waits: (instruction: WasmInstruction) => boolean,
): Map<number, Landing[]> {
  const landings = new Map<number, Landing[]>();
  const open: { index: number; opening?: WasmInstruction }[] = [{ index: FUNCTION_START }];
  let firstCall = context.suspensions.length;
  for (const { instruction, index } of liveInstructions(context.module, source)) {
    if (opensBlock(instruction)) open.push({ index, opening: instruction });
    else if (instruction.name === "else") open.at(-1)!.index = index;
    else if (instruction.name === "end") open.pop();
    else if (waits(instruction)) {
      firstCall++;
      open.forEach((arm, depth) => {
        const inner = open[depth + 1]?.opening ?? instruction;
        const known = landings.get(arm.index) ?? [];
        if (known.at(-1)?.instruction !== inner) known.push({ instruction: inner, firstCall });
        landings.set(arm.index, known);
      });
    }
  }
  return landings;
}
