//! Each way to fail: its exit status, its message, and nothing on standard output.

use crate::harness::Folder;

#[test]
fn a_singular_system_prints_not_even_a_header() {
    let folder = Folder::new();
    for options in ["--json", "--exact", "--support"] {
        folder.run(&format!("solve singular.mtx {options}")).fails(1, &["is singular"]);
    }
}

#[test]
fn bad_options_name_the_cause() {
    let folder = Folder::new();
    for (options, cause) in [
        ("--entries 0", "count from 1"),
        ("--entries 0-2", "count from 1"),
        ("--entries 3-2", "reversed"),
        ("--entries 5", "entry 5, but the solution has only 4"),
        ("--entries 1-99999999999", "99999999999"),
        ("--entries 1-99999999999999999999999", "as many as"),
        ("--entries 2-4,1-2", "entry 2 is listed twice"),
        ("--entries 1,,2", "like 1,5-9"),
        ("--entries 2-", "like 1,5-9"),
        ("--digits 0", "--digits"),
        ("--digits 5 --exact", "cannot be used with"),
        ("--digits 5 --modulus 7", "cannot be used with"),
        ("--support --exact", "cannot be used with"),
        ("--memory lots", "64M"),
        ("--method guess", "wiedemann"),
        ("--threads 1000000", "threads"),
        ("--seed x", "--seed"),
        ("--json -o x.mtx", "Matrix Market"),
    ] {
        folder.run(&format!("solve springs.mtx {options}")).fails(2, &[cause]);
    }
    folder.run("").fails(2, &["Usage"]);
    folder.run("solve - -").fails(2, &["only one"]);
}

#[test]
fn a_bad_file_gets_its_name_line_and_cause() {
    let folder = Folder::new();
    folder.matrix("bad.mtx", "coordinate", "4 4 1\n0 1 5");
    for arguments in ["det bad.mtx", "solve bad.mtx", "solve springs.mtx bad.mtx"] {
        folder.run(arguments).fails(2, &["bad.mtx, line 3", "row index 0"]);
    }
    folder.run_with_input("det -", "bad.mtx").fails(2, &["standard input, line 3"]);
    folder.run("det absent.mtx").fails(2, &["absent.mtx", "cannot read"]);
}

#[test]
fn wrong_shapes_name_the_files() {
    let folder = Folder::new();
    folder.run("det springs.b.mtx").fails(2, &["springs.b.mtx", "4 × 2, not square"]);
    folder.run("solve springs.b.mtx").fails(2, &["springs.b.mtx", "not square", "--any"]);
    let mismatch = folder.run("solve springs.mtx hilbert.b.mtx");
    mismatch.fails(2, &["springs.mtx is 4 × 4", "hilbert.b.mtx is 14 × 1"]);
}

#[test]
fn a_file_over_a_limit_has_status_3() {
    let folder = Folder::new();
    folder.matrix("vast.mtx", "coordinate", "99999999999 99999999999 0");
    folder.run("det vast.mtx").fails(3, &["vast.mtx, line 2"]);
}

#[test]
fn a_refused_budget_names_one_that_works() {
    let folder = Folder::new();
    for command in ["det hilbert.mtx", "solve hilbert.mtx"] {
        let refused = folder.run(&format!("{command} --memory 1K"));
        refused.fails(3, &["1K is too small"]);
        let enough = refused.stderr.split(" would do").next().unwrap().rsplit(' ').next().unwrap();
        assert_eq!(folder.answer(&format!("{command} --memory {enough}")), folder.answer(command));
    }
}
