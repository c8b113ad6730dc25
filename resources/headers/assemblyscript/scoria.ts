// The imports that a kernel written in AssemblyScript can use:
//
//   import { id, Pointer } from "scoria";
//
// Every exported function is a kernel.

/** A parameter that is bound to a buffer, or to workgroup memory. `T` is a number type. */
@final @unmanaged
export class Pointer<T> {
  [key: number]: T;

  @inline address(index: u32): usize {
    return changetype<usize>(this) + index * sizeof<T>();
  }

  @inline @operator("[]") private get(index: u32): T {
    return load<T>(this.address(index));
  }

  @inline @operator("[]=") private set(index: u32, value: T): void {
    store<T>(this.address(index), value);
  }

  /** Returns the previous value. For the other atomic operations, pass `address` to the built-in `atomic`. */
  @inline atomicAdd(index: u32, value: T): T {
    return atomic.add<T>(this.address(index), value);
  }
}

/** x + y * width + z * width * height */
@external("spv", "id") export declare function id(): u32;
/** The same kind of index, within the workgroup. */
@external("spv", "local_index") export declare function localIndex(): u32;
/** Waits for the whole workgroup, and makes its writes visible. */
@external("spv", "barrier") export declare function barrier(): void;

export namespace globalId {
  @external("spv", "global_id.x") export declare function x(): u32;
  @external("spv", "global_id.y") export declare function y(): u32;
  @external("spv", "global_id.z") export declare function z(): u32;
}

export namespace localId {
  @external("spv", "local_id.x") export declare function x(): u32;
  @external("spv", "local_id.y") export declare function y(): u32;
  @external("spv", "local_id.z") export declare function z(): u32;
}

export namespace groupId {
  @external("spv", "group_id.x") export declare function x(): u32;
  @external("spv", "group_id.y") export declare function y(): u32;
  @external("spv", "group_id.z") export declare function z(): u32;
}

export namespace groupSize {
  @external("spv", "group_size.x") export declare function x(): u32;
  @external("spv", "group_size.y") export declare function y(): u32;
  @external("spv", "group_size.z") export declare function z(): u32;
}

export namespace groupCount {
  @external("spv", "group_count.x") export declare function x(): u32;
  @external("spv", "group_count.y") export declare function y(): u32;
  @external("spv", "group_count.z") export declare function z(): u32;
}

export namespace threads {
  @external("spv", "threads.x") export declare function x(): u32;
  @external("spv", "threads.y") export declare function y(): u32;
  @external("spv", "threads.z") export declare function z(): u32;
}

/**
 * The device's instructions, with no guards. Vulkan bounds their error only for ordinary arguments: `sin(1e10)` may be
 * anything, and `tanh(95)` may be NaN. The standard library's `Mathf` is software, and holds for every argument.
 */
export namespace device {
  @external("spv", "sqrt") export declare function sqrt(x: f32): f32;
  @external("spv", "rsqrt") export declare function rsqrt(x: f32): f32;
  @external("spv", "sin") export declare function sin(x: f32): f32;
  @external("spv", "cos") export declare function cos(x: f32): f32;
  @external("spv", "tan") export declare function tan(x: f32): f32;
  @external("spv", "asin") export declare function asin(x: f32): f32;
  @external("spv", "acos") export declare function acos(x: f32): f32;
  @external("spv", "atan") export declare function atan(x: f32): f32;
  @external("spv", "sinh") export declare function sinh(x: f32): f32;
  @external("spv", "cosh") export declare function cosh(x: f32): f32;
  @external("spv", "tanh") export declare function tanh(x: f32): f32;
  @external("spv", "exp") export declare function exp(x: f32): f32;
  @external("spv", "exp2") export declare function exp2(x: f32): f32;
  @external("spv", "log") export declare function log(x: f32): f32;
  @external("spv", "log2") export declare function log2(x: f32): f32;
  @external("spv", "atan2") export declare function atan2(y: f32, x: f32): f32;
  @external("spv", "pow") export declare function pow(x: f32, y: f32): f32;
  @external("spv", "min") export declare function min(x: f32, y: f32): f32;
  @external("spv", "max") export declare function max(x: f32, y: f32): f32;
  @external("spv", "fma") export declare function fma(x: f32, y: f32, addend: f32): f32;
}

/** Functions whose names end in F take floats, and in S signed integers. A `scan` includes this lane's value. */
export namespace subgroup {
  @external("spv", "subgroup.size") export declare function size(): u32;
  @external("spv", "subgroup.lane") export declare function lane(): u32;
  @external("spv", "subgroup.elect") export declare function elect(): bool;
  @external("spv", "subgroup.any") export declare function any(condition: bool): bool;
  @external("spv", "subgroup.all") export declare function all(condition: bool): bool;
  @external("spv", "subgroup.ballot") export declare function ballot(condition: bool): u32;
  @external("spv", "subgroup.ballot.i64") export declare function ballot64(condition: bool): u64;

  @external("spv", "subgroup.broadcast_first") export declare function broadcastFirst(value: u32): u32;
  @external("spv", "subgroup.broadcast_first.f32") export declare function broadcastFirstF(value: f32): f32;
  @external("spv", "subgroup.shuffle") export declare function shuffle(value: u32, lane: u32): u32;
  @external("spv", "subgroup.shuffle.f32") export declare function shuffleF(value: f32, lane: u32): f32;
  @external("spv", "subgroup.shuffle_xor") export declare function shuffleXor(value: u32, mask: u32): u32;
  @external("spv", "subgroup.shuffle_xor.f32") export declare function shuffleXorF(value: f32, mask: u32): f32;

