import { foldConstants } from "../ir/fold.ts";
import { Graph } from "../ir/graph.ts";
import { isPure } from "../ir/operations.ts";
import { promiseOf, type Value } from "../ir/value.ts";

const DEEPEST_EXPRESSION = 12;

/** Computes pure expressions at compile time, from constants, promised arguments and values that the caller supplies. */
export class Evaluator {
  /** The operations that it has tried so far. */
  steps: number = 0;
  private readonly constants: Graph = new Graph();

  constructor(private readonly mostSteps: number) {}

  i32(bits: number): Value {
    return this.constants.i32(bits);
  }

  /** A constant, or undefined. `given` is asked for each phi and input. */
  evaluate(value: Value, given: (leaf: Value) => Value | undefined, depth: number = 0): Value | undefined {
    const { op, type, args } = value;
    if (op === "constant") return value;
    const promised = promiseOf(value);
    if (promised !== undefined) return this.i32(promised);
    if (op === "phi" || op === "input") return given(value);
    if (!isPure(op) || depth === DEEPEST_EXPRESSION || this.steps++ > this.mostSteps) return undefined;
    const operands: Value[] = [];
    for (const argument of args) {
      const operand = this.evaluate(argument, given, depth + 1);
      if (!operand) return undefined;
      operands.push(operand);
    }
    if (op === "select") return operands[operands[0]!.immediate ? 1 : 2];
    return operands.length > 0 ? foldConstants(this.constants, op, type, operands) : undefined;
  }
}
