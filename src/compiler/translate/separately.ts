// For the interpreter, each function becomes an IR function of its own, and calls stay calls.

import type { IrFunction } from "../ir/value.ts";
import { Activation } from "./activation.ts";
import { receiveValues } from "./calls.ts";
import { partsOf } from "./cells.ts";
import type { Instance } from "./instance.ts";
import { runEntry } from "./translate.ts";

export function translateFunctionAlone(instance: Instance, index: number): IrFunction {
  const builder = instance.beginFunction();
  const source = instance.request.module.functions[index]!;
  const params = receiveValues(instance, "parameter", source.type.params);
  const results = new Activation(instance, source, undefined).translate(params);
  builder.emit(
    "return",
    "void",
    results.flatMap((result) => partsOf(builder, result)),
  );
  builder.end();
  return builder.finish();
}

/** The outermost function, which maps the buffers' elements to the entry and back. */
export function translateEntryAlone(instance: Instance): IrFunction {
  const builder = instance.beginFunction();
  runEntry(instance);
  builder.emit("return", "void", []);
  builder.end();
  return builder.finish();
}

/** Gives the cells that the other functions have used their first values. It runs on into whatever follows it. */
export function translateInitialState(instance: Instance): IrFunction {
  const builder = instance.beginFunction();
  instance.initializeCells();
  builder.end();
  return builder.finish();
}
