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

use matvec_core::{Budget, Error, Options, Report};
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

/// Work that takes options and gives a report.
pub type Job<'a> = &'a dyn Fn(&Options) -> Result<Report, Error>;

/// The peak of `job` within `budget`, after checking it against that and against the report.
pub fn measure(options: &Options, job: Job<'_>, budget: Budget) -> Result<usize, Error> {
    /// What a run takes before it can refuse.
    const START_BYTES: usize = 96 << 10;
    let options = options.clone().memory(budget);
    let (report, bytes) = peak(|| job(&options));
    let limit = if let Budget::Bytes(limit) = budget { limit } else { usize::MAX };
    assert!(bytes <= limit.max(START_BYTES), "{bytes} bytes of {limit}");
    let report = report?;
    assert!(
        bytes <= report.memory && report.memory <= limit,
        "{bytes} bytes of {limit}, but {report}"
    );
    Ok(bytes)
}

/// Follows a few refusals from nothing up to a budget that does, and [measures](measure) larger
/// ones.
#[track_caller]
pub fn keeps_every_budget(options: &Options, job: Job<'_>) {
    let mut budget = 0;
    for refusals in 0.. {
        match measure(options, job, Budget::Bytes(budget)) {
            Err(Error::OverBudget { needed, .. }) if needed > budget && refusals < 8 => {
                budget = needed
            }
            outcome => {
                outcome.unwrap();
                break;
            }
        }
    }
    for factor in [2, 4, 16] {
        measure(options, job, Budget::Bytes(factor * budget)).unwrap();
    }
}
