import { disassemble } from "../../../compiler/spirv/reader/disassemble.ts";
import type { Listing, ListingText } from "../../../protocol/run.ts";
import { LINE_ROW_WIDTH, locate } from "../../../protocol/source.ts";
import type { WatView } from "../../../protocol/source.ts";
import type { BuiltKernel } from "../../toolchain/base/types.ts";

export interface ListingRequest {
  readonly built: BuiltKernel;
  readonly view?: WatView;
  readonly spirv: Uint32Array;
  /** As in `CompiledKernel`. */
  readonly sourceMap?: Uint32Array;
}

/** The kernel as WebAssembly text and as SPIR-V text, with each line traced back to the source. */
export function writeListing({
  built,
  view,
  spirv,
  sourceMap,
}: ListingRequest): Omit<Listing, "shader" | "diagnostics"> {
  const traced = (text: string, offsets: Int32Array): ListingText => {
    const sourceLines = offsets.map((offset) => {
      const location = offset < 0 ? undefined : locate(built.lines, offset);
      return location && location.file === built.inputs[0] ? location.line : 0;
    });
    return { text, offsets, sourceLines };
  };
  const { text, wordOffsets } = disassemble(spirv);
  const origins = originsOfWords(spirv.length, sourceMap);
  return {
    wat: view && traced(view.text, originsOfLines(view)),
    spirv: traced(
      text,
      // A shader's line table is of its own words.
      wordOffsets.map((word) => (built.format === "spirv" && word >= 0 ? 4 * word : (origins[word] ?? -1))),
    ),
  };
}

function originsOfWords(wordCount: number, sourceMap: Uint32Array = new Uint32Array()): Int32Array {
  const origins = new Int32Array(wordCount).fill(-1);
  for (let index = 0; index < sourceMap.length; index += 3) {
    const [start = 0, count = 0, offset = -1] = sourceMap.subarray(index, index + 3);
    origins.fill(offset, start, start + count);
  }
  return origins;
}

function originsOfLines({ text, lines: { rows } }: WatView): Int32Array {
  const origins = new Int32Array(text.split("\n").length).fill(-1);
  for (let row = 0; row < rows.length; row += LINE_ROW_WIDTH) {
    const [offset = -1, , line = 0] = rows.subarray(row, row + LINE_ROW_WIDTH);
    if (origins[line - 1] === -1) origins[line - 1] = offset;
  }
  return origins;
}
