//! Vector rational reconstruction: the common denominator of k fractions from their residues.
//!
//! For aᵢ ≡ pᵢ/q modulo M, the integer vectors (v, w) with v·a + w ≡ 0 form a lattice of dimension
//! k + 1 and determinant M. It is the dual of that in Bright and Storjohann, "Vector Rational Number
//! Reconstruction". The relations v·p + w·q = 0 are a sublattice of rank k. If the fractions have B
//! bits above and below the line, that has as a rule a basis of B/k bits, which a reduced basis
//! shows once M has (1 + 1/k)·B bits. The determinant of its k vectors v is ±q.
//!
//! The basis is kept reduced while M grows, one prime at a time in doubles. The transformations are
//! gathered by halves, so the time is O(k³·log B) multiplications of B/k bits. The result is only a
//! guess.

mod lll;

use std::array::from_fn;

use dashu_int::IBig;
use dashu_int::ops::Abs;
use ff_lanes::Prime;
use matvec_core::engine::{Encoder, Wire};

use self::lll::FloatBasis;

/// The number k of fractions.
pub const FRACTIONS: usize = 7;
const DIMENSION: usize = FRACTIONS + 1;

type Row = [IBig; DIMENSION];
type Square = [Row; DIMENSION];

/// A reduced basis of the lattice for the modulus so far.
#[derive(Clone)]
pub struct RelationLattice {
    /// The rows (v, w).
    basis: Square,
    /// (v·a + w)/M for each row.
    residuals: Row,
}

/// What a larger modulus has shown.
pub enum Extension {
    /// More digits are needed.
    Pending(Box<RelationLattice>),
    /// This is most likely the least common denominator.
    Denominator(IBig),
    /// The fractions have a few relations that are far shorter than the others.
    Degenerate,
}

impl Default for RelationLattice {
    fn default() -> Self {
        let residuals = from_fn(|i| u8::from(i == FRACTIONS).into());
        Self { basis: from_fn(|i| from_fn(|j| u8::from(i == j).into())), residuals }
    }
}

impl RelationLattice {
    /// Returns a bound on the heap while a modulus of up to so many `bits` is reached.
    pub fn bytes(bits: f64) -> usize {
        // A basis takes a byte for each bit, and a few are alive at once. So are the minors.
        4 * bits as usize + 8192
    }

    /// Adds M times `digits` to a, and then multiplies M by the product of `primes`.
    pub fn extend(mut self, digits: &[IBig; FRACTIONS], primes: &[Prime]) -> Extension {
        for (residual, row) in self.residuals.iter_mut().zip(&self.basis) {
            *residual += dot(row, digits);
        }
        let mut reduction = Reduction { floats: FloatBasis::new(&self.basis), other_row: None };
        let Some(transformation) = reduction.by_halves(&self.residuals, primes) else {
            return Extension::Degenerate;
        };
        let basis = multiply(&transformation, &self.basis);
        if let Some(other) = reduction.other_row {
            let relations = basis.into_iter().enumerate().filter(|(i, _)| *i != other);
            let minor = relations.map(|(_, row)| row.into_iter().take(FRACTIONS).collect());
            return determinant(minor.collect())
                .map_or(Extension::Degenerate, |found| Extension::Denominator(found.abs()));
        }
        let residuals = carry(&transformation, &self.residuals, &product(primes));
        Extension::Pending(Box::new(Self { basis, residuals }))
    }
}

impl Wire for RelationLattice {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        self.basis.iter().flatten().chain(&self.residuals).for_each(|x| x.put(to));
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        let mut lattice = Self::default();
        for x in lattice.basis.iter_mut().flatten().chain(&mut lattice.residuals) {
            *x = IBig::get(from)?;
        }
        Some(lattice)
    }
}

/// The reduction of a basis over some primes.
struct Reduction {
    floats: FloatBasis,
    /// The one row that is no relation, once the others have all held modulo a further prime.
    other_row: Option<usize>,
}

impl Reduction {
    /// Returns the transformation to a reduced basis of the rows whose `residuals` vanish modulo
    /// all `primes`, or modulo the first few if those show the relations.
    fn by_halves(&mut self, residuals: &Row, primes: &[Prime]) -> Option<Square> {
        if let [prime] = *primes {
            let residue = |x: &IBig| prime.reduce(i128::from(x % prime.get() as i64));
            let residues = residuals.each_ref().map(residue);
            let mut others = (0..DIMENSION).filter(|&i| residues[i] != 0);
            let first = others.next()?;
            if others.next().is_none() && self.floats.stands_out(first) {
                self.other_row = Some(first);
                return Some(RelationLattice::default().basis);
            }
            let words = self.floats.restrict(prime, residues, first)?;
            return Some(words.map(|row| row.map(IBig::from)));
        }
        let (low, high) = primes.split_at_checked(primes.len() / 2).filter(|p| !p.0.is_empty())?;
        let modulus = product(low);
        let first = self.by_halves(&residuals.each_ref().map(|x| x % &modulus), low)?;
        if self.other_row.is_some() {
            return Some(first);
        }
        let second = self.by_halves(&carry(&first, residuals, &modulus), high)?;
        Some(multiply(&second, &first))
    }
}

