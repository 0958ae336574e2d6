//! `-o FILE`: what is written, and that it appears whole or not at all.

use linspace::BigRational;

use crate::harness::{Folder, SOLVE_SPRINGS, SPRINGS};

#[test]
fn a_file_takes_the_place_of_standard_output() {
    let folder = Folder::new();
    folder.write("x", &"longer than the answer\n".repeat(20));
    let files = folder.file_count();
    assert_eq!(folder.answer(&format!("{SOLVE_SPRINGS} --exact -o x")), "");
    assert_eq!((folder.read("x").as_str(), folder.file_count()), (SPRINGS, files));
}

#[test]
fn a_result_of_no_bytes_is_still_a_file() {
    let folder = Folder::new();
    folder.matrix("empty", "coordinate", "0 0 0");
    folder.answer("solve empty -o x");
    assert_eq!(folder.read("x"), "");
}

#[test]
fn matrix_market_has_the_right_format_and_field() {
    let folder = Folder::new();
    let written = |arguments: &str| {
        folder.answer(&format!("{arguments} -o x.MTX"));
        folder.read("x.MTX").strip_prefix("%%MatrixMarket matrix ").unwrap().to_owned()
    };
    let solved = |options| written(&format!("{SOLVE_SPRINGS} {options}"));
    assert_eq!(
        solved("--digits 2"),
        "array real general\n4 2\n4.0e-1\n1.1e+0\n2.5e+0\n5.8e+0\n0\n0\n-1.4e+0\n-1.4e+0\n"
    );
    assert_eq!(
        solved("--exact --entries 3,1"),
        "coordinate rational general\n4 2 4\n3 1 262/105\n3 2 -10/7\n1 1 2/5\n1 2 0\n"
    );
    assert_eq!(solved("--support"), "array integer general\n4 2\n1\n1\n1\n1\n0\n0\n1\n1\n");
    assert_eq!(
        solved("--support --entries 2"),
        "coordinate integer general\n4 2 2\n2 1 1\n2 2 0\n"
    );
    assert_eq!(written("det range.mtx"), "array integer general\n1 1\n3\n");
    assert_eq!(written("det springs.mtx"), "array rational general\n1 1\n63/80\n");
}

#[test]
fn a_written_solution_reads_back_and_satisfies_the_system() {
    let folder = Folder::new();
    folder.answer(&format!("{SOLVE_SPRINGS} --exact -o x.mtx"));
    let [a, x, b] = ["springs.mtx", "x.mtx", "springs.b.mtx"]
        .map(|name| linspace::files::read_path(folder.path(name)).unwrap().into_matrix());
    for (i, j) in (0..4).flat_map(|i| [(i, 0), (i, 1)]) {
        assert_eq!((0..4).map(|k| a.get(i, k) * x.get(k, j)).sum::<BigRational>(), b.get(i, j));
    }
}

#[test]
fn a_failure_leaves_the_folder_as_it_was() {
    let folder = Folder::new();
    folder.write("old.mtx", "precious");
    let files = folder.file_count();
    for name in ["old.mtx", "new.mtx"] {
        folder.run(&format!("solve singular.mtx -o {name}")).fails(1, &["singular"]);
        folder.run(&format!("det absent -o {name}")).fails(2, &["absent"]);
    }
    assert_eq!((folder.read("old.mtx").as_str(), folder.file_count()), ("precious", files));
}

#[test]
fn an_unwritable_place_is_found_before_the_work() {
    let folder = Folder::new();
    for place in ["absent/x", "absent/", ".", "range.mtx/x", &"x".repeat(300)] {
        // The work would have ended with status 1.
        folder.run(&format!("solve singular.mtx -o {place}")).fails(2, &["cannot write to", place]);
    }
}
