//! Peak heap use. The count covers the whole process, so a binary that uses it has one test:
//!
//! ```
//! use test_support::heap::{PeakAlloc, peak};
//!
//! #[global_allocator]
//! static HEAP: PeakAlloc = PeakAlloc;
//!
//! let (_, bytes) = peak(|| vec![1u8; 5000]);
//! assert_eq!(bytes, 5000);
//! ```

pub use peak_alloc::PeakAlloc;

/// The result of `work`, and the most bytes that it held beyond those in use before.
pub fn peak<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let probe = std::hint::black_box(Box::new(0u8));
    assert!(PeakAlloc.current_usage() > 0, "PeakAlloc is not the global allocator");
    drop(probe);
    PeakAlloc.reset_peak_usage();
    let before = PeakAlloc.current_usage();
    let result = work();
    (result, PeakAlloc.peak_usage().saturating_sub(before))
}
