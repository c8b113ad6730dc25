import type { KernelLanguage } from "./source.ts";

/** What New offers, by the name that `scoria new --start` takes. */
export const STARTING_POINTS = {
  map: { title: "Map an array", description: "One formula for each element, with a slider." },
  filter: { title: "Filter an image", description: "A blur. Drop a picture on it to use your own." },
  reduce: { title: "Reduce", description: "A sum, through workgroup memory and barriers." },
  simulate: { title: "Simulate", description: "Particles in a struct, which move when you press Play." },
} as const;

export type StartingPoint = keyof typeof STARTING_POINTS;

/** The languages that have starting points, each with its usual extension. */
export const STARTER_EXTENSIONS = {
  c: ".c",
  cpp: ".cpp",
  cuda: ".cu",
  rust: ".rs",
  assemblyscript: ".ts",
  wat: ".wat",
  glsl: ".comp",
  hlsl: ".hlsl",
} as const satisfies Partial<Record<KernelLanguage, string>>;

export type StarterLanguage = keyof typeof STARTER_EXTENSIONS;

export const STARTER_LANGUAGES = Object.keys(STARTER_EXTENSIONS) as StarterLanguage[];

/** Why a language cannot be built on this machine, and how to mend that. */
export interface MissingCompiler {
  readonly message: string;
  readonly help: string;
}
