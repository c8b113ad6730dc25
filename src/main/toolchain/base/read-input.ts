import { readFile, stat } from "node:fs/promises";
import { decodeText } from "../../../experiment/data/text.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { explainSystemError } from "../../base/file-errors.ts";

/** The bytes of a kernel, or of a file that it includes. */
export async function readInput(file: string): Promise<Uint8Array> {
  try {
    const status = await stat(file);
    if (!status.isFile()) throw new ScoriaError({ file, message: "this is not a file" });
    if (status.size > LIMITS.kernelBytes) {
      const message = `the file has ${status.size} bytes; the limit for a kernel is ${LIMITS.kernelBytes}`;
      throw new ScoriaError({ file, message });
    }
    return new Uint8Array(await readFile(file));
  } catch (error) {
    const explained = explainSystemError(error, "check the kernel's path");
    throw explained ? new ScoriaError({ file, ...explained }) : error;
  }
}

export async function readInputText(file: string): Promise<string> {
  return normalizeText(decodeText(await readInput(file)));
}

/** Editors end a line at a lone carriage return, and most compilers do not. */
export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF/, "").replace(/\r+\n|\r/g, "\n");
}
