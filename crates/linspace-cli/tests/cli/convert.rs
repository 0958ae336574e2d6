//! `linspace convert`.

use serde_json::{Value, json};

use crate::harness::Folder;

const TABLE: &str = "a;b\n0,1;0\n-2;123456789012345678901234567890,5\n";
const ENTRIES: &str = "1 1 0.1\n2 1 -2\n2 2 123456789012345678901234567890.5\n";

#[test]
fn the_name_or_an_option_chooses_the_format() {
    let folder = Folder::new();
    folder.write("a.csv", TABLE);
    let market = format!("%%MatrixMarket matrix coordinate real general\n2 2 3\n{ENTRIES}");
    let sms = format!("2 2 M\n{ENTRIES}0 0 0\n");
    assert_eq!(folder.run_with_input("convert -", "a.csv").answer(), market);
    assert_eq!(folder.answer("convert a.csv --to sms"), sms);
    folder.answer("convert a.csv a.SMS");
    folder.answer("convert a.SMS -o a.mtx");
    folder.answer("convert a.mtx a.mtx");
    assert_eq!((folder.read("a.SMS"), folder.read("a.mtx")), (sms, market));

    folder.write("row", "0 1/3");
    let printed: Value = serde_json::from_str(&folder.answer("convert row --json")).unwrap();
    assert_eq!(printed, json!({"rows": "1", "columns": "2", "entries": [["1", "2", "1/3"]]}));
}

#[test]
fn a_name_never_promises_another_format() {
    let folder = Folder::new();
    let files = folder.file_count();
    for (arguments, words) in [
        ("x.mtx --to sms", "contradicts"),
        ("x.csv", "names no format"),
        ("x.mtx.gz", "names no format"),
        ("x.sms --json", "--json"),
        ("x.mtx -o y.mtx", "give one"),
    ] {
        folder.run(&format!("convert range.mtx {arguments}")).fails(2, &[words]);
    }
    assert_eq!(folder.file_count(), files);
}
