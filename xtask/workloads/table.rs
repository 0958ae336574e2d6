//! Inputs that are written as they are made: a tall table, relations over GF(2), and a long
//! listing.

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

/// A Matrix Market file of order `n` with so many entries in `each` row or column, at random.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    /// The order.
    pub n: usize,
    /// At most `n`.
    pub each: usize,
    /// Whether values are doubles in (−1, 1) with all their digits, or integers in ±[1, 100].
    pub is_real: bool,
    /// Whether entries come column by column, or row by row.
    pub is_by_columns: bool,
}

impl Listing {
    /// Writes the member that `seed` selects.
    pub fn write(self, output: &mut dyn Write, seed: u32) -> io::Result<()> {
        let (Self { n, each, is_real, is_by_columns }, mut dice) = (self, Dice::new(seed));
        let field = if is_real { "real" } else { "integer" };
        writeln!(output, "%%MatrixMarket matrix coordinate {field} general\n{n} {n} {}", n * each)?;
        for outer in 0..n {
            let mut chosen = Vec::new();
            dice.top_up(&mut chosen, each, n);
            chosen.sort_unstable();
            for inner in chosen {
                let (row, column) = if is_by_columns { (inner, outer) } else { (outer, inner) };
                write!(output, "{} {} {}", row + 1, column + 1, ["", "-"][dice.below(2)])?;
                match is_real {
                    true => writeln!(
                        output,
                        "{:e}",
                        dice.between(1, 999_999_936) as f64 / 999_999_937.0
                    )?,
                    false => writeln!(output, "{}", dice.between(1, 100))?,
                }
            }
        }
        output.flush()
    }
}
