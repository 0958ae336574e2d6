//! Harwell-Boeing and Rutherford-Boeing files, and their Fortran formats.

use crate::common::{assert_refused, read, read_table, table};
use matfile::ErrorKind::{Ambiguous, Limit, Malformed, Unsupported};
use matfile::{Format, Note};

/// A 2 × 2 matrix with entries at (1, 1) and (2, 1).
fn boeing(code: &str, format: &str, values: &str) -> String {
    format!(
        "A title     KEY\n 3 1 1 1\n{code}  2 2 2 0\n(3I1)  (2I1)  {format}\n133\n12\n{values}\n"
    )
}

#[test]
fn types() {
    for (code, format, values, expected) in [
        ("RUA", "(2F4.1)", " 1.5-2.0", "3/2 0; -2 0"),
        ("rsa", "(2F4.1)", " 1.5-2.0", "3/2 -2; -2 0"),
        ("RZA", "(2F4.1)", " 0.0-2.0", "0 2; -2 0"),
        ("ira", "(2I3)", "123-45", "123 0; -45 0"),
        ("PSA", "", "", "1 1; 1 0"),
    ] {
        let file = read(boeing(code, format, values)).unwrap();
        assert_eq!(
            (table(&file).as_str(), file.format(), file.notes()),
            (expected, Format::HarwellBoeing, &[][..])
        );
    }
    for title in ["", "% of flow", "1 2 3"] {
        assert_eq!(read_table(boeing("PUA", "", "").replace("A title     KEY", title)), "1 0; 1 0");
    }
}

#[test]
fn values_are_what_fortran_reads() {
    for (format, values, expected) in [
        ("(1P2D9.2)", " 1.50D+01-2.00D-01", "15 0; -1/5 0"),
        ("(1P,2E9.2)", "      1.5      0.0", "3/20 0; 0 0"),
        ("(2(E9.2E3))", "  1.5+001  2.0-001", "15 0; 1/5 0"),
        ("(2es9.2)", " 1.50E 01-2.00E-01", "15 0; -1/5 0"),
        ("(E9.2)", "1.5\n2.5", "3/2 0; 5/2 0"),
        ("(2E25.16)", "1.5 -2.5", "3/2 0; -5/2 0"),
        ("(2F4.1)", &format!("{:72}CARD0007", " 1.5-2.0"), "3/2 0; -2 0"),
    ] {
        assert_eq!(read_table(boeing("RUA", format, values)), expected, "{format}");
    }
    let file = read(boeing("RUA", "(2F5.2)", "  150  2E1")).unwrap();
    assert_eq!((table(&file).as_str(), file.notes()), ("3/2 0; 1/5 0", &[Note::ImpliedPoint][..]));
}

#[test]
fn right_hand_sides_are_skipped_with_a_note() {
    let file = read(
        "T\n4 1 1 1 1\nRRA 2 1 1 0\n(2I2) (1I2) (1F4.1) (2F4.1)\nF 1 0\n 1 2\n 2\n 1.5\n 7.0 8.0\n",
    )
    .unwrap();
    assert_eq!(
        (table(&file).as_str(), file.notes()),
        ("0; 3/2", &[Note::RightHandSidesSkipped][..])
    );
}

#[test]
fn refusals() {
    let good = boeing("RUA", "(2F4.1)", " 1.5-2.0");
    for (old, new, kind, line, words) in [
        ("RUA", "CUA", Unsupported, 3, "complex"),
        ("RUA", "RSE", Unsupported, 3, "sum of elements"),
        ("RUA  2", "RUA  1000000000000", Limit, 3, "rows or columns"),
        ("RUA  2", "RSA  3", Malformed, 3, "square"),
        ("(2F4.1)", "(2A4)", Malformed, 4, "formats"),
        ("(3I1)", "(0I1)", Malformed, 4, "formats"),
        ("133", "233", Malformed, 5, "pointer `2`"),
        ("133", "122", Malformed, 5, "rise from 1 to 3"),
        ("\n12\n", "\n02\n", Malformed, 6, "row index 0"),
        (" 1.5-2.0", " 1.5", Malformed, 7, "expected 2 values"),
        (" 1.5-2.0", " 1.5-2.0 3.0 4.0", Malformed, 7, "expected 2 values"),
        (" 1.5-2.0", " NaN 2.0", Malformed, 7, "no exact value"),
        (" 1.5-2.0\n", "", Malformed, 6, "after 0 of its 2 values"),
        ("-2.0\n", "-2.0\n 3.0\n", Malformed, 8, "more entries than the 2"),
    ] {
        assert_refused(good.replace(old, new), kind, Some(line), words);
    }
    let both = good.replace("RUA", "RSA").replace("133\n12", "123\n21");
    assert_refused(both, Ambiguous, Some(7), "opposite triangles");
}
