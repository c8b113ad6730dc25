/**
 * The text of a file, whichever way an editor saved it: UTF-8, UTF-16 or UTF-32, with or without a
 * byte-order mark. Anything else is Shift JIS if it looks so, or Windows-1252, which keeps any code page's ASCII.
 * Line ends are left as they are.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  if (encoding === "utf-32le" || encoding === "utf-32be") return decodeUtf32(bytes, encoding === "utf-32le");
  if (encoding) return withoutMarks(new TextDecoder(encoding).decode(bytes));
  return withoutMarks(decodeStrictly(bytes, "utf-8") ?? decodeShiftJis(bytes) ?? decodeWindows1252(bytes));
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

/** Tools that add a byte-order mark do not always look for one first. */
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

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Its second bytes can be backslashes. Read singly, one at the end of a C comment would swallow the next line. */
function decodeShiftJis(bytes: Uint8Array): string | undefined {
  const isKana = (byte: number): boolean => byte === 0x82 || byte === 0x83;
  const isCommonKanji = (byte: number = 0): boolean => byte >= 0x88 && byte <= 0x98;
  const looksJapanese = bytes.some(
    (byte, at) => isKana(byte) || (isCommonKanji(byte) && isCommonKanji(bytes[at + 2])),
  );
  return looksJapanese ? decodeStrictly(bytes, "shift_jis") : undefined;
}

// Some Node releases decode "windows-1252" as Latin-1, which differs from it in these 32 places.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

function decodeWindows1252(bytes: Uint8Array): string {
  const text = new TextDecoder("windows-1252").decode(bytes);
  return text.replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]!);
}
