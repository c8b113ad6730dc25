// PGM, PPM and PFM are a short text header and then the samples, so they need no library.
import { DataError } from "../../errors.ts";
import { viewOf } from "../../number-types.ts";
import { checkImageSize, type Picture } from "./picture.ts";

const CHANNELS = new Map(Object.entries({ P2: 1, P3: 3, P5: 1, P6: 3, Pf: 1, PF: 3 }));
const HASH = 0x23;

export function decodeNetpbm(file: Uint8Array): Picture {
  const words = new Words(file);
  const magic = words.next();
  const channels = CHANNELS.get(magic);
  if (!channels)
    throw new DataError(
      "this is not a PGM, PPM or PFM image",
      "convert the picture to one of those, or to PNG",
    );
  const [width, height, last] = [Number(words.next()), Number(words.next()), Number(words.next())];
  const isFloat = /f/i.test(magic);
  const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
  if (
    !isCount(width) ||
    !isCount(height) ||
    !(isFloat ? Math.abs(last) > 0 : isCount(last) && last < 2 ** 16)
  )
    throw damaged("its header is not valid");
  checkImageSize(width, height);

  const count = width * height * channels;
  const isText = magic === "P2" || magic === "P3";
  const sampleBytes = isFloat ? 4 : isText || last < 256 ? 1 : 2;
  // One whitespace byte ends the header. Written on Windows, it can be the two of CRLF.
  const isCrlf = file[words.offset] === 0x0d && file.length - words.offset - 2 === count * sampleBytes;
  const data = viewOf(file.subarray(words.offset + (isCrlf ? 2 : 1)));
  if (data.byteLength < count * sampleBytes) throw damaged("it was cut short");
  const size = { width, height, channels };
  const warnings = (hasMore: boolean): Picture["warnings"] =>
    hasMore
      ? [{ severity: "warning", message: "only the first picture was read, and more data follows it" }]
      : [];
  const hasMoreBytes = data.byteLength > count * sampleBytes + 2;

  if (isFloat) {
    // The rows run from the bottom up, and a negative scale marks little-endian samples.
    const samples = new Float32Array(count);
    const row = width * channels;
    for (let y = height - 1, from = 0; y >= 0; y--)
      for (let x = 0; x < row; x++, from += 4) samples[y * row + x] = data.getFloat32(from, last < 0);
    return { ...size, samples, full: 1, warnings: warnings(hasMoreBytes) };
  }
  const samples = new (last < 256 ? Uint8Array : Uint16Array)(count);
  for (let index = 0; index < count; index++) {
    const sample = isText
      ? words.nextInteger()
      : last < 256
        ? data.getUint8(index)
        : data.getUint16(2 * index);
    if (sample > last) throw damaged(`the sample ${sample} is above its maximum, ${last}`);
    samples[index] = sample;
  }
  return { ...size, samples, full: last, warnings: warnings(isText ? words.next() !== "" : hasMoreBytes) };
}

/** Splits at whitespace, and passes over comments. */
class Words {
  offset = 0;

  constructor(private readonly file: Uint8Array) {}

  /** Empty at the end of the file. */
  next(): string {
    const { file } = this;
    for (let inComment = false; this.offset < file.length; this.offset++) {
      const byte = file[this.offset]!;
      inComment = byte === HASH || (inComment && byte !== 0x0a && byte !== 0x0d);
      if (!inComment && byte > 0x20) break;
    }
    let word = "";
    while (file[this.offset]! > 0x20 && file[this.offset] !== HASH && word.length < 64)
      word += String.fromCharCode(file[this.offset++]!);
    return word;
  }

  nextInteger(): number {
    const word = this.next();
    if (!/^\d+$/.test(word)) throw damaged(word ? "a sample is not a whole number" : "it was cut short");
    return Number(word);
  }
}

function damaged(cause: string): DataError {
  return new DataError(`the image is damaged: ${cause}`, "save it again");
}
