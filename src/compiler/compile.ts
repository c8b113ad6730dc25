import { Ranges } from "./analysis/ranges.ts";
import type { CompiledKernel } from "./compiled-kernel.ts";
import type { WordArray } from "./ir/subjects.ts";
import { findValues, type IrFunction } from "./ir/value.ts";
import { inferArguments } from "./kernel/describe.ts";
import { checkRequest } from "./kernel/request.ts";
import { lowerMemory } from "./memory/lower-memory.ts";
import { placeAccesses } from "./memory/place-accesses.ts";
import { splitWideIntegers } from "./numeric/split-i64.ts";
import type { CompileOptions } from "./options.ts";
import { lowerTraps } from "./passes/lower-traps.ts";
import { narrow } from "./passes/narrow.ts";
import { simplify } from "./passes/simplify.ts";
import { allowSplitDispatch } from "./passes/split-dispatch.ts";
import { writeShader } from "./spirv/write-shader.ts";
import { structure } from "./structure/structure.ts";
import { translate } from "./translate/translate.ts";
import { decodeModule } from "./wasm/decode.ts";

/** Sees the IR after each stage, to print or verify it. */
export type StageObserver = (stage: string, code: IrFunction) => void;

/** Compiles a WebAssembly binary to a SPIR-V compute shader. Throws a `CompileError` for what it refuses. */
export function compile(
  bytes: Uint8Array,
  options: CompileOptions = {},
  observe?: StageObserver,
): CompiledKernel {
  const after = <T extends IrFunction>(stage: string, code: T): T => {
    observe?.(stage, code);
    return code;
  };
  const module = decodeModule(bytes);
  const request = checkRequest(
    module,
    options.launch || options.args ? options : inferArguments(module, options),
  );
  const { code: translated, facts } = translate(request);

  const placed = placeAccesses(after("simplify", simplify(after("translate", translated))), facts);
  after("place accesses", placed.code);
  let code = after("lower memory", lowerMemory(placed, facts));
  if (!request.target.int64 && usesWideIntegers(code)) code = after("split i64", splitWideIntegers(code));
  const { code: reporting, trapSites, printSites } = lowerTraps(code, facts);
  code = after("lower traps", reporting);
  if (hasClamps(code)) code = after("drop clamps", narrow(code, new Ranges(code, false)));
  code = after("split dispatch", simplify(allowSplitDispatch(code, facts)));

  const shader = writeShader(after("structure", structure(code, request.target)), request);
  return {
    ...shader,
    layout: { ...shader.layout, trapSites, printSites },
    notes: [...facts.notes.list(), ...placed.notes.list()],
  };
}

function usesWideIntegers({ blocks }: IrFunction): boolean {
  return blocks.some(({ phis, body }) =>
    [phis, body].some((values) => values.some(({ type }) => type === "i64")),
  );
}

/** Only a buffer's words are reached without a clamped index. */
function hasClamps(code: IrFunction): boolean {
  const unclamped = ["buffer", "report"];
  return (
    findValues(
      code,
      ({ op, subject }) =>
        (op === "read" || op === "write" || op === "update") &&
        !unclamped.includes((subject as WordArray).kind),
    ).length > 0
  );
}
