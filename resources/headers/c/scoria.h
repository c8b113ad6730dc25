// The imports that a kernel written in C or C++ can use.
//
// Every function that is not `static` is a kernel. For atomics use <stdatomic.h>, or <atomic> in C++.
// The editor shows the comments that have three slashes, in other languages too.
#ifndef SCORIA_H
#define SCORIA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SPV_IMPORT(name) __attribute__((import_module("spv"), import_name(name)))
#define SPV_PURE(name) SPV_IMPORT(name) __attribute__((const))
// `convergent` keeps the optimiser from copying a call into divergent branches.
#define SPV_TOGETHER(name) SPV_IMPORT(name) __attribute__((convergent))

// ---- Where this invocation is ----

/// This invocation's index: x + y * width + z * width * height.
SPV_PURE("id") uint32_t spv_id(void);
/// This invocation's index in its workgroup, counted along x first.
SPV_PURE("local_index") uint32_t spv_local_index(void);

#define SPV_AXES(name)                                \
  SPV_PURE(#name ".x") uint32_t spv_##name##_x(void); \
  SPV_PURE(#name ".y") uint32_t spv_##name##_y(void); \
  SPV_PURE(#name ".z") uint32_t spv_##name##_z(void);

/// This invocation's place among all invocations, along this axis.
SPV_AXES(global_id)  // spv_global_id_x(), spv_global_id_y(), spv_global_id_z(), and so on
/// This invocation's place in its workgroup, along this axis.
SPV_AXES(local_id)
/// This workgroup's place among all workgroups, along this axis.
SPV_AXES(group_id)
/// The workgroup's size along this axis.
SPV_AXES(group_size)
/// The number of workgroups along this axis.
SPV_AXES(group_count)
/// The number of invocations along this axis: the step's `threads`.
SPV_AXES(threads)

// ---- Cooperation ----

// `used` tells the optimiser that other code, such as a barrier, can change the variable.
/// `SPV_SHARED float tile[64];` declares workgroup memory, in a function or outside one. It starts as zeros.
#define SPV_SHARED static __attribute__((used, section(".spv_shared")))

/// Waits for the whole workgroup, and makes its writes visible.
SPV_TOGETHER("barrier") void spv_barrier(void);

/// The number of lanes in a subgroup: the invocations that the device runs in step.
SPV_PURE("subgroup.size") uint32_t spv_subgroup_size(void);
/// This invocation's lane in its subgroup.
SPV_PURE("subgroup.lane") uint32_t spv_subgroup_lane(void);
/// True in the lowest active lane.
SPV_TOGETHER("subgroup.elect") bool spv_subgroup_elect(void);
/// Whether the condition holds in any active lane.
SPV_TOGETHER("subgroup.any") bool spv_subgroup_any(bool condition);
/// Whether the condition holds in every active lane.
SPV_TOGETHER("subgroup.all") bool spv_subgroup_all(bool condition);
/// The condition of each of the first 32 lanes, as a bit.
SPV_TOGETHER("subgroup.ballot") uint32_t spv_subgroup_ballot(bool condition);
/// The condition of each of the first 64 lanes, as a bit.
SPV_TOGETHER("subgroup.ballot.i64") uint64_t spv_subgroup_ballot64(bool condition);

// Declares a function for each of int32_t, uint32_t and float under one name.
#define SPV_SUBGROUP(type, function, name, ...) \
  SPV_TOGETHER("subgroup." name) __attribute__((overloadable)) type spv_subgroup_##function(type value, ##__VA_ARGS__);
#define SPV_SUBGROUP_NUMBERS(function, name, unsigned_suffix, ...)      \
  SPV_SUBGROUP(int32_t, function, name, ##__VA_ARGS__)                  \
  SPV_SUBGROUP(uint32_t, function, name unsigned_suffix, ##__VA_ARGS__) \
  SPV_SUBGROUP(float, function, name ".f32", ##__VA_ARGS__)
#define SPV_SUBGROUP_COMBINERS(kind)                    \
  SPV_SUBGROUP_NUMBERS(kind##_add, #kind ".add", "")    \
  SPV_SUBGROUP_NUMBERS(kind##_mul, #kind ".mul", "")    \
  SPV_SUBGROUP_NUMBERS(kind##_min, #kind ".min", "_u")  \
  SPV_SUBGROUP_NUMBERS(kind##_max, #kind ".max", "_u")  \
  SPV_SUBGROUP(uint32_t, kind##_and, #kind ".and")      \
  SPV_SUBGROUP(uint32_t, kind##_or, #kind ".or")        \
  SPV_SUBGROUP(uint32_t, kind##_xor, #kind ".xor")

/// The value of the lowest active lane.
SPV_SUBGROUP_NUMBERS(broadcast_first, "broadcast_first", "")
/// The value of that lane.
SPV_SUBGROUP_NUMBERS(shuffle, "shuffle", "", uint32_t lane)
/// The value of the lane whose number is this one's xor the mask.
SPV_SUBGROUP_NUMBERS(shuffle_xor, "shuffle_xor", "", uint32_t mask)
/// Combines the values of all active lanes.
SPV_SUBGROUP_COMBINERS(reduce)  // spv_subgroup_reduce_add(value), and so on
/// Combines the values of the lanes up to and with this one.
SPV_SUBGROUP_COMBINERS(scan)
/// Combines the values of the lanes before this one.
SPV_SUBGROUP_COMBINERS(exclusive_scan)

// ---- The device's maths ----

// These are the device's instructions, with no guards. Vulkan bounds their error only for ordinary arguments:
// spv_sin of 1e10 may be anything, and spv_tanh of 95 may be NaN. The functions of <math.h> hold for every argument.
#define SPV_UNARY(name) SPV_PURE(#name) float spv_##name(float x);
/// The device's square root.
SPV_UNARY(sqrt)
/// The device's 1 / sqrt(x).
SPV_UNARY(rsqrt)
/// The device's own instruction, which is fast, but accurate only for ordinary arguments.
SPV_UNARY(sin) SPV_UNARY(cos) SPV_UNARY(tan)
SPV_UNARY(asin) SPV_UNARY(acos) SPV_UNARY(atan)
SPV_UNARY(sinh) SPV_UNARY(cosh) SPV_UNARY(tanh)
SPV_UNARY(exp) SPV_UNARY(exp2) SPV_UNARY(log) SPV_UNARY(log2)
SPV_PURE("atan2") float spv_atan2(float y, float x);
SPV_PURE("pow") float spv_pow(float x, float y);
/// The device's minimum or maximum. With a NaN, it may give either argument.
SPV_PURE("min") float spv_min(float x, float y);
SPV_PURE("max") float spv_max(float x, float y);
/// x * y + addend, which the device may round once or twice.
SPV_PURE("fma") float spv_fma(float x, float y, float addend);

// ---- Buffers by set and binding, in place of pointers ----

/// `SPV_BUFFER(pixels, uint32_t, 0, 1)` declares `pixels_load(index)`, `pixels_store(index, value)` and
/// `pixels_length()`. The type is a float, a double, or an integer of 32 or 64 bits.
#define SPV_BUFFER(name, type, set, binding)                                                             \
  _Static_assert(sizeof(type) == 4 || sizeof(type) == 8, "a buffer's element must have 32 or 64 bits"); \
  SPV_IMPORT("buffer:" #set ":" #binding ":load") type name##_load_at(uint32_t offset);                  \
  SPV_IMPORT("buffer:" #set ":" #binding ":store") void name##_store_at(uint32_t offset, type value);    \
  SPV_PURE("buffer:" #set ":" #binding ":size") uint32_t name##_size(void);                              \
  __attribute__((unused)) static type name##_load(uint32_t index) {                                      \
    return name##_load_at(index * sizeof(type));                                                         \
  }                                                                                                      \
  __attribute__((unused)) static void name##_store(uint32_t index, type value) {                         \
    name##_store_at(index * sizeof(type), value);                                                        \
  }                                                                                                      \
  __attribute__((unused)) static uint32_t name##_length(void) { return name##_size() / sizeof(type); }

// ---- Debugging ----

#define SPV_PRINT(type, suffix) SPV_IMPORT("print." suffix) __attribute__((overloadable)) void spv_print(type value);
/// Prints a number. The run lists the values in invocation order.
SPV_PRINT(int, "i32") SPV_PRINT(unsigned, "u32") SPV_PRINT(long, "i32") SPV_PRINT(unsigned long, "u32")
SPV_PRINT(int64_t, "i64") SPV_PRINT(uint64_t, "u64") SPV_PRINT(float, "f32") SPV_PRINT(double, "f64")

/// Ends this invocation, and reports its line.
#define spv_trap() __builtin_trap()

#endif
