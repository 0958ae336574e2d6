//! The Smith form at one prime, or at a product of primes that the matrix does not tell apart.
//!
//! Modulo a power of the base, each unit pivot is an invariant factor that the base does not
//! divide. What is left is divisible by the base, and the same is done with its quotient.

use ff_lanes::LimbMatrix;
use ff_ring::Ring;
use ff_ring::power::{PrimePower, WORD_BITS};
use matvec_core::engine::{Context, gcd};
use matvec_core::{BigInt, Error};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Echelon, Rows, SparseRow, entry_bytes};

/// What elimination modulo the powers of a base finds.
pub enum Local {
    /// For k = 0, 1, …, how many invariant factors are baseᵏ times a number prime to the base.
    Counts(Vec<usize>),
    /// A proper factor of the base.
    Factor(BigInt),
}

/// The Smith form at `base` > 1 of a matrix of this `rank`, proven, if its fill fits the `room`.
pub fn local_smith_form(
    matrix: &LimbMatrix,
    (base, rank): (&BigInt, usize),
    room: usize,
    context: &Context,
) -> Result<Local, Error> {
    let mut exponent = (WORD_BITS / base.bits()).max(2) as u32;
    loop {
        let modulus = base.pow(exponent);
        let found =
            match base.to_u64().zip(modulus.to_u64()).filter(|_| modulus.bits() <= WORD_BITS) {
                Some((base, modulus)) => by_layers(
                    matrix,
                    PrimePower { base, modulus },
                    &|x| x.to_u64().unwrap_or(0),
                    room,
                    context,
                )?,
                None => by_layers(
                    matrix,
                    PrimePower { base: base.clone(), modulus },
                    &|x| x,
                    room,
                    context,
                )?,
            };
        match found {
            Local::Counts(counts) if counts.iter().sum::<usize>() < rank => exponent *= 2,
            found => return Ok(found),
        }
    }
}

/// The counts below the exponent of `ring`.
fn by_layers<T: Integer + Clone + Into<BigInt>>(
    matrix: &LimbMatrix,
    mut ring: PrimePower<T>,
    narrow: &dyn Fn(BigInt) -> T,
    room: usize,
    context: &Context,
) -> Result<Local, Error>
where
    PrimePower<T>: Ring<Element = T>,
{
    let (modulus, each): (BigInt, _) = (ring.modulus.clone().into(), entry_bytes(&ring));
    let (mut counts, mut rest) = (Vec::new(), None::<Vec<SparseRow<T>>>);
    while !ring.modulus.is_one() && rest.as_ref().is_none_or(|rest| !rest.is_empty()) {
        let entries = |i: usize| match &rest {
            Some(rest) => rest[i].clone(),
            None => matrix.row(i).map(|(j, x)| (j as u32, narrow(x.mod_floor(&modulus)))).collect(),
        };
        let held = context.hold(rest.iter().flatten().map(|row| 72 + each * row.len()).sum());
        let rows = (0..rest.as_ref().map_or(matrix.rows(), Vec::len) as u32).collect();
        let rows = Rows {
            ring: ring.clone(),
            rows,
            columns: matrix.columns(),
            borders: 0,
            entries: &entries,
        };
        let room = room.saturating_sub(held.bytes());
        let form = Echelon::new(rows, (room, f64::INFINITY, false), context)?;
        let mut form = form.map_err(|bytes| context.refusal(2 * bytes, room))?;
        if let Some(divisor) = form.zero_divisor {
            return Ok(Local::Factor(gcd(&divisor.into(), &ring.base.into())));
        }
        counts.push(form.pivots.len());
        form.leftovers.retain(|row| !row.is_empty());
        for (_, value) in form.leftovers.iter_mut().flatten() {
            *value = value.div_floor(&ring.base);
        }
        (rest, ring.modulus) = (Some(form.leftovers), ring.modulus.div_floor(&ring.base));
    }
    Ok(Local::Counts(counts))
}
