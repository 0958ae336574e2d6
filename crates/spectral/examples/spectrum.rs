//! Parts the two largest eigenvalues of Wilkinson's matrix W21+, which differ by 7e-14.

use spectral::{Error, Matrix, Options, eigenvalues};

fn main() -> Result<(), Error> {
    let entry =
        |i: usize, j: usize| if i == j { i.abs_diff(10) } else { usize::from(i.abs_diff(j) == 1) };
    let answer = eigenvalues(&Matrix::from_fn(21, 21, entry)?, &Options::new().tolerance(1e-30))?;
    println!("{}\n{}\n{}", answer.value[19], answer.value[20], answer.report);
    Ok(())
}
