//! `inverse`, `smith`, and several right-hand sides modulo a prime.

use crate::harness::Folder;

#[test]
fn an_inverse_in_each_format() {
    let folder = Folder::new();
    folder.write("a", "1 2\n3 4");
    for (arguments, expected) in [
        ("--exact", "-2\t1\n3/2\t-1/2\n"),
        ("--digits 2 --rows 2", "1.5e+0\t-5.0e-1\n"),
        ("--modulus 7", "5\t1\n5\t3\n"),
        ("--modulus 7 --method block", "5\t1\n5\t3\n"),
    ] {
        assert_eq!(folder.answer(&format!("inverse a {arguments}")), expected, "{arguments}");
    }
    for (arguments, ending) in
        [("--exact", "2 2\n-2\n3/2\n1\n-1/2\n"), ("--modulus 7", "2 2\n5\n5\n1\n3\n")]
    {
        folder.answer(&format!("inverse a {arguments} -o x.mtx"));
        assert!(folder.read("x.mtx").ends_with(ending), "{arguments}");
    }
    folder.write("identity", "1 0\n0 1");
    assert_eq!(folder.answer("solve a identity --modulus 7 --entries 2,1"), "5\t3\n5\t1\n");
    folder.run("inverse a --modulus 2").fails(1, &["singular"]);
    folder.run("inverse singular.mtx").fails(1, &["singular"]);
}

/// The inverse of the Toeplitz matrix with 2 on its diagonal and −1 beside it is min(i, j)·(4 −
/// max(i, j))/4.
#[test]
fn the_inverse_of_a_structured_matrix() {
    let folder = Folder::new();
    folder.write("a", "2 -1 0\n-1 2 -1\n0 -1 2");
    let inverse = |arguments| folder.answer(&format!("inverse a --method structured {arguments}"));
    assert_eq!(inverse("--exact"), "3/4\t1/2\t1/4\n1/2\t1\t1/2\n1/4\t1/2\t3/4\n");
    assert_eq!(
        inverse("--modulus 65521"),
        "16381\t32761\t49141\n32761\t1\t32761\n49141\t32761\t16381\n"
    );
}

#[test]
fn a_smith_form_lists_factors_and_multiplicities() {
    let folder = Folder::new();
    folder.write("a", "2 0 0 0 0\n0 3 0 0 0\n0 0 1 0 0\n2 3 0 0 0");
    assert_eq!(folder.answer("smith a"), "1\t2\n6\t1\n0\t1\n");
    folder.answer("smith a -o x.mtx");
    assert!(folder.read("x.mtx").ends_with("3 2\n1\n6\n0\n2\n1\n1\n"));
    folder.run("smith singular.mtx").fails(2, &["needs integers"]);
}
