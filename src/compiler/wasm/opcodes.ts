import type { FunctionType, ValueType } from "./module.ts";
import { OPCODE_RUNS, type OpcodeRun } from "./opcode-table.ts";

/** What follows an opcode in the binary format. */
export type Immediates =
  | "none"
  | "block"
  | "index"
  | "two-indices"
  | "labels"
  /** An alignment hint and an offset. */
  | "access"
  | "access-lane"
  | "lane"
  | "i32"
  | "i64"
  | "f32"
  | "f64"
  | "v128"
  | "value-types"
  | "reference-type";

export interface Opcode {
  readonly name: string;
  /** 0xfc, 0xfd, 0xfe, or 0 for none. */
  readonly prefix: number;
  readonly code: number;
  readonly immediates: Immediates;
  /** Absent where the operands' types depend on context: control, variables, calls and references. */
  readonly type: FunctionType | undefined;
  /** The bytes that a load, a store or an atomic instruction touches; otherwise 0. */
  readonly width: number;
}

const TYPE_LETTERS: Readonly<Record<string, ValueType>> = {
  i: "i32",
  l: "i64",
  f: "f32",
  d: "f64",
  v: "v128",
};

function parseType(text: string): FunctionType | undefined {
  const [params, results] = text.split(">").map((part) => [...part].map((letter) => TYPE_LETTERS[letter]!));
  return params && results && { params, results };
}

function expand(prefix: number, [first, immediates, typeText, names]: OpcodeRun): Opcode[] {
  const type = parseType(typeText);
  let family = "";
  return names.split(" ").flatMap((entry, index) => {
    if (entry === "-") return [];
    const [spelling, width = 0] = entry.split(":") as [string, string?];
    const name = spelling.includes(".") ? spelling : family + spelling;
    family = name.slice(0, name.indexOf(".") + 1);
    return { name, prefix, code: first + index, immediates, type, width: Number(width) };
  });
}

/** WebAssembly 2.0, atomics and tail calls. */
export const OPCODES: readonly Opcode[] = [...OPCODE_RUNS].flatMap(([prefix, runs]) =>
  runs.flatMap((run) => expand(prefix, run)),
);

const BY_NAME = new Map(OPCODES.map((opcode) => [opcode.name, opcode]));
const BY_CODE = new Map(OPCODES.map((opcode) => [opcode.code * 256 + opcode.prefix, opcode]));

/** The instruction with this mnemonic. `select` is the form with no type. */
export function opcodeNamed(name: string): Opcode {
  const opcode = BY_NAME.get(name);
  if (!opcode) throw new Error(`no WebAssembly instruction is named ${name}`);
  return opcode;
}

export function findOpcode(prefix: number, code: number): Opcode | undefined {
  return BY_CODE.get(code * 256 + prefix);
}
