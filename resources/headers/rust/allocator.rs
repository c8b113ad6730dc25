//! The heap of one invocation, for `Vec` and `Box`. A shader holds a copy of the allocator for each place
//! that allocates, so this one is small: blocks are powers of two, with a list of the free ones of each size.
use core::alloc::{GlobalAlloc, Layout};
use core::arch::wasm32::memory_grow;
use core::cell::Cell;
use core::ptr::null_mut;

const PAGE: usize = 65536;

struct Heap {
    /// The free lists, indexed by log2 of the block size. A free block holds the address of the next.
    free: [Cell<*mut u8>; 32],
    /// The unused part of the pages that `memory_grow` added last.
    next: Cell<usize>,
    end: Cell<usize>,
}

// Each invocation has a memory of its own.
unsafe impl Sync for Heap {}

const NO_BLOCK: Cell<*mut u8> = Cell::new(null_mut());

#[global_allocator]
static HEAP: Heap = Heap { free: [NO_BLOCK; 32], next: Cell::new(0), end: Cell::new(0) };

fn size_class(layout: Layout) -> usize {
    let size = layout.size().max(layout.align()).max(8);
    (32 - (size - 1).leading_zeros() as usize) % 32
}

unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > PAGE {
            return null_mut();
        }
        let class = size_class(layout);
        let block = self.free[class].get();
        if !block.is_null() {
            self.free[class].set(*block.cast());
            return block;
        }
        let size = 1 << class;
        let mut start = self.next.get().wrapping_add(size - 1) & !(size - 1);
        if start.saturating_add(size) > self.end.get() {
            let pages = (size + PAGE - 1) / PAGE;
            let first = memory_grow(0, pages);
            if first == usize::MAX {
                return null_mut();
            }
            start = first * PAGE;
            self.end.set(start + pages * PAGE);
        }
        self.next.set(start + size);
        start as *mut u8
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        *block.cast() = self.free[size_class(layout)].replace(block);
    }
}
