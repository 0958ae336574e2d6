//! Solves a system with the Hilbert matrix of order 40, whose condition number is above 10⁵⁸.

use linspace_solve::{BigRational, Budget, Error, Matrix, Options, solve};

fn main() -> Result<(), Error> {
    let a = Matrix::from_fn(40, 40, |i, j| BigRational::new(1.into(), (i + j + 1).into()))?;
    let b = Matrix::column([1; 40])?;
    let rounded = solve(&a, &b, &Options::new().digits(20).memory(Budget::Linear))?;
    println!("the last entry is {} ({})", rounded.value[39], rounded.report);

    let x = Matrix::try_from(&solve(&a, &b, &Options::new().exact())?.value)?;
    println!("the exact solution satisfies A·x = b: {}", a.times(&x)? == b);
    Ok(())
}
