// V8 optimises code once it has run for a while. A compiler is much code that runs briefly, so on a first build
// that costs more than it saves. These functions make V8 wait longer, and then restore its usual setting.
import { setFlagsFromString } from "node:v8";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const V8_MAJOR = parseInt(process.versions.v8);
/** Compiling a larger module takes long enough to repay optimising the compiler early. */
const LONG_BUILD_BYTES = 300_000;
const OWN_PROCESS = "scoria: own process";
const FEW_BUILDS = "scoria: few builds";

/** V8's flags hold for every thread, so they are left alone unless this says that no user's program shares them. */
export function allowFlagChanges(): void {
  // A change is fatal once they are frozen, as Chromium's may be.
  const mayBeFrozen = process.versions.electron || process.execArgv.includes("--freeze-flags-after-init");
  setEnvironmentData(OWN_PROCESS, !mayBeFrozen);
}

/** Node 20 spends twice as long optimising Scoria's compiler as running it. Later ones gain little, and lack the flag. */
export function withPatientJit<Result>(moduleBytes: number, work: () => Result): Result {
  if (!getEnvironmentData(OWN_PROCESS) || V8_MAJOR !== 11 || moduleBytes > LONG_BUILD_BYTES) return work();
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
  if (!getEnvironmentData(OWN_PROCESS) || !getEnvironmentData(FEW_BUILDS)) return load();
  setFlagsFromString("--wasm-tiering-budget=1000000000");
  try {
    return await load();
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${V8_MAJOR === 11 ? 1_800_000 : 13_000_000}`);
  }
}
