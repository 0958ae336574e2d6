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

/// A matrix of one column with so many `rows`, all stored. Its values start on line 7.
fn column(rows: usize, format: &str, values: &str) -> String {
    let indices = String::from_iter((1..=rows).map(|row| row.to_string()));
    let end = rows + 1;
    format!(
        "T\n 3 1 1 1\nRRA {rows} 1 {rows} 0\n(2I1) (9I1) {format}\n1{end}\n{indices}\n{values}\n"
    )
}

#[track_caller]
fn assert_column(format: &str, values: &str, expected: &str) {
    let rows = expected.split(' ').count();
    assert_eq!(read_table(column(rows, format, values)).replace(';', ""), expected, "{format}");
}

#[test]
fn a_repeat_count_is_no_part_of_a_scale_factor() {
    assert_column("(4(1PF12.4))", "     15.0000", "3/2");
    assert_column("(2(1P,F4.1))", "15.025.0", "3/2 5/2");
    assert_column("(-1P2F4.1)", " 1.5 2.5", "15 25");
    assert_column("(+2P(2F4.0))", "100.1.E2", "1 100");
    assert_column("(F3.0,1PF3.0,I2,0PF3.0)", "10.20.3040.", "10 2 30 40");
}

#[test]
fn groups_nest_and_fields_differ_in_width() {
    assert_column("(2(I1,2(I2)))", "1223345566", "1 22 33 4 55 66");
    assert_column("( sp, bn, 2 i 2.2 : f3.1 )", "11223.5", "11 22 7/2");
    assert_column("(2I1/I3)", "12\n345\n67", "1 2 345 6 7");
}

#[test]
fn a_format_reverts_to_its_last_group_and_keeps_its_scale_factor() {
    assert_column("(I3,2(I1))", "12345\n67\n8", "123 4 5 6 7 8");
    assert_column("((I1),(I2,(I1)),I1)", "12234\n5567", "1 22 3 4 55 6 7");
    assert_column("(1X,2I2)", " 1122\n 3344", "11 22 33 44");
    assert_column("(1X,2(I2))", " 1122\n3344", "11 22 33 44");
    assert_column("(F3.0,1P,F3.0)", "10.20.\n30.40.\n50.", "10 2 3 4 5");
}

#[test]
fn positioning_descriptors_move_the_fields() {
    assert_column("(1X,4E12.4)", "   1.5000E+00 -2.5000E+00  4.0000E+00", "3/2 -5/2 4");
    assert_column("(1X,2F4.1)", " -1.5-2.5", "-3/2 -5/2");
    assert_column("(3(I2,1X))", "11,22,33,", "11 22 33");
    assert_column("(4X,2I3)", "  7:  1  2", "1 2");
    assert_column("(T3,I2,TR1,I2)", "ab11c22", "11 22");
    assert_column("(T4,I3,TL6,I3)", "  1  2", "2 1");
    assert_column("(1X,2E12.4)", "-1.5 2.5", "-3/2 5/2");
    assert_refused(column(2, "(1X,2F4.1)", "-1.5  2.5"), Ambiguous, Some(7), "format skips");
}

#[test]
fn blank_fields_are_zeros_with_a_note() {
    for (values, expected) in [
        ("  1.50        4.00", "3/2; 0; 4"),
        ("        1.50  4.00", "0; 3/2; 4"),
        ("  1.50  4.00      ", "3/2; 4; 0"),
        ("                  ", "0; 0; 0"),
        (&format!("{:72}00000007", "  1.50        4.00"), "3/2; 0; 4"),
    ] {
        let file = read(column(3, "(4F6.2)", values)).unwrap();
        assert_eq!(table(&file), expected);
        assert!(matches!(file.notes(), [Note::BlankField { line: 7, .. }]), "{values}");
    }
    for values in ["  1.50  4.00", "1.5 4.0           ", "  1.50        4.00  5.00  6.00"] {
        assert_refused(column(3, "(4F6.2)", values), Malformed, Some(7), "expected 3 values");
    }
    let blank_index = column(3, "(3I1)", "456").replace("\n123\n", "\n1 3\n");
    assert_refused(blank_index, Malformed, Some(6), "expected 3 row indices");
}

#[test]
fn right_hand_sides_never_stand_in_for_an_empty_line() {
    let text = "T\n5 1 1 2 1\nRRA 2 1 2 0\n(2I2) (2I2) (F4.1) (F4.1)\nF 1 0\n \
                1 3\n 1 2\n 1.5\n 2.5\n 7.0\n";
    assert_refused(text.replace(" 1.5", ""), Ambiguous, Some(8), "may stand for values");
    assert_eq!(read_table(text.replace('\n', "\n\n")), "3/2; 5/2");
}

#[test]
fn formats_that_are_not_read_name_their_flaw() {
    let deep = format!("{}I2{}", "(".repeat(1000), ")".repeat(1000));
    for (format, words) in [
        ("(BZ,2I2)", "`BZ,2I2` is not supported"),
        ("(I2,Z2)", "`Z2` is not supported"),
        ("(DC,2F4.1)", "not supported"),
        ("('x',2I2)", "not supported"),
        ("(*(I2))", "not supported"),
        ("(I2//I2)", "no numeric field"),
        ("(2I2,(1X))", "no numeric field"),
        ("()", "no numeric field"),
        ("(I2,TL1,I2)", "overlap"),
        ("(I22X,I2)", "malformed or missing at `I22X,I2`"),
        ("(-2I2)", "malformed"),
        ("(2F0.1)", "malformed"),
        ("(T0,2I2)", "malformed"),
        ("(2(I2)", "not closed"),
        ("", "missing"),
        ("(99999I2)", "too large"),
        ("(9999(9999(9999I2)))", "too large"),
        (&deep, "too large"),
    ] {
        assert_refused(column(2, format, " 1 2"), Malformed, Some(4), words);
    }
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
