// The C library's `printf` is thousands of instructions, and would make any kernel a large program. So where the effect
// of a call is certain, it becomes a call of an import that sends the raw values to the host. All other calls run the
// library's own code, which prints through `fd_write`. This knows wasi-libc, by the names in the name section.

import type { DataSegment, WasmFunction, WasmInstruction, WasmModule } from "../wasm/module.ts";
import { constantOperand, constantText } from "./constant-text.ts";
import { planFormat, type PrintStep, type StdioCall } from "./stdio-calls.ts";

interface Routine {
  readonly names: RegExp;
  readonly parameters: number;
  /** The library's version calls one of these, which tells it from a program's own function of that name. */
  readonly calls?: RegExp;
  /** The library's version only passes its arguments on. A program's own `iprintf` may do more. */
  readonly isWrapper?: boolean;
  readonly takesStream?: boolean;
  /** Absent when its last two parameters are a format and its arguments. */
  readonly steps?: readonly PrintStep[];
}

const STRING: PrintStep = { kind: "string", value: { parameter: 0 } };
const CHARACTER: PrintStep = { kind: "character", value: { parameter: 0 } };
const NEWLINE: PrintStep = { kind: "format", format: "\n", values: [] };
const FORMATTER = /^(__small_)?vfi?printf$/;
const PUTTER = /^(__overflow|do_putc)/;

const ROUTINES: readonly Routine[] = [
  { names: /^(i|v|__small_)?printf$/, parameters: 2, calls: FORMATTER, isWrapper: true },
  { names: /^(__small_)?fi?printf$/, parameters: 3, calls: FORMATTER, isWrapper: true, takesStream: true },
  { names: FORMATTER, parameters: 3, calls: /^printf_core/, takesStream: true },
  { names: /^puts$/, parameters: 1, calls: PUTTER, steps: [STRING, NEWLINE] },
  { names: /^putchar$/, parameters: 1, calls: PUTTER, steps: [CHARACTER] },
  { names: /^f?putc$/, parameters: 2, calls: PUTTER, takesStream: true, steps: [CHARACTER] },
  { names: /^fputs$/, parameters: 2, calls: /^fwrite$/, takesStream: true, steps: [STRING] },
  {
    names: /^fwrite$/,
    parameters: 4,
    calls: /^__(fwritex|towrite)$/,
    takesStream: true,
    steps: [{ kind: "items" }],
  },
  { names: /^fflush$/, parameters: 1, calls: /^__ofl_lock$/, takesStream: true, steps: [] },
  // This flushes every stream when a program ends.
  { names: /^__stdio_exit$/, parameters: 0, takesStream: true, steps: [] },
];

/** With none of these in the module, every stream is a standard one. */
const OPENERS = /^(_*f(d|re|mem)?open(cookie|64)?|open_w?memstream|tmpfile|vswprintf|vdprintf)$/;
/** These would make what is printed directly overtake what the library prints, or go elsewhere. */
const REBUFFERERS = /^(setvbuf|freopen)$/;
/** In the library's `FILE` for standard output: the size of its buffer, two links and its descriptor. */
const STDOUT_FIELDS = new Uint8Array(Uint32Array.of(1024, 0, 0, 1).buffer);

/** Without `canPrint`, a call is dropped whatever its format. */
export function redirectStdio(module: WasmModule, canPrint: boolean): WasmModule {
  const isPrintText = ({ imported, type }: WasmFunction): boolean =>
    imported?.module === "spv" &&
    imported.name === "print_text" &&
    type.params.join() === "i32,i32" &&
    type.results.length === 0;
  const library = redirectLibrary(module, canPrint);
  if (!module.functions.some(isPrintText)) return library;
  return redirectCalls(library, (callee, operand) => {
    const length = isPrintText(library.functions[callee]!) ? operand(1) : undefined;
    const text = length === undefined ? undefined : constantText(library, operand(0), length);
    return text === undefined ? undefined : [literal(text)];
  });
}

function literal(text: string): PrintStep {
  return { kind: "format", format: text.replaceAll("%", "%%"), values: [] };
}

