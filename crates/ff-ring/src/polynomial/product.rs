//! Karatsuba's product of polynomials whose coefficients are matrices. It serves every ring.

use ff_lanes::Prime;

use crate::Ring;
use crate::packed::{InWords, Packed};

/// The sizes of the coefficients in a product.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    /// The rows of a coefficient of the left factor, and of the product.
    pub height: usize,
    /// The packed rows that one row of the left factor takes.
    pub inner: usize,
    /// The packed rows that one row of the right factor takes, which is 1 or 2.
    pub outer: usize,
}

const SCALAR: Shape = Shape { height: 1, inner: 1, outer: 1 };
/// Polynomials of scalars with no more terms than this are multiplied term by term.
const SCALAR_SCHOOLBOOK_TERMS: usize = 96;

/// Returns the first `terms` coefficients of a·b modulo `prime`.
pub fn product(prime: Prime, a: &[u64], b: &[u64], terms: usize) -> Vec<u64> {
    let mut sum = vec![[0]; terms];
    add_product(&InWords::<1>(prime), a.as_chunks().0, b.as_chunks().0, SCALAR, &mut sum);
    sum.into_flattened()
}

/// Adds `left`·`right` to `sum`, as far as that goes.
pub fn add_product<P: Packed>(
    packed: &P,
    left: &[P::Row],
    right: &[P::Row],
    shape: Shape,
    sum: &mut [P::Row],
) {
    // The packed rows in a coefficient of each of the three.
    let own = shape.height * shape.inner;
    let term = shape.inner * P::WIDTH * shape.outer;
    let size = shape.height * shape.outer;
    let room = sum.len() / size;
    let m = (left.len() / own).min(room);
    let n = (right.len() / term).min(room);
    let [left, right] = [&left[..m * own], &right[..n * term]];
    if P::WIDTH == 1 && shape == SCALAR && m.min(n) <= SCALAR_SCHOOLBOOK_TERMS {
        return if m <= n {
            convolve(packed, left, right, sum)
        } else {
            convolve(packed, right, left, sum)
        };
    }
    if m.min(n) <= P::SCHOOLBOOK_TERMS {
        for (i, left) in left.chunks(own).enumerate() {
            for (right, sum) in right.chunks(term).zip(sum[i * size..].chunks_mut(size)) {
                packed.multiply(left, shape.inner, right, shape.outer, sum);
            }
        }
        return;
    }
    let half = m.max(n).div_ceil(2);
    let one = packed.ring().one();
    let minus = packed.ring().neg(&one);
    let (left_low, left_high) = left.split_at(half.min(m) * own);
    let (right_low, right_high) = right.split_at(half.min(n) * term);
    if left_high.is_empty() || right_high.is_empty() {
        add_product(packed, left_low, right_low, shape, sum);
        let (left, right) =
            if left_high.is_empty() { (left, right_high) } else { (left_high, right) };
        return add_product(packed, left, right, shape, &mut sum[half * size..]);
    }
    // (a + xb)(c + xd) = (1 − x)(ac − x·bd) + x(a + b)(c + d), where x stands for x^half.
    for (left, right, shift, signs) in
        [(left_low, right_low, 0, [one, minus]), (left_high, right_high, half, [minus, one])]
    {
        let mut part = vec![P::ZERO; ((2 * half - 1) * size).min(sum.len() - shift * size)];
        add_product(packed, left, right, shape, &mut part);
        for (shift, sign) in
            [shift, shift + half].into_iter().zip(signs).filter(|term| term.0 < room)
        {
            packed.add_scaled(sign, &part, &mut sum[shift * size..]);
        }
    }
    let [mut left, mut right] = [left_low, right_low].map(<[_]>::to_vec);
    packed.add_scaled(one, left_high, &mut left);
    packed.add_scaled(one, right_high, &mut right);
    add_product(packed, &left, &right, shape, &mut sum[half * size..]);
}

/// Adds the product of two polynomials of scalars to `sum`, with one reduction for each
/// coefficient.
fn convolve<P: Packed>(packed: &P, short: &[P::Row], long: &[P::Row], sum: &mut [P::Row]) {
    let reversed = Vec::from_iter(short.iter().rev().copied());
    for (k, sum) in sum.chunks_mut(1).enumerate() {
        let places = (k + 1).saturating_sub(short.len())..long.len().min(k + 1);
        if !places.is_empty() {
            let factors = &reversed[short.len() + places.start - 1 - k..][..places.len()];
            packed.multiply(factors, places.len(), &long[places], 1, sum);
        }
    }
}
