//! `check`.

use serde_json::{Value, json};

use crate::harness::Folder;

#[test]
fn each_entry_is_counted_and_then_summed_up() {
    let folder = Folder::new();
    folder.write("A", "3,0,0\n0,7,0\n0,0,2\n");
    folder.write("b", "1\n22\n1\n");
    folder.write("x", "0.33333,3.1416,0.5\n");
    assert_eq!(folder.answer("check A b x"), "5\n3\n17\n\nworst\t3\nworst_row\t2\nmedian\t5\n");
    let json: Value =
        serde_json::from_str(&folder.answer("check A b x --digits 4 --json")).unwrap();
    assert_eq!(json["digits"], json!([["4"], ["3"], ["4"]]));
    assert_eq!([&json["worst"], &json["worst_row"], &json["median"]], ["3", "2", "4"]);
    folder.answer("check A b x -o digits.mtx");
    assert!(folder.read("digits.mtx").ends_with("3 1\n5\n3\n17\n"));
    folder.run("check A b hilbert.b.mtx").fails(2, &["the solution needs one row"]);
}

#[test]
fn the_output_of_solve_has_every_digit() {
    let folder = Folder::new();
    folder.answer("solve springs.mtx springs.b.mtx --digits 20 -o x.mtx");
    let printed = folder.answer("check springs.mtx springs.b.mtx x.mtx --digits 20");
    assert!(printed.ends_with("worst\t20\nworst_row\t1\nworst_column\t1\nmedian\t20\n"));
}