  @external("spv", "subgroup.reduce.add") export declare function reduceAdd(value: u32): u32;
  @external("spv", "subgroup.reduce.add.f32") export declare function reduceAddF(value: f32): f32;
  @external("spv", "subgroup.reduce.mul") export declare function reduceMul(value: u32): u32;
  @external("spv", "subgroup.reduce.mul.f32") export declare function reduceMulF(value: f32): f32;
  @external("spv", "subgroup.reduce.min_u") export declare function reduceMin(value: u32): u32;
  @external("spv", "subgroup.reduce.min") export declare function reduceMinS(value: i32): i32;
  @external("spv", "subgroup.reduce.min.f32") export declare function reduceMinF(value: f32): f32;
  @external("spv", "subgroup.reduce.max_u") export declare function reduceMax(value: u32): u32;
  @external("spv", "subgroup.reduce.max") export declare function reduceMaxS(value: i32): i32;
  @external("spv", "subgroup.reduce.max.f32") export declare function reduceMaxF(value: f32): f32;
  @external("spv", "subgroup.reduce.and") export declare function reduceAnd(value: u32): u32;
  @external("spv", "subgroup.reduce.or") export declare function reduceOr(value: u32): u32;
  @external("spv", "subgroup.reduce.xor") export declare function reduceXor(value: u32): u32;

  @external("spv", "subgroup.scan.add") export declare function scanAdd(value: u32): u32;
  @external("spv", "subgroup.scan.add.f32") export declare function scanAddF(value: f32): f32;
  @external("spv", "subgroup.scan.mul") export declare function scanMul(value: u32): u32;
  @external("spv", "subgroup.scan.mul.f32") export declare function scanMulF(value: f32): f32;
  @external("spv", "subgroup.scan.min_u") export declare function scanMin(value: u32): u32;
  @external("spv", "subgroup.scan.min") export declare function scanMinS(value: i32): i32;
  @external("spv", "subgroup.scan.min.f32") export declare function scanMinF(value: f32): f32;
  @external("spv", "subgroup.scan.max_u") export declare function scanMax(value: u32): u32;
  @external("spv", "subgroup.scan.max") export declare function scanMaxS(value: i32): i32;
  @external("spv", "subgroup.scan.max.f32") export declare function scanMaxF(value: f32): f32;
  @external("spv", "subgroup.scan.and") export declare function scanAnd(value: u32): u32;
  @external("spv", "subgroup.scan.or") export declare function scanOr(value: u32): u32;
  @external("spv", "subgroup.scan.xor") export declare function scanXor(value: u32): u32;

  @external("spv", "subgroup.exclusive_scan.add") export declare function exclusiveScanAdd(value: u32): u32;
  @external("spv", "subgroup.exclusive_scan.add.f32") export declare function exclusiveScanAddF(value: f32): f32;
  @external("spv", "subgroup.exclusive_scan.mul") export declare function exclusiveScanMul(value: u32): u32;
  @external("spv", "subgroup.exclusive_scan.mul.f32") export declare function exclusiveScanMulF(value: f32): f32;
  @external("spv", "subgroup.exclusive_scan.min_u") export declare function exclusiveScanMin(value: u32): u32;
  @external("spv", "subgroup.exclusive_scan.min") export declare function exclusiveScanMinS(value: i32): i32;
  @external("spv", "subgroup.exclusive_scan.min.f32") export declare function exclusiveScanMinF(value: f32): f32;
  @external("spv", "subgroup.exclusive_scan.max_u") export declare function exclusiveScanMax(value: u32): u32;
  @external("spv", "subgroup.exclusive_scan.max") export declare function exclusiveScanMaxS(value: i32): i32;
  @external("spv", "subgroup.exclusive_scan.max.f32") export declare function exclusiveScanMaxF(value: f32): f32;
  @external("spv", "subgroup.exclusive_scan.and") export declare function exclusiveScanAnd(value: u32): u32;
  @external("spv", "subgroup.exclusive_scan.or") export declare function exclusiveScanOr(value: u32): u32;
  @external("spv", "subgroup.exclusive_scan.xor") export declare function exclusiveScanXor(value: u32): u32;
}

@external("spv", "print.i32") declare function printI32(value: i32): void;
@external("spv", "print.i64") declare function printI64(value: i64): void;
@external("spv", "print.u32") declare function printU32(value: u32): void;
@external("spv", "print.u64") declare function printU64(value: u64): void;
@external("spv", "print.f32") declare function printF32(value: f32): void;
@external("spv", "print.f64") declare function printF64(value: f64): void;

/** Prints a number. The run lists the values in invocation order. */
@inline export function print<T>(value: T): void {
  if (isFloat<T>()) {
    if (sizeof<T>() == 8) printF64(<f64>value);
    else printF32(<f32>value);
  } else if (isSigned<T>()) {
    if (sizeof<T>() == 8) printI64(<i64>value);
    else printI32(<i32>value);
  } else if (sizeof<T>() == 8) printU64(<u64>value);
  else printU32(<u32>value);
}
