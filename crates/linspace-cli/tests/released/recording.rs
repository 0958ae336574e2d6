//! Reads a file of recorded runs. Never edit this file to suit a change.
//!
//! | Line | Meaning |
//! |---|---|
//! | `$ ARGUMENTS`, or `$ ARGUMENTS < FILE` | Starts a run. |
//! | `exit N` | Gives the exit status, if that is not 0. |
//! | `text FILE`, `json FILE` | Starts the pattern for `stdout`, `stderr` or a written file. |
//! | `\| LINE` | Adds a line to that [pattern](crate::pattern). |
//! | `# TEXT` | Is a comment. |

use crate::pattern;

/// One run of the command, with what it must give.
pub(crate) struct Case<'a> {
    pub(crate) arguments: &'a str,
    pub(crate) stdin: Option<&'a str>,
    pub(crate) status: i32,
    pub(crate) outputs: Vec<Output<'a>>,
}

/// What one stream or file must hold after a run.
pub(crate) struct Output<'a> {
    pub(crate) file: &'a str,
    pub(crate) pattern: String,
    pub(crate) matches: fn(pattern: &str, actual: &str) -> bool,
}

pub(crate) fn parse(text: &str) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
        if keyword == "$" {
            let mut parts = rest.split(" < ");
            let arguments = parts.next().unwrap();
            cases.push(Case { arguments, stdin: parts.next(), status: 0, outputs: Vec::new() });
            continue;
        }
        let case = cases.last_mut().expect("a recording starts with `$`");
        let output = |matches| Output { file: rest, pattern: String::new(), matches };
        match keyword {
            "exit" => case.status = rest.parse().unwrap(),
            "text" => case.outputs.push(output(pattern::matches_text)),
            "json" => case.outputs.push(output(pattern::matches_json)),
            "|" => case.outputs.last_mut().unwrap().pattern += &format!("{rest}\n"),
            _ => panic!("a recording has the unknown line `{line}`"),
        }
    }
    cases
}
