//! The conventions of MPS on which solvers differ: infinity, the sense, sets and default bounds.

use matfile::{Integers, ProgramReader, parse_number};
use matvec_core::Sense;

use crate::programs::{read, small, spell};

const E20: &str = "100000000000000000000";
const E30: &str = "1000000000000000000000000000000";

fn reader() -> ProgramReader {
    ProgramReader::new(Integers::Relax)
}

/// Asserts that the program's spelling holds `part`, and that each note holds its `words`.
#[track_caller]
fn assert_read(reader: &ProgramReader, text: &str, part: &str, words: &[&str]) {
    let file = reader.read(text.as_bytes(), "input").unwrap();
    let spelling = format!("{};", spell(&file));
    assert!(spelling.contains(&format!("{part};")), "{text}{spelling}");
    let notes = Vec::from_iter(file.notes().iter().map(ToString::to_string));
    assert_eq!(notes.len(), words.len(), "{text}{notes:?}");
    assert!(notes.iter().zip(words).all(|(note, words)| note.contains(words)), "{text}{notes:?}");
}

#[test]
fn a_marked_column_is_binary_unless_it_has_a_bound() {
    let marked = " m 'MARKER' 'INTORG'\n y c 1\n m 'MARKER' 'INTEND'\n z c 1\nBOUNDS\n";
    for (bounds, expected, notes) in [
        ("", "0..1", &["continuous", "\"y\", the bounds 0 and 1"][..]),
        (" PL b x\n UP other y 5", "0..1", &["first set", "continuous", "bounds 0 and 1"]),
        (" UP b y 5", "0..5", &["continuous"]),
        (" LO b y 2", "2..", &["continuous"]),
        (" PL b y", "0..", &["continuous"]),
        (" MI b y", "..", &["continuous"]),
    ] {
        let text = small("L", &format!("{marked}{bounds}"));
        assert_read(&reader(), &text, &format!("x 1 0..; y 1 {expected}; z 1 0.."), notes);
    }
}

#[test]
fn the_caller_overrules_objsense_which_overrules_a_comment() {
    let plain = small("L", "");
    for (start, expected, notes) in [
        ("*SENSE:Maximize\n", "Maximize 0", &["comment on line 1 says;"][..]),
        ("* made by PuLP\r\n*sense: MAX \r\n", "Maximize 0", &["comment on line 2 says;"]),
        ("*SENSE:Minimize\n", "Minimize 0", &[]),
        ("*SENSE:unclear\n", "Minimize 0", &[]),
        ("*SENSE:Maximize\nOBJSENSE MAX\n", "Maximize 0", &[]),
        ("*SENSE:Maximize\nOBJSENSE MIN\n", "Minimize 0", &["followed OBJSENSE"]),
        ("OBJSENSE MAX\n*SENSE:Minimize\n", "Maximize 0", &["followed OBJSENSE"]),
    ] {
        let text = format!("{start}{plain}");
        assert_read(&reader(), &text, expected, notes);
        assert_read(&reader().sense(Sense::Minimize), &text, "Minimize 0", &[]);
        assert_read(&reader().sense(Sense::Maximize), &text, "Maximize 0", &[]);
    }
}

#[test]
fn an_infinite_right_hand_side_or_range_removes_a_limit() {
    for infinite in ["1e30", "1e+100", "inf", "Infinity"] {
        for (kind, rest, expected) in [
            ("L", "RHS\n b r ∞", ".."),
            ("G", "RHS\n b r -∞", ".."),
            ("L", "RANGES\n b r ∞\nRHS\n b r 5", "..5"),
            ("G", "RANGES\n b r -∞\nRHS\n b r 5", "5.."),
            ("E", "RANGES\n b r +∞", "0.."),
            ("E", "RANGES\n b r -∞", "..0"),
        ] {
            let text = small(kind, &rest.replace('∞', infinite));
            assert_read(&reader(), &text, &format!("[1] {expected}"), &["line 8 as infinite"]);
        }
    }
}

