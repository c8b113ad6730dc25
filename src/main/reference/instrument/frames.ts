import { wordCount } from "../../../compiler/host/scalars.ts";
import { CONTROL } from "../model/layout.ts";
import { type FunctionWriter, loadControl, type PlainType, storeControl, trap } from "./context.ts";

export interface Variable {
  readonly scope: "local" | "global";
  readonly index: number;
  readonly type: PlainType;
}

/** Variables kept, one after another, on a waiting invocation's stack of frames. */
export interface Frame {
  readonly byteLength: number;
  readonly offsets: readonly number[];
  readonly push: string;
  readonly pop: string;
}

export function layOutFrame(writer: FunctionWriter, variables: readonly Variable[]): Frame {
  const start = writer.newLocal("i32");
  let byteLength = 0;
  const offsets = variables.map(({ type }) => (byteLength += 4 * wordCount(type)) - 4 * wordCount(type));
  const each = (move: (variable: Variable, offset: number) => string): string =>
    variables
      .map((variable, position) => `local.get ${start} ${move(variable, offsets[position]!)}`)
      .join("\n");
  const top = loadControl(CONTROL.frameTop);
  const push = `
    ${storeControl(CONTROL.frameTop, `${top} local.tee ${start} i32.const ${byteLength} i32.add`)}
    ${top} ${loadControl(CONTROL.frameLimit)} i32.gt_u if ${trap("stack-exhausted")} end
    ${each(({ scope, index, type }, offset) => `${scope}.get ${index} ${type}.store ${offset}`)}`;
  const pop = `
    ${storeControl(CONTROL.frameTop, `${top} i32.const ${byteLength} i32.sub local.tee ${start}`)}
    ${each(({ scope, index, type }, offset) => `${type}.load ${offset} ${scope}.set ${index}`)}`;
  return { byteLength, offsets, push, pop };
}
