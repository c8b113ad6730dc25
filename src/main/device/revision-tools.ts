// What a `Reviser` works with. It is loaded apart, since most kernels never need it.
export { recompile } from "../../compiler/compile.ts";
export { Cpu } from "../reference/cpu.ts";
export { mergeProfiles } from "../reference/merge-profiles.ts";
