//! The scalar Wiedemann method over any field or product of fields: Algorithms 5 and 6 of Liu,
//! Nguyen and Yang. It finds the minimal polynomial of a random projection of the powers of a
//! matrix, in 2n products, or n if the matrix is symmetric, and in O(n) elements.
//!
//! The result always divides the minimal polynomial of the matrix. So a zero constant term proves
//! the matrix singular, and degree n proves it to be the characteristic polynomial.
//!
//! It is the whole minimal polynomial f except with probability 2n/p. If it falls short, it divides
//! f/g for one of the at most n irreducible factors g, and then uᵀ·M·w = 0 for M = (f/g)(A) ≠ 0.
//! That is a nonzero polynomial of degree two in the projections u and w, so it vanishes with
//! probability at most 2/p. For a symmetric matrix u = w, and the bound stands: M is symmetric and
//! p is odd, so the quadratic form is not zero either. (For independent projections, see also
//! Lemma 1 of Kaltofen and Saunders, "On Wiedemann's Method of Solving Sparse Linear Systems".)

use ff_ring::Ring;
use matvec_core::Error;
use matvec_core::engine::{Context, Words};

/// A square matrix over the ring `R`, known by its products. Each product counts as progress.
pub(crate) trait BlackBox<R: Ring> {
    fn order(&self) -> usize;

    /// Returns a bound on the degree of the minimal polynomial, also after scaling by a diagonal.
    fn degree_bound(&self) -> usize {
        self.order()
    }

    /// Returns whether the matrix may be taken for symmetric, which halves the products.
    fn is_symmetric(&self) -> bool {
        false
    }

    /// Sets y to A·x.
    fn apply(&mut self, x: &[R::Element], y: &mut [R::Element]) -> Result<(), Error>;

    /// Sets y to A·x + `factor`·b, which is one step of Horner's rule.
    fn apply_plus(
        &mut self,
        ring: &R,
        x: &[R::Element],
        factor: &R::Element,
        b: &[R::Element],
        y: &mut [R::Element],
    ) -> Result<(), Error> {
        self.apply(x, y).map(|()| ring.add_scaled(factor, b, y))
    }
}

/// The most vectors of length n that this module holds at once: a diagonal, and a sequence with
/// three vectors for the products or three for the Berlekamp-Massey algorithm.
pub(crate) const VECTORS: usize = 6;

/// Algorithm 5 (Wiedemann): returns a factor, most likely all, of the minimal polynomial of A, or
/// of D·A for a `diagonal` D. The constant term comes first.
pub(crate) fn wiedemann<R: Ring>(
    ring: &R,
    a: &mut impl BlackBox<R>,
    diagonal: Option<&[R::Element]>,
    words: &mut Words,
    context: &Context,
) -> Result<Vec<R::Element>, Error> {
    let terms = 2 * a.degree_bound();
    let mut sequence = Vec::with_capacity(terms);
    let mut w = random_vector(ring, a.order(), words);
    // For a symmetric A, D·A is self-adjoint in the form ⟨x, y⟩ = xᵀD⁻¹y. With vₖ the k-th value of
    // v, term i + j is then ⟨vᵢ, vⱼ⟩, so each product yields two terms and no u is needed.
    let u = (!a.is_symmetric()).then(|| random_vector(ring, a.order(), words));
    let mut v = vec![R::Element::default(); a.order()];
    while sequence.len() < terms {
        // v ← D·w, and the next term is uᵀv.
        sequence.push(match diagonal {
            Some(diagonal) => ring.scale_and_dot(diagonal, &w, &mut v, u.as_ref().unwrap_or(&w)),
            None => {
                std::mem::swap(&mut v, &mut w);
                ring.dot(u.as_ref().unwrap_or(&v), &v)
            }
        });
        a.apply(&v, &mut w)?;
        if u.is_none() {
            sequence.push(ring.dot(&v, &w));
        }
    }
    drop((u, v, w));
    ring.minimal_polynomial(sequence, context)
}

/// Returns a factor of the minimal polynomial of A with its rows times these `scales`, if there are
/// any. It is all of it except with probability 3n/p.
pub(crate) fn minimal_factor<R: Ring>(
    ring: &R,
    a: &mut impl BlackBox<R>,
    scales: &[R::Element],
    words: &mut Words,
    context: &Context,
) -> Result<Vec<R::Element>, Error> {
    let scales = Some(scales).filter(|own| !own.is_empty());
    let early = wiedemann_for_low_degree(ring, a, scales, words, context)?;
    early.map_or_else(|| wiedemann(ring, a, scales, words, context), Ok)
}

