//! NumPy arrays, laid out here as the format's specification says.

use crate::common::{assert_refused, gzip, read, read_table};
use matfile::ErrorKind::{Limit, Malformed, Unsupported};
use num_rational::BigRational;

fn npy(code: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{code}', 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn types_and_byte_orders() {
    for (code, data, expected) in [
        ("|b1", &[1][..], "1"),
        ("|i1", &[0xfe], "-2"),
        ("|u1", &[0xfe], "254"),
        (">i2", &(-300i16).to_be_bytes(), "-300"),
        ("<i4", &i32::MIN.to_le_bytes(), "-2147483648"),
        (">u4", &7u32.to_be_bytes(), "7"),
        ("<i8", &i64::MIN.to_le_bytes(), "-9223372036854775808"),
        ("<u8", &u64::MAX.to_le_bytes(), "18446744073709551615"),
        ("<f2", &[0x00, 0xbe], "-3/2"),
        ("<f2", &[0x01, 0x00], "1/16777216"),
        (">f2", &[0x7b, 0xff], "65504"),
        (">f4", &0.1f32.to_be_bytes(), "13421773/134217728"),
    ] {
        assert_eq!(read_table(npy(code, "False", "()", data)), expected, "{code}");
    }
    for value in [0.1, -f64::MAX, 5e-324] {
        let file = read(npy("<f8", "False", "(1,)", &value.to_le_bytes())).unwrap();
        assert_eq!(Some(file.matrix().get(0, 0)), BigRational::from_float(value));
    }
}

#[test]
fn shapes_orders_and_versions() {
    let data = &[1, 2, 3, 4, 5, 6];
    assert_eq!(read_table(npy("|u1", "False", "(2, 3)", data)), "1 2 3; 4 5 6");
    assert_eq!(read_table(gzip(&npy("|u1", "True", "(2L, 3L)", data))), "1 3 5; 2 4 6");
    let mut second = npy("|u1", "False", "(6,)", data);
    second[6] = 2;
    second.splice(10..10, [0, 0]);
    assert_eq!(read_table(second), "1; 2; 3; 4; 5; 6");
}

#[test]
fn refusals() {
    for (code, shape, data, kind, words) in [
        ("<c16", "(1,)", &[0; 16][..], Unsupported, "complex"),
        ("|O", "(1,)", &[0], Unsupported, "type `|O`"),
        ("<f16", "(1,)", &[0; 16], Unsupported, "type `<f16`"),
        ("|u1", "(1, 1, 1)", &[0], Unsupported, "3 axes"),
        ("|u1", "(2, 2)", &[0; 3], Malformed, "after 3 of the 4"),
        ("|u1", "(2,)", &[0; 3], Malformed, "more data"),
        ("<f2", "(1, 2)", &[0, 0, 0, 0x7c], Malformed, "[0, 1] is NaN or infinite"),
        ("|u1", "[2]", &[0; 2], Malformed, "header is damaged"),
        ("|u1", "(1000000000000, 1)", &[0], Limit, "rows or columns"),
        ("|u1", "(1000000000, 0)", &[], Limit, "exceeds the number of entries"),
    ] {
        assert_refused(npy(code, "False", shape, data), kind, None, words);
    }
    let whole = npy("<i2", "False", "(2,)", &[1, 0, 2, 0]);
    assert!((1..whole.len()).all(|length| read(&whole[..length]).is_err()));
}