fn product(primes: &[Prime]) -> IBig {
    match primes {
        [] => IBig::ONE,
        [prime] => prime.get().into(),
        _ => product(&primes[..primes.len() / 2]) * product(&primes[primes.len() / 2..]),
    }
}

fn dot(left: &[IBig], right: &[IBig]) -> IBig {
    left.iter().zip(right).map(|(x, y)| x * y).sum()
}

/// Returns the residuals of the transformed rows, for a lattice whose M is `modulus` times larger.
fn carry(transformation: &Square, residuals: &Row, modulus: &IBig) -> Row {
    transformation.each_ref().map(|row| dot(row, residuals) / modulus)
}

fn multiply(left: &Square, right: &Square) -> Square {
    if let Some((left, right)) = in_words(left).zip(in_words(right)) {
        // Eight products of at most 2¹²² fit an i128.
        let entry = |i: usize, j: usize| -> i128 {
            (0..DIMENSION).map(|k| i128::from(left[i][k]) * i128::from(right[k][j])).sum()
        };
        return from_fn(|i| from_fn(|j| entry(i, j).into()));
    }
    from_fn(|i| from_fn(|j| (0..DIMENSION).map(|k| &left[i][k] * &right[k][j]).sum()))
}

/// Returns the entries as machine integers, if none exceeds 2⁶¹ in magnitude.
fn in_words(square: &Square) -> Option<[[i64; DIMENSION]; DIMENSION]> {
    let mut words = [[0; DIMENSION]; DIMENSION];
    for (word, x) in words.iter_mut().flatten().zip(square.iter().flatten()) {
        *word = i64::try_from(x).ok().filter(|word| word.unsigned_abs() <= 1 << 61)?;
    }
    Some(words)
}

/// Returns the determinant up to its sign by Bareiss's elimination, unless it is zero.
fn determinant(mut rows: Vec<Vec<IBig>>) -> Option<IBig> {
    let mut last = IBig::ONE;
    for column in 0..rows.len() {
        let mut top = rows.swap_remove(rows.iter().position(|row| !row[column].is_zero())?);
        for row in &mut rows {
            for j in column + 1..top.len() {
                row[j] = (&row[j] * &top[column] - &row[column] * &top[j]) / &last;
            }
        }
        last = top.swap_remove(column);
    }
    Some(last)
}

#[cfg(test)]
mod tests {
    use dashu_int::ops::BitTest;
    use matvec_core::engine::{Words, from_fast, to_fast};
    use num_bigint::BigInt;
    use num_integer::Integer;

    use super::*;

    /// Returns how the search ends, and the bits of the modulus by then.
    fn search(numerators: &[BigInt; FRACTIONS], q: &BigInt, bits: u32) -> (Option<IBig>, usize) {
        let mut words = Words::from_seed(bits.into());
        let (mut rests, mut lattice) = (numerators.clone(), RelationLattice::default());
        let mut total = 0;
        for count in (1..20).cycle() {
            let primes =
                Vec::from_iter((0..count).map(|_| Prime::sample(bits, 0, || words.word())));
            let m = from_fast(&product(&primes));
            let reciprocal = q.modinv(&m).unwrap();
            let digits = rests.each_mut().map(|rest| {
                let digit = (&*rest * &reciprocal).mod_floor(&m);
                *rest = (&*rest - &digit * q) / &m;
                to_fast(&digit)
            });
            total += product(&primes).bit_len();
            match lattice.extend(&digits, &primes) {
                Extension::Pending(next) => {
                    lattice = Wire::get(&mut next.words().into_iter()).unwrap()
                }
                Extension::Denominator(found) => return (Some(found), total),
                Extension::Degenerate => break,
            }
        }
        (None, total)
    }

    fn powers(bits: f64) -> [BigInt; FRACTIONS] {
        [-5i32, 7, 11, -13, 17, 19, 23]
            .map(|base| BigInt::from(base).pow((bits / f64::from(base.abs()).log2()) as u32))
    }

    #[test]
    fn a_seventh_more_than_the_length_of_the_fractions_is_enough() {
        for (exponent, bits) in [(0, 50), (40, 22), (5000, 22), (5000, 40), (9000, 50)] {
            let q = BigInt::from(3).pow(exponent);
            let (found, used) = search(&powers(q.bits() as f64), &q, bits);
            assert_eq!(found, Some(to_fast(&q)));
            assert!(used as u64 <= q.bits() * 8 / 7 + 1200, "{used}");
        }
    }

    #[test]
    fn equal_fractions_end_the_search() {
        let mut numerators = powers(5000.0);
        numerators[1] = numerators[0].clone();
        assert_eq!(search(&numerators, &BigInt::from(3).pow(3000), 50).0, None);
    }
}
