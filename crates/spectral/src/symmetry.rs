//! Refuses a matrix that is not symmetric.

use matvec_core::engine::{Context, Primes, square_order};
use matvec_core::{BigInt, Error, Matrix, Operator, Prime};

/// The order of a symmetric operator. A black box is tested, since it is only trusted to be linear.
pub(crate) fn symmetric_order(a: &dyn Operator, context: &Context) -> Result<usize, Error> {
    let n = square_order(a)?;
    if let Some(matrix) = a.entries() {
        return differing_pair(matrix)
            .map_or(Ok(n), |(row, column)| Err(Error::not_symmetric(row, column)));
    }
    // If A is not symmetric, xᵀ·A·y = yᵀ·A·x modulo a random prime of 50 bits with a chance below
    // 2⁻⁹, for entries of up to 2³⁷ bits. Eight primes make that 2⁻⁷².
    let mut draw = Primes::new(context, 50).draw()?;
    for prime in draw.batch.primes() {
        let [x, y] =
            [(); 2].map(|()| Vec::from_iter((0..n).map(|_| draw.words.word() % prime.get())));
        if let (Some(one), Some(other)) = (form(a, prime, &x, &y), form(a, prime, &y, &x))
            && one != other
        {
            return Err(Error::Invalid("the operator is not symmetric".into()));
        }
    }
    Ok(n)
}

/// xᵀ·A·y, unless `prime` divides a denominator.
fn form(a: &dyn Operator, prime: Prime, x: &[u64], y: &[u64]) -> Option<u64> {
    let mut product = vec![0; x.len()];
    a.apply_mod(prime, y, &mut product);
    x.iter().zip(product).enumerate().try_fold(0, |sum, (i, (&x, entry))| {
        let scale =
            a.denominators().get(i).map_or(Some(1), |own| prime.inverse(prime.reduce_big(own)))?;
        Some(prime.add(sum, prime.mul(prime.mul(x, entry), scale)))
    })
}

fn differing_pair(matrix: &Matrix) -> Option<(usize, usize)> {
    if matrix.denominators().is_empty() && matrix.profile().symmetric {
        return None;
    }
    let (numerators, one) = (matrix.numerators(), BigInt::ONE);
    let below = |i: usize| matrix.denominators().get(i).unwrap_or(&one);
    (0..matrix.rows()).find_map(|i| {
        let differs =
            |(j, value): &(usize, BigInt)| value * below(*j) != numerators.get(*j, i) * below(i);
        numerators.row(i).find(differs).map(|(j, _)| (i, j))
    })
}
