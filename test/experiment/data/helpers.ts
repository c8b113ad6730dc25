import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { collectBytes, type BufferContents } from "../../../src/experiment/data/contents.ts";
import { layoutOf, type ElementType } from "../../../src/experiment/data/element-type.ts";
import { memorySource } from "../../../src/experiment/data/formats/binary/byte-source.ts";
import { crc32 } from "../../../src/experiment/data/formats/binary/deflate.ts";
import { readDataFile } from "../../../src/experiment/data/formats/read.ts";
import { NUMBER_FORMATS, viewOf } from "../../../src/experiment/data/number-types.ts";
import type { ContentsSpec } from "../../../src/experiment/data/schema.ts";

export function valuesOf(contents: BufferContents, type: ElementType) {
  const { stride, fields } = layoutOf(type);
  const view = viewOf(collectBytes(contents));
  return Array.from({ length: contents.length }, (_, index) =>
    fields.map((field) => NUMBER_FORMATS[field.type].read(view, index * stride + field.offset)),
  ).flat();
}

export async function read(name: string, data: string | Uint8Array, spec: Partial<ContentsSpec> = {}) {
  const { type = "f64" } = spec;
  const contents = await readDataFile(name, memorySource(Buffer.from(data)), { ...spec, type });
  return { shape: contents.shape, values: valuesOf(contents, type) };
}

/** As `read`, with the warnings and notes too. */
export async function readFully(name: string, data: string | Uint8Array, spec: Partial<ContentsSpec> = {}) {
  const { type = "f64" } = spec;
  const contents = await readDataFile(name, memorySource(Buffer.from(data)), { ...spec, type });
  const told = contents.warnings ?? [];
  const warnings = told.filter(({ severity }) => severity === "warning");
  return { shape: contents.shape, values: valuesOf(contents, type), warnings, told };
}

/** A file that NumPy, Pillow or OpenImageIO wrote. */
export function sample(name: string) {
  return readFileSync(new URL(`../../fixtures/data-files/samples/${name}`, import.meta.url));
}

export function safetensorsFile(tensors: Record<string, [string, number[], ArrayBufferView]>) {
  let end = 0;
  const entries = Object.entries(tensors).map(([name, [dtype, shape, data]]) => [
    name,
    { dtype, shape, data_offsets: [end, (end += data.byteLength)] },
  ]);
  const header = Buffer.from(
    JSON.stringify({ __metadata__: { format: "pt" }, ...Object.fromEntries(entries) }),
  );
  const parts = [
    BigUint64Array.of(BigInt(header.length)),
    header,
    ...Object.values(tensors).map(([, , data]) => data),
  ];
  return Buffer.concat(parts.map((part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength)));
}

export function npyFile(descr: string, shape: string, data: ArrayBufferView, fortran = false) {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran ? "True" : "False"}, 'shape': ${shape}, }\n`;
  const start = Buffer.from([0x93, ...Buffer.from("NUMPY"), 1, 0, header.length & 255, header.length >> 8]);
  return Buffer.concat([
    start,
    Buffer.from(header),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
}

/** `format` is the depth, the colour type and the interlace method. `lines` include their filter bytes. */
export function pngFile(
  width: number,
  height: number,
  format: number[],
  lines: ArrayLike<number>,
  extra: Record<string, number[]> = {},
) {
  const word = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
  const chunk = (type: string, data: ArrayLike<number>) => {
    const body = Buffer.concat([Buffer.from(type), Uint8Array.from(data)]);
    return Buffer.concat([Buffer.from(word(data.length)), body, Buffer.from(word(crc32(body)))]);
  };
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", [...word(width), ...word(height), format[0]!, format[1]!, 0, 0, format[2] ?? 0]),
    ...Object.entries(extra).map(([type, data]) => chunk(type, data)),
    chunk("IDAT", deflateSync(Uint8Array.from(lines))),
    chunk("IEND", []),
  ]);
}
