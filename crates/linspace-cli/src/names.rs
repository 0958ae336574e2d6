//! Names from a user's files, made harmless for each place that they go to.

/// With the characters escaped that would end a line or a cell, or steer a terminal.
pub(crate) fn printable(name: &str) -> String {
    let is_steering = |c: char| {
        // Line and paragraph separators, overrides of the direction, and two that XML forbids.
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    name.chars()
        .map(|c| if is_steering(c) { c.escape_default().collect() } else { String::from(c) })
        .collect()
}

/// As a cell between tabs. An apostrophe keeps a spreadsheet from taking it for a formula, or for
/// the start of a quotation that swallows the cells after it.
pub(crate) fn cell(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@', '"']) { "'" } else { "" };
    format!("{guard}{}", printable(name))
}

/// As the content of an XML element.
pub(crate) fn xml_text(name: &str) -> String {
    printable(name).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
