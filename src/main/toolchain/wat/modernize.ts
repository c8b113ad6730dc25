import { currentMnemonic } from "./old-mnemonics.ts";
import { headOf, isImport, type List, tokenize } from "./tokens.ts";

/** A stretch of the new text, and where in the old text it began. */
interface Piece {
  readonly text: string;
  readonly origin: number;
}

export interface ModernText {
  readonly text: string;
  /** The offset in the user's text of an offset in this one. */
  originOf(offset: number): number;
}

const DEFINITIONS = new Set<string | undefined>(["func", "global", "memory", "table"]);

/**
 * The text as today's assembler wants it: current mnemonics, and imports ahead of definitions. Imports
 * come first in every index space anyway, so moving them changes no index.
 */
export function modernize(text: string, fields: readonly List[]): ModernText {
  const pieces = importsFirst(text, fields).flatMap(renameMnemonics);
  return {
    text: pieces.map((piece) => piece.text).join(""),
    originOf(offset: number): number {
      for (const piece of pieces) {
        if (offset < piece.text.length) return piece.origin + offset;
        offset -= piece.text.length;
      }
      return text.length;
    },
  };
}

function importsFirst(text: string, fields: readonly List[]): Piece[] {
  const slice = (origin: number, end?: number): Piece => ({ text: text.slice(origin, end), origin });
  const firstDefinition = fields.find((field) => DEFINITIONS.has(headOf(field)) && !isImport(field));
  const boundary = firstDefinition?.open.offset ?? text.length;
  const imports = [slice(0, boundary)];
  const definitions: Piece[] = [];
  let position = boundary;
  for (const field of fields) {
    if (field.open.offset < boundary || !field.close || !isImport(field)) continue;
    definitions.push(slice(position, field.open.offset));
    position = field.close.offset + 1;
    imports.push(slice(field.open.offset, position));
  }
  return [...imports, ...definitions, slice(position)];
}

function renameMnemonics({ text, origin }: Piece): Piece[] {
  const pieces: Piece[] = [];
  let position = 0;
  for (const token of tokenize(text)) {
    const mnemonic = currentMnemonic(token.text);
    if (mnemonic === token.text) continue;
    pieces.push(
      { text: text.slice(position, token.offset), origin: origin + position },
      { text: mnemonic, origin: origin + token.offset },
    );
    position = token.offset + token.text.length;
  }
  return [...pieces, { text: text.slice(position), origin: origin + position }];
}
