//! A bad file is refused with its name, the line and the cause.

use std::io::{self, Read};

use crate::common::{Trickle, assert_refused, market, read};
use matfile::ErrorKind::{self, Ambiguous, Limit, Malformed, Unsupported};
use matfile::limits::{MAX_DIGITS, MAX_EXPONENT, MAX_LINE_BYTES};

#[test]
fn bad_banners() {
    for (kind, error_kind, words) in [
        ("coordinate real", Malformed, "banner is damaged"),
        ("sparse real general", Malformed, "unknown format `sparse`"),
        ("coordinate text general", Malformed, "unknown field `text`"),
        ("coordinate real lower", Malformed, "unknown symmetry `lower`"),
        ("array pattern general", Malformed, "contradicts"),
        ("coordinate pattern skew-symmetric", Malformed, "contradicts"),
        ("coordinate complex general", Unsupported, "complex"),
    ] {
        assert_refused(market(kind, "1 1 0\n"), error_kind, Some(1), words);
    }
    let split = "%%Matrix Market matrix coordinate real symmetric\n1 1 0\n";
    assert_refused(split, Malformed, Some(1), "banner is damaged");
    let vector = "%%MatrixMarket vector array real symmetric\n1\n1\n";
    assert_refused(vector, Malformed, Some(1), "contradicts");
}

#[test]
fn bad_sizes_and_entries() {
    for (body, kind, line, words) in [
        ("% nothing\n", Malformed, 2, "ends before its size line"),
        ("2 2\n", Malformed, 2, "expected `rows columns entries`"),
        ("-2 2 0\n", Malformed, 2, "`-2` is not a size"),
        ("2 2 1.5\n", Malformed, 2, "`1.5` is not a size"),
        ("2 2 2\n1 1 1\n", Malformed, 3, "after 1 of the 2 entries that line 2"),
        ("2 2 1\n1 1 1\n\n2 2 1\n", Malformed, 5, "more entries than the 1 that line 2"),
        ("2 2 1\n1 1\n", Malformed, 3, "expected `row column value` but found `1 1`"),
        ("2 2 1\n1 1 1 0\n", Malformed, 3, "found `1 1 1 0`"),
        ("2 2 1\n0 1 1\n", Malformed, 3, "row index 0"),
        ("3 2 1\n1 3 1\n", Malformed, 3, "column index `3` is beyond the declared 2"),
        ("2 2 1\n18446744073709551617 1 1\n", Malformed, 3, "beyond the declared 2"),
        ("2 2 1\n-1 1 1\n", Malformed, 3, "`-1` is not a row index"),
        ("2 2 1\n1 1.5 1\n", Malformed, 3, "`1.5` is not a column index"),
        ("2 2 1\n1 1 NaN\n", Malformed, 3, "`NaN` has no exact value"),
        ("2 2 1\n1 1 -inf\n", Malformed, 3, "`-inf` has no exact value"),
        ("2 2 1\n1 1 1/0\n", Malformed, 3, "divides by zero"),
        ("2 2 1\n1 1 1,5\n", Ambiguous, 3, "comma in `1,5`"),
        ("2 2 1\n1 1 (1+2j)\n", Unsupported, 3, "complex"),
    ] {
        assert_refused(market("coordinate real general", body), kind, Some(line), words);
    }
    assert_refused(
        market("array real general", "2 2\n1\n2\n3\n"),
        Malformed,
        Some(5),
        "3 of the 4",
    );
    assert_refused(market("array real general", "2 2\n1 2\n3 4\n"), Malformed, Some(3), "`1 2`");
}

#[test]
fn broken_symmetry() {
    let symmetric = |body| market("coordinate real symmetric", body);
    assert_refused(symmetric("2 3 0\n"), Malformed, Some(2), "square, not 2 x 3");
    assert_refused(
        symmetric("2 2 2\n2 1 5\n1 2 5\n"),
        Ambiguous,
        Some(4),
        "line 3 lie in opposite",
    );
    let skew = market("coordinate real skew-symmetric", "2 2 1\n2 2 1\n");
    assert_refused(skew, Malformed, Some(3), "zeros on its diagonal");
    let full_array = market("array real symmetric", "2 2\n1\n2\n2\n3\n");
    assert_refused(full_array, Malformed, Some(6), "more entries than the 3");
}

