//! The serialized form of the outcome of a singular system.

use matvec_core::serde_enum;
use matvec_core::serialization::SerdeForm;

use crate::engine::Solved;

serde_enum!(Solved { Solution(solution: Vec<u64>), Inconsistent(certificate: Vec<u64>) });
