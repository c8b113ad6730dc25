// Atomics and fences. WebAssembly has no atomic minimum or float addition, so those repeat a compare-and-exchange.
#pragma once

namespace __cuda {
template <int bytes> struct word;
template <> struct word<2> { typedef uint16_t type; };
template <> struct word<4> { typedef uint32_t type; };
template <> struct word<8> { typedef uint64_t type; };

// Replaces the value by what `change` makes of it, and returns the old one. Comparing bits lets a NaN end the loop.
template <class T, class Change> __CUDA_INLINE T update(T *address, Change change) {
  typedef typename word<sizeof(T)>::type Word;
  Word seen = __atomic_load_n((Word *)address, __ATOMIC_RELAXED);
  while (!__atomic_compare_exchange_n((Word *)address, &seen, bits<Word>(change(bits<T>(seen))), false,
                                      __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {}
  return bits<T>(seen);
}
}

// Every scope is the device's.
#define __CUDA_ATOMIC(T, name, result, ...)                                   \
  __CUDA_INLINE T name(T *address, __VA_ARGS__) { return result; }            \
  __CUDA_INLINE T name##_block(T *address, __VA_ARGS__) { return result; }    \
  __CUDA_INLINE T name##_system(T *address, __VA_ARGS__) { return result; }
#define __CUDA_FETCH(T, name, builtin) __CUDA_ATOMIC(T, name, builtin(address, value, __ATOMIC_RELAXED), T value)
#define __CUDA_UPDATE(T, name, changed) \
  __CUDA_ATOMIC(T, name, __cuda::update(address, [=](T old) -> T { return changed; }), T value)
#define __CUDA_SWAP(T) \
  __CUDA_ATOMIC(T, atomicCAS, __sync_val_compare_and_swap(address, expected, value), T expected, T value)
#define __CUDA_INTEGER_ATOMICS(T)                          \
  __CUDA_FETCH(T, atomicAdd, __atomic_fetch_add)           \
  __CUDA_FETCH(T, atomicSub, __atomic_fetch_sub)           \
  __CUDA_FETCH(T, atomicAnd, __atomic_fetch_and)           \
  __CUDA_FETCH(T, atomicOr, __atomic_fetch_or)             \
  __CUDA_FETCH(T, atomicXor, __atomic_fetch_xor)           \
  __CUDA_FETCH(T, atomicExch, __atomic_exchange_n)         \
  __CUDA_UPDATE(T, atomicMin, value < old ? value : old)   \
  __CUDA_UPDATE(T, atomicMax, value > old ? value : old)   \
  __CUDA_SWAP(T)

/// Changes the value at the address in one step, and returns what it was.
__CUDA_INTEGER_ATOMICS(int)
__CUDA_INTEGER_ATOMICS(unsigned)
__CUDA_INTEGER_ATOMICS(unsigned long long)
__CUDA_UPDATE(long long, atomicMin, value < old ? value : old)
__CUDA_UPDATE(long long, atomicMax, value > old ? value : old)
__CUDA_SWAP(unsigned short)
__CUDA_UPDATE(unsigned, atomicInc, old >= value ? 0 : old + 1)
__CUDA_UPDATE(unsigned, atomicDec, old == 0 || old > value ? value : old - 1)
__CUDA_UPDATE(float, atomicAdd, old + value)
__CUDA_UPDATE(double, atomicAdd, old + value)
__CUDA_ATOMIC(float, atomicExch, __cuda::bits<float>(atomicExch((int *)address, __cuda::bits<int>(value))), float value)

/// Orders this thread's memory accesses. It does not wait for other threads.
__CUDA_INLINE void __threadfence() { __atomic_thread_fence(__ATOMIC_SEQ_CST); }
__CUDA_INLINE void __threadfence_block() { __threadfence(); }
__CUDA_INLINE void __threadfence_system() { __threadfence(); }
