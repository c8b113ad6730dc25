import type { CompileOptions } from "../../src/compiler/base/options.ts";

/** Test modules are small, so the compiler would never choose these for them. `--force` names one. */
export const FORCED = {
  nothing: {},
  interpreter: { strategy: "interpret" },
  profile: { strategy: "compile", guidance: { forces: ["profile"] } },
  sharing: { strategy: "compile", guidance: { forces: ["sharing"] } },
  pauses: { strategy: "compile", guidance: { pauses: true, turnBudget: 7 } },
  coarsen2: { coarsen: 2 },
  coarsen3: { coarsen: 3 },
  coarsen4: { coarsen: 4 },
  coarsen8: { coarsen: 8 },
  coarsen16: { coarsen: 16 },
  /** The three above at once, as a large program with long loops has them. */
  together: {
    strategy: "compile",
    guidance: { forces: ["profile", "sharing"], pauses: true, turnBudget: 7 },
  },
} as const satisfies Record<string, CompileOptions>;

export type Forced = keyof typeof FORCED;
