/** A sentence for each figure of the Memory panel, by its label. */
export const NOTES = {
  Fragmentation: "The share of the free bytes that lie outside their block's largest free range.",
  Heap: "A store of memory, on the device or on the host, with its whole size.",
  "In buffers": "What the buffers and images take, with Scoria's own among them.",
  "In blocks": "What Scoria has taken from the driver. Buffers are placed inside these blocks.",
  "The driver's own": "What the driver says that this process uses besides the blocks.",
  Budget: "The most that Scoria will take from this heap. The bar shows how much of it is in use.",
  Image: "The format and extent of the image that a shader sees.",
  Size: "The room that it takes in the block, which the driver may have rounded up.",
  Bytes: "The same size, exactly.",
  Offset: "Where it starts in its block.",
  Alignment: "Its offset must be a multiple of this.",
  Block: "One piece of memory from the driver, which several buffers can share.",
  Pool: "The set of blocks that the experiment keeps apart for it.",
} as const;
