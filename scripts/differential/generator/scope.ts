import type { Random } from "../random.ts";
import type { NumberType } from "../values.ts";

/**
 * What one module uses. Each takes only a few of these: that keeps it small, and lets the compiler's
 * fast paths apply, which a module with everything in it would rule out.
 */
export interface Features {
  readonly types: readonly NumberType[];
  readonly memory: "none" | "read-only" | "fixed" | "frame" | "anywhere";
  /** Whether it has the function `$arrays`. */
  readonly arrays: boolean;
  readonly bulk: boolean;
  readonly grow: boolean;
  readonly atomics: boolean;
  readonly tables: "none" | "fixed" | "changing";
  readonly recursion: boolean;
  readonly counting: boolean;
  /** Whether `$id` is imported. */
  readonly id: boolean;
  readonly pointers: boolean;
  /** The type that the imported buffer functions take, if there are any. */
  readonly imports: "i32" | "i64" | undefined;
  /** Each invocation's share of the output buffer, in bytes. */
  readonly slice: number;
  /** How often an operand is left free to trap. */
  readonly risk: number;
}

export interface Variable {
  readonly name: string;
  readonly type: NumberType;
}

export interface Label {
  readonly name: string;
  readonly types: readonly NumberType[];
}

export interface Signature {
  readonly params: readonly NumberType[];
  readonly results: readonly NumberType[];
}

/** What the code of one function may use. */
export interface Scope {
  readonly random: Random;
  readonly features: Features;
  readonly globals: readonly Variable[];
  readonly functions: readonly Signature[];
  /** Tables hold only the functions below this index. */
  readonly tabled: number;
  readonly index: number;
  readonly locals: readonly Variable[];
  readonly labels: Label[];
  /** Loops' counters, which no other code sets. */
  readonly counters: string[];
  /** How many more instructions may be generated. After that, only leaf expressions are. */
  budget: number;
}

/** Where the buffers lie in Node's run. No other address that a module makes is near them. */
export const INPUT_ADDRESS = 0x8000;
export const OUTPUT_ADDRESS = 0x9000;
export const INPUT_BYTES = 64;

/** A weight that counts only where `condition` holds. */
export function onlyIf(condition: unknown, weight: number): number {
  return condition ? weight : 0;
}

export function someTypes(
  { random, features }: Pick<Scope, "random" | "features">,
  most: number,
): NumberType[] {
  return random.list(random.between(0, most), () => random.pick(features.types));
}

export function sameTypes(a: readonly NumberType[], b: readonly NumberType[]): boolean {
  return a.join() === b.join();
}

export function signatureText({ params, results }: Signature): string {
  return `(param ${params.join(" ")}) (result ${results.join(" ")})`;
}
