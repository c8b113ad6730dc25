import type { Builder } from "../ir/builder.ts";
import { PASS, Rewriter, type PhiSplitting } from "../ir/rewrite.ts";
import { isVector, laneType, type IrFunction, type Value } from "../ir/value.ts";

const LANES = [0, 1, 2, 3] as const;

const INTO_LANES: PhiSplitting = {
  split: (builder, value) =>
    isVector(value.type) ? LANES.map((lane) => builder.lane(value, lane)) : [value],
  join: (builder, _phi, lanes) => builder.vector(lanes),
};

/** Does each vector operation on its four lanes, one at a time. */
export function splitVectors(code: IrFunction): IrFunction {
  const hasVectors = code.blocks.some(({ phis, body }) =>
    [...phis, ...body].some(({ type }) => isVector(type)),
  );
  if (!hasVectors) return code;
  const rewriter = new Rewriter(code, INTO_LANES);
  const { builder } = rewriter;
  return rewriter.run({
    // Each result becomes a `vector`, whose lanes its users take straight back, so none stays alive.
    instruction({ op, type, immediate, subject }, args) {
      if (!isVector(type) || op === "vector" || subject) return PASS;
      const operandsOf = (lane: number): Value[] => args.map((operand) => laneOf(builder, operand, lane));
      return builder.vector(
        LANES.map((lane) => builder.emit(op, laneType(type), operandsOf(lane), immediate)),
      );
    },
  });
}

function laneOf(builder: Builder, operand: Value, lane: number): Value {
  return isVector(operand.type) ? builder.lane(operand, lane) : operand;
}
