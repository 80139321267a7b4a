//! Each thread keeps the small blocks that it frees, and uses them again.
//!
//! The standard allocator has one lock in wasm, and threads that take turns at it also pass its lists from core to core.

#![allow(unsafe_code, reason = "an allocator hands out raw memory")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{NonNull, null_mut};

/// Larger blocks are rare, and rounding them up would waste real memory.
const LARGEST: usize = 1 << 15;
/// What a thread keeps of each size. More would pin down memory that large blocks need.
const KEPT_BYTES: usize = 1 << 16;
/// What the standard allocator gives every block.
const ALIGN: usize = 8;
const CLASSES: usize = class(LARGEST).0 + 1;

/// Free blocks of one size, each of which starts with the address of the next.
///
/// A new thread allocates its thread-local storage, which holds these, before it can read them. Aligning them beyond
/// [`ALIGN`] sends that one block past the spares.
#[repr(align(16))]
struct Spares {
    first: Cell<*mut u8>,
    bytes: Cell<usize>,
}

thread_local! {
    static SPARES: [Spares; CLASSES] =
        const { [const { Spares { first: Cell::new(null_mut()), bytes: Cell::new(0) } }; CLASSES] };
}

/// The number and the size of the class that holds `size`. There are four to each doubling, from 64 bytes up.
const fn class(size: usize) -> (usize, usize) {
    let shift = ((size - 1) | 63).ilog2() as usize - 2;
    let steps = ((size - 1) >> shift) + 1;
    (4 * (shift - 3) + steps - 1, steps << shift)
}

/// The class of a small block, and what to ask the standard allocator for in any case.
#[inline]
fn rounded(layout: Layout) -> (Option<usize>, Layout) {
    if layout.size() > LARGEST || layout.align() > ALIGN {
        return (None, layout);
    }
    let (class, size) = class(layout.size());
    // SAFETY: the alignment is a power of two, and the size is small.
    (Some(class), unsafe {
        Layout::from_size_align_unchecked(size, ALIGN)
    })
}

/// Gives back every thread's spares. They lie scattered, and would keep the last job's memory from joining up again.
pub fn release_spares() {
    rayon::broadcast(|_| {
        for size in (ALIGN..=LARGEST)
            .step_by(ALIGN)
            .filter(|&size| class(size).1 == size)
        {
            while let Some(block) = take_spare(class(size)) {
                // SAFETY: it is free, and has its class's layout.
                unsafe {
                    System.dealloc(
                        block.as_ptr(),
                        Layout::from_size_align_unchecked(size, ALIGN),
                    )
                }
            }
        }
    });
}

#[inline(always)]
fn take_spare((class, size): (usize, usize)) -> Option<NonNull<u8>> {
    SPARES.with(|spares| {
        let Spares { first, bytes } = &spares[class];
        let block = NonNull::new(first.get())?;
        // SAFETY: a spare starts with the address of the next.
        first.set(unsafe { block.cast::<*mut u8>().read() });
        bytes.set(bytes.get() - size);
        Some(block)
    })
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: every block comes from `System` and goes back to it with its rounded layout. A spare belongs to one thread's
// list alone, and is large and aligned enough for the address that it holds.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (class, layout) = rounded(layout);
        match class.and_then(|class| take_spare((class, layout.size()))) {
            Some(block) => block.as_ptr(),
            None => unsafe { System.alloc(layout) },
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let (class, layout) = rounded(layout);
        SPARES.with(|spares| match class.map(|class| &spares[class]) {
            Some(Spares { first, bytes }) if bytes.get() < KEPT_BYTES => {
                bytes.set(bytes.get() + layout.size());
                unsafe { block.cast::<*mut u8>().write(first.replace(block)) }
            }
            _ => unsafe { System.dealloc(block, layout) },
        });
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if rounded(layout).0.is_none() {
            return unsafe { System.alloc_zeroed(layout) };
        }
        let block = unsafe { self.alloc(layout) };
        if !block.is_null() {
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the new size.
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        let ((_, old), (class, new)) = (rounded(layout), rounded(wanted));
        if old == new {
            return block;
        }
        if class.is_none() && old.align() == new.align() {
            return unsafe { System.realloc(block, old, size) };
        }
        let moved = unsafe { self.alloc(wanted) };
        if !moved.is_null() {
            unsafe {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
        }
        moved
    }
}

/// Every size gets a block that holds it, and sizes share a class exactly when they share a block size.
const _: () = {
    let mut size = 1;
    while size < LARGEST {
        let ((number, block), (next_number, next_block)) = (class(size), class(size + 1));
        assert!(
            block >= size
                && block % ALIGN == 0
                && next_number == number + (next_block != block) as usize
        );
        size += 1;
    }
};