function redirectLibrary(module: WasmModule, canPrint: boolean): WasmModule {
  const has = (names: RegExp): boolean => module.functions.some(({ name }) => names.test(name));
  if (!has(/^__stdio_write$/) || has(REBUFFERERS)) return module;
  const data = has(/^__stdout_write$/) ? withUnbufferedOutput(module.data) : module.data;
  if (!data) return module;
  const hasOtherStreams = has(OPENERS);
  const routines = module.functions.map((source) => {
    const routine = ROUTINES.find((each) => isRoutine(module, source, each));
    return routine?.takesStream && hasOtherStreams ? undefined : routine;
  });

  return redirectCalls({ ...module, data }, (callee, operand) => {
    const routine = routines[callee];
    if (!routine || !canPrint) return routine && [];
    if (!routine.steps) {
      const format = constantText(module, operand(routine.parameters - 2));
      return format === undefined ? undefined : planFormat(format);
    }
    return routine.steps.map((step) => {
      const length = step.kind === "items" ? (operand(1) ?? NaN) * (operand(2) ?? NaN) : undefined;
      const isText = step.kind === "string" || step.kind === "items";
      const text = isText ? constantText(module, operand(0), length) : undefined;
      return text === undefined ? step : literal(text);
    });
  });
}

/** What a call prints, if that is certain. `operand` gives those of its operands that are constants. */
type Planner = (
  callee: number,
  operand: (parameter: number) => number | undefined,
) => readonly PrintStep[] | undefined;

/** Turns each call that has a plan, and whose result is unused, into a call of a new import. */
function redirectCalls(module: WasmModule, plan: Planner): WasmModule {
  const added: WasmFunction[] = [];
  const redirect = (
    call: WasmInstruction,
    position: number,
    body: readonly WasmInstruction[],
  ): WasmInstruction => {
    if (call.name !== "call") return call;
    const { name, type, localNames } = module.functions[call.index]!;
    if (type.results.length > 0 && body[position + 1]!.name !== "drop") return call;
    const steps = plan(call.index, (parameter) =>
      constantOperand(body, position, type.params.length - 1 - parameter),
    );
    if (!steps) return call;
    const meaning: StdioCall = { kind: "stdio", steps };
    const imported = { module: "libc", name, offset: call.offset, meaning };
    return { ...call, index: module.functions.length + added.push({ name, type, localNames, imported }) - 1 };
  };
  const functions = module.functions.map((source) => {
    // The library's own formatters, such as vsnprintf, write to streams of their own.
    if (!source.body || /^v\w+printf$/.test(source.name)) return source;
    return { ...source, body: { ...source.body, instructions: source.body.instructions.map(redirect) } };
  });
  return { ...module, functions: [...functions, ...added] };
}

function isRoutine({ functions }: WasmModule, { name, type, body }: WasmFunction, routine: Routine): boolean {
  const { names, parameters, calls, isWrapper } = routine;
  if (!body || !names.test(name) || type.params.length !== parameters) return false;
  if (isWrapper && !onlyPassesOn(body.instructions)) return false;
  return (
    !calls ||
    body.instructions.some((each) => each.name === "call" && calls.test(functions[each.index]!.name))
  );
}

/** Whether it makes one call, with no branch and no access of memory but the store of its list of arguments. */
function onlyPassesOn(instructions: readonly WasmInstruction[]): boolean {
  const count = (pattern: RegExp): number => instructions.filter(({ name }) => pattern.test(name)).length;
  return count(/call/) === 1 && count(/\.store/) <= 1 && count(/^(br|if|select)|\.load/) === 0;
}

/**
 * With no buffer, standard output stays in order with what is printed directly, and loses nothing when an invocation
 * ends. Undefined if its `FILE` cannot be found.
 */
function withUnbufferedOutput(data: readonly DataSegment[]): DataSegment[] | undefined {
  const found = data.flatMap((segment) => {
    const { bytes } = segment;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const starts: number[] = [];
    for (let start = 16; start + STDOUT_FIELDS.length <= bytes.length; start += 4) {
      if (!STDOUT_FIELDS.every((byte, index) => bytes[start + index] === byte)) continue;
      // Before those come no function to read, functions to write and to seek, and the buffer.
      const [read, ...others] = [16, 12, 8, 4].map((back) => view.getUint32(start - back, true));
      if (read === 0 && !others.includes(0)) starts.push(start);
    }
    return starts.map((start) => ({ segment, start }));
  });
  if (found.length !== 1) return undefined;
  const { segment, start } = found[0]!;
  const bytes = Uint8Array.from(segment.bytes).fill(0, start, start + 4);
  return data.map((each) => (each === segment ? { ...segment, bytes } : each));
}
