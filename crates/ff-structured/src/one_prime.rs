//! A structured matrix modulo one prime: its rank, a basis, and solves with the square of a basis.
//!
//! All lanes hold that prime, and each tries a preconditioner of its own. What is returned is
//! proven. Where the prime does not suit, or is so small that all tries fail, there is no result
//! and the caller takes a general route.

use ff_lanes::{Batch, LANES, Lanes, Prime, Transform};
use matvec_core::engine::{Context, Draw, Inversion};
use matvec_core::{Certainty, Error, Method, Operator};

use crate::Structured;
use crate::explicit::mirrored;
use crate::matrix::Form;
use crate::toeplitz::Decomposition;

/// Each has eight lanes.
const TRIES: usize = 3;

/// The integer matrix N modulo a prime that divides none of its denominators.
pub struct OnePrime<'a> {
    a: &'a Structured,
    batch: Batch,
    parts: usize,
    allowance: usize,
    context: &'a Context,
}

/// Rows and columns.
type Basis = (Vec<usize>, Vec<usize>);

/// Solves with a square modulo the prime.
pub type Solve<'a> = dyn FnMut(&[u64]) -> Result<Vec<u64>, Error> + 'a;

impl Structured {
    /// The heap of a rank or a determinant, where a spectrum has so many `parts`.
    pub(crate) fn bytes_for_one_prime(&self, parts: usize) -> usize {
        let (rows, columns) = self.shape();
        let lists = 64 * (rows + columns);
        match &self.form {
            Form::Toeplitz { t, .. } => lists + Decomposition::bytes(t, parts),
            Form::Nodes(_) if rows == columns => lists + self.route().cost().setup_bytes,
            Form::Nodes(_) => lists,
        }
    }
}

impl<'a> OnePrime<'a> {
    /// Absent unless the prime lies between 5 and 2⁵⁰ and the work fits the budget.
    pub fn new(
        a: &'a Structured,
        prime: Prime,
        context: &'a Context,
    ) -> Result<Option<Self>, Error> {
        let Some(batch) = Batch::new([prime; LANES]) else { return Ok(None) };
        let parts = match &a.form {
            Form::Toeplitz { t, .. } => {
                Transform::parts(&batch, Decomposition::transform_length(t))
            }
            Form::Nodes(nodes) if nodes.keeps_scales(prime) => 1,
            Form::Nodes(_) => return Ok(None),
        };
        let allowance = context.allowance(a.shape().0.max(a.shape().1), a.profile().entry_bits);
        let found = Self { a, batch, parts, allowance, context };
        Ok(found.admits(a.bytes_for_one_prime(parts))?.then_some(found))
    }

    /// Whether `bytes` more fit. If the route is forced, it is an error that they do not.
    fn admits(&self, bytes: usize) -> Result<bool, Error> {
        match self.context.reserve(bytes, self.allowance) {
            Err(error) if self.context.settings().method == Method::Structured => Err(error),
            outcome => Ok(outcome.is_ok()),
        }
    }

    fn draws(&self) -> impl Iterator<Item = Draw> {
        (0..TRIES).map(|_| Draw { batch: self.batch, words: self.context.words() })
    }

    /// det N, for a square matrix.
    pub fn determinant(&self) -> Result<Option<u64>, Error> {
        let route = self.a.route_in_parts(self.parts);
        let found = |draw| Ok(route.determinant(draw, self.context)?.into_iter().flatten().next());
        self.draws().find_map(|draw| found(draw).transpose()).transpose()
    }

    /// The rank.
    pub fn rank(&self) -> Result<Option<usize>, Error> {
        self.leading_rank(self.a.shape())
    }

    /// That of a leading part of a Toeplitz-like matrix, or of the whole of another.
    fn leading_rank(&self, shape: (usize, usize)) -> Result<Option<usize>, Error> {
        let t = match &self.a.form {
            Form::Toeplitz { t, .. } => t,
            Form::Nodes(nodes) => return Ok(Some(nodes.basis(self.batch.primes()[0]).0.len())),
        };
        for mut draw in self.draws() {
            let found = Decomposition::new(t, shape, false, &mut draw, self.context)?;
            if found.settled.contains(&true) {
                return Ok(Some(found.rank));
            }
        }
        Ok(None)
    }

