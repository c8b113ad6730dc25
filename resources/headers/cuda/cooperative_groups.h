// Groups of threads: the block, tiles of up to a warp, the active lanes, and the grid without its barrier.
#pragma once

namespace cooperative_groups {

// The block, or some lanes of one warp.
class thread_group {
 protected:
  // Zero for the block.
  unsigned lanes;

 public:
  explicit thread_group(unsigned lanes) : lanes(lanes) {}
  unsigned size() const { return lanes ? __popc(lanes) : blockDim.x * blockDim.y * blockDim.z; }
  unsigned num_threads() const { return size(); }
  unsigned thread_rank() const { return lanes ? __popc(lanes & ((1u << __cuda::lane()) - 1)) : spv_local_index(); }
  void sync() const { lanes ? __syncwarp() : __syncthreads(); }
};

struct thread_block : thread_group {
  thread_block() : thread_group(0) {}
  static unsigned size() { return blockDim.x * blockDim.y * blockDim.z; }
  static unsigned num_threads() { return size(); }
  static unsigned thread_rank() { return spv_local_index(); }
  static void sync() { __syncthreads(); }
  static dim3 group_index() { return blockIdx; }
  static dim3 thread_index() { return threadIdx; }
  static dim3 group_dim() { return blockDim; }
  static dim3 dim_threads() { return blockDim; }
};

struct grid_group {
  static unsigned long long num_blocks() { return gridDim.x * gridDim.y * gridDim.z; }
  static unsigned long long block_rank() { return blockIdx.x + gridDim.x * (blockIdx.y + gridDim.y * blockIdx.z); }
  static unsigned long long size() { return num_blocks() * thread_block::size(); }
  static unsigned long long num_threads() { return size(); }
  static unsigned long long thread_rank() { return block_rank() * thread_block::size() + thread_block::thread_rank(); }
  static dim3 block_index() { return blockIdx; }
  static dim3 group_dim() { return gridDim; }
  static dim3 dim_blocks() { return gridDim; }
#define __CUDA_NO_GRID_SYNC __attribute__((unavailable("a barrier across the grid is not supported: make two steps of the kernel")))
  __CUDA_NO_GRID_SYNC void sync() const;
};

namespace details {
inline unsigned tile_lanes(unsigned size) { return ~0u >> (warpSize - size) << (__cuda::lane() & -size); }
}

template <unsigned Size, class Parent = void> struct thread_block_tile : thread_group {
  static_assert(Size <= warpSize && (Size & (Size - 1)) == 0, "a tile of more than a warp is not supported, and its size is a power of two");
  const unsigned parent_size;
  explicit thread_block_tile(unsigned parent_size) : thread_group(details::tile_lanes(Size)), parent_size(parent_size) {}
  template <class Other> thread_block_tile(const thread_block_tile<Size, Other> &other) : thread_block_tile(other.parent_size) {}

  static constexpr unsigned size() { return Size; }
  static constexpr unsigned num_threads() { return Size; }
  static unsigned thread_rank() { return spv_local_index() % Size; }
  static void sync() { __syncwarp(); }
  unsigned meta_group_size() const { return (parent_size + Size - 1) / Size; }
  unsigned meta_group_rank() const { return spv_local_index() % parent_size / Size; }
  template <class Value> Value shfl(Value value, unsigned rank) const { return __shfl(value, rank, Size); }
  template <class Value> Value shfl_up(Value value, unsigned delta) const { return __shfl_up(value, delta, Size); }
  template <class Value> Value shfl_down(Value value, unsigned delta) const { return __shfl_down(value, delta, Size); }
  template <class Value> Value shfl_xor(Value value, unsigned mask) const { return __shfl_xor(value, mask, Size); }
  int any(int condition) const { return __any_sync(lanes, condition); }
  int all(int condition) const { return __all_sync(lanes, condition); }
  unsigned ballot(int condition) const { return __ballot_sync(lanes, condition) >> (__cuda::lane() & -Size); }
  template <class Value> unsigned match_any(Value value) const { return __match_any_sync(lanes, value) >> (__cuda::lane() & -Size); }
};

struct coalesced_group : thread_group {
  using thread_group::thread_group;
  static void sync() { __syncwarp(); }
  template <class Value> Value shfl(Value value, unsigned rank) const {
    unsigned rest = lanes;
    for (rank %= size(); rank > 0; rank--) rest &= rest - 1;
    return __cuda::shuffle(value, __ffs(rest) - 1);
  }
  template <class Value> Value shfl_up(Value value, unsigned delta) const { return shfl(value, thread_rank() - (delta <= thread_rank() ? delta : 0)); }
  template <class Value> Value shfl_down(Value value, unsigned delta) const { return shfl(value, thread_rank() + (delta < size() - thread_rank() ? delta : 0)); }
  int any(int condition) const { return __any_sync(lanes, condition); }
  int all(int condition) const { return __all_sync(lanes, condition); }
};

inline thread_block this_thread_block() { return {}; }
inline grid_group this_grid() { return {}; }
inline coalesced_group coalesced_threads() { return coalesced_group(__activemask()); }
template <class Group> void sync(const Group &group) { group.sync(); }
__CUDA_NO_GRID_SYNC void sync(const grid_group &);

template <unsigned Size, class Parent> thread_block_tile<Size, Parent> tiled_partition(const Parent &parent) {
  static_assert(!__is_same(Parent, coalesced_group), "tiles of a coalesced group are not supported");
  return thread_block_tile<Size, Parent>(parent.size());
}
inline thread_group tiled_partition(const thread_group &, unsigned size) {
  assert(size <= warpSize);
  return thread_group(details::tile_lanes(size));
}
thread_group tiled_partition(const coalesced_group &, unsigned) __attribute__((unavailable("tiles of a coalesced group are not supported")));

#define __CUDA_COMBINER(name, result) \
  template <class Value> struct name { Value operator()(Value a, Value b) const { return result; } };
__CUDA_COMBINER(plus, a + b)
__CUDA_COMBINER(less, b < a ? b : a)
__CUDA_COMBINER(greater, a < b ? b : a)
__CUDA_COMBINER(bit_and, a & b)
__CUDA_COMBINER(bit_or, a | b)
__CUDA_COMBINER(bit_xor, a ^ b)

template <class Group, class Value, class Combine = plus<Value>> Value inclusive_scan(const Group &group, Value value, Combine combine = {}) {
  for (unsigned delta = 1; delta < group.size(); delta *= 2) {
    Value before = group.shfl_up(value, delta);
    if (delta <= group.thread_rank()) value = combine(before, value);
  }
  return value;
}
template <class Group, class Value, class Combine = plus<Value>> Value exclusive_scan(const Group &group, Value value, Combine combine = {}) {
  Value before = group.shfl_up(inclusive_scan(group, value, combine), 1);
  return group.thread_rank() == 0 ? Value{} : before;
}
template <class Value, class Combine> Value reduce(const coalesced_group &group, Value value, Combine combine) {
  return group.shfl(inclusive_scan(group, value, combine), group.size() - 1);
}
template <unsigned Size, class Parent, class Value, class Combine> Value reduce(const thread_block_tile<Size, Parent> &tile, Value value, Combine combine) {
#pragma unroll
  for (unsigned mask = Size / 2; mask > 0; mask /= 2) value = combine(value, tile.shfl_xor(value, mask));
  return value;
}

}
