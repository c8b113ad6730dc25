// V8 optimises code once it has run for a while. A compiler is much code that runs briefly, so on a first build
// that costs more than it saves. These functions make V8 wait longer, and then restore its usual setting.
import { setFlagsFromString } from "node:v8";

const V8_MAJOR = parseInt(process.versions.v8);

/** Node 20 spends twice as long optimising Scoria's compiler as running it. Later ones gain little, and lack the flag. */
export function withPatientJit<Result>(work: () => Result): Result {
  if (V8_MAJOR !== 11) return work();
  setFlagsFromString("--interrupt-budget=1500000");
  try {
    return work();
  } finally {
    setFlagsFromString("--interrupt-budget=67584");
  }
}

/** The WebAssembly that `load` instantiates is optimised only where several builds have kept it busy. */
export async function withPatientWasm<Result>(load: () => Promise<Result>): Promise<Result> {
  // Chromium may have frozen V8's flags, and then a change is fatal.
  if (process.versions.electron) return load();
  setFlagsFromString("--wasm-tiering-budget=1000000000");
  try {
    return await load();
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${V8_MAJOR === 11 ? 1_800_000 : 13_000_000}`);
  }
}
