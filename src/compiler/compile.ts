import { Ranges } from "./analysis/ranges.ts";
import type { CompiledKernel } from "./compiled-kernel.ts";
import type { IrFunction } from "./ir/value.ts";
import { inferArguments } from "./kernel/describe.ts";
import { Notes } from "./kernel/notes.ts";
import { checkRequest } from "./kernel/request.ts";
import { confineToFrame } from "./memory/confine-to-frame.ts";
import { lowerMemory } from "./memory/lower-memory.ts";
import { placeAccesses } from "./memory/place-accesses.ts";
import { splitWideIntegers } from "./numeric/split-i64.ts";
import type { CompileOptions } from "./options.ts";
import { flattenBranches } from "./passes/flatten-branches.ts";
import { lowerTraps } from "./passes/lower-traps.ts";
import { narrow } from "./passes/narrow.ts";
import { ReportSites } from "./passes/report-sites.ts";
import { simplify } from "./passes/simplify.ts";
import { allowSplitDispatch } from "./passes/split-dispatch.ts";
import { unroll } from "./passes/unroll.ts";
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
  const { code, facts } = translate(request);
  const general = placeAccesses(after("simplify", unroll(simplify(after("translate", code)))), facts);
  after("place accesses", general.code);
  const confined = request.threads && confineToFrame(general, facts);

  const variants = (confined ? [general, confined] : [general]).map((placed) => {
    const notes = new Notes();
    const lowered = after("lower memory", lowerMemory(placed, facts, notes));
    return { lowered, notes: [facts.notes, placed.notes, notes].flatMap((each) => each.list()) };
  });
  const sites = new ReportSites(variants.map(({ lowered }) => lowered));
  const { trapSites, printSites } = sites;
  const [fallback, preferred] = variants.map(({ lowered, notes }): CompiledKernel => {
    const needsSplit = !request.target.int64 && usesWideIntegers(lowered);
    const reporting = after(
      "lower traps",
      lowerTraps(needsSplit ? after("split i64", splitWideIntegers(lowered)) : lowered, facts, sites),
    );
    // The ranges trust no check now, so the clamps and masks that remain hold for trapped invocations too.
    const tidied = after("drop clamps", narrow(reporting, new Ranges(reporting, false)));
    const finished = after("split dispatch", simplify(flattenBranches(allowSplitDispatch(tidied, facts))));
    const shader = writeShader(after("structure", structure(finished, request.target)), request);
    return { ...shader, layout: { ...shader.layout, trapSites, printSites }, notes };
  });
  return preferred ? { ...preferred, fallback } : fallback!;
}

function usesWideIntegers({ blocks }: IrFunction): boolean {
  return blocks.some(({ phis, body }) =>
    [phis, body].some((values) => values.some(({ type }) => type === "i64")),
  );
}
