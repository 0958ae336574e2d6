//! Tables as matrices: what is a value, and what is a title, a name or a label.

use crate::common::{assert_refused, read, table};
use matfile::ErrorKind::{Ambiguous, Malformed};
use matfile::{Format, Note};

#[test]
fn dialects_give_the_same_matrix_without_a_note() {
    for text in [
        "0.5,2,0\n-3,10,7",
        "\"0.5\",\"2\",\"0\"\r\n,,\r\n\"-3\",\"10\",\"7\"\r\n",
        "0,5;2;0\n-3;10;7,0\n",
        "a;b;c\n0,5;2;0\n\n-3;10;7\n",
        "  1/2   2 0\n% aside\n -3\t10 7 # checked\n",
        "first name\tb\tc\n.5\t2\t0\n-3\t10\t7\n",
        "# a b c\n5.000000000000000000e-01 2 0\n-3 1D1 7\n",
    ] {
        let file = read(text).unwrap();
        assert_eq!(table(&file), "1/2 2 0; -3 10 7", "{text}");
        assert_eq!((file.format(), file.notes()), (Format::Table, &[][..]), "{text}");
    }
}

#[test]
fn labels_and_titles_are_left_out_with_a_note() {
    for text in [
        ",0,1\n0,5,6\n1,7,8\n",
        "\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",7,8\n",
        "\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 7 8\n",
        ",2019,2020\nOslo,5,6\nRome,7,8\n",
        "city,x,y\nOslo,5,6\nRome,7,8\n",
        "Oslo 5 6\nRome 7 8\n",
        ",,\n,5,6\n,7,8\n",
        "Stiffness\n5 6\n7 8\n",
        "The matrix of run 7\n\n5,6\n7,8\n",
        "Stiffness;\n;\nx;y\n5;6\n7;8\n",
    ] {
        let file = read(text).unwrap();
        assert_eq!(table(&file), "5 6; 7 8", "{text}");
        assert!(
            matches!(file.notes(), [Note::LabelsSkipped { .. } | Note::TitleSkipped { .. }]),
            "{text}"
        );
    }
    assert_eq!(table(&read("total,5\npartial,6\ntotal,7\n").unwrap()), "5; 6; 7");
    assert_eq!(table(&read("Loads\nb\n5\n7\n").unwrap()), "5; 7");
}

#[test]
fn whole_numbers_in_three_columns_are_a_table_unless_they_look_like_triplets() {
    for text in [
        "2 1 1\n1 3 2\n1 0 0",
        "4 1 0\n1 4 1\n0 1 4",
        "1 2 3\n4 5 6\n7 8 10",
        "1 0 0\n0 1 0\n0 0 1",
        "1 1 1\n1 2 4\n1 3 9\n1 4 16",
    ] {
        let file = read(text).unwrap();
        assert_eq!((table(&file), file.notes()), (text.replace('\n', "; "), &[][..]));
    }
}

#[test]
fn another_likely_meaning_gets_a_note() {
    assert_eq!(read("0,1\n5,6\n7,8\n").unwrap().notes(), [Note::MayBeHeader]);
    assert_eq!(read("i,j,v\n1,1,5\n1,2,5\n2,1,7\n3,3,8\n").unwrap().notes(), [Note::MayBeTriplets]);
    assert!(matches!(read("1O\n2\n").unwrap().notes(), [Note::NumberInHeader { line: 1, .. }]));
}

#[test]
fn a_bad_cell_is_never_taken_for_a_name() {
    for (text, kind, line, words) in [
        ("1,x,3\n4,5,6\n", Malformed, 1, "`x` is not a number"),
        ("l,2\n3,4\n", Malformed, 1, "`l` is not a number"),
        (",2\n3,4\n", Malformed, 1, "the cell is empty"),
        ("nan,2\nnan,4\n", Malformed, 1, "no exact value"),
        ("#DIV/0!,2\n3,4\n", Malformed, 1, "`#DIV/0!` is not a number"),
        ("a,1\nb,2\nTotal,3\n", Ambiguous, 3, "a total of the others"),
        ("1,2\n3,\n", Malformed, 2, "the cell is empty"),
        ("1 2 3\n4 5\n", Malformed, 2, "2 cells, but the table has 3"),
        ("1,2\n3,4,5\n6,7,8\n", Malformed, 2, "3 cells, but the table has 2"),
        ("5 %;6 %\n7 %;8 %\n", Malformed, 2, "is not a number"),
        ("1,5\t2\n3\t4\n", Ambiguous, 1, "comma"),
        ("1,5;2\n1.234;4\n", Ambiguous, 2, "both points and commas"),
    ] {
        assert_refused(text, kind, Some(line), words);
    }
}

#[test]
fn rows_may_be_longer_than_what_is_previewed() {
    let row = "0.25,".repeat(30_000) + "7\n";
    let matrix = read(format!("Title\n{}", row.repeat(3))).unwrap().into_matrix();
    assert_eq!(
        (matrix.rows(), matrix.columns(), matrix.get(2, 30_000).to_string()),
        (3, 30_001, "7".into())
    );
}
