// V8 optimises code once it has run for a while. A compiler is much code that runs briefly, so on a first build
// that costs more than it saves. These functions make V8 wait longer, and then restore its usual setting.
import { setFlagsFromString } from "node:v8";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const V8_MAJOR = parseInt(process.versions.v8);
/** Compiling a larger module takes long enough to repay optimising the compiler early. */
const LONG_BUILD_BYTES = 300_000;
const FEW_BUILDS = "scoria: few builds";

/** Node 20 spends twice as long optimising Scoria's compiler as running it. Later ones gain little, and lack the flag. */
export function withPatientJit<Result>(moduleBytes: number, work: () => Result): Result {
  if (V8_MAJOR !== 11 || moduleBytes > LONG_BUILD_BYTES) return work();
  setFlagsFromString("--interrupt-budget=1500000");
  try {
    return work();
  } finally {
    setFlagsFromString("--interrupt-budget=67584");
  }
}

/** Tells the workers that start later that this process builds each kernel once. */
export function expectFewBuilds(): void {
  setEnvironmentData(FEW_BUILDS, true);
}

/** Leaves the WebAssembly that `load` instantiates unoptimised, if there will be too few builds to repay that. */
export async function withPatientWasm<Result>(load: () => Promise<Result>): Promise<Result> {
  // Chromium may have frozen V8's flags, and then a change is fatal.
  if (!getEnvironmentData(FEW_BUILDS) || process.versions.electron) return load();
  setFlagsFromString("--wasm-tiering-budget=1000000000");
  try {
    return await load();
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${V8_MAJOR === 11 ? 1_800_000 : 13_000_000}`);
  }
}
