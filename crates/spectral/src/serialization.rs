//! The serialized forms of this crate's results.

use matvec_core::serialization::SerdeForm;
use matvec_core::{Error, serde_enum, serde_struct};

use crate::paper::Magnitude;
use crate::{Eigenpairs, Number, SingularTriplets, Solution};

serde_enum!(Magnitude { AtMostDelta, About(estimate: Number) });
serde_struct!(Eigenpairs { values: Vec<Number>, vectors: Solution }, check = check_pairs);
serde_struct!(
    SingularTriplets { values: Vec<Number>, left: Solution, right: Solution },
    check = check_triplets
);

fn check_pairs(pairs: &Eigenpairs) -> Result<(), Error> {
    check_count(&pairs.values, &pairs.vectors)
}

fn check_triplets(triplets: &SingularTriplets) -> Result<(), Error> {
    check_count(&triplets.values, &triplets.left)?;
    check_count(&triplets.values, &triplets.right)
}

fn check_count(values: &[Number], vectors: &Solution) -> Result<(), Error> {
    if values.len() == vectors.columns() {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "there are {} values but {} vectors",
        values.len(),
        vectors.columns()
    )))
}
