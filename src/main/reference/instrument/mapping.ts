import type { MappedElement } from "../../../compiler/base/options.ts";
import { wordCount } from "../../../compiler/host/scalars.ts";
import { BUILTINS, type Region } from "../model/layout.ts";
import { writeRegionAccess } from "./accesses.ts";
import { callRuntime, loadControl, type FunctionWriter, type PlainType } from "./context.ts";

/** How a value is kept in a buffer: the accesses that move it, and the conversions around them. */
interface Storage {
  readonly bytes: number;
  readonly load: string;
  readonly afterLoad?: string;
  readonly beforeStore?: string;
  readonly store: string;
}

function storageOf(element: MappedElement, type: PlainType): Storage {
  const whole = { bytes: 4 * wordCount(type), load: `${type}.load`, store: `${type}.store` };
  const bits = Number(element.replace(/\D/g, ""));
  if (element === "raw" || type === "v128" || bits === 8 * whole.bytes) return whole;
  if (element === "f16" || (element === "bf16" && type !== "i32")) {
    const [narrow, widen] = type === "f32" ? ["f32.demote_f64", "f64.promote_f32"] : ["", ""];
    const [afterLoad, beforeStore] = [
      `${callRuntime(element === "f16" ? "fromHalf" : "fromBfloat")} ${narrow}`,
      `${widen} ${callRuntime(element === "f16" ? "toHalf" : "toBfloat")}`,
    ];
    return { ...storageOf("u16", "i32"), afterLoad, beforeStore };
  }
  if (element === "f32") {
    return { ...storageOf("f32", "f32"), afterLoad: "f64.promote_f32", beforeStore: "f32.demote_f64" };
  }
  const sign = element.startsWith("i") ? "s" : "u";
  return { bytes: bits / 8, load: `${whole.load}${bits}_${sign}`, store: `${whole.store}${bits}` };
}

const ownOffset = ({ bytes }: Storage): string => `${loadControl(BUILTINS.id)} i32.const ${bytes} i32.mul`;

/** Pushes this invocation's element of a buffer. */
export function writeElementLoad(
  writer: FunctionWriter,
  region: Region,
  element: MappedElement,
  type: PlainType,
): void {
  const storage = storageOf(element, type);
  writer.emit(ownOffset(storage));
  writeRegionAccess(writer, storage.load, region);
  writer.emit(storage.afterLoad ?? "");
}

export function writeElementStore(
  writer: FunctionWriter,
  region: Region,
  element: MappedElement,
  local: number,
): void {
  const storage = storageOf(element, writer.locals[local]!);
  writer.emit(`${ownOffset(storage)} local.get ${local} ${storage.beforeStore ?? ""}`);
  writeRegionAccess(writer, storage.store, region);
}
