//! Memory follows the entries that are there, not the text around them or a header's claims.

#[allow(dead_code, reason = "only a part is used here")]
#[path = "files/common.rs"]
mod common;

use common::{market, read};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// One test, because the allocator's count is shared between threads.
#[test]
fn neither_headers_nor_text_cost_memory() {
    // Text is held in a few blocks for each thread.
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
    let padding = "% a comment that takes up some room\n".repeat(200_000);
    for (text, is_valid) in [
        (market("coordinate real general", &format!("1 1 1\n{padding}1 1 5\n")), true),
        (market("coordinate real general", "9 9 1000000000000\n1 1 5\n"), false),
        (market("coordinate real general", "1000000000 1000000000 1\n1 1 5\n"), false),
        (market("array real general", "1000000 1000000\n5\n"), false),
        ("1000000000 1000000000 M\n0 0 0\n".to_owned(), false),
        ("1000000000 1\n5\n".to_owned(), false),
        (
            "T\n3 1 1 1\nRUA 1000000000 1000000000 1000000000000\n(2I2) (2I2) (2F4.1)\n 1 1\n"
                .to_owned(),
            false,
        ),
        ("1e999999999\n".to_owned(), false),
    ] {
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        assert_eq!(read(&text).is_ok(), is_valid, "{text:.80}");
        let peak = HEAP.peak_usage() - before;
        assert!(peak < if is_valid { 2 << 20 } else { 512 << 10 }, "{peak} bytes for {text:.80}");
    }
}