#[test]
fn files_without_a_banner() {
    let banner = "`%%MatrixMarket matrix coordinate real symmetric`";
    for (text, kind, line, words) in [
        ("2 2 3\n1 1 2\n2 1 1\n2 2 3\n", Ambiguous, 1, banner),
        ("2 2 1\n1 2 1\n", Ambiguous, 1, banner),
        ("1 1 -1.5\n2 1 3\n2 2 3\n3 3 1\n", Ambiguous, 1, "size line is missing"),
        ("1 1 4\n2 1 3\n2 2 3\n3 3 1\n", Ambiguous, 1, "size line is missing"),
        ("3 3 5\n1 1 3\n2 2 3\n", Malformed, 3, "first line was taken as the size line"),
        ("2 2 2\n1 1 3\n3 3 3\n", Malformed, 3, "beyond the declared 2"),
        ("3 3 3\n0 0 3\n1 1 3\n2 2 3\n", Malformed, 2, "row index 0"),
        ("3 3 2\n1 1\n2 2\n", Malformed, 2, "expected `row column value`"),
        (
            "A title\n%%MatrixMarket matrix array real general\n1 1\n5\n",
            Malformed,
            1,
            "put % before",
        ),
        ("2 2\n1\n2\n3\n4\n", Ambiguous, 1, "matrix array real general"),
        ("3 1\n1\n2\n", Malformed, 3, "2 of the 3"),
        ("1\n2 3\n", Malformed, 2, "2 cells, but the table has 1"),
        ("nan\n2\n", Malformed, 1, "no exact value"),
        ("2 2 M\n1 1 1\n", Malformed, 2, "`0 0 0` is missing"),
        ("2 2 M\n0 0 5\n0 0 0\n", Malformed, 2, "row index 0"),
        ("2 2 M\n0 0 0\n1 1 1\n", Malformed, 3, "data after"),
        ("Dear reader,\nthis is a letter.\n", Unsupported, 1, "none of the formats"),
    ] {
        assert_refused(text, kind, Some(line), words);
    }
    assert_refused("", Malformed, None, "no data");
    assert_refused("\u{feff}% only a comment\n\n", Malformed, None, "no data");
}

#[test]
fn foreign_formats_are_named() {
    for (bytes, words) in [
        (&[&[0; 257][..], b"ustar\0"].concat()[..], "tar archive"),
        (b"\xff\xfe\0\x001\0\0\0", "UTF-32"),
        (b"A\0\0\0\0\0\xf0\x3f", "binary"),
    ] {
        assert_refused(bytes, Unsupported, None, words);
    }
}

#[test]
fn limits() {
    let general = |body| market("coordinate real general", body);
    assert_refused(general("1000000000000 1 0\n"), Limit, Some(2), "rows or columns");
    assert_refused(
        general("20000000 1 1\n1 1 1\n"),
        Limit,
        Some(2),
        "exceeds the number of entries",
    );
    assert_refused(general("1 1 1e30\n"), Limit, Some(2), "count `1e30`");
    assert_refused(format!("1e-{}", MAX_EXPONENT + 1), Limit, Some(1), "exponent");
    assert_refused("1e18446744073709551617", Limit, Some(1), "exponent");
    assert_refused("1".repeat(MAX_DIGITS + 1), Limit, Some(1), "digits");
    assert_refused(format!("1/{}", "1".repeat(MAX_DIGITS + 1)), Limit, Some(1), "digits");

    let padded = |length: usize| format!("1\n2{}\n", " ".repeat(length - 1));
    assert_eq!(read(padded(MAX_LINE_BYTES)).unwrap().matrix().rows(), 2);
    assert_refused(padded(MAX_LINE_BYTES + 1), Limit, Some(2), "bytes");
    assert_eq!(matfile::read(io::repeat(b'1'), "endless").unwrap_err().kind(), Limit);
}

#[test]
fn a_short_file_cannot_ask_for_a_vast_matrix() {
    let row = |value: &dyn Fn(u64) -> String| {
        let entries = String::from_iter((1..=5000).map(|j| format!("1 {j} {}\n", value(j))));
        market("coordinate real general", &format!("1 5000 5000\n{entries}"))
    };
    for text in [
        row(&|_| "1e100000".into()),
        row(&|_| "123456789012345678901234567890e99999".into()),
        row(&|j| if j == 1 { "1e-100000" } else { "1" }.into()),
        row(&|j| format!("1/{}", u64::MAX - j)),
    ] {
        assert_refused(text, Limit, None, "grow by more than the limit");
    }
    let program = |first: &str, value: &str| {
        let columns = String::from_iter((1..5000).map(|j| format!(" x{j} r {value}\n")));
        read(format!("ROWS\n N c\n L r\nCOLUMNS\n x r {first}\n{columns}ENDATA\n"))
    };
    assert_eq!(program("1e-100000", "1").unwrap_err().kind(), Limit);
    assert_eq!(program("1", "1e100000").unwrap_err().kind(), Limit);
    assert_eq!(program("1e-1000", "1").unwrap().matrix().nonzeros(), 5000);
    let shared = read(row(&|j| format!("{j}/{}", "7".repeat(300)))).unwrap();
    assert_eq!(shared.matrix().nonzeros(), 5000);
}

#[test]
fn lines_are_counted_alike_with_every_line_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = format!("%{:200}\n1\n\n2\nx\n", "").replace('\n', line_end);
        for step in 1..4 {
            let error = matfile::read(Trickle::new(text.as_bytes(), step), "input").unwrap_err();
            assert_eq!(error.line(), Some(5), "{line_end:?} in steps of {step}");
        }
    }
}

#[test]
fn messages_are_short_and_free_of_control_characters() {
    let text = format!("1\n\x1b[2J{}\n", "x".repeat(10_000));
    let message = matfile::read(text.as_bytes(), "a\nb").unwrap_err().to_string();
    assert!(message.len() < 200 && !message.contains(char::is_control), "{message:?}");
}

#[test]
fn a_failed_read_is_not_taken_for_the_end() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let error = matfile::read("1\n".repeat(100).as_bytes().chain(Broken), "input").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io(io::ErrorKind::TimedOut));
}

#[test]
fn damaged_gzip_is_named() {
    let message = read(b"\x1f\x8b\x08\0\0\0").unwrap_err().to_string();
    assert!(message.contains("gzip data is damaged"), "{message}");
}
