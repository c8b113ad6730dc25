import { DataError } from "./errors.ts";

export type DataFormat = "raw" | "npy" | "table" | "json" | "png";

const FORMATS = new Map<string, DataFormat>([
  ["bin", "raw"],
  ["raw", "raw"],
  ["npy", "npy"],
  ["csv", "table"],
  ["tsv", "table"],
  ["tab", "table"],
  ["txt", "table"],
  ["json", "json"],
  ["jsonl", "json"],
  ["png", "png"],
]);

/** Lower case, without the dot. */
export const DATA_EXTENSIONS = [...FORMATS.keys()];

export function extensionOf(path: string): string {
  return /\.([^./\\]*)$/.exec(path)?.[1]?.toLowerCase() ?? "";
}

export function formatOf(path: string): DataFormat | undefined {
  return FORMATS.get(extensionOf(path));
}

export function unknownFormat(path: string): DataError {
  const extension = extensionOf(path);
  return new DataError(
    extension
      ? `.${extension} is not a known kind of data file`
      : "the name does not say what kind of file this is",
    `use one of ${DATA_EXTENSIONS.map((each) => `.${each}`).join(", ")}`,
  );
}
