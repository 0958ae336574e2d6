//! What a suite found: Markdown, and the plots that it shows.

use std::fmt::Display;

use super::plot::{Curves, Plot};

#[derive(Default)]
pub(super) struct Report {
    blocks: Vec<String>,
    pub(super) plots: Vec<Plot>,
}

impl Report {
    pub(super) fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub(super) fn paragraph(&mut self, text: &str) {
        self.blocks.push(format!("{text}\n"));
    }

    /// Adds a table under its caption, unless it has no rows.
    pub(super) fn table(&mut self, caption: &str, table: &Table) {
        if !table.rows.is_empty() {
            self.paragraph(caption);
            self.blocks.push(table.markdown());
        }
    }

    /// Adds plots of time and memory, `STEM-time.svg` and `STEM-memory.svg`.
    pub(super) fn plots(&mut self, stem: &str, title: &str, curves: &Curves) {
        curves.plots(stem, title).into_iter().for_each(|plot| self.plot(plot));
    }

    pub(super) fn plot(&mut self, plot: Plot) {
        if !plot.is_empty() {
            self.paragraph(&format!("![{}]({})", plot.title, plot.file_name));
            self.plots.push(plot);
        }
    }

    pub(super) fn markdown(&self) -> String {
        self.blocks.join("\n")
    }
}

/// Rows of named cells. Columns come in the order of their first use; missing cells stay blank.
#[derive(Default)]
pub(super) struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// Starts a row, with its cell in the first column.
    pub(super) fn row(&mut self, input: impl Display) -> &mut Self {
        self.rows.push(Vec::new());
        self.cell("Input", input)
    }

    /// Sets a cell of the last row.
    pub(super) fn cell(&mut self, column: &str, value: impl Display) -> &mut Self {
        let index = self.columns.iter().position(|name| name == column).unwrap_or_else(|| {
            self.columns.push(column.into());
            self.columns.len() - 1
        });
        let row = self.rows.last_mut().expect("a row is started before its cells are set");
        row.resize(self.columns.len(), String::new());
        row[index] = value.to_string();
        self
    }

    /// Sets a cell of the last row, to a dash if there is no value.
    pub(super) fn optional_cell(&mut self, column: &str, value: Option<impl Display>) -> &mut Self {
        self.cell(column, value.map_or_else(|| "–".into(), |value| value.to_string()))
    }

    /// Padded, so that it also reads in a terminal.
    fn markdown(&self) -> String {
        let lines = || std::iter::once(&self.columns).chain(&self.rows);
        let width = |index| {
            lines()
                .filter_map(|line| line.get(index))
                .map(|cell: &String| cell.chars().count())
                .max()
        };
        let widths = Vec::from_iter((0..self.columns.len()).filter_map(width));
        let format_line = |cells: &Vec<String>| {
            let pad = |(index, &width): (usize, &usize)| {
                format!("| {:width$} ", cells.get(index).map_or("", String::as_str))
            };
            String::from_iter(widths.iter().enumerate().map(pad)) + "|\n"
        };
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        [&self.columns, &rule].into_iter().chain(&self.rows).map(format_line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_find_their_columns() {
        let mut table = Table::default();
        table.row("a").cell("x", "10×").row("b").cell("y", 2);
        let expected =
            "| Input | x   | y |\n| ----- | --- | - |\n| a     | 10× |   |\n| b     |     | 2 |\n";
        assert_eq!(table.markdown(), expected);
    }
}
