//! An approximate solution of Â·x = R·c, made longer a digit at a time, with its exact residual.
//!
//! The approximation is X/2ˢ for an integer vector X, and the residual is r = 2ˢ·c − N·C·X. A step
//! takes any digit that the inner solver offers and updates r in integers, so nothing rests on
//! floating point. X is not kept here: each caller adds up the entries that it needs.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign};
use ff_lanes::LIMB_BITS;
use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::krylov::FloatOperator;

use super::inner::Inner;
use super::scaled::{Scaled, exponent_above, power_of_two};
use crate::cost;

/// The inner solver is believed only if it scales a vector by less than 2 to this power, and a
/// residual may not grow by more. It bounds the length of every integer here.
pub(super) const RANGE_BITS: i64 = 96;

/// Terms are summed in buckets whose weights differ by so many bits.
const BUCKET_BITS: u16 = 16;

/// What a step did: X became X·2^`deepen` + digits·2^`lift`.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) deepen: usize,
    pub(super) lift: usize,
    pub(super) work: f64,
}

pub(super) struct Iteration<'a> {
    scaled: &'a Scaled<'a>,
    residual: Vec<IBig>,
    /// The exponent s.
    pub(super) depth: i64,
    /// ‖R·r‖∞ < 2^`level`; absent if r is zero.
    level: Option<i64>,
    /// The first value of [`Self::log2_residual`].
    start: i64,
    /// The last digit, below 2^(`width` + 1) in magnitude.
    pub(super) digits: Vec<i64>,
    pub(super) width: u32,
    /// X modulo 2⁶⁴.
    low_bits: Vec<i64>,
    right: Vec<f64>,
    solution: Vec<f64>,
}

impl<'a> Iteration<'a> {
    /// The heap, if ‖R·c‖∞ is below 2^`level` and the ρᵢ sum to `row_bits` and are at most
    /// `widest`.
    pub(super) fn bytes(n: usize, level: u64, row_bits: u64, widest: u64, threads: usize) -> usize {
        // A residual has ρᵢ bits, and those of its level. An integer may have a quarter to spare.
        let level = level + 3 * RANGE_BITS as u64;
        let residuals = (row_bits + n as u64 * (level + 256)) / 6;
        n * (size_of::<IBig>() + 40)
            + residuals as usize
            + threads * 2 * (widest + level + 2048) as usize
    }

    /// The work of a step beyond the inner solve.
    pub(super) fn work(terms: usize, n: usize) -> f64 {
        cost::RESIDUAL_TERM * terms as f64 + cost::RESIDUAL_ROW * n as f64
    }

    /// Starts from X = 0, with cᵢ = `entry(i)`.
    pub(super) fn new(scaled: &'a Scaled<'a>, entry: impl FnMut(usize) -> IBig) -> Self {
        let n = scaled.order();
        let residual = Vec::from_iter((0..n).map(entry));
        let level =
            residual.iter().zip(&scaled.row_exponents).filter_map(|(r, &e)| level_of(r, e)).max();
        // A bucket gets one term from each column: a limb times a digit shifted by less than a
        // bucket. With this width they sum to at most 2¹²⁶.
        let longest = (0..n).map(|i| scaled.matrix.low_plane(i).limbs().len()).max().unwrap_or(0);
        let spare = 126 - LIMB_BITS - u32::from(BUCKET_BITS) - longest.next_power_of_two().ilog2();
        Self {
            scaled,
            residual,
            depth: 0,
            level,
            start: level.unwrap_or(0),
            digits: vec![0; n],
            width: spare.min(47),
            low_bits: vec![0; n],
            right: vec![0.0; n],
            solution: vec![0.0; n],
        }
    }

    /// An e with ‖R·c − Â·X/2ˢ‖∞ < 2ᵉ; absent if X/2ˢ is the solution.
    pub(super) fn log2_residual(&self) -> Option<i64> {
        self.level.map(|level| level - self.depth)
    }

    /// Asks `inner` for a digit that gains `bits`. Returns nothing if it has none to offer.
    pub(super) fn step(
        &mut self,
        inner: &mut dyn Inner,
        bits: f64,
        context: &Context,
    ) -> Result<Option<Step>, Error> {
        let (scaled, Some(level)) = (self.scaled, self.level) else { return Ok(None) };
        for ((right, r), exponent) in
            self.right.iter_mut().zip(&self.residual).zip(&scaled.row_exponents)
        {
            *right = approximate(r, -exponent - level);
        }
        let tolerance = (-bits.min(f64::from(self.width))).exp2();
        let work = inner.solve(scaled, &mut self.right, &mut self.solution, tolerance, context)?;
        let largest = self.solution.iter().fold(0, |largest, x| x.abs().to_bits().max(largest));
        // An infinity or a NaN has the highest exponent, and zero the lowest.
        let exponent = exponent_above(f64::from_bits(largest));
        if exponent.abs() > RANGE_BITS || level - self.depth > self.start + RANGE_BITS {
            return Ok(None);
        }
        let factor = power_of_two(i64::from(self.width) - exponent);
        self.digits
            .iter_mut()
            .zip(&self.solution)
            .for_each(|(digit, x)| *digit = (x * factor) as i64);
        let unit = level + exponent - i64::from(self.width);
        let own_work = Self::work(scaled.terms, scaled.order());
        let step = Step {
            deepen: (-unit).max(0) as usize,
            lift: unit.max(0) as usize,
            work: work + own_work,
        };
        self.snap(step);
        self.update(step, context)?;
        context.advance(own_work)?;
        Ok(Some(step))
    }

