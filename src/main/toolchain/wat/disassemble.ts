import { decodeModule } from "../../../compiler/wasm/decode.ts";
import { WAT_VIEW_FILE, type WatView } from "../../../protocol/source.ts";
import { mapWatLines } from "./lines.ts";
import { parseFields } from "./tokens.ts";
import { WABT_FEATURES, withWabt } from "./wabt.ts";

/** A module as text, one instruction to a line, made on this thread. */
export async function disassembleWasm(bytes: Uint8Array): Promise<WatView> {
  const decoded = decodeModule(bytes);
  const text = await withWabt((wabt) => {
    const print = (readDebugNames: boolean): string => {
      // A copy, because wabt reads all of an array's underlying buffer.
      const module = wabt.readWasm(new Uint8Array(bytes), { ...WABT_FEATURES, readDebugNames });
      try {
        if (readDebugNames) module.applyNames();
        return module.toText({ inlineExport: true });
      } finally {
        module.destroy();
      }
    };
    try {
      return print(true);
    } catch (error) {
      // Names are optional: their section may be damaged, and wabt cannot apply them to every valid module.
      if (error instanceof Error && /^(readWasm|applyNames) failed/.test(error.message)) return print(false);
      throw error;
    }
  });
  return { text, lines: mapWatLines(WAT_VIEW_FILE, text, parseFields(text), decoded) };
}
