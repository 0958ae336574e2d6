//! Inputs that are written as they are made: a tall table, and relations over GF(2).

use std::io::{self, Write};

use crate::dice::Dice;

/// Writes CSV without a header. Each predictor is uniform in (−1000, 1000) with six decimals. The
/// first column is their sum, the j-th taken j times, plus noise like one of them.
pub fn write_table(
    output: &mut dyn Write,
    rows: usize,
    columns: usize,
    seed: u32,
) -> io::Result<()> {
    const UNIT: i64 = 1_000_000;
    let mut dice = Dice::new(seed);
    let mut cells = vec![0; columns];
    for _ in 0..rows {
        cells.fill_with(|| dice.between(1 - 1000 * UNIT, 1000 * UNIT - 1));
        cells[0] += (0..).zip(&cells).map(|(j, cell)| j * cell).sum::<i64>();
        for (j, cell) in cells.iter().enumerate() {
            let (sign, end) =
                (if *cell < 0 { "-" } else { "" }, if j + 1 < columns { ',' } else { '\n' });
            write!(output, "{sign}{}.{:06}{end}", cell.abs() / UNIT, cell.abs() % UNIT)?;
        }
    }
    output.flush()
}

/// Writes a Matrix Market pattern with so many entries in each row, at random.
pub fn write_relations(
    output: &mut dyn Write,
    (rows, columns): (usize, usize),
    each: usize,
    seed: u32,
) -> io::Result<()> {
    let mut dice = Dice::new(seed);
    writeln!(
        output,
        "%%MatrixMarket matrix coordinate pattern general\n{rows} {columns} {}",
        rows * each
    )?;
    for row in 1..=rows {
        let mut chosen = Vec::new();
        dice.top_up(&mut chosen, each, columns);
        chosen.iter().try_for_each(|column| writeln!(output, "{row} {}", column + 1))?;
    }
    output.flush()
}
