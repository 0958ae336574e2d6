//! Tables: their dialects, their headers, and cells that are missing.

use std::io::{Cursor, Write};

use matfile::Table;
use matvec_core::{Error, Rows};

fn open(bytes: impl AsRef<[u8]>) -> Table {
    Table::from_reader(Cursor::new(bytes.as_ref().to_vec()), "input").unwrap()
}

/// The cells as in `1 2; 3 4`.
fn cells(table: &Table, columns: &[usize]) -> Result<String, Error> {
    let mut rows = Vec::new();
    table.read(columns, &mut |row| {
        rows.push(Vec::from_iter(row.iter().map(|cell| cell.to_rational().to_string())).join(" "));
        Ok(())
    })?;
    Ok(rows.join("; "))
}

#[test]
fn dialects_give_the_same_table() {
    let packed = crate::common::gzip(b"x,y\n0.5,2\n-3,10\n");
    let utf16 = "\u{feff}x\ty\r\n0.5\t2\r\n-3\t10\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let texts = [
        "x,y\n0.5,2\n-3,10",
        "\u{feff}\"x\",\"y\"\r\n\"0.5\", 2\r\n\r\n,\r\n-3 ,1e1\r\n",
        "x,y,\r.5,+2,\r-3,10.,\r",
        "x;y\n0,5;2\n-3;10,0\n",
        "x;y\n0.5;2\n-3;10\n",
        "# a title\n  x    y\n 1/2   2\n# aside\n  -3\t10 \n",
        "x\t\ty\n0.5\t\t2\n-3\t10\n",
        "# x y\n5.000000000000000000e-01 2\n-3 10\n",
    ];
    for bytes in texts.map(Vec::from).into_iter().chain([packed, utf16.collect()]) {
        let (table, text) = (open(&bytes), String::from_utf8_lossy(&bytes));
        assert_eq!(table.names(), ["x", "y"], "{text}");
        assert_eq!(cells(&table, &[1, 0]).unwrap(), "2 1/2; 10 -3", "{text}");
        assert!(table.notes().is_empty());
    }
}

#[test]
fn titles_above_the_header_are_skipped_with_a_note() {
    for title in
        ["Results", "Run 7 of 2024", "Results, final", "sep=;", "Probe 3\n\nBy hand; checked"]
    {
        for delimiter in [",", ";", "\t", " "] {
            let body = "x,y\n0.5,2\n-3,10\n".replace(',', delimiter);
            for padding in ["", delimiter] {
                let table = open(format!("{title}{padding}\n{padding}\n{body}"));
                assert_eq!(table.names(), ["x", "y"], "{title:?} {delimiter:?}");
                assert_eq!(cells(&table, &[0, 1]).unwrap(), "1/2 2; -3 10");
                assert!(matches!(table.notes(), [matfile::Note::TitleSkipped { line: 1, .. }]));
            }
        }
    }
}

#[test]
fn headers_are_told_from_data() {
    for (text, names, rows) in [
        (&b"1,2\n3,4\n"[..], ["column1", "column2"], "2; 4"),
        (b"Oslo,2\nRome,4\n", ["column1", "column2"], "2; 4"),
        (b"NA,2\n3,4\n", ["column1", "column2"], "2; 4"),
        (b"# three words here\n1 2\n", ["column1", "column2"], "2"),
        (b"\"\",\"a \"\"b\"\", c\"\n\"1\",2\n", ["column1", "a \"b\", c"], "2"),
        (b"\"two\nlines\",gr\xf6\xdfe\n\"x,\n\ny\",2\n", ["two\nlines", "größe"], "2"),
        (b"a, b\tc d\nx, y\t2\n", ["a, b", "c d"], "2"),
        (b"1st,2nd\n1,2\n", ["1st", "2nd"], "2"),
        (b"inf,y\n1,2\n", ["inf", "y"], "2"),
    ] {
        let table = open(text);
        assert_eq!(table.names(), names);
        assert_eq!(cells(&table, &[1]).unwrap(), rows);
    }
    assert_eq!(open("x,2019\n1,2\n").notes().len(), 1);
}

#[test]
fn a_bad_cell_is_an_error_with_its_place_or_a_dropped_row() {
    for (row, words) in [
        ("3,", "column 2 (`y`): the cell is empty"),
        ("NA,4", "column 1 (`x`): `NA` has no exact value"),
        ("#N/A,4", "column 1 (`x`): `#N/A` is not a number"),
        ("3,\"1,234\"", "column 2 (`y`): the comma"),
        ("3", "1 cells, but the table has 2"),
    ] {
        let text = format!("x,y\n1,2\n\n{row}\n5,6\n");
        let message = cells(&open(&text), &[0, 1]).unwrap_err().to_string();
        assert!(message.starts_with(&format!("input, line 4: {words}")), "{message}");
        let table = open(&text).drop_incomplete(true);
        match cells(&table, &[0, 1]) {
            Ok(rows) => assert_eq!((&rows[..], table.dropped()), ("1 2; 5 6", 1)),
            Err(_) => assert!(words.contains("comma"), "a number is never dropped"),
        }
    }
}

#[test]
fn damage_is_refused_even_when_rows_may_be_dropped() {
    for (text, words) in [
        ("x,y\n1,2\n1,2,3\n", "line 3: 3 cells"),
        ("x,y\n1,2\n\"3,4\n5,6\n", "line 3: a quote is never closed"),
        ("x;y\n1,5;2\n1.234;2\n", "line 3: column 1 (`x`): with `1.234`"),
        ("x,y\n1e999999,2\n", "over the limit"),
    ] {
        let message = cells(&open(text).drop_incomplete(true), &[0, 1]).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(Table::from_reader(&b"# nothing\n"[..], "input").is_err());
}

#[test]
fn only_an_unchanged_file_is_read_again() {
    let text = "1,2\n".repeat(30_000);
    let stream = open(&text);
    assert_eq!(cells(&stream, &[0]).unwrap().len(), 3 * 30_000 - 2);
    assert!(!stream.is_repeatable() && cells(&stream, &[0]).is_err());

    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    let table = Table::open(file.path()).unwrap();
    assert_eq!(cells(&table, &[1]).unwrap(), cells(&table, &[1]).unwrap());
    file.write_all(b"3,4\n").unwrap();
    assert!(cells(&table, &[1]).unwrap_err().to_string().contains("changed"));
}
