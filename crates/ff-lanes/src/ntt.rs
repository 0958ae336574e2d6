//! The number-theoretic transform, for primes that are 1 modulo its length.
//!
//! It reduces a polynomial modulo x^h − r and x^h + r in turn, two levels in a pass and depth
//! first. So the points come in bit-reversed order, and one table of roots serves every length.

use crate::{Batch, Field, Lanes, Simd, with_field};

pub(crate) struct Ntt {
    pub(crate) batch: Batch,
    /// Block k of any level splits at `roots[k]`, whose square roots are at 2k and 2k + 1, up to i.
    roots: Vec<Lanes>,
}

impl Ntt {
    /// Whether `length` divides each p − 1.
    pub(crate) fn exists(batch: &Batch, length: usize) -> bool {
        batch.primes().iter().all(|p| (p.get() - 1).is_multiple_of(length as u64))
    }

    /// For lengths up to `length`, a power of two.
    pub(crate) fn new(batch: Batch, length: usize) -> Option<Self> {
        if !Self::exists(&batch, length) {
            return None;
        }
        // A power of a non-residue has exactly this order.
        let root = batch.primes().map(|p| {
            let non_residue = (2..).find(|&g| p.pow(g, p.get() / 2) != 1).unwrap_or(0);
            p.pow(non_residue, (p.get() - 1) / length as u64)
        });
        let squares =
            std::iter::successors(Some(batch.from_words(root)), |&r| Some(batch.mul(r, r)));
        let steps = Vec::from_iter(squares.take((length.ilog2() as usize).saturating_sub(1)));
        let mut roots = Vec::with_capacity(length.div_ceil(2));
        roots.push(Lanes::ONE);
        for &step in steps.iter().rev() {
            let known = roots.len();
            roots.extend_from_within(..);
            batch.scale(step, &mut roots[known..]);
        }
        Some(Self { batch, roots })
    }

    /// From coefficients to values. Each of them is `width` lanes, for as many polynomials.
    pub(crate) fn forward(&self, values: &mut [Lanes], width: usize) {
        self.split(values, width, 0);
    }

    /// Back again, but for a factor of the length.
    pub(crate) fn backward(&self, values: &mut [Lanes], width: usize) {
        self.merge(values, width, 0);
    }

    fn split(&self, values: &mut [Lanes], width: usize, block: usize) {
        let size = values.len();
        if Self::descends(size, width) {
            self.pass::<true>(values, size, 4, block);
            let parts = values.chunks_mut(size / 4).enumerate();
            return parts.for_each(|(k, part)| self.split(part, width, 4 * block + k));
        }
        for (count, radix) in levels(size / width) {
            self.pass::<true>(values, size / count, radix, block * count);
        }
    }

    fn merge(&self, values: &mut [Lanes], width: usize, block: usize) {
        let size = values.len();
        if Self::descends(size, width) {
            let parts = values.chunks_mut(size / 4).enumerate();
            parts.for_each(|(k, part)| self.merge(part, width, 4 * block + k));
            return self.pass::<false>(values, size, 4, block);
        }
        for (count, radix) in levels(size / width).rev() {
            self.pass::<false>(values, size / count, radix, block * count);
        }
    }

    /// Whether a block is too large to be taken level by level within the first cache.
    fn descends(size: usize, width: usize) -> bool {
        size > 256 && size >= 4 * width
    }

    /// −1/`roots[k]`.
    #[inline(always)]
    fn opposite(&self, k: usize) -> Lanes {
        if k == 0 { -Lanes::ONE } else { self.roots[(3 << k.ilog2()) - 1 - k] }
    }

    /// One or two levels of the blocks of `size` lanes, which are numbered from `first`.
    fn pass<const FORWARD: bool>(
        &self,
        values: &mut [Lanes],
        size: usize,
        radix: usize,
        first: usize,
    ) {
        with_field!(self.batch, |field| for (k, block) in
            (first..).zip(values.chunks_exact_mut(size))
        {
            let (low, high) = block.split_at_mut(size / 2);
            let root = |k: usize| if FORWARD { self.roots[k] } else { self.opposite(k) };
            if radix == 2 {
                let r = root(k);
                for (a, b) in low.iter_mut().zip(high) {
                    let (x, y) = butterfly::<_, FORWARD>(field, *a, *b, r);
                    (*a, *b) = (field.reduce(x), field.reduce(y));
                }
                continue;
            }
            let (r, s, t) = (root(k), root(2 * k), root(2 * k + 1));
            let ((a, b), (c, d)) = (low.split_at_mut(size / 4), high.split_at_mut(size / 4));
            for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
                let (mut w, mut x, mut y, mut z) = (*a, *b, *c, *d);
                if FORWARD {
                    (w, y) = butterfly::<_, true>(field, w, y, r);
                    (x, z) = butterfly::<_, true>(field, x, z, r);
                }
                (w, x) = butterfly::<_, FORWARD>(field, w, x, s);
                (y, z) = butterfly::<_, FORWARD>(field, y, z, t);
                if !FORWARD {
                    (w, y) = butterfly::<_, false>(field, w, y, r);
                    (x, z) = butterfly::<_, false>(field, x, z, r);
                }
                (*a, *b) = (field.reduce(w), field.reduce(x));
                (*c, *d) = (field.reduce(y), field.reduce(z));
            }
        });
    }
}

/// For each pass over so many `points`, the number of blocks and the parts that each is cut into.
fn levels(points: usize) -> impl DoubleEndedIterator<Item = (usize, usize)> {
    (0..points.ilog2().div_ceil(2))
        .map(move |pass| (1 << (2 * pass), (points >> (2 * pass)).min(4)))
}

/// (a + r·b, a − r·b), or backward (a + b, r·(b − a)), not reduced.
///
/// Two levels start from reduced values, so no factor beside r passes 2⁵¹ + 8. Such a product is
/// below 2¹⁰¹ and leaves less than 2⁵⁰, and every sum stays below 2⁵², which `reduce` takes.
#[inline(always)]
fn butterfly<S: Simd, const FORWARD: bool>(
    field: Field<S>,
    a: Lanes,
    b: Lanes,
    r: Lanes,
) -> (Lanes, Lanes) {
    let simd = field.simd;
    if FORWARD {
        let product = field.mul_unreduced(b, r);
        (simd.add(a, product), simd.sub(a, product))
    } else {
        (simd.add(a, b), field.mul_unreduced(simd.sub(b, a), r))
    }
}
