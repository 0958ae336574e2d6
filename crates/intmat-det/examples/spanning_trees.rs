//! Counts the spanning trees of the complete graph on 30 vertices by Kirchhoff's theorem.

use intmat_det::{BigInt, Error, Matrix, Options, determinant};

fn main() -> Result<(), Error> {
    let reduced_laplacian = Matrix::from_fn(29, 29, |i, j| if i == j { 29 } else { -1 })?;
    let answer = determinant(&reduced_laplacian, &Options::new())?;
    println!("{} ({})", answer.value, answer.report);
    println!("{} (Cayley's formula)", BigInt::from(30).pow(28));
    Ok(())
}
