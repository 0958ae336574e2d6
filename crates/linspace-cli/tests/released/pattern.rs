//! Compares output with a recording that has gaps. Never edit this file to suit a change.
//!
//! In a line or a JSON string, `*` stands for one or more characters. A line or an element of a
//! JSON list that is `...` stands for any number of them. The JSON value `"?"` stands for anything.
//! A JSON object may have more keys than were recorded, and a proven answer needs no failure bound.

use serde_json::Value;

pub(crate) fn matches_text(pattern: &str, actual: &str) -> bool {
    let patterns = Vec::from_iter(pattern.split_inclusive('\n'));
    let lines = Vec::from_iter(actual.split_inclusive('\n'));
    matches_list(&patterns, &lines, &"...\n", |pattern, line| matches_line(pattern, line))
}

pub(crate) fn matches_json(pattern: &str, actual: &str) -> bool {
    let pattern = serde_json::from_str(pattern).expect("the recording is JSON");
    serde_json::from_str(actual).is_ok_and(|actual| matches_value(&pattern, &actual))
}

fn matches_value(pattern: &Value, actual: &Value) -> bool {
    match (pattern, actual) {
        _ if pattern == "?" => true,
        (Value::String(pattern), Value::String(actual)) => matches_line(pattern, actual),
        (Value::Array(patterns), Value::Array(actual)) => {
            matches_list(patterns, actual, &"...".into(), matches_value)
        }
        (Value::Object(patterns), Value::Object(actual)) => {
            patterns.iter().all(|(key, pattern)| {
                let is_waived =
                    key == "log2_failure_bound" && actual.get("proven") == Some(&true.into());
                actual.get(key).map_or(is_waived, |actual| matches_value(pattern, actual))
            })
        }
        _ => pattern == actual,
    }
}

fn matches_list<T: PartialEq>(
    patterns: &[T],
    actual: &[T],
    gap: &T,
    matches: fn(&T, &T) -> bool,
) -> bool {
    let Some((first, rest)) = patterns.split_first() else { return actual.is_empty() };
    let rest_matches_from = |start: usize| matches_list(rest, &actual[start..], gap, matches);
    if first == gap {
        return (0..=actual.len()).any(rest_matches_from);
    }
    actual.first().is_some_and(|actual| matches(first, actual)) && rest_matches_from(1)
}

fn matches_line(pattern: &str, actual: &str) -> bool {
    let Some((prefix, rest)) = pattern.split_once('*') else { return pattern == actual };
    actual.strip_prefix(prefix).is_some_and(|tail| {
        (1..=tail.len()).filter_map(|start| tail.get(start..)).any(|tail| matches_line(rest, tail))
    })
}

#[test]
fn text_may_differ_only_in_its_gaps() {
    let pattern = "...\n*, seed 7\n";
    assert!(matches_text(pattern, "note: new\nblock, seed 7\n"));
    for other in ["block, seed 8\n", ", seed 7\n", "block, seed 7", "block, seed 7\nmore\n", ""] {
        assert!(!matches_text(pattern, other), "{other}");
    }
}

#[test]
fn json_may_gain_keys_and_lose_nothing() {
    let pattern = r#"{"x": ["1"], "seed": "*"}"#;
    assert!(matches_json(pattern, r#"{"x": ["1"], "new": 0, "seed": "7"}"#));
    for other in [
        r#"{"x": ["1"]}"#,
        r#"{"x": ["1"], "seed": 7}"#,
        r#"{"x": ["2"], "seed": "7"}"#,
        r#"{"x": ["1", "1"], "seed": "7"}"#,
        "",
    ] {
        assert!(!matches_json(pattern, other), "{other}");
    }
}
