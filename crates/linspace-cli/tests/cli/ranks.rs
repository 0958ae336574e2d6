//! `rank`, `nullspace`, `minpoly`, `charpoly`, `--any` and `--modulus`.

use crate::harness::Folder;

/// singular.mtx is the matrix of 1 to 9, over ten.
#[test]
fn over_the_rationals() {
    let folder = Folder::new();
    assert_eq!(folder.answer("rank singular.mtx"), "2\n");
    assert!(["1\t-2\t1\n", "-1\t2\t-1\n"].contains(&&folder.answer("nullspace singular.mtx")[..]));
    assert_eq!(folder.answer("nullspace hilbert.mtx"), "");
    for command in ["charpoly", "minpoly"] {
        assert_eq!(folder.answer(&format!("{command} singular.mtx")), "0\n-9/50\n-3/2\n1\n");
    }
    folder.matrix("wide", "array", "1 3\n0\n0\n4");
    assert_eq!(folder.answer("solve wide --any --exact"), "0\n0\n1/4\n");
    folder.answer("nullspace wide -o basis.mtx");
    assert!(folder.read("basis.mtx").ends_with("integer general\n3 2\n1\n0\n0\n0\n1\n0\n"));
    assert!(
        folder
            .answer("nullspace wide --count 1 --json")
            .contains("[\n    [\"1\", \"0\", \"0\"]\n  ]")
    );
    folder.run("charpoly wide").fails(2, &["wide", "not square"]);
}

#[test]
fn modulo_a_prime() {
    let folder = Folder::new();
    folder.matrix("a", "array", "2 2\n1\n3\n2\n-1");
    for (command, expected) in [
        ("det a --modulus 5", "3\n"),
        ("solve a --modulus 5", "4\n1\n"),
        ("solve a --modulus 5 --entries 2", "1\n"),
        ("rank a --modulus 7", "1\n"),
        ("charpoly a --modulus 2", "1\n0\n1\n"),
        ("minpoly a --modulus 7", "0\n0\n1\n"),
        ("nullspace a --modulus 7", "5\t1\n"),
    ] {
        assert_eq!(folder.answer(command), expected, "{command}");
    }
    folder.run("solve a --modulus 7").fails(1, &["singular", "--any"]);
    folder.run("rank a --modulus 91").fails(2, &["91 is not a prime"]);
    folder.run("rank a --modulus 18446744073709551557").fails(2, &["below 2^63"]);
    folder.run("det singular.mtx --modulus 5").fails(2, &["5 divides a denominator"]);
}

#[test]
fn an_inconsistent_system_has_a_proof() {
    let folder = Folder::new();
    folder.matrix("a", "array", "2 1\n1\n2");
    folder.run("solve a --any --proof u").fails(1, &["no solution", "lstsq"]);
    assert_eq!(folder.read("u"), "2\n-1\n");
    folder.run("solve a --any --proof u --modulus 5").fails(1, &["no solution"]);
    assert_eq!(folder.read("u"), "2\n4\n");
}

#[test]
fn an_echelon_form_and_its_pivots() {
    let folder = Folder::new();
    folder.write("a.csv", "0,2,1,3\n0,4,2,7\n0,6,3,10\n");
    assert_eq!(folder.answer("rref a.csv"), "0\t1\t1/2\t0\n0\t0\t0\t1\n0\t0\t0\t0\n");
    assert_eq!(folder.answer("rref a.csv --modulus 5"), "0\t1\t3\t0\n0\t0\t0\t1\n0\t0\t0\t0\n");
    assert_eq!(folder.answer("rref a.csv --pivots"), "2\n4\n");
    assert_eq!(folder.answer("rref a.csv --pivots --modulus 2"), "3\n4\n");
    folder.answer("rref a.csv -o form.mtx");
    assert_eq!(folder.answer("rref form.mtx"), folder.answer("rref a.csv"));
    folder.run("rref a.csv --method wiedemann").fails(2, &["echelon form"]);
}

#[test]
fn the_transpose_is_taken_of_the_matrix_alone() {
    let folder = Folder::new();
    folder.write("a.csv", "1,2\n3,4\n4,6\n");
    assert_eq!(folder.answer("nullspace a.csv --transpose").replace('-', ""), "1\t1\t1\n");
    folder.write("s.csv", "1,1/2\n0,1\n");
    folder.write("b.csv", "2\n3\n");
    assert_eq!(folder.answer("solve s.csv b.csv --transpose --exact"), "2\n2\n");
    folder.run("det a.csv --transpose").fails(2, &["the transpose of a.csv", "2 × 3"]);
    folder.run("lp a.csv --transpose").fails(2, &["--transpose"]);
}
