export type Triple = readonly [x: number, y: number, z: number];

export type Axis = 0 | 1 | 2;

export type SubgroupFeature = "basic" | "vote" | "ballot" | "shuffle" | "arithmetic";

/** What a device promises for one float width, through `VK_KHR_shader_float_controls` or Vulkan 1.2. */
export interface FloatControls {
  readonly keepsSubnormals: boolean;
  readonly roundsToEven: boolean;
  readonly keepsSignedZeroInfNan: boolean;
}

/** What the compiler may assume of a device. Whatever is `true` here must be enabled on it. */
export interface Target {
  readonly int64: boolean;
  readonly float64: boolean;
  /** `shaderBufferInt64Atomics`. */
  readonly int64Atomics: boolean;
  /** `storageBuffer8BitAccess`. */
  readonly storage8: boolean;
  /** `storageBuffer16BitAccess`. */
  readonly storage16: boolean;
  readonly float32Controls: FloatControls;
  readonly float64Controls: FloatControls;
  /** The operations that compute shaders may use. */
  readonly subgroup: readonly SubgroupFeature[];
  /** The driver silently ends an invocation's loops after this many iterations in all. */
  readonly loopLimit?: number;
  /**
   * A value defined in a loop stays correct for an invocation that exits earlier than the rest of its subgroup.
   * Vulkan guarantees this, but lavapipe and SwiftShader break it. Unless this is set, such loops get an extra exit
   * that forces a phi (see structure/fragile-loops.ts).
   */
  readonly keepsLoopValues?: boolean;
  /**
   * The driver must be given no memory fence, and needs none because all its atomics are sequentially consistent.
   * lavapipe takes a fence for a workgroup barrier, and drops the invocations that reach more of them than the rest.
   */
  readonly forbidsFences?: boolean;
  /**
   * The driver's build time doubles with each branch in a loop whose paths meet again, unless the false one goes
   * straight there. SwiftShader searches a loop's paths so, and a loop with many branches is then written as plain ifs.
   */
  readonly needsOneArmedIfs?: boolean;
  /** The driver simplifies float arithmetic with a constant zero as if there were no NaN, infinity or -0. */
  readonly foldsFloatZeros?: boolean;
  /**
   * `NoContraction` makes f32 arithmetic many times slower, and the driver reorders nothing while it keeps signed zeros.
   * Products are then kept from fusing in another way (see passes/keep-unfused.ts).
   */
  readonly avoidsNoContraction?: boolean;
  /** An access outside a buffer reaches other memory, or faults. */
  readonly lacksRobustAccess?: boolean;
  /** Set where every atomic is relaxed, whatever it asks for: fences can order it, or nothing can and a fence may hang. */
  readonly atomicOrder?: "by-fences" | "none";
  /** A subgroup may have fewer lanes than `SubgroupSize` says. */
  readonly hasShortSubgroups?: boolean;
  readonly maxStorageBufferRange: number;
  readonly maxPushConstantsSize: number;
  /** By default, the 16 KiB that every device has. */
  readonly maxComputeSharedMemorySize?: number;
  readonly maxComputeWorkGroupCount: Triple;
}

const NO_PROMISES: FloatControls = {
  keepsSubnormals: false,
  roundsToEven: false,
  keepsSignedZeroInfNan: false,
};

/** Any Vulkan 1.1 device, with no optional feature enabled. */
export const PORTABLE_TARGET: Target = {
  int64: false,
  float64: false,
  int64Atomics: false,
  storage8: false,
  storage16: false,
  float32Controls: NO_PROMISES,
  float64Controls: NO_PROMISES,
  // Used only by kernels that import them, and then listed among the kernel's needs.
  subgroup: ["basic", "vote", "ballot", "shuffle", "arithmetic"],
  maxStorageBufferRange: 2 ** 27,
  maxPushConstantsSize: 128,
  maxComputeWorkGroupCount: [65535, 65535, 65535],
};
