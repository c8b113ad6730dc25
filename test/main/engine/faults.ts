import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { PACKAGE_ROOT } from "../../../src/main/base/locations.ts";
import type { ExperimentDocument, RunOptions, Stage } from "../../../src/protocol/run.ts";
import type { Folder } from "../../support/folder.ts";
import { adding, documentIn, spinning, writeKernels } from "./kernels.ts";

/** See lies.h. */
export type DriverLie =
  | "popcount"
  | "barriers"
  | "atomics"
  | "subgroup-sums"
  | "subgroup-size"
  | "zero-timestamps"
  | "slow-timestamps"
  | "short-copies"
  | "slice-base"
  | "crash-on-barriers"
  | "hang-on-barriers";

export type DriverFault = "none" | "hang" | "crash" | "lost" | "full" | "small" | DriverLie;

/** A run that never ends by itself. */
export interface Hang {
  readonly name: string;
  readonly stage: Stage;
  readonly document: ExperimentDocument;
  readonly options?: RunOptions;
  readonly fault?: DriverFault;
}

/** SwiftShader flushes this to zero, and a CPU does not. */
const SUBNORMAL = 2 ** -140;

/** Wraps the driver of `manifest` in faulty-driver.c, and returns the environment that chooses the result. */
export function buildFaultyDriver(folder: Folder, manifest: string): NodeJS.ProcessEnv {
  const { ICD, ...format } = JSON.parse(readFileSync(manifest, "utf8"));
  const library = folder.path("faulty-driver.so");
  execFileSync("clang", [
    ...["-shared", "-fPIC", "-o", library, join(PACKAGE_ROOT, "test", "main", "engine", "faulty-driver.c")],
    `-DREAL_DRIVER="${resolve(dirname(manifest), ICD.library_path)}"`,
    `-DFAULT_FILE="${folder.path("fault")}"`,
  ]);
  return {
    VK_ICD_FILENAMES: folder.write("faulty-driver.json", {
      ...format,
      ICD: { ...ICD, library_path: library },
    }),
  };
}

export function setFault(folder: Folder, fault: DriverFault = "none"): void {
  folder.write("fault", fault);
}

/** One for each stage that can hang, on SwiftShader. */
export function writeHangs(folder: Folder): Hang[] {
  writeKernels(folder);
  // Each macro doubles the one before, so clang would take centuries.
  const macros = Array.from({ length: 60 }, (_, level) => `#define M${level + 1} M${level} M${level}`);
  folder.write("endless.c", ["#define M0", ...macros, "M60"].join("\n"));
  return [
    { name: "dispatch", stage: "dispatch", document: documentIn(folder, spinning(1)) },
    {
      name: "pipeline build",
      stage: "pipeline",
      document: documentIn(folder, { steps: [adding(1, { workgroup: [3] })] }),
      fault: "hang",
    },
    {
      name: "toolchain",
      stage: "toolchain",
      document: documentIn(folder, { steps: [{ kernel: "endless.c", threads: [1] }] }),
    },
    {
      name: "CPU check",
      stage: "verify",
      document: documentIn(folder, spinning(SUBNORMAL)),
      options: { verify: true },
    },
  ];
}
