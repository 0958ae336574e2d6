//! Puts a report into its marked section of a Markdown page, and leaves the rest as it is.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::report::Report;

pub(super) fn publish(path: &Path, suite: &str, report: &Report) -> Result<()> {
    let write = || {
        let page = match fs::read_to_string(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => "# Performance\n".into(),
            other => other?,
        };
        fs::write(path, with_section(&page, suite, &report.markdown())?)?;
        report.plots.iter().try_for_each(|plot| plot.draw(&path.with_file_name(&plot.file_name)))
    };
    write().with_context(|| format!("writing {}", path.display()))
}

/// A page without the section gets it at the end.
fn with_section(page: &str, suite: &str, body: &str) -> Result<String> {
    let (open, close) = (format!("<!-- bench:{suite} -->"), format!("<!-- /bench:{suite} -->"));
    let section = format!("{open}\n\n{body}\n{close}");
    match (page.find(&open), page.find(&close)) {
        (None, None) => Ok(format!("{}\n\n{section}\n", page.trim_end())),
        (Some(start), Some(end)) if start < end => {
            Ok([&page[..start], &section, &page[end + close.len()..]].concat())
        }
        _ => bail!("`{open}` and `{close}` do not form a pair"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_named_section_changes() {
        let page = with_section("Intro\n", "a", "old\n").unwrap() + "Between\n";
        let page = with_section(&page, "b", "other\n").unwrap();
        assert_eq!(with_section(&page, "a", "new\n").unwrap(), page.replace("old", "new"));
        assert!(with_section("<!-- bench:a -->\nProse\n", "a", "new\n").is_err());
    }
}
