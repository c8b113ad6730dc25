import { DataError } from "./errors.ts";

/** The reader for each extension. A `.dat` file may hold text or raw bytes, so its contents decide. */
const FORMATS = {
  bin: "raw",
  raw: "raw",
  npy: "npy",
  npz: "npz",
  safetensors: "safetensors",
  csv: "table",
  tsv: "table",
  tab: "table",
  txt: "table",
  dat: "table",
  json: "json",
  jsonl: "json",
  png: "png",
  jpg: "jpeg",
  jpeg: "jpeg",
  exr: "exr",
  pfm: "netpbm",
  pgm: "netpbm",
  ppm: "netpbm",
  pnm: "netpbm",
} as const;

export type DataExtension = keyof typeof FORMATS;
export type DataFormat = (typeof FORMATS)[DataExtension];

/** Lower case, without the dot. These are also the values of a buffer's `format`. */
export const DATA_EXTENSIONS = Object.keys(FORMATS) as DataExtension[];

/** How to convert the files that people often have, and that Scoria does not read. */
const CONVERSIONS: [RegExp, string][] = [
  [/^(pt|pth|ckpt)$/, "save the tensors with safetensors.torch.save_file, as .safetensors"],
  [/^(xlsx?|ods|numbers)$/, "save the sheet as .csv"],
  [/^mat$/, "save the matrix with writematrix, as .csv"],
  [/^(h5|hdf5|nc|parquet|pkl)$/, "save the array with numpy.save, as .npy"],
  [/^(tiff?|bmp|gif|webp|heic|hdr|pbm)$/, "convert the picture to .png or .exr"],
  [/^(gz|bz2|xz|zst|zip|7z)$/, "unpack it, and name the file inside"],
  [/^ndjson$/, 'add "format": "jsonl"'],
];

export function extensionOf(path: string): string {
  return /\.([^./\\]*)$/.exec(path)?.[1]?.toLowerCase() ?? "";
}

/** The format that `named` gives, or else the file's extension. */
export function formatOf(path: string, named?: DataExtension): DataFormat | undefined {
  const extension = named ?? extensionOf(path);
  return Object.hasOwn(FORMATS, extension) ? FORMATS[extension as DataExtension] : undefined;
}

export function isPicture(path: string, named?: DataExtension): boolean {
  return ["png", "jpeg", "exr", "netpbm"].includes(formatOf(path, named) ?? "");
}

export function unknownFormat(path: string): DataError {
  const extension = extensionOf(path);
  return new DataError(
    extension
      ? `.${extension} is not a known kind of data file`
      : "the name does not say what kind of file this is",
    CONVERSIONS.find(([extensions]) => extensions.test(extension))?.[1] ??
      `for text, add "format": "txt"; for raw bytes, "format": "bin". The formats are ${DATA_EXTENSIONS.join(", ")}`,
  );
}
