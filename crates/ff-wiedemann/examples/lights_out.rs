//! Finds the sets of presses that change nothing in the 5 × 5 game of Lights Out: a kernel over F₂.

use ff_wiedemann::{Error, Matrix, Options, Prime, kernel};

const SIDE: usize = 5;

fn main() -> Result<(), Error> {
    let distance =
        |i: usize, j: usize| (i / SIDE).abs_diff(j / SIDE) + (i % SIDE).abs_diff(j % SIDE);
    let toggles = Matrix::from_fn(SIDE * SIDE, SIDE * SIDE, |i, j| u8::from(distance(i, j) <= 1))?;
    let answer = kernel(&toggles, Prime::new(2).expect("2 is prime"), &Options::new())?;
    for presses in &answer.value {
        presses.chunks(SIDE).for_each(|row| println!("{row:?}"));
        println!();
    }
    println!("nullity {}: {}", answer.value.len(), answer.report);
    Ok(())
}