    /// The rows and the columns of a largest nonsingular square, ascending. Each column is the
    /// first that is independent of those before.
    pub fn basis(&self) -> Result<Option<Basis>, Error> {
        let (height, width) = self.a.shape();
        let is_reversed = match &self.a.form {
            Form::Toeplitz { is_reversed, .. } => *is_reversed,
            Form::Nodes(nodes) => return Ok(Some(nodes.basis(self.batch.primes()[0]))),
        };
        let Some(rank) = self.rank()? else { return Ok(None) };
        let rows = rank_profile(height, rank, &|count| self.leading_rank((count, width)))?;
        let columns = rank_profile(width, rank, &|count| self.leading_rank((height, count)))?;
        Ok(rows.map(|rows| mirrored(&rows, height, is_reversed)).zip(columns))
    }

    /// Inverts the square in these `rows` and `columns`, or its transpose, and passes the means to
    /// solve to `work`. That may take products with the whole matrix, and a few vectors.
    pub fn with_inverse<T>(
        &self,
        (rows, columns): (&[usize], &[usize]),
        is_transposed: bool,
        work: impl FnOnce(&mut Solve<'_>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let Self { a, batch, parts, context, .. } = *self;
        let bytes = a.basis_square_bytes(rows, columns);
        if !self.admits(bytes)? {
            return Ok(None);
        }
        let (_square, mut square) = (context.hold(bytes), a.basis_square(rows, columns));
        // The transpose of T with its rows reversed is Tᵀ with its unknowns reversed.
        let mut reverses = false;
        if is_transposed {
            let Form::Toeplitz { t, is_reversed } = square.form else { return Ok(None) };
            square.form = Form::Toeplitz { t: t.transposed(), is_reversed: false };
            reverses = is_reversed;
        }
        let (route, (height, width)) = (square.route_in_parts(parts), a.shape());
        let beside = a.profile().product_bytes + 3 * (height + width) * Lanes::BYTES;
        if !self.admits(route.cost().setup_bytes.max(route.cost().inverse_bytes + beside))? {
            return Ok(None);
        }
        for draw in self.draws() {
            let mut inverse = match route.invert(draw, context)? {
                Inversion::Ready(inverse) => inverse,
                Inversion::Singular => return Err(Error::Singular(Certainty::Proven)),
                Inversion::Unlucky => continue,
            };
            let mut solve = |b: &[u64]| {
                let b = Vec::from_iter(b.iter().map(|&word| batch.from_words([word; LANES])));
                let mut x = vec![Lanes::ZERO; b.len()];
                if !inverse.solve(&b, &mut x, context)? {
                    return Err(Error::Unlucky("a structured solve"));
                } else if reverses {
                    x.reverse();
                }
                Ok(x.iter().map(|x| batch.residue(x, 0)).collect())
            };
            return work(&mut solve).map(Some);
        }
        Ok(None)
    }
}

type LeadingRank<'a> = dyn Fn(usize) -> Result<Option<usize>, Error> + 'a;

/// Among so many lines of this `rank`, those that are independent of all before, by bisection on
/// the rank of the leading ones.
///
/// With r pairs, all but r + 1 dimensions of the kernel stay in it when shifted. So the lines form
/// at most r + 2 runs, which O(r log n) ranks find. As a rule they are the first, and one rank
/// shows it.
fn rank_profile(
    count: usize,
    rank: usize,
    leading_rank: &LeadingRank<'_>,
) -> Result<Option<Vec<usize>>, Error> {
    let (mut profile, mut done, mut ends) = (Vec::with_capacity(rank), 0, vec![(count, rank)]);
    while let Some(&(end, rank_there)) = ends.last() {
        let gain = rank_there - profile.len();
        if gain == 0 || gain == end - done {
            profile.extend(done..done + gain);
            done = end;
            ends.pop();
        } else {
            let middle = if (done, end) == (0, count) { rank } else { done.midpoint(end) };
            let Some(rank) = leading_rank(middle)? else { return Ok(None) };
            ends.push((middle, rank));
        }
    }
    Ok(Some(profile))
}
