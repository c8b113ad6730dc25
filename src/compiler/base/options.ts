import type { Guidance } from "./guidance.ts";
import type { Target, Triple } from "./target.ts";

export type FloatMode = "device" | "exact" | "fast";

/** `compile` makes a shader of the kernel's own code, and `interpret` a small one that runs it as bytecode. */
export type Strategy = "compile" | "interpret";

/** How a mapped parameter or result reads a buffer. `raw` takes as many bytes as the value has. */
export type MappedElement =
  "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64" | "f16" | "bf16" | "f32" | "f64" | "raw";

/** What one parameter of the entry receives. */
export type Argument =
  /**
   * A push constant: its value is given at dispatch. With a launch, an i32's value can be `promised`. Checks that it
   * proves are then left out, and `planDispatches` refuses any other value.
   */
  | { readonly kind: "scalar"; readonly promised?: number }
  /** A value compiled into the shader. */
  | { readonly kind: "constant"; readonly value: number | bigint }
  | { readonly kind: "pointer"; readonly buffer: string }
  | { readonly kind: "each"; readonly buffer: string }
  | { readonly kind: "shared"; readonly bytes: number };

export interface LaunchBuffer {
  readonly byteLength: number;
  readonly element: MappedElement;
}

/** The dispatch that a shader is built for. Knowing it lets the compiler prove most checks away. */
export interface Launch {
  /** Invocations, not groups. */
  readonly threads: Triple;
  /** By name: at least the buffers that `args`, `results` and `bindings` mention. */
  readonly buffers: Readonly<Record<string, LaunchBuffer>>;
  /** About how often it will be dispatched; 1 by default. More work is worth a longer build. */
  readonly runs?: number;
}

export interface CompileOptions {
  /** An export's name. By default the start function, else `main`, else the only exported function. */
  readonly entry?: string;
  readonly floats?: FloatMode;
  readonly checks?: boolean;
  readonly workgroup?: Triple;
  /** How many invocations each device thread does the work of. The results are the same. 1 by default. */
  readonly coarsen?: number;
  readonly target?: Target;
  /** By default a kernel is compiled, unless its shader would take a driver too long to build. */
  readonly strategy?: Strategy;
  /** One for each parameter. Without a `launch` they may be left out, and are then inferred. */
  readonly args?: readonly Argument[];
  /** The buffer that takes each result. Results with none are dropped. */
  readonly results?: readonly string[];
  /** The bytes of CUDA's `extern __shared__` memory. */
  readonly shared?: number;
  /** The buffer behind each imported `"SET:BINDING"`, or variable that is a buffer. Needed with a `launch`. */
  readonly bindings?: Readonly<Record<string, string>>;
  /**
   * Without it the shader is standalone: any host can run it at any size, and a trap ends its invocation with no
   * report.
   */
  readonly launch?: Launch;
  readonly guidance?: Guidance;
}
