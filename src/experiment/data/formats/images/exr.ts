import type * as Exrs from "exrs";
import { ArrayChoiceError, DataError, quote, quoteAll, type DataWarning } from "../../errors.ts";
import { damagedExr, readExrParts, type ExrPart } from "./exr-header.ts";
import type { Picture } from "./picture.ts";

const COLOURS = [
  ["R", "G", "B", "A"],
  ["R", "G", "B"],
  ["R", "G"],
  ["X", "Y", "Z"],
  ["Y", "A"],
];
const FIRST_DWA_COMPRESSION = 8;

interface Layer {
  readonly part: number;
  readonly channels: readonly string[];
}

/** Reads the colour channels, or the layer or channel that `chosen` names. */
export async function decodeExr(file: Uint8Array, chosen: string | undefined): Promise<Picture> {
  const parts = readExrParts(file);
  // The package is a module, which CommonJS must import.
  const exrs = await import("exrs");
  await exrs.init();
  const image = decodeImage(exrs, file, parts);
  const partNames = parts.map((_, index) =>
    parts.length > 1 ? (image.layers[index]?.name ?? `${index}`) : "",
  );
  const layers = listLayers(parts, partNames);
  const names = [...layers.keys()].filter(Boolean);
  if (names.length === 0) throw damagedExr();
  const groups = [...layers.values()].filter(({ channels }) => channels.length > 1);
  const only = names.length === 1 ? layers.get(names[0]!) : groups.length === 1 ? groups[0] : undefined;
  const layer = chosen === undefined ? (layers.get("") ?? only) : layers.get(chosen);
  if (!layer) {
    const problem =
      chosen === undefined
        ? "the image has several layers or channels"
        : `there is no layer or channel ${quote(chosen)}, but there are`;
    throw new ArrayChoiceError(problem, names);
  }

  const { width, height, channels } = parts[layer.part]!;
  const samples = image.layers[layer.part]?.getInterleavedPixels(layer.channels);
  if (samples?.length !== width * height * layer.channels.length) throw damagedExr();
  // The decoder gives every sample as an f32.
  const integers = layer.channels.map((name) => channels.find((each) => each.name === name)?.isInteger);
  if (
    integers.includes(true) &&
    samples.some((sample, at) => integers[at % integers.length] && sample >= 2 ** 24)
  )
    throw new DataError(
      "an integer channel has values from 2^24 on, which cannot be read exactly",
      "save it as .npy",
    );

  const isUnread = ({ part, channels: [name, second] }: Layer): boolean =>
    second === undefined && !(part === layer.part && layer.channels.includes(name!));
  const unread = chosen === undefined ? names.filter((name) => isUnread(layers.get(name)!)) : [];
  const note: DataWarning = {
    severity: "note",
    message: `left out the channels ${quoteAll(unread)}`,
    help: `to read one, add "array": ${JSON.stringify(unread[0])}`,
  };
  return {
    width,
    height,
    channels: layer.channels.length,
    samples,
    full: 1,
    warnings: unread.length > 0 ? [note] : [],
  };
}

function decodeImage(
  exrs: typeof Exrs,
  file: Uint8Array,
  parts: readonly ExrPart[],
): ReturnType<typeof Exrs.decodeExr> {
  try {
    return exrs.decodeExr(file);
  } catch (error) {
    const isUnsupported =
      parts.some(({ compression }) => compression >= FIRST_DWA_COMPRESSION) || /support/i.test(String(error));
    if (!isUnsupported) throw damagedExr();
    throw new DataError(
      "EXR images with DWA or HTJ2K compression, or with deep pixels, are not read",
      "save it flat, with ZIP or PIZ compression",
    );
  }
}

/** Every group of colour channels, under the prefix that they share, and then every single channel. */
function listLayers(parts: readonly ExrPart[], partNames: readonly string[]): Map<string, Layer> {
  const [groups, singles] = [new Map<string, Layer>(), new Map<string, Layer>()];
  parts.forEach(({ channels }, part) => {
    const names = new Set(channels.map(({ name }) => name));
    const inPart = (name: string): string => [partNames[part], name].filter(Boolean).join(".");
    for (const prefix of new Set([...names].map((name) => name.replace(/[^.]*$/, "")))) {
      const colours = COLOURS.map((letters) => letters.map((letter) => prefix + letter));
      const group = colours.find((wanted) => wanted.every((name) => names.has(name)));
      if (group) groups.set(inPart(prefix.slice(0, -1)), { part, channels: group });
    }
    for (const name of names) singles.set(inPart(name), { part, channels: [name] });
  });
  return new Map([...groups, ...singles]);
}
