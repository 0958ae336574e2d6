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

/// Follows the refusals of a `command` from 1K up, and returns whether the first promised enough.
fn follow_refusals(folder: &Folder, command: &str) -> bool {
    let expected = folder.run(command).status;
    let (mut budget, mut promises) = ("1K".to_owned(), Vec::new());
    loop {
        let run = folder.run(&format!("{command} --memory {budget}"));
        if run.status != Some(3) {
            assert_eq!(run.status, expected, "{command} in {budget}: {run:?}");
            return promises[0];
        }
        assert!(!promises.contains(&true), "{command} was promised that {budget} would do");
        assert!(promises.len() < 12, "{command} is still refused in {budget}");
        let (_, advice) =
            run.stderr.split_once(&format!("{budget} is too small: ")).expect(command);
        let size = advice.strip_prefix("try at least ").unwrap_or(advice);
        promises.push(size == advice);
        budget = size.split([' ', ',']).next().unwrap().to_owned();
    }
}

#[test]
fn a_refusal_names_a_budget_that_is_enough_or_says_at_least() {
    let folder = Folder::new();
    let path = (1..=300).map(|i| format!("{i} {i} 3\n{i} {} -1\n", i % 300 + 1));
    folder.matrix("ring.mtx", "coordinate", &format!("300 300 600\n{}", String::from_iter(path)));
    for command in ["det", "solve", "solve --exact"] {
        for matrix in ["hilbert.mtx", "ring.mtx", "hankel:reciprocals.txt"] {
            for method in ["auto", "wiedemann"] {
                assert!(follow_refusals(&folder, &format!("{command} {matrix} --method {method}")));
            }
        }
    }
    let modular = ["solve", "solve --any", "det", "inverse", "rank", "nullspace", "rref"];
    let modular = modular.into_iter().chain(["minpoly", "charpoly"]);
    let modular = modular.flat_map(|own| [own.to_owned(), format!("{own} --modulus 65521")]);
    let rational = ["solve --support", "det --log", "lstsq", "svd"].map(String::from);
    for command in modular.chain(rational) {
        for matrix in ["hilbert.mtx", "singular.mtx"] {
            follow_refusals(&folder, &format!("{command} {matrix}"));
        }
    }
    for command in [
        "det ring.mtx --method block",
        "solve ring.mtx --method structured",
        "rank ring.mtx --method elimination",
        "smith hilbert.mtx",
        "smith ring.mtx",
        "eig wilkinson.mtx",
        "check hilbert.mtx hilbert.b.mtx hilbert.b.mtx",
        "stationary queue.mtx",
        "regress probe.csv --response millivolts --predictors kelvin",
        "lp bakery.mps",
        "poly gcd exp.txt reciprocals.txt",
        "poly lcm exp.txt reciprocals.txt",
        "poly resultant exp.txt reciprocals.txt",
        "poly recurrence reciprocals.txt",
    ] {
        follow_refusals(&folder, command);
    }
}

#[test]
fn a_refusal_names_the_option_and_rounds_its_sizes() {
    let folder = Folder::new();
    folder.run("inverse springs.mtx --rows 5").fails(2, &["--rows asks for row 5", "inverse has"]);
    folder.run("lp bakery.mps --memory 20001").fails(3, &["of 19K is too small"]);
}
