//! `eig` and `svd`.

use crate::harness::Folder;

#[test]
fn eigenvalues_ascend_and_vectors_go_to_a_file() {
    let folder = Folder::new();
    // 25·v·vᵀ for v = (3, 4)/5.
    folder.matrix("a", "array", "2 2\n9\n12\n12\n16");
    assert_eq!(folder.answer("eig a --eps 0.01"), "0\n2.500e+1\n");
    assert_eq!(folder.answer("eig a --eps 0.01 --method bisect"), "0\n2.500e+1\n");
    assert_eq!(folder.answer("eig a --eps 1e-30 --nearest -3"), "0\n");
    for name in ["v", "v.mtx"] {
        folder.answer(&format!("eig a --vectors {name} --plot p.svg -o values"));
        let entries = folder.read(name);
        let entries = entries.split_whitespace().filter(|word| word.contains("e-"));
        let rounded =
            Vec::from_iter(entries.map(|entry| format!("{:.9}", entry.parse::<f64>().unwrap())));
        assert_eq!(rounded, ["0.800000000", "-0.600000000", "0.600000000", "0.800000000"]);
    }
    assert_eq!((folder.read("v").lines().count(), folder.read("values").lines().count()), (2, 2));
    assert_eq!(folder.read("p.svg").matches("<circle").count(), 2);
    assert!(folder.answer("eig a --json").contains("\"eigenvalues\": [\n    [\"0\"],"));
}

#[test]
fn the_example_has_a_close_pair() {
    let printed = Folder::new().answer("eig wilkinson.mtx --eps 1e-20");
    let top = Vec::from_iter(printed.lines().skip(19).map(|line| &line[..17]));
    assert_eq!(top, ["1.074619418290332", "1.074619418290339"]);
}

#[test]
fn singular_values_descend() {
    let folder = Folder::new();
    folder.matrix("a", "coordinate", "2 3 2\n1 3 -2\n2 1 5");
    assert_eq!(folder.answer("svd a --eps 0.1 --vectors uv.mtx"), "5.0e+0\n2.0e+0\n");
    let vectors = linspace::files::read_path(folder.path("uv.mtx")).unwrap().into_matrix();
    let column =
        |j| Vec::from_iter((0..5).map(|i| vectors.get(i, j).round().to_string())).join(" ");
    assert_eq!([column(0), column(1)], ["0 1 1 0 0", "1 0 0 0 -1"]);
    assert_eq!(folder.answer("svd a --smallest --digits 3"), "2.00e+0\n");
    assert_eq!(folder.answer("svd a --condition"), "2.5000000000000000e+0\n");
    assert_eq!(folder.answer("svd singular.mtx --smallest"), "0\n");
    folder.run("svd singular.mtx --condition").fails(1, &["singular.mtx", "is singular"]);
}

#[test]
fn refusals_name_the_cause_and_leave_no_file() {
    let folder = Folder::new();
    let before = folder.file_count();
    let words = ["singular.mtx", "entry (1, 3) is 0.3,", "entry (3, 1) is 0.7", "svd"];
    folder.run("eig singular.mtx --vectors v --plot p.svg").fails(2, &words);
    folder.run("eig line.mtx").fails(2, &["not square", "svd"]);
    folder.run("eig hilbert.mtx --eps -1e-3").fails(2, &["above 0"]);
    folder.run("eig hilbert.mtx --vectors v -o ./v").fails(2, &["place of their own"]);
    folder.run("eig hilbert.mtx --method refine").fails(2, &["not for a spectrum", "bisect"]);
    folder.run("solve hilbert.mtx --method bisect").fails(2, &["not for a linear system"]);
    folder.run("svd hilbert.mtx --digits 3").fails(2, &["--smallest"]);
    assert_eq!(folder.file_count(), before);
}

#[test]
fn parts_of_a_spectrum_and_mass_matrices() {
    let folder = Folder::new();
    folder.write("a", "6 0 0\n0 2 0\n0 0 9\n");
    folder.write("m", "2 0 0\n0 1 0\n0 0 1\n");
    assert_eq!(folder.answer("eig a --eps 1 --lowest 2"), "2e+0\n6e+0\n");
    assert_eq!(folder.answer("eig a --eps 1 --mass m --highest 2"), "3e+0\n9e+0\n");
    assert_eq!(folder.answer("svd a --eps 1 --highest 2"), "9e+0\n6e+0\n");
    assert_eq!(folder.answer("eig a --eps 1 --between -1,6 --vectors v.mtx"), "2e+0\n6e+0\n");
    assert!(folder.read("v.mtx").contains("\n3 2\n"));
    assert_eq!(folder.answer("eig a --between 3,4 --vectors none.mtx"), "");
    folder.run("eig a --lowest 4").fails(2, &["4 eigenvalues", "has 3"]);
    folder.run("eig a --lowest 1 --highest 1").fails(2, &["cannot be used with"]);
    folder.run("eig a --between 2,1").fails(2, &["exceeds"]);
    folder.write("m", "1 2 0\n2 1 0\n0 0 1\n");
    folder.run("eig a --mass m").fails(2, &["mass matrix is not positive definite"]);
}

#[test]
fn entries_that_differ_are_shown_with_the_digits_that_it_takes() {
    let folder = Folder::new();
    folder.write("a", "1 0.123456712345678\n0.123456789123456 1\n");
    folder.run("eig a").fails(2, &["is 0.1234567,", "is 0.1234568"]);
}
