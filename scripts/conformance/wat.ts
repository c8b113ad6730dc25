import loadWabt from "wabt";

const wabt = await loadWabt();
const FEATURES = { threads: true, tail_call: true };

export function assemble(text: string): Uint8Array<ArrayBuffer> {
  const module = wabt.parseWat("module.wat", text, FEATURES);
  try {
    return new Uint8Array(module.toBinary({ write_debug_names: true }).buffer);
  } finally {
    module.destroy();
  }
}

/** The module with `field`, given as text, added at its end. */
export function appendField(bytes: Uint8Array, field: string): Uint8Array<ArrayBuffer> {
  const module = wabt.readWasm(bytes, FEATURES);
  try {
    return assemble(module.toText({}).replace(/\)\s*$/, () => `\n${field})`));
  } finally {
    module.destroy();
  }
}
