//! `--method`, and what `info` says of each.

use serde_json::Value;

use crate::harness::{Folder, SOLVE_SPRINGS, SPRINGS};

#[test]
fn each_route_gives_the_answer_and_is_named_in_the_report() {
    let folder = Folder::new();
    for method in ["wiedemann", "block", "elimination", "refine"] {
        let run = folder.run(&format!("{SOLVE_SPRINGS} --exact --method {method}"));
        assert!(run.stderr.starts_with(method), "{run:?}");
        assert_eq!(run.answer(), SPRINGS);
    }
}

#[test]
fn refinement_hands_over_and_finds_no_determinant() {
    let folder = Folder::new();
    folder.matrix("A", "array", &format!("2 2\n1\n1\n1\n1.{}1", "0".repeat(5000)));
    let run = folder.run("solve A --method refine --exact");
    assert!(!run.stderr.starts_with("refine"), "{run:?}");
    assert_eq!(run.answer(), "1\n0\n");
    folder.run("det A --method refine").fails(2, &["refine", "not for a determinant"]);
}

#[test]
fn long_fractions_keep_their_order_on_any_number_of_threads() {
    let folder = Folder::new();
    let entries = String::from_iter((1..=300).map(|i| format!("\n{i} {i} {i}e3000")));
    folder.matrix("A", "coordinate", &format!("300 300 300{entries}"));
    let expected = String::from_iter((1..=300).map(|i| format!("1/{i}{}\n", "0".repeat(3000))));
    for threads in 1..=3 {
        assert!(folder.answer(&format!("solve A --exact --threads {threads}")) == expected);
    }
}

#[test]
fn info_describes_the_structure_and_each_route() {
    let folder = Folder::new();
    folder.matrix("A", "array", "3 3\n1\n3\n0\n2\n4\n0\n5\n0\n0.5");
    let text = folder.answer("info A");
    let lines = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace())));
    for fact in
        ["rows 3", "nonzeros 6", "entries rational", "symmetric no", "blocks 2", "largest_block 2"]
    {
        assert!(lines.iter().any(|line| line.join(" ") == fact), "{fact} in {text}");
    }
    let routes = Vec::from_iter(lines.iter().filter(|line| line.len() == 4).map(|line| line[1]));
    assert_eq!(
        routes,
        [
            "method",
            "wiedemann",
            "block",
            "elimination",
            "refine",
            "wiedemann",
            "block",
            "elimination"
        ]
    );

    let json: Value = serde_json::from_str(&folder.answer("info springs.mtx --json")).unwrap();
    assert_eq!(json["symmetric"], "yes");
    for route in json["routes"].as_array().unwrap() {
        let [command, method, bytes] =
            ["command", "method", "memory_bytes"].map(|key| route[key].as_str().unwrap());
        let run = folder.run(&format!("{command} springs.mtx --method {method} --memory {bytes}"));
        assert!(run.stderr.starts_with(method), "{route}: {run:?}");
    }
}

#[test]
fn info_names_the_routes_that_are_taken() {
    let folder = Folder::new();
    let entries = String::from_iter(
        (1..=900)
            .map(|i| format!("\n{i} {i} 9\n{i} {} 1\n{i} {} 2", i % 900 + 1, (i + 29) % 900 + 1)),
    );
    folder.matrix("A", "coordinate", &format!("900 900 2700{entries}"));
    for options in ["", "--memory 1G", "--method wiedemann"] {
        let json: Value =
            serde_json::from_str(&folder.answer(&format!("info A --json {options}"))).unwrap();
        for command in ["solve", "det"] {
            let method = json[format!("{command}_route")]["method"].as_str().unwrap();
            let run = folder.run(&format!("{command} A {options}"));
            assert!(run.stderr.starts_with(method), "{method}: {}", run.stderr);
        }
    }
    assert!(folder.answer("info A").contains("\nsolve_fallback    elimination, about "));
}

#[test]
fn info_takes_any_matrix_and_any_budget() {
    let folder = Folder::new();
    folder.matrix("hollow", "coordinate", "3 3 2\n1 2 1\n3 2 1");
    assert!(folder.answer("info hollow").ends_with("structural_rank   1\n"));
    assert!(
        folder
            .answer("info springs.b.mtx")
            .starts_with("rows              4\ncolumns           2\n")
    );
    let json: Value =
        serde_json::from_str(&folder.answer("info springs.mtx --json --memory 1K")).unwrap();
    assert!(json["routes"].as_array().unwrap().iter().all(|route| route["seconds"].is_null()));
    folder.run("info springs.mtx -o x.mtx").fails(2, &["no matrix"]);
}
