//! `stationary`.

use crate::harness::Folder;

#[test]
fn the_rarest_state_of_the_queue_has_all_its_digits() {
    // The distribution is geometric, and its first entry is 1 − 10⁻⁹ to 45 digits.
    let printed = Folder::new().answer("stationary queue.mtx --digits 10 --entries 5,1");
    assert_eq!(printed, "9.999999990e-37\n9.999999990e-1\n");
}

#[test]
fn a_rounded_diagonal_gives_a_note_and_a_wrong_one_an_error() {
    let folder = Folder::new();
    folder.write("P", "0.66666,0.33333,0\n0.66666,0.33334,0\n1,0,0\n");
    let run = folder.run("stationary P --exact -q");
    assert!(run.stderr.starts_with("note: the sum is 1 only up to rounding in row 1,"), "{run:?}");
    assert_eq!(run.answer(), "2/3\n1/3\n0\n");
    folder.write("P", "0.5,0.5\n0.9,0.5\n");
    folder.run("stationary P").fails(2, &["row 2 sums to 1.40000e+0"]);
    folder.write("P", "1,0\n0,1\n");
    folder.run("stationary P").fails(1, &["P: ", "2 closed classes", "{1}, {2}"]);
}
