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
