//! Huge pages for long lists, which then take a 512th of the page faults to fill.

/// A hint for the whole capacity of `list`, which holds as it grows. Nothing comes of a failure.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(super) fn ask_for_huge_pages<T>(list: &mut Vec<T>) {
    use std::ffi::{c_int, c_void};

    /// The unused end of a last huge page is then a small share.
    const LEAST_BYTES: usize = 16 << 20;
    const PAGE_BYTES: usize = 4096;
    const MADV_HUGEPAGE: c_int = 14;
    unsafe extern "C" {
        fn madvise(start: *mut c_void, bytes: usize, advice: c_int) -> c_int;
    }

    let (start, bytes) = (list.as_mut_ptr().cast::<c_void>(), list.capacity() * size_of::<T>());
    if bytes >= LEAST_BYTES {
        // From the start of the first page: a mapping that is advised in part cannot be extended.
        let before = start.addr() % PAGE_BYTES;
        // SAFETY: this advice changes neither the contents nor the protection of any page.
        unsafe { madvise(start.wrapping_byte_sub(before), before + bytes, MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn ask_for_huge_pages<T>(_: &mut Vec<T>) {}
