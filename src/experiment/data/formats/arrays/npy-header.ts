import { countElements, type ElementLayout } from "../../element-type.ts";
import { DataError, quote, quoteAll, type DataWarning } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import { NUMBER_FORMATS, NUMBER_TYPES, type NumberType } from "../../number-types.ts";
import type { StoredField } from "../binary/number-array.ts";

export interface NpyHeader {
  readonly shape: number[];
  readonly fortranOrder: boolean;
  readonly stride: number;
  readonly fields: StoredField[];
  readonly warnings?: DataWarning[];
}

type Record = Pick<NpyHeader, "stride" | "fields" | "warnings">;

const TYPES = new Map<string, NumberType>([
  ...NUMBER_TYPES.map((type) => [typeCode(type), type] as const),
  ["b1", "u8"],
]);
const COMPLEX_TYPES = new Map<string, NumberType>([
  ["c8", "f32"],
  ["c16", "f64"],
]);
const JSON_SPELLINGS = new Map(Object.entries({ "(": "[", ")": "]", True: "true", False: "false" }));

/** Reads the Python dictionary at the start of a `.npy` file. */
export function parseNpyHeader(text: string): NpyHeader {
  const { descr, fortran_order: fortranOrder, shape } = Object(parsePythonLiteral(text));
  if (typeof fortranOrder !== "boolean" || !isShape(shape)) throw damaged();
  const record = parseRecord(descr, 0);
  if (record.fields.length === 0) throw new DataError("the array's records hold no numbers");
  return { shape, fortranOrder, ...record };
}

/** The dictionary that describes elements of `layout`, padding included. */
export function formatNpyHeader({ fields, stride }: ElementLayout, shape: readonly number[]): string {
  const describe = (type: NumberType): string =>
    `'${NUMBER_FORMATS[type].bytes > 1 ? "<" : "|"}${typeCode(type)}'`;
  const members = fields.flatMap(({ name, type, offset }, index) => {
    const padding = (fields[index + 1]?.offset ?? stride) - offset - NUMBER_FORMATS[type].bytes;
    return [`('${name}', ${describe(type)})`, ...(padding > 0 ? [`('', '|V${padding}')`] : [])];
  });
  const descr = fields[0]!.name ? `[${members.join(", ")}]` : describe(fields[0]!.type);
  return `{'descr': ${descr}, 'fortran_order': False, 'shape': (${shape.join(", ")}${shape.length === 1 ? "," : ""}), }`;
}

function typeCode(type: NumberType): string {
  // NumPy has no bfloat16 of its own, and saves that of ml_dtypes as two opaque bytes.
  return `${type === "bf16" ? "V" : type[0]}${NUMBER_FORMATS[type].bytes}`;
}

function parsePythonLiteral(text: string): unknown {
  const json = text
    .replaceAll("\0", "")
    .replace(/u?'([^']*)'|u?"([^"]*)"|(?<=\d)L|,(?=\s*[)\]}])|[()]|True|False/g, (token, single, double) => {
      const string: string | undefined = single ?? double;
      return string === undefined ? (JSON_SPELLINGS.get(token) ?? "") : JSON.stringify(string);
    });
  try {
    return JSON.parse(json);
  } catch {
    throw damaged();
  }
}

function parseRecord(descr: unknown, depth: number): Record {
  if (typeof descr === "string") return parseTypeCode(descr, depth > 0);
  if (!Array.isArray(descr) || depth > DATA_LIMITS.structDepth) throw damaged();
  const fields: StoredField[] = [];
  const others: string[] = [];
  let stride = 0;
  for (const member of descr) {
    const [name, type, shape = []] = Array.isArray(member) ? member : [];
    if (typeof name !== "string" || !isShape(shape)) throw damaged();
    // Two bytes of padding have the type code of a bfloat16, but no name.
    const inner: Record =
      name === "" && type === "|V2" ? { stride: 2, fields: [] } : parseRecord(type, depth + 1);
    if (name && (inner.fields.length === 0 || inner.warnings?.length)) others.push(name);
    const count = countElements(shape);
    if (fields.length + count * Math.max(1, inner.fields.length) > DATA_LIMITS.structValues) {
      throw new DataError(`a record holds more than the limit of ${DATA_LIMITS.structValues} numbers`);
    }
    for (let index = 0; index < count; index++, stride += inner.stride) {
      const prefix = shape.length > 0 ? `${name}[${index}]` : name;
      for (const field of inner.fields) {
        fields.push({
          ...field,
          name: field.name ? `${prefix}.${field.name}` : prefix,
          offset: stride + field.offset,
        });
      }
    }
  }
  const message = `left out what is not a number in ${quoteAll(others)}`;
  return { stride, fields, warnings: others.length > 0 ? [{ severity: "note", message }] : [] };
}

function parseTypeCode(descr: string, inRecord: boolean): Record {
  const code = descr.replace(/^[<>|=]/, "");
  // Text and dates in a record are passed over, as the columns of a table are.
  const [, kind, count] = /^([SUVMm])(\d{1,4})(?:\[\w+\])?$/.exec(code) ?? [];
  if (inRecord && kind && code !== "V2")
    return { stride: Number(count) * (kind === "U" ? 4 : 1), fields: [] };
  if (kind === "V" && code !== "V2") {
    throw new DataError(
      `the array's type ${quote(descr)} is untyped bytes, as NumPy saves the 8-bit floats of ml_dtypes`,
      "save array.astype(numpy.float32) for its values, or array.view(numpy.uint8) for its bits",
    );
  }
  const type = TYPES.get(code) ?? COMPLEX_TYPES.get(code);
  if (!type) {
    const cause = /^(f1[26]|c24|c32)$/.test(code)
      ? "a long double, whose format depends on the machine"
      : "not a number";
    throw new DataError(
      `the array's type ${quote(descr)} is ${cause}`,
      "save array.astype(numpy.float64) instead",
    );
  }
  const { bytes } = NUMBER_FORMATS[type];
  const names = COMPLEX_TYPES.has(code) ? ["real", "imaginary"] : [""];
  const bigEndian = descr.startsWith(">") && bytes > 1;
  const fields = names.map((name, index) => ({
    name,
    type,
    offset: index * bytes,
    bigEndian,
    isUntyped: code === "V2",
  }));
  return { stride: bytes * names.length, fields };
}

export function isShape(value: unknown): value is number[] {
  return (
    Array.isArray(value) &&
    value.length <= 64 &&
    value.every((side) => Number.isInteger(side) && side >= 0 && side < 2 ** 40)
  );
}

function damaged(): DataError {
  return new DataError("the .npy header is damaged", "save the array again with numpy.save");
}
