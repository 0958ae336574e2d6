//! The largest input that the readers accept.
//!
//! The limits keep a short damaged file from costing much time or memory. Going over one is an
//! error of kind [`ErrorKind::Limit`](crate::ErrorKind::Limit).

/// Rows, and columns, of a matrix.
pub const MAX_DIMENSION: usize = matvec_core::MAX_DIMENSION;

/// Rows, and columns, beyond the number of entries in the file. A row costs memory even when it is
/// empty, so this bounds what a size line alone can make a reader allocate.
pub const MAX_DIMENSION_BEYOND_ENTRIES: usize = 10_000_000;

/// Digits of a number, or of each side of a fraction.
pub const MAX_DIGITS: usize = 1_000_000;

/// Absolute value of a decimal exponent as written.
pub const MAX_EXPONENT: u32 = 100_000;

/// Bytes of a line, in UTF-8 and without its line end.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// Bytes that gzip data may unpack to.
pub const MAX_UNPACKED_BYTES: u64 = 64 << 30;

/// Digits that the entries of a matrix may gain in all, when exponents are multiplied out and each
/// row is put over one denominator. [`MAX_GROWTH_PER_ENTRY`] comes on top.
pub const MAX_GROWTH: u64 = 100_000_000;

/// What each entry adds to [`MAX_GROWTH`]. It covers any `f64`, and Hilbert matrices of order 2000.
pub const MAX_GROWTH_PER_ENTRY: u64 = 2000;
