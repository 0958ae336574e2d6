//! Matrices by their defining vectors, and `poly`.

use crate::harness::Folder;

/// Each file is named by its values, with `m` for a minus.
fn folder(vectors: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in vectors {
        folder.write(name, &(name.replace('_', "\n").replace('m', "-") + "\n"));
    }
    folder
}

#[test]
fn each_kind_is_read_from_its_vectors() {
    let folder = folder(&["1_2_3", "1_4_5", "3_0", "0_m1_m2", "0_1_1_2_3"]);
    for (command, expected) in [
        ("det toeplitz:1_2_3", "8\n"),
        ("det toeplitz:1_2_3,1_4_5", "38\n"),
        ("det toeplitz:1_2_3,1_4_5 --modulus 7", "3\n"),
        ("det toeplitz:1_2_3,1_4_5 --modulus 3", "2\n"),
        ("det toeplitz:1_2_3,1_4_5 --method elimination", "38\n"),
        ("det toeplitz:1_2_3,1_4_5 --method wiedemann", "38\n"),
        ("det circulant:1_2_3", "18\n"),
        ("det cauchy:1_2_3,0_m1_m2", "1/2160\n"),
        ("det vandermonde:1_4_5", "12\n"),
        ("det sylvester:1_2_3,1_4_5", "8\n"),
        ("det generators:1_2_3,1_4_5", "1\n"),
        ("rank hankel:1_2_3,3_0", "2\n"),
        ("nullspace hankel:0_1_1_2_3", "-1\t-1\t1\n"),
        ("solve vandermonde:1_2_3 1_4_5 --exact", "-4\n6\n-1\n"),
        ("solve hankel:0_1_1_2_3 1_4_5 --any --exact", "3\n1\n0\n"),
        ("lstsq vandermonde:1_2_3,2 1_4_5 --exact", "-2/3\n2\n"),
        ("charpoly circulant:3_0", "9\n-6\n1\n"),
        ("solve hankel:reciprocals.txt --exact", "5\n-120\n630\n-1120\n630\n"),
    ] {
        assert_eq!(folder.answer(command), expected, "{command}");
    }
    folder.run("solve hankel:0_1_1_2_3 --any --proof u").fails(1, &["no solution"]);
    assert_eq!(folder.read("u"), "1\n1\n-1\n");
    assert!(folder.run("det circulant:1_2_3").stderr.starts_with("structured, proven"));
    assert_eq!(folder.run_with_input("det circulant:-", "1_2_3").answer(), "18\n");
}

#[test]
fn a_stored_hankel_matrix_is_recognised() {
    let folder = Folder::new();
    let entries = (0..120 * 120).map(|k| format!("\n1/{}", k / 120 + k % 120 + 1));
    folder.matrix("a", "array", &format!("120 120{}", String::from_iter(entries)));
    // The first row of the inverse of Hilbert's matrix of even order n adds up to −n.
    let run = folder.run("solve a --exact --entries 1");
    assert!(run.stderr.starts_with("structured, proven"), "{run:?}");
    assert_eq!(run.answer(), "-120\n");
    assert!(folder.answer("info a").contains("solve    structured"));
    folder.run("det springs.mtx --method structured").fails(2, &["Toeplitz or Hankel"]);
}

#[test]
fn bad_descriptions_are_refused() {
    let folder = folder(&["1_2", "3_4"]);
    for (command, words) in [
        ("det toeplitz:1_2,3_4", "1 in the column and 3 in the row"),
        ("det toeplitz:", "toeplitz:COLUMN[,ROW]"),
        ("det cauchy:1_2", "cauchy:X,Y"),
        ("det cauchy:1_2,1_2", "x1 equals y1"),
        ("det cauchy:-,-", "standard input"),
        ("det hankel:1_2", "2n − 1 values, not 2"),
        ("det vandermonde:1_2,many", "vandermonde:X[,COLUMNS]"),
        ("det circulant:absent", "absent"),
        ("det circulant:springs.mtx", "a vector is needed"),
        ("poly gcd - -", "standard input"),
        ("poly pade 1_2 1 1", "needs 3 coefficients"),
    ] {
        folder.run(command).fails(2, &[words]);
    }
}

#[test]
fn polynomials() {
    let folder = folder(&["m2_0_2", "4_8_4", "0.5_1", "0", "1_0_m0.5", "0_1_1_2_3_5"]);
    for (command, expected) in [
        ("gcd m2_0_2 4_8_4", "2\n2\n"),
        ("gcd m2_0_2 4_8_4 --monic", "1\n1\n"),
        ("gcd 0 0", "0\n"),
        ("lcm m2_0_2 4_8_4", "-4\n-4\n4\n4\n"),
        ("lcm 0.5_1 0.5_1", "1/2\n1\n"),
        ("resultant 0.5_1 m2_0_2", "-3/2\n"),
        ("pade exp.txt 2 2", "1\t1\n1/2\t-1/2\n1/12\t1/12\n"),
        ("pade 0_1_1_2_3_5 2 3", "0\t1\n1\t-1\n0\t-1\n"),
        ("recurrence 0_1_1_2_3_5", "-1\n-1\n1\n"),
    ] {
        assert_eq!(folder.answer(&format!("poly {command}")), expected, "{command}");
    }
    let degenerate = folder.run("poly pade 1_0_m0.5 1 1");
    assert!(degenerate.stderr.contains("only the first 2 of the 3 terms"));
    assert_eq!(degenerate.answer(), "1\t1\n");
    folder.answer("poly pade 0_1_1_2_3_5 1 2 -o p.mtx");
    assert!(folder.read("p.mtx").ends_with("3 2\n0\n1\n0\n1\n-1\n-1\n"));
}
