//! Any bytes as a matrix. What is read must be written and read again unchanged.

#![no_main]

use matfile::ErrorKind;
use matvec_core::{Matrix, Operator};

/// Larger matrices are only read, since comparing them would slow the search.
const MAX_ROWS: usize = 1000;
const MAX_ENTRY_BITS: u64 = 10_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let matrix = match matfile::read(bytes, "input") {
        Ok(file) => file.into_matrix(),
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    if matrix.rows().max(matrix.columns()) > MAX_ROWS
        || matrix.profile().entry_bits > MAX_ENTRY_BITS
    {
        return;
    }
    let (mut market, mut sms) = (Vec::new(), Vec::new());
    matfile::write_matrix_market(&matrix, &mut market).unwrap();
    matfile::write_sms(&matrix, &mut sms).unwrap();
    assert_same(&matrix, &market);
    assert_same(&matrix, &sms);
    // With text after them, the last lines take the short cut too.
    if bytes.starts_with(b"%%MatrixMarket") {
        assert_same(&matrix, &[bytes, &[b'\n'; 100]].concat());
    }
});

fn assert_same(matrix: &Matrix, bytes: &[u8]) {
    let other = match matfile::read(bytes, "copy") {
        Ok(file) => file.into_matrix(),
        Err(error) => return assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
    };
    assert_eq!((matrix.shape(), matrix.denominators()), (other.shape(), other.denominators()));
    assert!(
        (0..matrix.rows()).all(|row| matrix.numerators().row(row).eq(other.numerators().row(row)))
    );
}
