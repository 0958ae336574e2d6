//! Refuses a matrix that is not symmetric, or takes its symmetric part if it nearly is.

use ff_lanes::Lanes;
use matvec_core::engine::{Context, Primes, lcm, log2_magnitude, square_order, to_fast};
use matvec_core::{BigInt, Error, Matrix, Operator, Prime, Profile, Transposable};
use verified_float::real::{self, Real};

/// Returns the order of a symmetric operator. A black box is given a random test, since it is only
/// trusted to be linear, and the chance that it passes wrongly is counted in the run.
pub(crate) fn symmetric_order(a: &dyn Operator, context: &Context) -> Result<usize, Error> {
    let n = square_order(a)?;
    if let Some(matrix) = a.entries() {
        return is_symmetric(matrix, f64::NEG_INFINITY, context).map(|_| n);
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

/// Refuses a black box unless it is proven to be symmetric. That takes n²/2 products for
/// each 400 bits of an entry, which is far less than its spectrum does.
pub(crate) fn prove_symmetric(a: &dyn Operator, context: &Context) -> Result<(), Error> {
    let n = symmetric_order(a, &context.untrusted())?;
    let denominators = a.denominators();
    let is_declared = a.profile().symmetric && denominators.windows(2).all(|d| d[0] == d[1]);
    if is_declared {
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

pub(crate) fn not_symmetric() -> Error {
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

/// Returns whether a square `matrix` is symmetric. If it is not, it is refused unless it is within
/// 2^`log2_slack` of its symmetric part in the 2-norm.
pub(crate) fn is_symmetric(
    matrix: &Matrix,
    log2_slack: f64,
    context: &Context,
) -> Result<bool, Error> {
    /// The differences in some rows.
    #[derive(Default)]
    struct Skew {
        /// The largest sums, over the slack, of half of their magnitudes in a row.
        row_sum: f64,
        /// log₂ of the largest, and its place.
        largest: Option<(f64, usize, usize)>,
    }
    let (numerators, denominators) = (matrix.numerators(), matrix.denominators());
    if denominators.windows(2).all(|pair| pair[0] == pair[1]) && matrix.profile().symmetric {
        return Ok(true);
    }
    let n = matrix.rows();
    let denominator = |i: usize| denominators.get(i).unwrap_or(&BigInt::ONE).clone();
    let size = n.div_ceil(8 * context.threads()).max(1);
    // An entry whose mirror image is zero is seen from one side only, so it is added up apart.
    let skew_of = |first: usize| {
        let (mut skew, mut unmatched) = (Skew::default(), 0.0);
        for i in first..n.min(first + size) {
            let (own, mut sum) = (denominator(i), 0.0);
            let own_fast = to_fast(&own);
            for (j, value) in numerators.row(i) {
                let (image, other) = (numerators.get(j, i), denominator(j));
                let is_unmatched = image == BigInt::ZERO;
                let difference = to_fast(&value) * to_fast(&other) - to_fast(&image) * &own_fast;
                if difference.is_zero() {
                    continue;
                }
                let log2 = real::log2(&Real::from(difference))
                    - log2_magnitude(&own)
                    - log2_magnitude(&other);
                *(if is_unmatched { &mut unmatched } else { &mut sum }) +=
                    (log2 - 1.0 - log2_slack).exp2();
                if skew.largest.is_none_or(|largest| log2 > largest.0 + 1e-3) {
                    skew.largest = Some((log2, i, j));
                }
            }
            skew.row_sum = skew.row_sum.max(sum);
            context.advance(0.0)?;
        }
        Ok((skew, unmatched))
    };
    let parts = context.map((0..n).step_by(size), skew_of)?;
    let largest = parts
        .iter()
        .filter_map(|part| part.0.largest)
        .reduce(|most, next| if next.0 > most.0 + 1e-3 { next } else { most });
    let Some((_, row, column)) = largest else { return Ok(true) };
    // The 2-norm of a skew-symmetric matrix is at most the largest sum of magnitudes in a row.
    let matched = parts.iter().map(|part| part.0.row_sum).fold(0.0, f64::max);
    if matched + parts.iter().map(|part| part.1).sum::<f64>() <= 0.99 {
        return Ok(false);
    }
    Err(Error::not_symmetric(row, column))
}

/// (A + Aᵀ)/2 for a stored A, without a copy. With A = W·N/L for a diagonal W, it is
/// (W·N + Nᵀ·W)/2L.
pub(crate) struct SymmetricPart<'a> {
    matrix: &'a Matrix,
    weights: Vec<BigInt>,
    denominators: Vec<BigInt>,
}

impl<'a> SymmetricPart<'a> {
    pub(crate) fn new(matrix: &'a Matrix) -> Self {
        let common = matrix.denominators().iter().fold(BigInt::ONE, lcm);
        let weight =
            |i: usize| matrix.denominators().get(i).map_or(BigInt::ONE, |own| &common / own);
        let weights = (0..matrix.rows()).map(weight).collect();
        Self { matrix, weights, denominators: vec![common * 2; matrix.rows()] }
    }
}

impl Operator for SymmetricPart<'_> {
    fn shape(&self) -> (usize, usize) {
        self.matrix.shape()
    }

    fn log2_norm(&self) -> f64 {
        let widest = self.weights.iter().map(BigInt::bits).max().unwrap_or(0) as f64;
        widest + 1.0 + self.matrix.log2_norm().max(self.matrix.log2_transposed_norm())
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let weigh = |(x, weight): (&u64, &BigInt)| prime.mul(*x, prime.reduce_big(weight));
        let mut other = Vec::from_iter(x.iter().zip(&self.weights).map(weigh));
        self.matrix.apply_transposed_mod(prime, &other, y);
        self.matrix.apply_mod(prime, x, &mut other);
        y.iter_mut()
            .zip(other.iter().zip(&self.weights))
            .for_each(|(y, term)| *y = prime.add(*y, weigh(term)));
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    fn profile(&self) -> Profile {
        let mut profile = Profile::new(self.shape(), self.log2_norm());
        profile.symmetric = true;
        profile.product_work += 16.0 * self.matrix.profile().product_work;
        profile.product_bytes += 8 * self.weights.len();
        profile
    }
}
