//! Each format gives the matrix that it spells, however the file was typed or saved.

use crate::common::{Trickle, gzip, market, read, read_table, table};
use matfile::{Format, Note};

#[test]
fn matrix_market_layouts_fields_and_symmetries() {
    for (kind, body, expected) in [
        ("coordinate integer general", "2 3 3\n2 3 -7\n1 1 4\n2 1 0\n", "4 0 0; 0 0 -7"),
        ("coordinate integer general", "1 1 1\n1 1 2.5\n", "5/2"),
        ("coordinate real symmetric", "2 2 2\n1 1 .5\n2 1 3\n", "1/2 3; 3 0"),
        ("coordinate real symmetric", "2 2 2\n1 2 3\n2 2 1\n", "0 3; 3 1"),
        ("coordinate double hermitian", "2 2 1\n2 1 3\n", "0 3; 3 0"),
        ("coordinate real skew-symmetric", "2 2 2\n1 1 0.0\n2 1 3\n", "0 -3; 3 0"),
        ("coordinate real skew-symmetric", "2 2 1\n1 2 3\n", "0 3; -3 0"),
        ("coordinate pattern general", "2 2 2\n1 2\n2 2\n", "0 1; 0 1"),
        ("coordinate pattern symmetric", "2 2 2\n2 1\n2 2\n", "0 1; 1 1"),
        ("array rational general", "2 3\n1\n2\n3\n4\n5\n6/4\n", "1 3 5; 2 4 3/2"),
        ("array integer symmetric", "3 3\n1\n2\n3\n4\n5\n6\n", "1 2 3; 2 4 5; 3 5 6"),
        ("array real skew-symmetric", "3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0"),
        ("array real skew-symmetric", "1 1\n", "0"),
        ("array real skew-symmetric", "0 0\n", ""),
    ] {
        let file = read(market(kind, body)).unwrap();
        assert_eq!(table(&file), expected, "{kind}: {body}");
        assert_eq!((file.format(), file.notes()), (Format::MatrixMarket, &[][..]));
    }
}

#[test]
fn other_formats_are_recognised_by_content() {
    for (text, format, expected) in [
        ("%%MatrixMarket vector array real general\n2\n5\n6\n", Format::MatrixMarket, "5; 6"),
        ("%%MatrixMarket vector coordinate real general\n2 1\n2 6\n", Format::MatrixMarket, "0; 6"),
        ("%%MatrixMarket vector coordinate pattern general\n2 1\n1", Format::MatrixMarket, "1; 0"),
        ("2 2 M\n2 1 5\n1 1 -1\n0 0 0\n", Format::Sms, "-1 0; 5 0"),
        ("1 2 m\n0 0 0", Format::Sms, "0 0"),
        ("2 2 3\n1 2 1.5\n2 1 2\n2 2 3\n", Format::Triplets, "0 3/2; 2 3"),
        ("2 2 1\n2 2 3\n", Format::Triplets, "0 0; 0 3"),
        ("2 3 1\n1 3 3\n", Format::Triplets, "0 0 3; 0 0 0"),
        ("1.0e+00 2.0e+00 1.0e+00\n1.0e+00 2.0e+00 7.0e+00\n", Format::Triplets, "0 7"),
        ("3 1\n4 \n0\n-6\n", Format::Vector, "4; 0; -6"),
        ("2\n-1/3\n0\n7.5e+2\n", Format::Vector, "2; -1/3; 0; 750"),
        ("5", Format::Vector, "5"),
        ("1 0 0\n", Format::Vector, "1 0 0"),
        ("3 1", Format::Vector, "3 1"),
        ("1/2, -3, 4e1", Format::Vector, "1/2 -3 40"),
        ("NAME\nROWS\n N c\n L r\nCOLUMNS\n x c 9 r 2\n y r -1\nENDATA\n", Format::Mps, "2 -1"),
    ] {
        let file = read(text).unwrap();
        assert_eq!((file.format(), table(&file).as_str()), (format, expected), "{text}");
    }
}

