// malloc and its family, for a heap that belongs to one invocation. That pays for each byte it touches and each access
// in the code that runs, so blocks lie side by side and the usual paths are a few accesses long.
//
// A block is a word with its size, then the caller's bytes. A small block that is freed waits in a list for its exact
// size. Large ones merge with their neighbours, in one list that is sorted by address.
#define GRAIN 16u
#define HEADER 4u
#define LARGEST_SMALL 256u
#define LARGEST_REQUEST 0x7fff0000u
#define PAGE 65536u
#define IN_USE 1u

// The C library's numbers for these.
#define EINVAL 28
#define ENOMEM 48

typedef struct Block {
  size_t size;
  // Only while the block is free.
  struct Block *next;
} Block;

extern char __heap_base[];
extern int errno;

static struct {
  // Where the next new block starts, and where the heap's pages end.
  char *top, *end;
  // Bytes at or above both this and `top` are still zero.
  char *touched;
  Block *large;
  Block *small[LARGEST_SMALL / GRAIN];
} heap = {.top = __heap_base + GRAIN - HEADER};

SCORIA_HELPER size_t block_size(size_t bytes) { return (bytes + HEADER + GRAIN - 1) & -GRAIN; }
SCORIA_HELPER Block *after(Block *block, size_t size) { return (Block *)((char *)block + size); }
SCORIA_HELPER Block *block_of(void *pointer) { return (Block *)((char *)pointer - HEADER); }

SCORIA_HELPER void *hand_out(Block *block, size_t size) {
  block->size = size | IN_USE;
  return (char *)block + HEADER;
}

// Makes room for `size` bytes at the top, which moves if the program has taken pages for itself.
static bool make_room(size_t size) {
  if (!heap.end) heap.end = (char *)(((uintptr_t)__heap_base + PAGE - 1) & -PAGE);
  if (heap.top + size <= heap.end) return true;
  char *memory_end = (char *)(__builtin_wasm_memory_size(0) * PAGE);
  char *top = memory_end == heap.end ? heap.top : memory_end + GRAIN - HEADER;
  size_t pages = (top + size - memory_end + PAGE - 1) / PAGE;
  if (__builtin_wasm_memory_grow(0, pages) == SIZE_MAX) return false;
  heap.top = top;
  heap.end = memory_end + pages * PAGE;
  return true;
}

// Takes the front of the first large free block that has `size` bytes.
SCORIA_HELPER Block *reuse(size_t size) {
  for (Block **link = &heap.large, *block; (block = *link); link = &block->next) {
    if (block->size < size) continue;
    if (block->size == size) *link = block->next;
    else *(*link = after(block, size)) = (Block){block->size - size, block->next};
    return block;
  }
  return NULL;
}

static void *allocate(size_t bytes) {
  if (bytes > LARGEST_REQUEST) return errno = ENOMEM, NULL;
  size_t size = block_size(bytes);
  Block *block = size <= LARGEST_SMALL ? heap.small[size / GRAIN - 1] : NULL;
  if (block) heap.small[size / GRAIN - 1] = block->next;
  else if (!(block = reuse(size))) {
    if (heap.top + size > heap.end && !make_room(size)) return errno = ENOMEM, NULL;
    block = (Block *)heap.top;
    heap.top += size;
  }
  return hand_out(block, size);
}

static void release_large(Block *block, size_t size) {
  Block **link = &heap.large, *next;
  for (; (next = *link) && next < block; link = &next->next) {
    if (after(next, next->size) != block) continue;
    block = next;
    size += next->size;
    next = next->next;
    break;
  }
  if ((char *)after(block, size) == heap.top) {
    if (heap.touched < heap.top) heap.touched = heap.top;
    heap.top = (char *)block;
    *link = NULL;
  } else {
    *block = after(block, size) == next ? (Block){size + next->size, next->next} : (Block){size, next};
    *link = block;
  }
}

// A trap's message comes from this function's name.
__attribute__((noinline, noreturn)) static void scoria_invalid_free(void) { __builtin_trap(); }

SCORIA_HELPER size_t size_in_use(Block *block) {
  if (block->size % GRAIN != IN_USE) scoria_invalid_free();
  return block->size - IN_USE;
}

static void release(void *pointer) {
  if (!pointer) return;
  Block *block = block_of(pointer);
  size_t size = block->size = size_in_use(block);
  if (size > LARGEST_SMALL) return release_large(block, size);
  block->next = heap.small[size / GRAIN - 1];
  heap.small[size / GRAIN - 1] = block;
}

static void *allocate_zeros(size_t count, size_t each) {
  size_t bytes;
  if (__builtin_mul_overflow(count, each, &bytes)) return errno = ENOMEM, NULL;
  char *untouched = heap.touched > heap.top ? heap.touched : heap.top;
  char *pointer = allocate(bytes);
  if (pointer && pointer < untouched) __builtin_memset(pointer, 0, bytes);
  return pointer;
}

SPV_LIBRARY void *malloc(size_t bytes) { return allocate(bytes); }
SPV_LIBRARY void *calloc(size_t count, size_t each) { return allocate_zeros(count, each); }
SPV_LIBRARY void free(void *pointer) { release(pointer); }
SPV_LIBRARY size_t malloc_usable_size(void *pointer) { return pointer ? size_in_use(block_of(pointer)) - HEADER : 0; }

// The C library's names for them, which would otherwise bring in its own allocator.
SPV_LIBRARY void *__libc_malloc(size_t bytes) { return allocate(bytes); }
SPV_LIBRARY void *__libc_calloc(size_t count, size_t each) { return allocate_zeros(count, each); }
SPV_LIBRARY void __libc_free(void *pointer) { release(pointer); }

SPV_LIBRARY void *realloc(void *pointer, size_t bytes) {
  if (!pointer || bytes > LARGEST_REQUEST) return allocate(bytes);
  Block *block = block_of(pointer);
  size_t old = size_in_use(block), size = block_size(bytes);
  if (size <= old) return pointer;
  // The last block grows where it is.
  char *end = (char *)after(block, old);
  if (end == heap.top && make_room(size - old) && end == heap.top) {
    heap.top += size - old;
    return hand_out(block, size);
  }
  void *moved = allocate(bytes);
  if (!moved) return NULL;
  __builtin_memcpy(moved, pointer, old - HEADER);
  release(pointer);
  return moved;
}

SPV_LIBRARY void *aligned_alloc(size_t alignment, size_t bytes) {
  if (alignment & (alignment - 1)) return errno = EINVAL, NULL;
  if (alignment <= GRAIN || bytes > LARGEST_REQUEST) return allocate(bytes);
  char *pointer = allocate(bytes + alignment - GRAIN);
  size_t gap = -(uintptr_t)pointer & (alignment - 1);
  if (gap == 0) return pointer;
  // The gap becomes a free block.
  Block *block = block_of(pointer);
  void *aligned = hand_out(after(block, gap), size_in_use(block) - gap);
  block->size = gap;
  release_large(block, gap);
  return aligned;
}

SPV_LIBRARY int posix_memalign(void **result, size_t alignment, size_t bytes) {
  if (alignment < sizeof(void *)) return EINVAL;
  void *pointer = aligned_alloc(alignment, bytes);
  if (!pointer) return errno;
  *result = pointer;
  return 0;
}
