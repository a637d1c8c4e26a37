//! The threads of a run.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Result;
use crate::batch::thread_pool;

/// This is just under the largest size that glibc's allocator adapts to.
const HEAP_BYTES: usize = 31 << 20;

/// The calling thread is one of the `jobs`; zero means one for each core.
pub fn pool(jobs: usize) -> Result<ThreadPool> {
    widen_heap();
    thread_pool(
        ThreadPoolBuilder::new().num_threads(jobs).use_current_thread().start_handler(|_| widen_heap()),
    )
}

/// glibc grows a thread's heap by a system call every few pages, and returns large blocks to the system, from which
/// the next pass must fault them in again. Having seen one block of this size freed, it does neither; a second block
/// then grows the heap in one step. Neither is touched, so they cost no memory, and other allocators are indifferent.
fn widen_heap() {
    for bytes in [HEAP_BYTES, HEAP_BYTES - (1 << 20)] {
        let mut block = Vec::<u8>::new();
        _ = block.try_reserve_exact(bytes);
        std::hint::black_box(block);
    }
}
