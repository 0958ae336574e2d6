//! The serialized form of the generators of an inverse.

use matvec_core::serde_struct;
use matvec_core::serialization::SerdeForm;

use crate::Generators;

serde_struct!(Generators<T> { pairs: Vec<(Vec<T>, Vec<T>)>, is_reversed: bool });