/// Algorithm 5 with early termination: returns the minimal polynomial of a random vector w under A,
/// or under D·A for a `diagonal` D, if its degree d is far below n. That takes O(d) products.
///
/// A recurrence f of the first terms is no longer than the minimal polynomial of w, which is one
/// too. So f is that polynomial if it annihilates w, and this is checked. It is a proper factor of
/// that of the matrix only if w lies in one of at most n proper subspaces, with probability n/p.
fn wiedemann_for_low_degree<R: Ring>(
    ring: &R,
    a: &mut impl BlackBox<R>,
    diagonal: Option<&[R::Element]>,
    words: &mut Words,
    context: &Context,
) -> Result<Option<Vec<R::Element>>, Error> {
    /// With more terms than n over this, too much would be lost on a matrix of full degree.
    const SHARE: usize = 8;
    let n = a.order();
    let mut step = |x: &mut Vec<R::Element>, y: &mut Vec<R::Element>| {
        a.apply(x, y)?;
        diagonal.iter().for_each(|diagonal| ring.scale_each(diagonal, y));
        std::mem::swap(x, y);
        Ok::<_, Error>(())
    };
    let [u, w] = [(); 2].map(|()| random_vector(ring, n, words));
    let (mut v, mut scratch, mut sequence) = (w.clone(), w.clone(), Vec::new());
    let lengths = std::iter::successors(Some(4), |terms| Some(terms + terms / 4 + 2));
    for terms in lengths.take_while(|&terms| terms <= n / SHARE) {
        while sequence.len() < terms {
            sequence.push(ring.dot(&u, &v));
            step(&mut v, &mut scratch)?;
        }
        let f = ring.minimal_polynomial(sequence.clone(), context)?;
        if 2 * f.len() <= terms {
            let mut image = vec![R::Element::default(); n];
            for coefficient in f.iter().rev() {
                step(&mut image, &mut scratch)?;
                ring.add_scaled(coefficient, &w, &mut image);
            }
            if image.iter().all(|entry| ring.is_zero(entry)) {
                return Ok(Some(f));
            }
        }
    }
    Ok(None)
}

/// What Algorithm 6 finds of a matrix A.
pub(crate) struct Preconditioned<E> {
    /// A nonsingular diagonal matrix D.
    pub(crate) diagonal: Vec<E>,
    /// A factor f of the minimal polynomial of D·A.
    pub(crate) polynomial: Vec<E>,
    /// This is det A if it is zero or f has degree n. In a product of fields that holds for each.
    pub(crate) determinant: E,
}

/// Algorithm 6 (DeterminantZp): with a random diagonal D, the minimal polynomial of D·A is its
/// characteristic polynomial, or A is singular, except with probability n(n − 1)/(2(p − 1))
/// (Lemma B.10 of the paper). The projections may fail besides.
pub(crate) fn determinant_zp<R: Ring>(
    ring: &R,
    a: &mut impl BlackBox<R>,
    words: &mut Words,
    context: &Context,
) -> Result<Preconditioned<R::Element>, Error> {
    let diagonal = Vec::from_iter((0..a.order()).map(|_| ring.random_nonzero(words)));
    let polynomial = wiedemann(ring, a, Some(&diagonal), words, context)?;
    // The constant term of the characteristic polynomial is det(−D)·det A.
    let scale = diagonal.iter().fold(ring.one(), |product, d| ring.mul(&product, &ring.neg(d)));
    let scale = ring.inverse(&scale).ok_or(Error::Unlucky("the determinant"))?;
    Ok(Preconditioned { determinant: ring.mul(&polynomial[0], &scale), diagonal, polynomial })
}

pub(crate) fn random_vector<R: Ring>(
    ring: &R,
    length: usize,
    words: &mut Words,
) -> Vec<R::Element> {
    (0..length).map(|_| ring.random(words)).collect()
}

/// Returns g = (f(0) − f)/(x·f(0)), if f(0) is a unit. Where f(A) = 0, g(A) is A⁻¹.
pub(crate) fn inverse_polynomial<R: Ring>(ring: &R, f: &[R::Element]) -> Option<Vec<R::Element>> {
    let scale = ring.neg(&ring.inverse(&f[0])?);
    Some(f[1..].iter().map(|coefficient| ring.mul(coefficient, &scale)).collect())
}

/// Sets x to f(A)·b by Horner's rule, with one product for each coefficient.
pub(crate) fn horner<'v, R: Ring>(
    ring: &R,
    a: &mut impl BlackBox<R>,
    f: &[R::Element],
    b: &[R::Element],
    mut x: &'v mut [R::Element],
    mut scratch: &'v mut [R::Element],
) -> Result<(), Error> {
    // The two vectors trade places at each step, and the result must end in the caller's x.
    if f.len() % 2 == 1 {
        std::mem::swap(&mut x, &mut scratch);
    }
    x.fill(R::Element::default());
    for coefficient in f.iter().rev() {
        a.apply_plus(ring, x, coefficient, b, scratch)?;
        std::mem::swap(&mut x, &mut scratch);
    }
    Ok(())
}

/// The matrix D·A for a diagonal D.
pub(crate) struct RowScaled<'a, R: Ring, A> {
    pub(crate) ring: &'a R,
    pub(crate) diagonal: &'a [R::Element],
    pub(crate) a: A,
}

impl<R: Ring, A: BlackBox<R>> RowScaled<'_, R, A> {
    /// Returns f(D·A)·b.
    pub(crate) fn evaluate(
        &mut self,
        f: &[R::Element],
        b: &[R::Element],
    ) -> Result<Vec<R::Element>, Error> {
        let [mut x, mut scratch] = [(); 2].map(|()| b.to_vec());
        horner(self.ring, self, f, b, &mut x, &mut scratch).map(|()| x)
    }

    /// Returns the x with D·A·x = b, if f(D·A)·b = 0 and f(0) is a unit.
    pub(crate) fn solve(
        &mut self,
        f: &[R::Element],
        b: &[R::Element],
    ) -> Result<Vec<R::Element>, Error> {
        let g = inverse_polynomial(self.ring, f).ok_or(Error::Unlucky("the polynomial"))?;
        self.evaluate(&g, b)
    }
}

impl<R: Ring, A: BlackBox<R>> BlackBox<R> for RowScaled<'_, R, A> {
    fn order(&self) -> usize {
        self.a.order()
    }

    fn apply(&mut self, x: &[R::Element], y: &mut [R::Element]) -> Result<(), Error> {
        self.a.apply(x, y).map(|()| self.ring.scale_each(self.diagonal, y))
    }
}