#[test]
fn duplicates_are_summed_with_a_note() {
    let body = "2 2 5\n1 2 0.25\n2 2 1\n1 2 1/2\n2 2 -1\n1 2 1\n";
    let file = read(market("coordinate real general", body)).unwrap();
    assert_eq!(table(&file), "0 7/4; 0 0");
    let [note @ Note::DuplicatesSummed { repeats: 3, row: 0, column: 1, .. }] = file.notes() else {
        panic!("{:?}", file.notes());
    };
    assert!(note.to_string().contains("row 1, column 2"), "{note}");

    let file = read(market("coordinate pattern symmetric", "2 2 2\n2 1\n2 1\n")).unwrap();
    assert_eq!(table(&file), "0 2; 2 0");
    assert!(matches!(file.notes(), [Note::DuplicatesSummed { row: 1, column: 0, .. }]));
}

#[test]
fn triplets_that_make_a_square_table_get_a_note() {
    let file = read("2 2 2\n1 1 5\n2 2 7\n").unwrap();
    assert_eq!((table(&file).as_str(), file.notes()), ("5 0; 0 7", &[Note::MayBeTable][..]));
}

#[test]
fn a_banner_is_found_wherever_it_was_meant() {
    for banner in [
        "  %%matrixmarket  MATRIX\tCoordinate Real SYMMETRIC ",
        "%MatrixMarket matrix coordinate real symmetric",
        "%% MatrixMarket matrix coordinate real symmetric",
        "MatrixMarket matrix coordinate real symmetric",
        "\n% exported today\n%%MatrixMarket matrix coordinate real symmetric",
    ] {
        assert_eq!(read_table(format!("{banner}\n2 2 1\n2 1 3\n")), "0 3; 3 0", "{banner}");
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// `text` as other programs and people would save it.
fn resaved(text: &str) -> Vec<Vec<u8>> {
    let commented = text.replace('\n', "\n% Größe \u{1d538} \u{10a}\n");
    let windows = format!("\u{feff}{}", commented.replace('\n', "\r\n"));
    let mut files = vec![
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        gzip(&utf16(&windows, u16::to_le_bytes)),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        [b"% Gr\xf6\xdfe \x85\n", text.as_bytes()].concat(),
    ];
    let texts = [
        windows,
        commented,
        text.replace('\n', "\r"),
        text.replace('\n', "\r\r\n"),
        text.replace('\n', " \n\n\t"),
        text.replace('\n', " # checked\n"),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}"),
        format!("% MatrixMarket export of an array real users sent\n{text}"),
        text.replace(" -", " \u{2212}"),
        text.to_uppercase(),
        text.to_lowercase(),
        text.trim_end().to_owned(),
        format!("{text}\x1a"),
        format!("% {}\n{text}", "long ".repeat(30_000)),
    ];
    files.extend(texts.map(String::into_bytes));
    files
}

#[test]
fn resaved_files_give_the_same_matrix_in_pieces_of_any_size() {
    for (text, expected) in [
        (&*market("coordinate real symmetric", "2 2 2\n1 1 1e1\n2 1 -3\n"), "10 -3; -3 0"),
        (&market("array real general", "2 1\n1d1\n-3\n"), "10; -3"),
        ("2 2 M\n1 2 -3\n0 0 0\n", "0 -3; 0 0"),
        ("1 2 1\n1 2 -3\n", "0 -3"),
        ("2 1\n4\n-3\n", "4; -3"),
        ("4\n-3\n", "4; -3"),
        ("4 1\n2 -3\n", "4 1; 2 -3"),
        ("x,y\n4,1\n2,-3\n", "4 1; 2 -3"),
        ("Title\n3 1 1 1\nRUA 1 2 1 0\n(3I2) (1I2) (1E8.1)\n 1 1 2\n 1\n -0.3E+01\n", "0 -3"),
    ] {
        for (variant, bytes) in resaved(text).iter().enumerate() {
            for step in [1, 7, usize::MAX] {
                let file = matfile::read(Trickle::new(bytes, step), "input");
                let file =
                    file.unwrap_or_else(|error| panic!("variant {variant}, {text}: {error}"));
                assert_eq!(table(&file), expected, "variant {variant} of {text}");
            }
        }
    }
}

#[test]
fn a_path_is_read_and_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.txt");
    let error = matfile::read_path(&path).unwrap_err();
    assert_eq!(error.kind(), matfile::ErrorKind::Io(std::io::ErrorKind::NotFound));
    assert_eq!(error.name(), path.to_str().unwrap());
    std::fs::write(&path, "1\n2\n").unwrap();
    assert_eq!(table(&matfile::read_path(&path).unwrap()), "1; 2");
}
