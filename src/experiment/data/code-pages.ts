import { analyse } from "chardet";

const WESTERN = "windows-1252";
const LATIN = /^(windows-125[02478]|iso-8859-[129])$/;
/** In these, the second byte of a character can be that of a backslash. */
const DOUBLE_BYTE = ["shift_jis", "big5", "gb18030"];
/** chardet gives this confidence to any double-byte encoding in which the bytes are merely valid. */
const NO_EVIDENCE = 10;
const SAMPLE_BYTES = 4096;

/** The likeliest code page of text that is not Unicode. Each of them reads ASCII digits and separators alike. */
export function guessCodePage(bytes: Uint8Array): string {
  const sample = sampleOf(bytes);
  const isValid = (encoding: string): boolean => decodeStrictly(bytes, encoding) !== undefined;
  // Kana, or two common kanji in a row. chardet needs a longer text than a comment or a heading.
  if (/[\x82\x83]|[\x88-\x98].[\x88-\x98]/s.test(sample) && isValid("shift_jis")) return "shift_jis";

  // Latin scripts have an accented letter here and there. Other scripts have whole words outside ASCII.
  const hasForeignWords = /([\xa1-\xfe])(?!\1\1)[\xa1-\xfe]{2}/.test(sample);
  // chardet ignores a sample of fewer than ten characters, so a short one is repeated.
  const repeated = sample.repeat(Math.ceil(256 / Math.max(1, sample.length)));
  const matches = analyse(bytesOf(repeated))
    .map(({ name, confidence }) => ({ name: name.toLowerCase(), confidence }))
    .filter(({ name, confidence }) => confidence > NO_EVIDENCE && !/^(utf|iso-2022)/.test(name));
  const western = matches.find(({ name }) => name === WESTERN || name === "iso-8859-1");
  const best = matches.find(({ name }) => (hasForeignWords || LATIN.test(name)) && isValid(name));
  const isClear = best && best.confidence > 1.5 * (western?.confidence ?? NO_EVIDENCE);
  if (isClear && !LATIN.test(best.name)) return best.name;

  // Read as a backslash, a second byte at the end of a C comment would swallow the next line.
  const endsInBackslash = /[\x81-\xfe]\\\n/.test(sample);
  const joined = DOUBLE_BYTE.find(
    (name) => endsInBackslash && decodeStrictly(bytes, name)?.match(/\P{ASCII}\\[\r\n]/u) === null,
  );
  // Chinese whose characters are too rare for chardet is still no Latin text.
  if (!joined && hasForeignWords && /[\xa1-\xfe]{8}/.test(sample) && isValid("gb18030")) return "gb18030";
  // A few accented letters cannot tell the Latin code pages apart.
  const accents = new Set(sample.match(/[\xc0-\xff]/g)).size;
  return joined ?? (isClear && accents >= 5 ? best.name : WESTERN);
}

const UTF8_OR_STRAY =
  /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g;

/** UTF-8 with a few bytes of Windows-1252 pasted into it. Undefined for any other text. */
export function decodeMixedUtf8(bytes: Uint8Array): string | undefined {
  const pieces = [...sampleOf(bytes).matchAll(UTF8_OR_STRAY)];
  // In a legacy code page, some pairs of bytes are valid UTF-8 by chance.
  if (pieces.filter(([, valid]) => valid).length < 0.75 * pieces.length || pieces.length === 0)
    return undefined;
  let raw = "";
  for (let at = 0; at < bytes.length; at += SAMPLE_BYTES)
    raw += String.fromCharCode(...bytes.subarray(at, at + SAMPLE_BYTES));
  return raw.replace(
    UTF8_OR_STRAY,
    (piece) => decodeStrictly(bytesOf(piece), "utf-8") ?? decodeWindows1252(bytesOf(piece)),
  );
}

function bytesOf(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Undefined if the bytes are not valid in the encoding. */
export function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.encoding === WESTERN ? decodeWindows1252(bytes) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** The first lines that have bytes outside ASCII, one byte to a character. Rows of numbers would dilute them. */
function sampleOf(bytes: Uint8Array): string {
  const isLineEnd = (at: number): boolean => bytes[at] === 0x0a || bytes[at] === 0x0d;
  let sample = "";
  for (let at = 0; at < bytes.length && sample.length < SAMPLE_BYTES; at++) {
    if (bytes[at]! < 0x80) continue;
    let start = at;
    while (start > 0 && at - start < 80 && !isLineEnd(start - 1)) start--;
    while (at < bytes.length && at - start < SAMPLE_BYTES && !isLineEnd(at)) at++;
    sample += `${String.fromCharCode(...bytes.subarray(start, at))}\n`;
  }
  return sample;
}

// Some Node releases decode "windows-1252" as Latin-1, which differs from it in these 32 places.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

function decodeWindows1252(bytes: Uint8Array): string {
  const text = new TextDecoder(WESTERN).decode(bytes);
  return text.replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]!);
}