    /// If X is about to lie close to a multiple of a large power of two in every entry, moves it
    /// there. So a solution in integers or binary fractions leaves a residual of exactly zero.
    fn snap(&mut self, Step { deepen, lift, .. }: Step) {
        let shifted = |x: i64, bits: usize| if bits < 64 { x << bits } else { 0 };
        for (low, &digit) in self.low_bits.iter_mut().zip(&self.digits) {
            *low = shifted(*low, deepen).wrapping_add(shifted(digit, lift));
        }
        let (grid, near) = (self.width - 7, 1 << (self.width - 17));
        let offset = |low: i64| low << (64 - grid) >> (64 - grid);
        if lift == 0 && self.low_bits.iter().all(|&low| offset(low).abs() < near) {
            for (low, digit) in self.low_bits.iter_mut().zip(&mut self.digits) {
                *digit -= offset(*low);
                *low = low.wrapping_sub(offset(*low));
            }
        }
    }

    /// r ← r·2^`deepen` − N·C·digits·2^`lift`.
    fn update(&mut self, Step { deepen, lift, .. }: Step, context: &Context) -> Result<(), Error> {
        let (scaled, digits) = (self.scaled, &self.digits);
        let share = scaled.share(Self::work(scaled.terms, scaled.order()), context);
        let levels =
            context.map(self.residual.chunks_mut(share).enumerate(), |(k, residual)| {
                let (mut scratch, mut level) = (Default::default(), None);
                for (row, r) in (k * share..).zip(residual) {
                    let product = row_product(scaled, row, digits, &mut scratch);
                    *r = (std::mem::take(r) << deepen)
                        - if lift > 0 { product << lift } else { product };
                    level = level.max(level_of(r, scaled.row_exponents[row]));
                }
                Ok(level)
            })?;
        self.level = levels.into_iter().max().flatten();
        self.depth += deepen as i64;
        Ok(())
    }
}

/// An e with |r|·2^−ρ < 2ᵉ, unless r is zero.
#[inline]
fn level_of(r: &IBig, row_exponent: i64) -> Option<i64> {
    (!r.is_zero()).then(|| bit_length(r) - row_exponent)
}

/// The least e with |x| < 2ᵉ.
#[inline]
pub(super) fn bit_length(x: &IBig) -> i64 {
    let words = x.as_sign_words().1;
    words.last().map_or(0, |top| {
        ((words.len() - 1) * dashu_int::Word::BITS as usize + top.bit_len()) as i64
    })
}

/// x·2^`shift`, nearly.
#[inline]
fn approximate(x: &IBig, shift: i64) -> f64 {
    let (sign, words) = x.as_sign_words();
    let bits = i64::from(dashu_int::Word::BITS);
    let leading = words.iter().enumerate().rev().take(1 + 64 / bits as usize);
    let magnitude: f64 =
        leading.map(|(k, &word)| word as f64 * power_of_two(k as i64 * bits + shift)).sum();
    if sign == Sign::Negative { -magnitude } else { magnitude }
}

/// One entry of N·C·digits.
#[inline]
fn row_product(
    scaled: &Scaled<'_>,
    row: usize,
    digits: &[i64],
    (buckets, bytes): &mut (Vec<i128>, Vec<u8>),
) -> IBig {
    const PER_LIMB: usize = LIMB_BITS as usize / BUCKET_BITS as usize;
    let term = |limb: f64, digit: i64| i128::from(limb as i64) * i128::from(digit);
    let upper = scaled.matrix.upper_planes(row).len();
    if upper == 0 && scaled.widest_column == 0 {
        let plane = scaled.matrix.low_plane(row);
        let terms = plane.columns().iter().zip(plane.limbs());
        return terms.map(|(&j, &limb)| term(limb, digits[j as usize])).sum::<i128>().into();
    }
    buckets.clear();
    buckets.resize(PER_LIMB * upper + usize::from(scaled.widest_column / BUCKET_BITS) + 1, 0);
    for (k, plane) in scaled.matrix.planes(row).enumerate() {
        for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
            let exponent = scaled.column_exponents[j as usize];
            buckets[PER_LIMB * k + usize::from(exponent / BUCKET_BITS)] +=
                term(limb, digits[j as usize] << (exponent % BUCKET_BITS));
        }
    }
    // Carrying leaves the two's complement of the sum.
    bytes.clear();
    let mut carry = 0;
    for bucket in &*buckets {
        carry += bucket;
        bytes.extend((carry as u16).to_le_bytes());
        carry >>= BUCKET_BITS;
    }
    bytes.extend(carry.to_le_bytes());
    IBig::from_le_bytes(bytes)
}
