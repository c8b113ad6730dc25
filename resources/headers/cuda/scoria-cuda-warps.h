// Barriers, shuffles and votes, on the four imports that the compiler gives CUDA's meaning on every device.
#pragma once

/// Waits for the threads of the block that have not returned, and makes their writes visible.
SPV_TOGETHER("barrier.remaining") void __syncthreads();

namespace __cuda {
SPV_TOGETHER("warp.sync") void sync_warp();
SPV_TOGETHER("warp.shuffle") unsigned shuffle_word(unsigned value, unsigned lane);
SPV_TOGETHER("warp.ballot") unsigned ballot(bool condition);

__CUDA_INLINE unsigned lane() { return spv_local_index() % warpSize; }

template <class T> __CUDA_INLINE T shuffle(T value, unsigned source) {
  unsigned words[(sizeof(T) + 3) / 4] = {};
  __builtin_memcpy(words, &value, sizeof(T));
#pragma unroll
  for (unsigned &word : words) word = shuffle_word(word, source);
  __builtin_memcpy((void *)&value, words, sizeof(T));
  return value;
}

// Combines the values of the lanes in `mask` that are here.
template <class Result, class T, class Combine>
__CUDA_INLINE Result fold(unsigned mask, T value, Result result, Combine combine) {
  unsigned members = ballot(true) & mask;
#pragma nounroll
  for (unsigned source = 0; source < warpSize; source++) {
    bool isMember = members >> source & 1;
    T other = shuffle(value, isMember ? source : lane());
    if (isMember) result = combine(result, other, source);
  }
  return result;
}

inline int count_in_block(bool condition) {
  SPV_SHARED int count;
  __syncthreads();
  if (condition) atomicAdd(&count, 1);
  __syncthreads();
  int result = count;
  __syncthreads();
  __atomic_store_n(&count, 0, __ATOMIC_RELAXED);
  return result;
}
}

/// Waits for the block, and counts or combines its threads' conditions.
__CUDA_INLINE int __syncthreads_count(int condition) { return __cuda::count_in_block(condition); }
__CUDA_INLINE int __syncthreads_or(int condition) { return __cuda::count_in_block(condition) != 0; }
__CUDA_INLINE int __syncthreads_and(int condition) { return __cuda::count_in_block(!condition) == 0; }
/// Waits for the lanes of this warp that take the same path.
__CUDA_INLINE void __syncwarp(unsigned mask = ~0u) { __cuda::sync_warp(); }

/// A bit for each lane of the warp that is here.
__CUDA_INLINE unsigned __activemask() { return __cuda::ballot(true); }
/// A vote of the lanes of the warp. A ballot has a bit for each lane.
__CUDA_INLINE unsigned __ballot_sync(unsigned mask, int condition) { return __cuda::ballot(condition) & mask; }
__CUDA_INLINE int __any_sync(unsigned mask, int condition) { return __ballot_sync(mask, condition) != 0; }
__CUDA_INLINE int __all_sync(unsigned mask, int condition) { return __ballot_sync(mask, !condition) == 0; }
__CUDA_INLINE int __uni_sync(unsigned mask, int condition) { return __all_sync(mask, condition) | !__any_sync(mask, condition); }
__CUDA_INLINE unsigned __ballot(int condition) { return __ballot_sync(~0u, condition); }
__CUDA_INLINE int __any(int condition) { return __any_sync(~0u, condition); }
__CUDA_INLINE int __all(int condition) { return __all_sync(~0u, condition); }

// `width` cuts the warp into parts. A lane whose source is past its part keeps its own value, and only the low five
// bits of the operand count.
#define __CUDA_SHUFFLE(name, source)                                                                         \
  template <class T> __CUDA_INLINE T name(T value, unsigned operand, int width = warpSize) {                 \
    unsigned lane = __cuda::lane(), first = lane & -width, last = first + width - 1;                         \
    operand %= warpSize;                                                                                     \
    return __cuda::shuffle(value, source);                                                                   \
  }                                                                                                          \
  template <class T> __CUDA_INLINE T name##_sync(unsigned, T value, unsigned operand, int width = warpSize) { \
    return name(value, operand, width);                                                                      \
  }
/// The value of lane `operand` of the warp.
__CUDA_SHUFFLE(__shfl, first + (operand & (width - 1)))
/// The value of the lane that is `operand` below this one.
__CUDA_SHUFFLE(__shfl_up, lane >= first + operand ? lane - operand : lane)
/// The value of the lane that is `operand` above this one.
__CUDA_SHUFFLE(__shfl_down, lane + operand <= last ? lane + operand : lane)
/// The value of the lane whose number is this one's xor `operand`.
__CUDA_SHUFFLE(__shfl_xor, (lane ^ operand) <= last ? lane ^ operand : lane)

/// Finds the lanes in the mask that have the same value.
template <class T> __CUDA_INLINE unsigned __match_any_sync(unsigned mask, T value) {
  auto own = __cuda::bits<typename __cuda::word<sizeof(+value)>::type>(+value);
  return __cuda::fold(mask, own, 0u, [=](unsigned same, auto other, unsigned lane) { return same | unsigned(other == own) << lane; });
}
template <class T> __CUDA_INLINE unsigned __match_all_sync(unsigned mask, T value, int *areEqual) {
  *areEqual = __match_any_sync(mask, value) == (__activemask() & mask);
  return *areEqual ? mask : 0;
}

#define __CUDA_REDUCE(T, name, first, combined)                                               \
  __CUDA_INLINE T __reduce_##name##_sync(unsigned mask, T value) {                            \
    return __cuda::fold(mask, value, (T)first, [](T a, T b, unsigned) -> T { return combined; }); \
  }
#define __CUDA_REDUCTIONS(T)                         \
  __CUDA_REDUCE(T, add, 0, (unsigned)a + (unsigned)b) \
  __CUDA_REDUCE(T, min, value, b < a ? b : a)        \
  __CUDA_REDUCE(T, max, value, b > a ? b : a)
/// Combines the values of the lanes in the mask.
__CUDA_REDUCTIONS(int)
__CUDA_REDUCTIONS(unsigned)
__CUDA_REDUCE(unsigned, and, value, a & b)
__CUDA_REDUCE(unsigned, or, 0, a | b)
__CUDA_REDUCE(unsigned, xor, 0, a ^ b)
