//! Builds a linear program, solves it, and confirms the answer with the checker.

use apps::lp::{self, Outcome, ProgramBuilder, Sense, check};
use apps::{Error, Options};

fn main() -> Result<(), Error> {
    let mut builder = ProgramBuilder::new(Sense::Maximize);
    let bread = builder.variable("bread", 30, 0..)?;
    let buns = builder.variable("buns", 20, 0..)?;
    builder.constraint("flour", [(bread, 7), (buns, 3)], ..=50)?;
    builder.constraint("oven", [(bread, 1.5), (buns, 2.0)], ..=16.0)?;
    let program = builder.build()?;

    let Outcome::Optimal(point) = lp::solve(&program, &Options::new())?.value else {
        return Err(Error::Invalid("the program has no optimum".into()));
    };
    println!(
        "{} of bread and {} of buns earn {}",
        point.primal[bread], point.primal[buns], point.value
    );
    let errors = check::errors(&program, &point.primal, &point.dual);
    println!("proven: {}", errors.is_some_and(|errors| errors.are_zero()));
    Ok(())
}
