// The decoder allocates whatever a header asks for, so the headers are read and checked here first.
import { DataError } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import { viewOf } from "../../number-types.ts";
import { startsWith } from "../binary/byte-source.ts";
import { EXR_SIGNATURE } from "../binary/signatures.ts";
import { checkImageSize } from "./picture.ts";

/** One image in an OpenEXR file. */
export interface ExrPart {
  readonly width: number;
  readonly height: number;
  readonly compression: number;
  readonly channels: readonly { readonly name: string; readonly isInteger: boolean }[];
}

const MULTI_PART = 0x1000;
const DEEP = 0x800;

/** It also sets each display window to the data window, in `file`: the decoder takes the size from the former. */
export function readExrParts(file: Uint8Array): ExrPart[] {
  if (file.length < 9 || !startsWith(file, EXR_SIGNATURE))
    throw new DataError("this is not an OpenEXR image", "save the picture as EXR or PFM");
  const flags = viewOf(file).getUint32(4, true);
  if (flags & DEEP) throw new DataError("deep EXR images are not read", "flatten the picture first");
  const parts: ExrPart[] = [];
  let [at, samples] = [8, 0];
  let shownWindow: Uint8Array | undefined;
  do {
    const attributes = new Map<string, Uint8Array>();
    while (file[at] !== 0) {
      const [name, afterName] = readName(file, at);
      const [, afterType] = readName(file, afterName);
      if (afterType + 4 > file.length || attributes.has(name)) throw damagedExr();
      at = afterType + 4 + viewOf(file).getUint32(afterType, true);
      attributes.set(name, file.subarray(afterType + 4, at));
    }
    const part = describePart(attributes);
    if (parts.some(({ width, height }) => width !== part.width || height !== part.height))
      throw new DataError(
        "the parts of the EXR image differ in size",
        "save the part that you need as an image of its own",
      );
    shownWindow ??= attributes.get("dataWindow")!;
    if (attributes.get("displayWindow")?.length !== shownWindow.length) throw damagedExr();
    attributes.get("displayWindow")!.set(shownWindow);
    parts.push(part);
    samples += part.width * part.height * part.channels.length;
    if (4 * samples > DATA_LIMITS.wholeFileBytes) {
      const limit = DATA_LIMITS.wholeFileBytes / 2 ** 20;
      throw new DataError(
        `its channels exceed the limit of ${limit} MiB for an image`,
        "use raw .bin or .npy",
      );
    }
  } while (flags & MULTI_PART && file[++at] !== 0);
  return parts;
}

function describePart(attributes: ReadonlyMap<string, Uint8Array>): ExrPart {
  const [window, list] = [attributes.get("dataWindow"), attributes.get("channels")];
  if (window?.length !== 16 || !list) throw damagedExr();
  const extent = (axis: number): number =>
    viewOf(window).getInt32(8 + 4 * axis, true) - viewOf(window).getInt32(4 * axis, true) + 1;
  const [width, height] = [extent(0), extent(1)];
  if (width < 1 || height < 1) throw damagedExr();
  checkImageSize(width, height);
  const channels: ExrPart["channels"][number][] = [];
  for (let at = 0; list[at] !== 0;) {
    const [name, end] = readName(list, at);
    if (channels.push({ name, isInteger: list[end] === 0 }) > DATA_LIMITS.structValues) throw damagedExr();
    at = end + 16;
    if (at > list.length) throw damagedExr();
    if (viewOf(list).getInt32(at - 8, true) !== 1 || viewOf(list).getInt32(at - 4, true) !== 1)
      throw new DataError("EXR images with subsampled channels are not read", "save it as RGB");
  }
  return { width, height, channels, compression: attributes.get("compression")?.[0] ?? 0 };
}

/** A name of up to 255 bytes that ends in a zero, and the offset after it. */
function readName(bytes: Uint8Array, at: number): [name: string, end: number] {
  const length = bytes.subarray(at, at + 256).indexOf(0);
  if (length < 0) throw damagedExr();
  return [new TextDecoder().decode(bytes.subarray(at, at + length)), at + length + 1];
}

export function damagedExr(): DataError {
  return new DataError("the EXR image is damaged or cut short", "save it again");
}
