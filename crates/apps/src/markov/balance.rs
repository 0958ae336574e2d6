//! The balance equations of a closed class: −Qᵀ·π = 0, with Σπ = 1 in place of the first.
//!
//! The equations are formed one at a time, in integers, from an index of the transposed pattern.
//! Their size is bounded and counted against the budget before any is stored.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use ff_lanes::{LimbMatrix, limb_count};
use matvec_core::engine::{Context, Held, from_fast, to_fast};
use matvec_core::{BigInt, Error, Matrix, Operator};

use super::classes::ClosedClass;
use super::rates::{exit_rate, scratch_bytes};
use crate::exact::{Sparse, denominator};

/// The system whose solution is the stationary distribution on a closed class.
pub(super) struct BalanceEquations<'a> {
    pub(super) a: Matrix,
    pub(super) b: Matrix,
    _held: Held<'a>,
}

impl<'a> BalanceEquations<'a> {
    pub(super) fn new(
        chain: &Matrix,
        class: &ClosedClass,
        allowance: usize,
        context: &'a Context,
    ) -> Result<Self, Error> {
        // A copy that would crowd out the solve is a reason to widen an `auto` budget.
        let claim = |kept: usize, scratch: usize| {
            let bytes = kept.saturating_add(scratch);
            if bytes > context.room(allowance) / 2 {
                context.widen(bytes.min(context.spare(allowance)));
            }
            super::reserve(bytes, chain, allowance, context).map(|()| context.hold(kept))
        };
        let order = class.states.len();
        let _index = claim(Inflows::bytes(chain, order), scratch_bytes(chain))?;
        let inflows = Inflows::new(chain, class);
        let size = inflows.size(context)?;
        let held = claim(size.kept_bytes, size.scratch_bytes)?;
        let a = inflows.matrix(size.limbs, context)?;
        let mut b = RowWriter::new(order, 1, order)?;
        (0..order).try_for_each(|row| b.push_ones(usize::from(row == 0)))?;
        Ok(Self { a, b: Matrix::from_numerators(b.matrix), _held: held })
    }
}

/// Bounds on what the equations take.
struct Size {
    limbs: usize,
    kept_bytes: usize,
    scratch_bytes: usize,
}

/// For each state of a class, itself and the states that lead to it, all by their positions.
struct Inflows<'a> {
    chain: &'a Matrix,
    class: &'a ClosedClass,
    /// Where the list of each state begins in `sources`, and then the end of the last.
    starts: Vec<usize>,
    sources: Vec<u32>,
}

impl<'a> Inflows<'a> {
    /// Returns the heap of the index, and of the magnitudes that [`size`](Self::size) keeps.
    fn bytes(chain: &Matrix, order: usize) -> usize {
        4 * chain.nonzeros() + 20 * (order + 1)
    }

    fn new(chain: &'a Matrix, class: &'a ClosedClass) -> Self {
        let order = class.states.len();
        let targets = |position: usize| {
            let state = class.states[position] as usize;
            let others = chain.numerators().pattern(state).filter(move |&next| next != state);
            others.filter_map(|next| class.position(next)).chain([position])
        };
        // A counting sort from the back, which turns ends into starts.
        let mut starts = vec![0; order + 1];
        (0..order).flat_map(targets).for_each(|target| starts[target] += 1);
        (0..order).for_each(|target| starts[target + 1] += starts[target]);
        let mut sources = vec![0; starts[order]];
        for source in (0..order).rev() {
            for target in targets(source) {
                starts[target] -= 1;
                sources[starts[target]] = source as u32;
            }
        }
        Self { chain, class, starts, sources }
    }

    fn sources_of(&self, target: usize) -> &[u32] {
        &self.sources[self.starts[target]..self.starts[target + 1]]
    }

    fn state(&self, position: u32) -> usize {
        self.class.states[position as usize] as usize
    }

    /// Returns a denominator of all the terms in the equation of a `target`.
    fn common_denominator(&self, target: usize) -> UBig {
        self.sources_of(target).iter().fold(UBig::ONE, |common, &source| {
            match denominator(self.chain, self.state(source)) {
                own if common.is_one() => own,
                own if own == common || (&common % &own).is_zero() => common,
                own => &own / (&own).gcd(&common) * common,
            }
        })
    }

