import { WABT_FEATURES, withWabt } from "../../src/main/toolchain/wat/wabt.ts";

const wabt = await withWabt((loaded) => loaded);

export function assemble(text: string): Uint8Array<ArrayBuffer> {
  const module = wabt.parseWat("module.wat", new TextEncoder().encode(text), WABT_FEATURES);
  try {
    return new Uint8Array(module.toBinary({ write_debug_names: true }).buffer);
  } finally {
    module.destroy();
  }
}

export function disassemble(bytes: Uint8Array): string {
  const module = wabt.readWasm(bytes, { ...WABT_FEATURES, readDebugNames: true });
  try {
    module.applyNames();
    return module.toText({ foldExprs: true });
  } finally {
    module.destroy();
  }
}

/** The module with `field`, given as text, added at its end. */
export function appendField(bytes: Uint8Array, field: string): Uint8Array<ArrayBuffer> {
  return assemble(disassemble(bytes).replace(/\)\s*$/, () => `\n${field})`));
}
