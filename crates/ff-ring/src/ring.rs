//! The trait that the algorithms modulo one number are written against.

use matvec_core::Error;
use matvec_core::engine::{Context, Words};

use crate::polynomial::berlekamp_massey;

/// A finite commutative ring, as a value that holds its modulus and does the arithmetic.
///
/// The methods on vectors have plain defaults, which a ring overrides where it has a faster kernel.
pub trait Ring: Sync {
    /// An element in reduced form. The default value is zero.
    type Element: Clone + Default + Send + Sync;
    /// A sum of products that need not be reduced yet. The default value is the empty sum.
    type Sum: Clone + Default;

    /// Returns the unit element.
    fn one(&self) -> Self::Element;

    /// Returns whether `a` is zero.
    fn is_zero(&self, a: &Self::Element) -> bool;

    /// Returns −a.
    fn neg(&self, a: &Self::Element) -> Self::Element;

    /// Returns 1/a, if `a` is a unit.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element>;

    /// Adds a·b to `sum`, which may take up to 2³² terms.
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Element, b: &Self::Element);

    /// Returns the element that `sum` stands for.
    fn reduce(&self, sum: Self::Sum) -> Self::Element;

    /// Returns a nearly uniform element.
    fn random(&self, words: &mut Words) -> Self::Element;

    /// Returns a nearly uniform element that is not zero. In a product of fields it is a unit.
    fn random_nonzero(&self, words: &mut Words) -> Self::Element {
        Some(self.random(words)).filter(|a| !self.is_zero(a)).unwrap_or_else(|| self.one())
    }

    /// Returns `false` if a quick test shows that `a` has no inverse.
    fn may_be_unit(&self, a: &Self::Element) -> bool {
        !self.is_zero(a)
    }

    /// Returns the most heap that one element owns.
    fn element_heap_bytes(&self) -> usize {
        0
    }

    /// Returns a·b.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut sum = Self::Sum::default();
        self.add_product(&mut sum, a, b);
        self.reduce(sum)
    }

    /// Returns Σ xᵢ·yᵢ for two vectors of one length.
    fn dot(&self, x: &[Self::Element], y: &[Self::Element]) -> Self::Element {
        let mut sum = Self::Sum::default();
        x.iter().zip(y).for_each(|(x, y)| self.add_product(&mut sum, x, y));
        self.reduce(sum)
    }

    /// Adds `factor`·x to y, which has the same length.
    fn add_scaled(&self, factor: &Self::Element, x: &[Self::Element], y: &mut [Self::Element]) {
        let one = self.one();
        for (y, x) in y.iter_mut().zip(x) {
            let mut sum = Self::Sum::default();
            self.add_product(&mut sum, &one, y);
            self.add_product(&mut sum, factor, x);
            *y = self.reduce(sum);
        }
    }

    /// Multiplies each entry of y by the matching entry of `factors`.
    fn scale_each(&self, factors: &[Self::Element], y: &mut [Self::Element]) {
        y.iter_mut().zip(factors).for_each(|(y, factor)| *y = self.mul(factor, y));
    }

    /// Sets v to `diagonal`·w, entry by entry, and returns uᵀv.
    #[doc(hidden)]
    fn scale_and_dot(
        &self,
        diagonal: &[Self::Element],
        w: &[Self::Element],
        v: &mut [Self::Element],
        u: &[Self::Element],
    ) -> Self::Element {
        v.clone_from_slice(w);
        self.scale_each(diagonal, v);
        self.dot(u, v)
    }

    /// Returns the monic f of least degree with Σⱼ fⱼ·sᵢ₊ⱼ = 0 for all i, constant term first.
    ///
    /// The ring must be a field or a product of fields. In a product each field has an f of its
    /// own, with zeros above its degree.
    #[doc(hidden)]
    fn minimal_polynomial(
        &self,
        sequence: Vec<Self::Element>,
        context: &Context,
    ) -> Result<Vec<Self::Element>, Error> {
        berlekamp_massey(self, sequence, context)
    }
}
