import type { PrintSite, TextForm } from "../base/compiled-kernel.ts";
import type { Position } from "../base/errors.ts";
import { formatAsC } from "./c-format.ts";
import { formatAsRust } from "./rust-format.ts";

/** A record of the report. */
interface Piece {
  readonly site: PrintSite;
  readonly invocation: number;
  readonly values: readonly (number | bigint)[];
}

type Line = Piece & { text?: string };

/**
 * Joins the pieces of text that each invocation printed into lines. They come sorted by invocation. If the report
 * overflowed, a line with no end may have lost it, and is marked.
 */
export function joinText(pieces: readonly Piece[], overflowed: boolean): Line[] {
  const lines: Line[] = [];
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let open: Line | undefined;
  let source: Position[] = [];
  pieces.forEach((piece, index) => {
    const { site, invocation, values } = piece;
    const begin = (): Line =>
      (open ??=
        lines[
          lines.push({
            site: { ...site, callers: [...site.callers, ...source] },
            invocation,
            values: [],
            text: "",
          }) - 1
        ]!);
    if (!site.text) lines.push(piece);
    else if ("marksSource" in site.text) source = [site.position, ...site.callers];
    else {
      const bytes = bytesOf(site.text, values.slice(1));
      const isWide = "encoding" in site.text && site.text.encoding === "utf-16";
      const text = isWide
        ? String.fromCharCode(...new Uint16Array(bytes.buffer))
        : decoder.decode(bytes, { stream: true });
      const parts = text.split("\n");
      const rest = parts.pop()!;
      for (const part of parts) {
        const line = begin();
        line.text = (line.text + part).replace(/\r$/, "");
        open = undefined;
      }
      if (rest !== "" || (parts.length === 0 && bytes.length > 0)) begin().text += rest;
    }
    if (pieces[index + 1]?.invocation === invocation) return;
    const unfinished = decoder.decode();
    if (open) open.text += overflowed ? "…" : unfinished;
    [open, source] = [undefined, []];
  });
  return lines;
}

function bytesOf(form: TextForm, values: Piece["values"]): Uint8Array {
  if ("format" in form) return Uint8Array.from(formatAsC(form.format, values), (byte) => byte.charCodeAt(0));
  if ("decimal" in form) return new TextEncoder().encode(formatAsRust(values[0]!, form.decimal === "f32"));
  const [count, ...words] = values.map(Number);
  return new Uint8Array(Uint32Array.from(words).buffer).slice(4 * words.length - count!);
}
