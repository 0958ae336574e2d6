//! What each option does to standard output and to the report.

use serde_json::{Value, json};

use crate::harness::{Folder, SOLVE_SPRINGS, SPRINGS};

fn springs(options: &str) -> String {
    Folder::new().answer(&format!("{SOLVE_SPRINGS} {options}"))
}

#[test]
fn a_determinant_is_rounded_or_given_by_its_logarithm() {
    let folder = Folder::new();
    folder.matrix("A", "coordinate", "2 2 2\n1 2 2e400\n2 1 1e600");
    assert_eq!(folder.answer("det A --digits 3"), "-2.00e+1000\n");
    // ln 2 + 1000·ln 10 = 2303.27824017460562932…
    assert_eq!(folder.answer("det A --log"), "sign\t-1\nlog\t2.3032782401746056e+3\n");
    assert!(folder.answer("det A --log --digits 2 --json").contains(r#""log": "2.3e+3""#));
    assert_eq!(folder.answer("det singular.mtx --digits 3"), "0\n");
    assert_eq!(folder.answer("det singular.mtx --log"), "sign\t0\nlog\t-inf\n");
    for options in
        ["--log --exact", "--digits 3 --modulus 7", "--log --checkpoint c", "--log -o x.mtx"]
    {
        folder.run(&format!("det A {options}")).fails(2, &[]);
    }
}

#[test]
fn digits_are_rounded_to_nearest() {
    assert_eq!(springs("--entries 2"), "1.0666666666666667e+0\t0\n");
    assert_eq!(springs("--entries 3 --digits 4"), "2.495e+0\t-1.429e+0\n");
    let longer_than_the_buffer = format!("1.0{}7e+0\t0\n", "6".repeat(69_997));
    assert_eq!(springs("--entries 2 --digits 70000"), longer_than_the_buffer);
}

#[test]
fn entries_come_in_the_order_given() {
    assert_eq!(springs("--exact --entries 4,1-2"), "204/35\t-10/7\n2/5\t0\n16/15\t0\n");
}

#[test]
fn support_marks_what_is_not_zero() {
    assert_eq!(springs("--support"), "1\t0\n1\t0\n1\t1\n1\t1\n");
    assert_eq!(springs("--support --entries 3,1"), "1\t1\n1\t0\n");
}

#[test]
fn resources_do_not_change_the_answer() {
    for options in [
        "--memory linear",
        "--memory 64M",
        "--method auto",
        "--method wiedemann",
        "--threads 1",
        "--threads 3",
        "--seed 18446744073709551615",
        "-o -",
    ] {
        assert_eq!(springs(&format!("--exact {options}")), SPRINGS, "{options}");
    }
}

#[test]
fn the_determinant_is_an_integer_or_a_fraction() {
    let folder = Folder::new();
    assert_eq!(folder.answer("det range.mtx"), "3\n");
    // The product of the stiffnesses.
    assert_eq!(folder.answer("det springs.mtx"), "63/80\n");
    assert_eq!(folder.answer("--threads 1 det springs.mtx --exact"), "63/80\n");
}

#[test]
fn the_empty_matrix_has_answers() {
    let folder = Folder::new();
    folder.matrix("empty", "coordinate", "0 0 0");
    assert_eq!(folder.answer("det empty"), "1\n");
    assert_eq!(folder.answer("solve empty"), "");
    assert_eq!(parse(&folder.answer("solve empty --json"))["solution"], json!([]));
}

#[test]
fn either_matrix_can_be_standard_input() {
    let folder = Folder::new();
    let piped = |arguments, name| folder.run_with_input(arguments, name).answer();
    assert_eq!(piped("solve - springs.b.mtx --exact", "springs.mtx"), SPRINGS);
    assert_eq!(piped("solve springs.mtx - --exact", "springs.b.mtx"), SPRINGS);
    assert_eq!(piped("det -", "range.mtx"), "3\n");
}

#[test]
fn one_row_is_a_vector_unless_the_matrix_has_one_row() {
    let folder = Folder::new();
    folder.matrix("row", "array", "1 4\n0\n1\n-1\n0");
    assert_eq!(folder.answer("solve springs.mtx row --exact"), "0\n0\n-10/7\n-10/7\n");
    folder.matrix("two", "array", "1 1\n2");
    assert_eq!(folder.answer("solve two row --exact"), "0\t1/2\t-1/2\t0\n");
}

#[test]
fn the_report_is_one_line_that_starts_with_the_route() {
    let folder = Folder::new();
    for command in ["solve", "solve --support", "det"] {
        let report = folder.run(&format!("{command} range.mtx --method wiedemann --seed 7")).stderr;
        assert!(report.starts_with("wiedemann, ") && report.ends_with("seed 7\n"), "{report}");
        assert_eq!(report.lines().count(), 1);
        assert_eq!(folder.run(&format!("{command} range.mtx --quiet")).stderr, "");
    }
}

#[test]
fn notes_name_the_file_even_when_quiet() {
    let folder = Folder::new();
    folder.matrix("twice.mtx", "coordinate", "1 1 2\n1 1 2\n1 1 3");
    let run = folder.run("det twice.mtx -q");
    assert!(run.stderr.starts_with("note: twice.mtx: summed"), "{run:?}");
    assert_eq!(run.answer(), "5\n");
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn json_holds_numbers_as_strings() {
    let chosen = parse(&springs("--json --exact --entries 4,1 --seed 9 --method wiedemann"));
    assert_eq!(chosen["solution"], json!([["204/35", "-10/7"], ["2/5", "0"]]));
    assert_eq!(chosen["entries"], json!(["4", "1"]));
    let report = &chosen["report"];
    assert_eq!((&report["method"], &report["seed"]), (&json!("wiedemann"), &json!("9")));
    assert!(report["seconds"].as_str().unwrap().parse::<f64>().is_ok());
    assert!(report["memory_bytes"].as_str().unwrap().parse::<u64>().is_ok());

    let folder = Folder::new();
    let support = parse(&folder.answer("solve range.mtx --support --json"));
    assert_eq!(support["support"], json!([["1"], ["0"], ["1"], ["1"]]));
    let determinant = parse(&folder.answer("det springs.mtx --json"));
    assert_eq!(determinant["determinant"], "63/80");
    assert_eq!(determinant["report"]["proven"], true);
}

#[test]
fn json_gives_the_failure_bound_of_an_unproven_answer() {
    let folder = Folder::new();
    // The determinant is so far below Hadamard's bound that it is accepted early.
    folder.matrix("A", "array", &format!("20 20{}", "\n1e5000".repeat(400)));
    let report = &parse(&folder.answer("det A --json --method wiedemann"))["report"];
    assert_eq!(report["proven"], false);
    assert!(report["log2_failure_bound"].as_str().unwrap().parse::<i64>().unwrap() <= -64);
}

#[test]
fn help_and_version_go_to_standard_output() {
    let folder = Folder::new();
    assert_eq!(folder.answer("--version"), format!("linspace {}\n", env!("CARGO_PKG_VERSION")));
    assert!(folder.answer("solve --help").contains("--entries"));
}