#[test]
fn where_infinity_removes_no_limit_a_number_stands_and_inf_is_refused() {
    for (kind, rest, expected) in [
        ("L", "RHS\n b r -∞", "[1] ..-∞"),
        ("G", "RHS\n b r ∞", "[1] ∞.."),
        ("E", "RHS\n b r ∞", "[1] ∞..∞"),
        ("L", "RHS\n b r ∞\nRANGES\n b r ∞", "[1] 0..∞"),
        ("L", "RHS\n b c ∞", "Minimize -∞"),
        ("L", "BOUNDS\n LO b x ∞", "x 1 ∞.."),
        ("L", "BOUNDS\n FX b x -∞", "x 1 -∞..-∞"),
    ] {
        let text = small(kind, rest);
        let expected = expected.replace('∞', E30);
        assert_read(&reader(), &text.replace('∞', "1e30"), &expected, &["line 8 as written"]);
        let message = read(&text.replace('∞', "inf"), Integers::Relax).unwrap_err().to_string();
        assert!(message.contains("line 8: ") && message.contains("no exact value"), "{message}");
    }
}

#[test]
fn the_threshold_of_infinity_can_be_chosen() {
    let from = |threshold| reader().infinity(parse_number(threshold).unwrap());
    for (rest, finite, infinite) in [
        ("BOUNDS\n UP b x 1e20", format!("x 1 0..{E20}"), "x 1 0.."),
        ("BOUNDS\n LO b x -1e20", format!("x 1 -{E20}.."), "x 1 .."),
        ("RHS\n b r 1e20", format!("[1] ..{E20}"), "[1] .."),
        ("RANGES\n b r 1e20", format!("[1] -{E20}..0"), "[1] ..0"),
    ] {
        let text = small("L", rest);
        assert_read(&reader(), &text, &finite, &["line 8, as finite"]);
        assert_read(&from("1e20").unwrap(), &text, infinite, &["line 8 as infinite"]);
        assert_read(&from("1e21").unwrap(), &text, &finite, &[]);
    }
    let huge = small("L", "BOUNDS\n UP b x 1e30");
    assert_read(&from("1e31").unwrap(), &huge, &format!("x 1 0..{E30}"), &[]);
    assert_read(&reader(), &small("L", "RHS\n b r 9.9e19"), "..99000000000000000000", &[]);
    for threshold in ["0", "-1e20"] {
        assert!(from(threshold).unwrap_err().to_string().contains("must be positive"));
    }
}

#[test]
fn a_bound_that_replaces_another_names_both_lines() {
    let replaced = &["\"x\" on line 9 replaces that on line 8"][..];
    for (bounds, expected, notes) in [
        ("UP b x 3\n UP b x 5", "0..5", replaced),
        ("LO b x 3\n MI b x", "..", replaced),
        ("FX b x 3\n UP b x 5", "3..5", replaced),
        ("UP b x 3\n FR b x", "..", replaced),
        ("UP b x 3\n UP b x 3.0", "0..3", &[]),
        ("UP b x 3\n LO b x 1", "1..3", &[]),
    ] {
        let text = small("L", &format!("BOUNDS\n {bounds}"));
        assert_read(&reader(), &text, &format!("x 1 {expected}"), notes);
    }
}

#[test]
fn only_the_first_set_counts_even_if_its_name_is_blank() {
    for (rest, expected) in [
        ("BOUNDS\n UP x 3\n UP two x 5", "x 1 0..3"),
        ("BOUNDS\n UP x 3\n UP two x 1e30\n LO x 1", "x 1 1..3"),
        ("BOUNDS\n UP one x 3\n LO x 1\n UP two x 5\n LO x 2", "x 1 1..3"),
        ("RHS\n r 3\n two r 5", "[1] ..3"),
        ("RHS\n c 3\n two r 5", "[1] ..0"),
        ("RHS\n one c 3\n two c 4\n r 5", "[1] ..0"),
        ("RANGES\n r 3\n two r inf", "[1] -3..0"),
    ] {
        assert_read(&reader(), &small("L", rest), expected, &["and not \"two\""]);
    }
}
