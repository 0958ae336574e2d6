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
