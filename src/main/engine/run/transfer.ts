import type { DeviceCalls } from "../devices.ts";

/** Buffers cross between processes in pieces, because a message is copied whole and has a largest size. */
const PIECE_BYTES = 16 * 2 ** 20;

/** Makes a buffer that holds `bytes`. */
export async function createFrom(device: DeviceCalls, name: string, bytes: Uint8Array): Promise<void> {
  await device.createBuffer({ name, byteLength: bytes.length });
  for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
    await device.writeBuffer(name, offset, bytes.subarray(offset, offset + PIECE_BYTES));
  }
}
