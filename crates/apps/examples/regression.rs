//! Fits a polynomial to a million rows that are never stored.

use apps::{Error, Formula, Options, RowVisitor, Rows, Scalar, regress};

/// x from 0.000001 to 1, and y = x³ cut to six decimals.
struct Cubes;

impl Rows for Cubes {
    fn width(&self) -> usize {
        2
    }

    fn name(&self, column: usize) -> String {
        ["x", "y"][column].into()
    }

    fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error> {
        (1..=1_000_000i64).try_for_each(|x| {
            let row = [x, x.pow(3) / 10i64.pow(12)];
            visit(&Vec::from_iter(columns.iter().map(|&j| Scalar::decimal(row[j], -6))))
        })
    }
}

fn main() -> Result<(), Error> {
    let answer = regress(&Cubes, &Formula::new(1).degree(3), &Options::new().digits(12))?;
    for term in answer.value.terms {
        println!("{:10} {:>20}", term.name, term.estimate);
    }
    println!("{}", answer.report);
    Ok(())
}
