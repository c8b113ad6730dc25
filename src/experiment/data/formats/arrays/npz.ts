import { DataError } from "../../errors.ts";
import type { ByteSource } from "../binary/byte-source.ts";
import type { NamedArray } from "./archive.ts";
import { openNpy } from "./npy.ts";
import { listZip } from "./zip.ts";

/** The arrays of a `.npz` file, which is a ZIP archive of `.npy` files. */
export function listNpz(file: ByteSource): NamedArray[] {
  const entries = listZip(file);
  if (entries.some(({ name }) => name.endsWith("/data.pkl"))) {
    throw new DataError(
      "this is a PyTorch checkpoint, which only Python can read",
      "save the tensors with safetensors.torch.save_file, as .safetensors",
    );
  }
  return entries
    .filter(({ name }) => name.endsWith(".npy"))
    .map(({ name, byteLength, open }) => ({
      name: name.slice(0, -".npy".length),
      byteLength,
      open: async () => openNpy(await open()),
    }));
}
