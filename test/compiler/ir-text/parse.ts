// Reads what src/compiler/ir/print.ts writes. Values may also have names like `v_sum`, and `;` starts a comment.
import { MATH_NAMES } from "../../../src/compiler/ir/device-operations.ts";
import { Graph } from "../../../src/compiler/ir/graph.ts";
import { UPDATES } from "../../../src/compiler/ir/subjects.ts";
import { Block, isVector } from "../../../src/compiler/ir/value.ts";
import { SUBJECT_READERS, Scope, attributesOf, splitWords } from "./subjects.ts";

const OPERAND = /^(v\d+|v_\w+|true|false|-?\d+|[^"]+:(bool|[if]\d\d)(x4)?),?$/;
const EXITS = ["jump", "branch", "switch", "end"];

/** The function exactly as written: nothing is folded or shared. */
export function parseFunction(text: string, scope = new Scope()) {
  return new Parser(scope).parse(text);
}

class Parser {
  private readonly graph = new Graph();
  private readonly blocks = new Map([["b0", this.graph.current]]);
  private readonly values = new Map();
  private readonly constructs = new Map();
  /** What must wait for the last line, because a phi can name a later value or block. */
  private readonly deferred: (() => void)[] = [];

  constructor(private readonly scope: Scope) {}

  parse(text: string) {
    for (const line of text.split("\n")) {
      const words = splitWords(line);
      if (words.includes(";")) words.length = words.indexOf(";");
      try {
        if (words.length > 0) this.line(words);
      } catch (cause) {
        throw new Error(`${cause.message}, in: ${line.trim()}`, { cause });
      }
    }
    if (this.graph.reachable) throw new Error("the last block has no exit");
    for (const complete of this.deferred) complete();
    const blocks = [...this.blocks.values()]
      .filter(({ order }) => order >= 0)
      .sort((a, b) => a.order - b.order);
    return { blocks, valueCount: this.graph.valueCount, constructs: this.constructs };
  }

  private line(words: string[]) {
    if (words[1] === "=") this.scope.declare(words);
    else if (/^b\d+:$/.test(words[0])) this.label(words[0].slice(0, -1), words.slice(2));
    else if (!this.graph.reachable) throw new Error("no path leads here");
    else if (EXITS.includes(words[0])) this.exit(words);
    else if (words[2] === "=") this.define(words[0].slice(0, -1), this.instruction(words[1], words.slice(3)));
    else this.instruction("void", words);
  }

  private label(name: string, from: string[]) {
    const block = this.block(name);
    if (name !== "b0") this.graph.enter(block);
    this.deferred.push(() => {
      const { predecessors, order } = block;
      block.isLoopHeader = predecessors.some((each) => each.order >= order);
      if (from.length === 0) return;
      const listed = from.map((each) => this.block(each));
      if (listed.length !== predecessors.length || !predecessors.every((each) => listed.includes(each)))
        throw new Error(`${name} does not list its predecessors`);
      predecessors.splice(0, Infinity, ...listed);
    });
  }

  private define(name: string, value) {
    if (this.values.has(name)) throw new Error(`${name} is defined twice`);
    this.values.set(name, value);
  }

  private instruction(type: string, [op, ...words]: string[]) {
    const first = words.findIndex((word, index) => word.endsWith(",") || index === words.length - 1);
    const operands = OPERAND.test(words[first] ?? "") ? words.splice(first) : [];
    const immediate = takeImmediate(op, words);
    if (words.length > 0 && !SUBJECT_READERS[op]) throw new Error(`${op} has no reader for its subject`);
    const value = this.graph.create(op, type, [], immediate, SUBJECT_READERS[op]?.(words, this.scope));
    this.deferred.push(() => value.args.push(...operands.map((word) => this.operand(word))));
    value.block = this.graph.current;
    value.block[op === "phi" ? "phis" : "body"].push(value);
    return value;
  }

  private exit([kind, ...words]: string[]) {
    const { merge, continue: continuing } = attributesOf(words);
    if (merge) {
      const construct = { merge: this.block(merge), continuing: continuing && this.block(continuing) };
      this.constructs.set(this.graph.current, construct);
    }
    const parts = words
      .filter((word) => !word.includes("="))
      .join(" ")
      .split(", ")
      .filter((part) => part);
    const condition = kind === "branch" || kind === "switch" ? this.operand(parts.shift()) : undefined;
    const arms = parts.map((part) => part.split(": ").reverse());
    const cases = arms.map(([, values]) => values?.split("|").map(Number) ?? []);
    const successors = arms.map(([name]) => this.block(name));
    this.graph.leave(successors, condition, kind === "switch" ? cases : undefined);
  }

  private block(word: string) {
    const name = word.replace(/,$/, "");
    if (!this.blocks.has(name)) this.blocks.set(name, new Block());
    return this.blocks.get(name);
  }

  private operand(word: string) {
    const { graph } = this;
    const [text, type = "i32"] = word.replace(/,$/, "").split(":");
    if (this.values.has(text)) return this.values.get(text);
    if (text.startsWith("v")) throw new Error(`${text} is not defined`);
    if (text === "true" || text === "false") return graph.bool(text === "true");
    if (text === "undefined") return graph.undefinedValue(type);
    if (isVector(type)) return graph.zero(type);
    if (type.startsWith("i") || text.startsWith("0x")) return graph.constant(type, BigInt(text));
    return type === "f32"
      ? graph.constant(type, new Uint32Array(Float32Array.of(Number(text)).buffer)[0])
      : graph.constant(type, new BigUint64Array(Float64Array.of(Number(text)).buffer)[0]);
  }
}

function takeImmediate(op: string, words: string[]) {
  if (op === "update") return UPDATES.indexOf(words.shift());
  if (op === "math") return MATH_NAMES.indexOf(words.shift());
  if (op === "read" || op === "write") return /^\d+B$/.test(words[0]) ? parseInt(words.shift()) : 4;
  return /^\d+$/.test(words[0] ?? "") ? Number(words.shift()) : 0;
}
