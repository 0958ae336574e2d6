//! A number is read as the rational that it spells.

use crate::common::{read, read_table, seeded};
use matfile::limits::{MAX_DIGITS, MAX_EXPONENT};
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;

fn value(text: &str) -> BigRational {
    read(text).unwrap().matrix().get(0, 0)
}

fn power_of_ten(exponent: i32) -> BigRational {
    BigRational::from(BigInt::from(10)).pow(exponent)
}

#[test]
fn spellings() {
    for (text, expected) in [
        ("0.1", "1/10"),
        (".5", "1/2"),
        ("-.5", "-1/2"),
        ("12.", "12"),
        ("+2", "2"),
        ("007", "7"),
        ("-0.0", "0"),
        ("0.000000000000000000000000e+00", "0"),
        ("1.e2", "100"),
        ("1.5D+003", "1500"),
        ("25d-2", "1/4"),
        ("-6/4", "-3/2"),
        ("+6/-4", "-3/2"),
        ("0/5", "0"),
        ("1.000000000000000000000000", "1"),
        ("9223372036854775807", "9223372036854775807"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("18446744073709551616", "18446744073709551616"),
        ("18446744073709551617", "18446744073709551617"),
        ("9.999999999999999999", "9999999999999999999/1000000000000000000"),
    ] {
        assert_eq!(read_table(text), expected, "{text}");
    }
}

#[test]
fn near_numbers_are_refused() {
    for text in [
        ".", "-", "+.", "1e", "1e+", "e5", "1.2.3", "1e2.5", "--1", "1-2", "0x10", "1_000", "5%",
        "1/", "/2", "1/2/3", "1.5/2", "1\0", "#N/A", "#DIV/0!",
    ] {
        let error = read(format!("%{:300}\n1\n{text}\n", "")).unwrap_err();
        assert!(error.to_string().contains("is not a number"), "{text}: {error}");
        assert_eq!(error.line(), Some(3));
    }
}

#[test]
fn long_integers_keep_every_digit() {
    let integer = -BigInt::from(7).pow(30_000);
    assert_eq!(value(&integer.to_string()), BigRational::from(integer));
}

#[test]
fn numbers_at_the_limits_are_read() {
    assert_eq!(read_table(format!("{}7", "0".repeat(MAX_DIGITS - 1))), "7");
    let huge = value(&format!("1e{MAX_EXPONENT}"));
    assert_eq!(*huge.numer(), BigInt::from(10).pow(MAX_EXPONENT));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn decimals_match_big_arithmetic(
        sign in "[+-]?",
        digits in "0{0,3}[0-9]{1,24}0{0,6}",
        point: prop::sample::Index,
        marker in "[eEdD]",
        exponent in -400..400,
    ) {
        let (whole, fractional) = digits.split_at(point.index(digits.len() + 1));
        let significand: BigInt = format!("{sign}{digits}").parse().unwrap();
        let expected = power_of_ten(exponent - fractional.len() as i32) * significand;
        prop_assert_eq!(value(&format!("{sign}{whole}.{fractional}{marker}{exponent}")), expected);
    }

    #[test]
    fn fractions_match_big_arithmetic(text in "-?[0-9]{1,40}/[1-9][0-9]{0,40}") {
        prop_assert_eq!(value(&text), text.parse::<BigRational>().unwrap());
    }
}
