import { decodeMixedUtf8, decodeStrictly, guessCodePage } from "./code-pages.ts";
import { DataError, quote } from "./errors.ts";

/** Names from Python and Windows that the WHATWG labels lack. */
const ALIASES = new Map(
  Object.entries({
    cp874: "windows-874",
    cp932: "shift_jis",
    cp936: "gbk",
    cp949: "euc-kr",
    cp950: "big5",
    "latin-1": "latin1",
    "utf-8-sig": "utf-8",
  }),
);

/**
 * The text of a file, whichever way an editor saved it: UTF-8, UTF-16 or UTF-32, with or without a
 * byte-order mark, or a legacy code page. `named` overrules the detection. Line ends are left as they are.
 */
export function decodeText(bytes: Uint8Array, named?: string): string {
  const encoding = named === undefined ? detectEncoding(bytes) : checkEncoding(named);
  if (encoding === "utf-32le" || encoding === "utf-32be") return decodeUtf32(bytes, encoding === "utf-32le");
  const text = decodeStrictly(bytes, encoding ?? "utf-8");
  if (text !== undefined) return withoutMarks(text);
  if (named !== undefined)
    throw new DataError(`the file is not valid ${named} text`, 'leave out "encoding" to have it detected');
  return encoding
    ? withoutMarks(new TextDecoder(encoding).decode(bytes))
    : (decodeMixedUtf8(bytes) ?? decodeStrictly(bytes, guessCodePage(bytes))!);
}

/** The code page that `decodeText` would guess. Undefined for Unicode, which needs no guess. */
export function legacyEncodingOf(bytes: Uint8Array): string | undefined {
  return (detectEncoding(bytes) ?? decodeStrictly(bytes, "utf-8") ?? decodeMixedUtf8(bytes)) === undefined
    ? guessCodePage(bytes)
    : undefined;
}

function checkEncoding(named: string): string {
  const label = named.toLowerCase();
  if (label === "utf-32le" || label === "utf-32be") return label;
  const known = [ALIASES.get(label) ?? label, label.replaceAll("_", "-")].find(
    (each) => decodeStrictly(new Uint8Array(), each) !== undefined,
  );
  if (known) return known;
  throw new DataError(
    `${quote(named)} is not a known encoding`,
    "use a name such as utf-8, windows-1251, gbk or shift_jis",
  );
}

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

const BYTE_ORDER_MARKS: [Encoding, number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
];

function detectEncoding(bytes: Uint8Array): Encoding | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[0];

  // Source code and numbers are mostly ASCII, so in a wide encoding the zero bytes fall in a pattern.
  const sample = bytes.subarray(0, 4096);
  const mostlyZero = (first: number, step: number): boolean => {
    const lane = sample.filter((_, index) => index % step === first);
    return lane.filter((byte) => byte === 0).length > lane.length / 3;
  };
  if (mostlyZero(1, 4) && mostlyZero(2, 4) && mostlyZero(0, 4) !== mostlyZero(3, 4)) {
    return mostlyZero(3, 4) ? "utf-32le" : "utf-32be";
  }
  if (mostlyZero(0, 2) === mostlyZero(1, 2)) return undefined;
  return mostlyZero(1, 2) ? "utf-16le" : "utf-16be";
}

/** Removes all leading byte-order marks, since some tools add one to a file that already has one. */
function withoutMarks(text: string): string {
  return text.replace(/^\uFEFF+/, "");
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const units = new Uint16Array(bytes.length >> 1);
  let count = 0;
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const point = view.getUint32(offset, littleEndian);
    const character = String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
    for (let unit = 0; unit < character.length; unit++) units[count++] = character.charCodeAt(unit);
  }
  return withoutMarks(new TextDecoder("utf-16le").decode(units.subarray(0, count)));
}
