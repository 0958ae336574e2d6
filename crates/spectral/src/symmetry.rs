//! Refuses a matrix that is not symmetric.

use ff_lanes::Lanes;
use matvec_core::engine::{Context, Primes, square_order};
use matvec_core::{BigInt, Error, Matrix, Operator, Prime};

/// Returns the order of a symmetric operator. A black box is given a random test, since it is only
/// trusted to be linear, and the chance that it passes wrongly is counted in the run.
pub(crate) fn symmetric_order(a: &dyn Operator, context: &Context) -> Result<usize, Error> {
    let n = square_order(a)?;
    if let Some(matrix) = a.entries() {
        return differing_pair(matrix)
            .map_or(Ok(n), |(row, column)| Err(Error::not_symmetric(row, column)));
    }
    context.add_failure(-72.0);
    // If A is not symmetric, xᵀ·A·y = yᵀ·A·x modulo a random prime of 50 bits with a chance below
    // 2⁻⁹, for entries of up to 2³⁷ bits. Eight primes make that 2⁻⁷².
    let mut draw = Primes::new(context, 50).draw()?;
    for prime in draw.batch.primes() {
        let [x, y] =
            [(); 2].map(|()| Vec::from_iter((0..n).map(|_| draw.words.word() % prime.get())));
        if let (Some(one), Some(other)) = (form(a, prime, &x, &y), form(a, prime, &y, &x))
            && one != other
        {
            return Err(not_symmetric());
        }
    }
    Ok(n)
}

/// Refuses an operator unless it is proven to be symmetric. A black box takes n²/2 products for
/// each 400 bits of an entry, which is far less than its spectrum does.
pub(crate) fn prove_symmetric(a: &dyn Operator, context: &Context) -> Result<(), Error> {
    let n = symmetric_order(a, &context.untrusted())?;
    let denominators = a.denominators();
    let is_declared = a.profile().symmetric && denominators.windows(2).all(|d| d[0] == d[1]);
    if a.entries().is_some() || is_declared {
        return Ok(());
    }
    let bytes = 4 * n * Lanes::BYTES + a.profile().product_bytes;
    context.reserve(bytes, context.allowance(n, a.profile().entry_bits))?;
    // Nᵢⱼ·dⱼ − Nⱼᵢ·dᵢ is zero if it vanishes modulo primes whose product exceeds it.
    let widest = denominators.iter().map(BigInt::bits).max().unwrap_or(0);
    let mut missing_bits = a.log2_norm().max(0.0) + widest as f64 + 1.0;
    let mut primes = Primes::new(context, 50);
    while missing_bits > 0.0 {
        let batch = primes.draw()?.batch;
        let mut product = a.modulo(&batch);
        let mut unit = vec![Lanes::ZERO; n];
        // Column j of N·diag(d), which is symmetric if and only if A is.
        let mut column = |j: usize| {
            let mut column = vec![Lanes::ZERO; n];
            unit[j] = denominators.get(j).map_or(Lanes::ONE, |d| batch.from_big(d));
            product.apply(&unit, &mut column);
            unit[j] = Lanes::ZERO;
            context.advance(0.0).map(|()| column)
        };
        for i in 0..n {
            let own = column(i)?;
            for (j, &entry) in own.iter().enumerate().take(i) {
                if !batch.sub(column(j)?[i], entry).is_zero() {
                    return Err(not_symmetric());
                }
            }
        }
        missing_bits -= batch.primes().iter().map(|p| f64::from(p.get().ilog2())).sum::<f64>();
    }
    Ok(())
}

fn not_symmetric() -> Error {
    Error::Invalid("the operator is not symmetric".into())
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
