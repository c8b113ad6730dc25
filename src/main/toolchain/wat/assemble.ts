// This folder converts between WebAssembly text and binary with wabt, and maps each instruction to its line.
import { type Diagnostic, ScoriaError } from "../../../protocol/diagnostic.ts";
import { type LineTable, NO_LINES } from "../../../protocol/source.ts";
import { TextPositions } from "../base/text-positions.ts";
import { tryDecode } from "../base/try-decode.ts";
import { mapWatLines } from "./lines.ts";
import { modernize, type ModernText } from "./modernize.ts";
import { parseFields } from "./tokens.ts";
import { type Wabt, WABT_FEATURES, withWabt } from "./wabt.ts";

const MAX_ERRORS = 20;

/** Assembles WebAssembly text on this thread. `file` is the name that errors and the line table use. */
export async function assembleWat(
  text: string,
  file: string = "kernel.wat",
): Promise<{ bytes: Uint8Array; lines: LineTable }> {
  const fields = parseFields(text);
  const modern = modernize(text, fields);
  const bytes = await withWabt((wabt) => {
    try {
      return toBinary(wabt, modern.text);
    } catch (error) {
      const problems = error instanceof Error ? readErrors(error.message, file, text, modern) : [];
      throw problems.length > 0 ? new ScoriaError(problems) : error;
    }
  });
  const module = tryDecode(bytes);
  return { bytes, lines: module ? mapWatLines(file, text, fields, module) : NO_LINES };
}

function toBinary(wabt: Wabt, text: string): Uint8Array {
  // wabt treats a string as ASCII, and reads the whole of an array's underlying buffer.
  const module = wabt.parseWat("input", new TextEncoder().encode(text), WABT_FEATURES);
  try {
    // Its typings leave out this parameter.
    (module.validate as (features: object) => void)(WABT_FEATURES);
    return module.toBinary({ write_debug_names: true }).buffer;
  } finally {
    module.destroy();
  }
}

function readErrors(output: string, file: string, original: string, modern: ModernText): Diagnostic[] {
  const matches = [...output.matchAll(/^(?:input:(\d+):(\d+)|.{0,24}): error: (.*?)\.?$/gm)];
  const [assembled, written] = [new TextPositions(modern.text), new TextPositions(original)];
  return matches.slice(0, MAX_ERRORS).map(([, line, column, message = ""]) => {
    if (!line) return { file, message };
    const offset = modern.originOf(assembled.offsetOf(Number(line), Number(column)));
    return { file, ...written.at(offset), message };
  });
}
