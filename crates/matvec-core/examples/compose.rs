//! Builds a sparse matrix, and multiplies by AᵀA both as an operator and as a stored product.

use matvec_core::{Error, Gram, Matrix, MatrixBuilder, Operator, Prime};

fn main() -> Result<(), Error> {
    // A is the incidence matrix of a path, so AᵀA is its Laplacian.
    let mut builder = MatrixBuilder::new(3, 4)?;
    for edge in 0..3 {
        builder.add(edge, edge, 1)?;
        builder.add(edge, edge + 1, -1)?;
    }
    let a = builder.build()?;
    let transpose = Matrix::from_triplets(4, 3, a.triplets().map(|(i, j, value)| (j, i, value)))?;

    let prime = Prime::new(101).expect("101 is prime");
    let laplacians: [Box<dyn Operator>; 2] =
        [Box::new(transpose.times(&a)?), Box::new(Gram::new(a)?)];
    for laplacian in laplacians {
        let mut y = [0; 4];
        laplacian.apply_mod(prime, &[1, 4, 9, 16], &mut y);
        println!("{y:?} modulo {prime}");
    }
    Ok(())
}