    fn size(&self, context: &Context) -> Result<Size, Error> {
        let order = self.class.states.len();
        // No rate out of a state reaches two to this power.
        let exponents = Vec::from_iter(self.class.states.iter().map(|&state| {
            let above = exit_rate(self.chain, state as usize).bit_len();
            above as i64 - denominator(self.chain, state as usize).bit_len() as i64 + 1
        }));
        // This much is for the right-hand side, the buffer of a row, and the norms of the columns.
        let mut size = Size { limbs: order, kept_bytes: 128 * order, scratch_bytes: 0 };
        for target in 1..order {
            let sources = self.sources_of(target);
            let below = self.common_denominator(target).bit_len();
            let exponent = sources.iter().map(|&source| exponents[source as usize]).max();
            let bits = (below as i64 + exponent.unwrap_or(0)).max(1) as usize;
            let planes = limb_count(bits as u64);
            let may_be_dense = 2 * sources.len() >= order;
            size.limbs += (planes * sources.len()).max(if may_be_dense { order } else { 0 });
            size.kept_bytes += size_of::<BigInt>() + below / 4 + 48 * planes;
            size.scratch_bytes = size.scratch_bytes.max(sources.len() * (256 + bits / 2) + below);
            context.advance(0.0)?;
        }
        // The column indices of a matrix that is nearly dense grow by doubling.
        size.kept_bytes += size.limbs * if 2 * size.limbs / order >= order { 20 } else { 12 };
        Ok(size)
    }

    fn matrix(&self, limbs: usize, context: &Context) -> Result<Matrix, Error> {
        let order = self.class.states.len();
        let is_rational = !self.chain.denominators().is_empty();
        let mut denominators = Vec::with_capacity(if is_rational { order } else { 0 });
        let mut writer = RowWriter::new(order, order, limbs)?;
        writer.push_ones(order)?;
        denominators.extend(is_rational.then_some(BigInt::ONE));
        let mut terms = Sparse::new();
        for target in 1..order {
            let common = self.equation(target, &mut terms);
            writer.push(&terms)?;
            denominators.extend(is_rational.then(|| from_fast(common.as_ibig())));
            context.advance(0.0)?;
        }
        if denominators.iter().all(|own| *own == BigInt::ONE) {
            denominators = Vec::new();
        }
        Ok(Matrix::from_parts(writer.matrix, denominators))
    }

    /// Sets `terms` to the numerators in the equation of a `target`, and returns their least
    /// denominator.
    fn equation(&self, target: usize, terms: &mut Sparse) -> UBig {
        let common = self.common_denominator(target);
        let own_state = self.state(target as u32);
        terms.clear();
        terms.extend(self.sources_of(target).iter().map(|&source| {
            let state = self.state(source);
            let numerator = match state == own_state {
                true => exit_rate(self.chain, state),
                false => -to_fast(&self.chain.numerators().get(state, own_state)),
            };
            let own = denominator(self.chain, state);
            (source, if own == common { numerator } else { numerator * (&common / own) })
        }));
        let surplus = terms.iter().fold(common.clone(), |surplus, (_, term)| {
            if surplus.is_one() { surplus } else { surplus.gcd(term.unsigned_abs()) }
        });
        if !surplus.is_one() {
            terms.iter_mut().for_each(|(_, term)| *term /= surplus.as_ibig());
        }
        common / surplus
    }
}

/// Appends rows to an integer matrix, without big integers where the entries are short.
struct RowWriter {
    matrix: LimbMatrix,
    narrow: Vec<(u32, i128)>,
}

impl RowWriter {
    fn new(rows: usize, columns: usize, limbs: usize) -> Result<Self, Error> {
        let mut matrix = LimbMatrix::new(columns);
        stored(matrix.try_reserve(rows, limbs))?;
        Ok(Self { matrix, narrow: Vec::with_capacity(columns) })
    }

    fn push_ones(&mut self, count: usize) -> Result<(), Error> {
        self.narrow.clear();
        self.narrow.extend((0..count as u32).map(|column| (column, 1)));
        stored(self.matrix.push_narrow_row(&self.narrow))
    }

    fn push(&mut self, terms: &[(u32, IBig)]) -> Result<(), Error> {
        let narrow = |term: &IBig| i128::try_from(term).ok().filter(|&term| term != i128::MIN);
        self.narrow.clear();
        self.narrow.extend(terms.iter().map_while(|(j, term)| Some((*j, narrow(term)?))));
        if self.narrow.len() == terms.len() {
            return stored(self.matrix.push_narrow_row(&self.narrow));
        }
        let wide = Vec::from_iter(terms.iter().map(|(j, term)| (*j, from_fast(term))));
        stored(self.matrix.push_row(&wide))
    }
}

fn stored(had_room: bool) -> Result<(), Error> {
    let too_large = || Error::TooLarge("the balance equations do not fit the memory".into());
    had_room.then_some(()).ok_or_else(too_large)
}
