import { parse, stringify } from "devalue";
import { CompileError } from "../compiler/base/errors.ts";
import { DataError } from "../experiment/data/errors.ts";
import { DeviceError } from "./device.ts";
import { ScoriaError } from "./diagnostic.ts";

/** An error crosses between threads or processes as its class's name and its constructor's arguments. */
const REDUCERS = {
  CompileError: (value: unknown) =>
    value instanceof CompileError && [value.message, value.position, value.help],
  DataError: (value: unknown) => value instanceof DataError && [value.message, value.help],
  DeviceError: (value: unknown) => value instanceof DeviceError && [value.kind, value.message, value.help],
  ScoriaError: (value: unknown) => {
    if (value instanceof ScoriaError) return [value.diagnostics, value.failure];
    return value instanceof Error && [[{ message: value.message }], "internal"];
  },
};

const REVIVERS = {
  CompileError: (values: ConstructorParameters<typeof CompileError>) => new CompileError(...values),
  DataError: (values: ConstructorParameters<typeof DataError>) => new DataError(...values),
  DeviceError: (values: ConstructorParameters<typeof DeviceError>) => new DeviceError(...values),
  ScoriaError: (values: ConstructorParameters<typeof ScoriaError>) => new ScoriaError(...values),
};

/** A message as text. Typed arrays, bigints, NaN, `undefined` and Scoria's own error classes are preserved. */
export function encodeMessage(message: unknown): string {
  return stringify(message, REDUCERS);
}

export function decodeMessage(text: string): unknown {
  return parse(text, REVIVERS);
}

/** Decodes a request that has not been checked yet. Requests hold no errors, so no constructor runs on its data. */
export function decodeRequest(text: string): unknown {
  return parse(text);
}
