import { CompileError } from "../base/errors.ts";
import type { FoldedExpression } from "./constant-expressions.ts";
import { signedLeb128, unsignedLeb128 } from "./leb128.ts";
import type { ByteRange, WasmModule } from "./module.ts";
import { opcodeNamed } from "./opcodes.ts";

interface Edit extends ByteRange {
  readonly bytes: readonly number[];
}

const HEADER_BYTES = 8;

/** Checks types and indices with the host's own validator. */
export function validateModule(module: WasmModule, folded: readonly FoldedExpression[]): void {
  const edits = folded.length > 0 ? foldingEdits(module, folded) : [];
  const bytes = applyEdits(module.bytes, edits);
  if (WebAssembly.validate(bytes)) return;

  const [, problem = "the engine rejects it", at = "0"] =
    /^(?:WebAssembly\.Module\(\): )?(?:Compiling function #\d+.*? failed: )?(.+?)(?: @\+(\d+))?$/s.exec(
      rejectionOf(bytes),
    ) ?? [];
  let offset = Number(at);
  for (const edit of edits) if (edit.start < offset) offset += bytesSaved(edit);
  const owner = module.functions.find(({ body }) => body && body.start <= offset && offset < body.end);
  const position = owner ? { offset, functionName: owner.name } : { offset };
  throw new CompileError(`invalid WebAssembly: ${problem}`, position);
}

function rejectionOf(bytes: Uint8Array<ArrayBuffer>): string {
  try {
    new WebAssembly.Module(bytes);
    return "";
  } catch (error) {
    return error instanceof Error ? error.message : "";
  }
}

/** Edits that replace each extended constant expression by its value, because Node 20's validator rejects those. */
function foldingEdits(module: WasmModule, folded: readonly FoldedExpression[]): Edit[] {
  let next = 0;
  return module.sections.flatMap((section, index) => {
    const inside: Edit[] = [];
    for (; next < folded.length && folded[next]!.start < section.end; next++) {
      const { start, end, type, bits } = folded[next]!;
      const value = signedLeb128(BigInt.asIntN(type === "i32" ? 32 : 64, bits));
      inside.push({ start, end, bytes: [opcodeNamed(`${type}.const`).code, ...value] });
    }
    if (inside.length === 0) return [];
    const size = inside.reduce((left, edit) => left - bytesSaved(edit), section.end - section.start);
    const start = (module.sections[index - 1]?.end ?? HEADER_BYTES) + 1;
    return [{ start, end: section.start, bytes: unsignedLeb128(size) }, ...inside];
  });
}

function bytesSaved({ start, end, bytes }: Edit): number {
  return end - start - bytes.length;
}

function applyEdits(original: Uint8Array, edits: readonly Edit[]): Uint8Array<ArrayBuffer> {
  const edited = new Uint8Array(edits.reduce((length, edit) => length - bytesSaved(edit), original.length));
  let read = 0;
  let written = 0;
  for (const { start, end, bytes } of edits) {
    edited.set(original.subarray(read, start), written);
    written += start - read;
    edited.set(bytes, written);
    written += bytes.length;
    read = end;
  }
  edited.set(original.subarray(read), written);
  return edited;
}
