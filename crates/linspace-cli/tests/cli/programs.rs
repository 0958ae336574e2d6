//! The options of `lp` that settle how an MPS file is read, and the optima that follow.

use crate::harness::Folder;

/// Writes the file `m`, which minimises −x subject to one row r of a `kind` and to the `rest`.
fn write_model(folder: &Folder, kind: &str, rest: &str) {
    folder.write("m", &format!("ROWS\n N c\n {kind} r\nCOLUMNS\n x c -1 r 1\n{rest}\nENDATA\n"));
}

/// Asserts the first line that `lp m --exact` prints with these `options`, and a part of its notes.
#[track_caller]
fn assert_outcome(folder: &Folder, options: &str, outcome: &str, note: &str) {
    let run = folder.run(&format!("lp m --exact {options}"));
    assert_eq!(run.stdout.lines().next(), Some(outcome), "{run:?}");
    assert!(run.stderr.contains(note), "{run:?}");
    assert_eq!(run.stderr.contains("note:"), !note.is_empty(), "{run:?}");
}

#[test]
fn the_sense_comes_from_a_flag_or_a_comment() {
    let folder = Folder::new();
    write_model(&folder, "L", "RHS\n b r 10");
    assert_outcome(&folder, "", "optimal -10", "");
    assert_outcome(&folder, "--maximize", "optimal 0", "");
    folder.write("m", &format!("*SENSE:Maximize\n{}", folder.read("m")));
    assert_outcome(&folder, "", "optimal 0", "*SENSE comment on line 1");
    assert_outcome(&folder, "--minimize", "optimal -10", "");
    folder.run("lp m --maximize --minimize").fails(2, &["--maximize", "--minimize"]);
}

#[test]
fn infinite_limits_are_dropped() {
    let folder = Folder::new();
    write_model(&folder, "L", "RHS\n b r 1e100");
    assert_outcome(&folder, "", "unbounded", "line 7 as infinite");
    write_model(&folder, "G", "RANGES\n b r 1e30");
    assert_outcome(&folder, "", "unbounded", "line 7 as infinite");
    write_model(&folder, "L", "RHS\n b r inf\nBOUNDS\n UP b x 4");
    assert_outcome(&folder, "--duals", "optimal -4", "line 7 as infinite");
    write_model(&folder, "G", "BOUNDS\n UP b x 1e20");
    assert_outcome(&folder, "", "optimal -100000000000000000000", "--infinity 1e20");
    assert_outcome(&folder, "--infinity 1e20", "unbounded", "line 7 as infinite");
    folder.run("lp m --infinity -1e20").fails(2, &["infinity must be positive"]);
}

#[test]
fn a_vertex_comes_with_its_basis() {
    let folder = Folder::new();
    write_model(&folder, "L", " y c 1 r 1\nRHS\n b r 10");
    let printed = "optimal -10\nx 10\ny 0\n\nx basic\ny lower\n\nr upper\n";
    assert_eq!(folder.answer("lp m --exact --vertex"), printed);
    assert_eq!(folder.answer("lp m --exact --vertex --memory linear"), printed);
    let json = folder.answer("lp m --vertex --json");
    let parsed: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(parsed["constraint_basis"], serde_json::json!([{"name": "r", "value": "upper"}]));
    assert_eq!(format!("{parsed:#}\n"), json);
    folder.run("lp m --vertex --eps 1").fails(2, &["--vertex", "--eps"]);
}
