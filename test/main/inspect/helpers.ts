import { createInspector } from "../../../src/main/inspect/inspector.ts";

/** An inspector of one buffer, named "x", and its snapshots. */
export function inspectorOf(live: ArrayBufferView, snapshots: Record<string, ArrayBufferView> = {}) {
  const reads: number[] = [];
  const inspector = createInspector(({ name, snapshot }) => {
    const array = snapshot ? snapshots[snapshot] : live;
    if (name !== "x" || !array) return undefined;
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    return {
      byteLength: bytes.length,
      read(offset, target) {
        if (offset < 0 || offset + target.length > bytes.length)
          throw new RangeError("a read left the buffer");
        reads.push(target.length);
        target.set(bytes.subarray(offset, offset + target.length));
      },
      write: (offset, source) => bytes.set(source, offset),
    };
  });
  return { ...inspector, reads };
}
