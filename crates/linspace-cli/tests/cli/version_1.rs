//! Checkpoints of version 1 for matrices that have two integer forms. The files were saved by the
//! release that wrote that version, and are never to be written again.

use std::fs;
use std::path::Path;

use crate::harness::Folder;

fn copy(folder: &Folder, fixture: &str, name: &str) {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints-v1");
    fs::copy(fixtures.join(fixture), folder.path(name)).unwrap();
}

/// It was saved under `--memory 2M`, where the structured copy does not fit.
#[test]
fn a_solve_that_cannot_be_attributed_starts_again() {
    let folder = Folder::new();
    copy(&folder, "hessenberg.mtx.gz", "a.mtx.gz");
    copy(&folder, "solve", "saved");
    let run = folder.run("solve a.mtx.gz --threads 1 --seed 1 --checkpoint saved");
    assert!(run.stderr.contains("note: ") && run.stderr.contains("starts again"), "{run:?}");
    assert_eq!(run.answer().lines().next(), Some("-1.2553924214021805e+1890"));
}

#[test]
fn a_determinant_is_resumed_if_only_the_stored_matrix_can_have_saved_it() {
    let folder = Folder::new();
    let entry = |k: usize| match (k / 150) as i64 - (k % 150) as i64 {
        ..-1 => "\n0".into(),
        1 => "\n0.5".into(),
        offset => format!("\n{}", (7919 * (offset + 2).pow(2) + 13).pow(2)),
    };
    let entries = String::from_iter((0..150 * 150).map(entry));
    folder.matrix("a", "array", &format!("150 150{entries}"));
    let expected = folder.answer("det a --method elimination");
    for (fixture, starts_again) in [("det-structured", true), ("det-stored", false)] {
        copy(&folder, fixture, "saved");
        let run = folder.run("det a --threads 1 --seed 1 --checkpoint saved");
        assert_eq!(run.stderr.contains("starts again"), starts_again, "{run:?}");
        assert_eq!(run.stderr.contains("structured,"), starts_again, "{run:?}");
        assert_eq!(run.answer(), expected);
    }
}
