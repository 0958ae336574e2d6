//! Recognises a stored matrix as Toeplitz or Hankel, exactly, in one pass that ends at the first
//! entry that differs.

use matvec_core::engine::{Context, Held, gcd, lcm};
use matvec_core::{BigInt, Error, Matrix, Method, Operator};

use crate::Structured;
use crate::toeplitz::{ToeplitzLike, Vectors};

/// Below this order a decomposition is no faster than an elimination.
const LEAST_ORDER: usize = 48;

/// Whether row `lower` is row `upper` moved one place to the right, where they overlap.
fn is_shifted(a: &Matrix, upper: usize, lower: usize) -> bool {
    let (numerators, width) = (a.numerators(), a.columns());
    // The places in the lower row, from 1 on.
    let overlap = move |j: usize, shift: usize| Some(j + shift).filter(|j| (1..width).contains(j));
    let (above, below) = (a.denominators().get(upper), a.denominators().get(lower));
    if let Some((above, below)) = above.zip(below).filter(|_| above != below) {
        let common = gcd(above, below);
        let terms = |row: usize, shift: usize, factor: BigInt| {
            numerators.row(row).filter_map(move |(j, x)| Some((overlap(j, shift)?, x * &factor)))
        };
        return terms(upper, 1, below / &common).eq(terms(lower, 0, above / &common));
    }
    let limbs = |row: usize, shift: usize| {
        numerators.planes(row).enumerate().flat_map(move |(k, plane)| {
            let terms = plane.columns().iter().zip(plane.limbs()).filter(|term| *term.1 != 0.0);
            terms.filter_map(move |(&j, &limb)| Some((k, overlap(j as usize, shift)?, limb)))
        })
    };
    limbs(upper, 1).eq(limbs(lower, 0))
}

/// Whether `a` is Hankel rather than Toeplitz, if it is either.
fn reversal(a: &Matrix, context: Option<&Context>) -> Result<Option<bool>, Error> {
    'kinds: for is_reversed in [false, true] {
        for i in 1..a.rows() {
            context.map_or(Ok(()), |context| context.advance(0.0))?;
            let (upper, lower) = if is_reversed { (i, i - 1) } else { (i - 1, i) };
            if !is_shifted(a, upper, lower) {
                continue 'kinds;
            }
        }
        return Ok(Some(is_reversed));
    }
    Ok(None)
}

fn common_denominator(a: &Matrix) -> BigInt {
    a.denominators().iter().fold(BigInt::ONE, lcm)
}

fn copy(a: &Matrix, is_reversed: bool, common: BigInt) -> Result<Structured, Error> {
    let (rows, columns) = a.shape();
    let entry = |(i, j): (usize, usize)| {
        let i = if is_reversed { rows - 1 - i } else { i };
        let numerator = a.numerators().get(i, j);
        a.denominators().get(i).map_or(numerator.clone(), |own| &common / own * numerator)
    };
    let places = (1..columns).rev().map(|j| (0, j)).chain((0..rows).map(|i| (i, 0)));
    let diagonals = if rows.min(columns) == 0 { Vec::new() } else { places.map(entry).collect() };
    Structured::from_diagonals((rows, columns), (diagonals, common), is_reversed)
}

impl Structured {
    /// `a` by its defining vectors, if it is a Toeplitz or a Hankel matrix.
    pub fn recognise(a: &Matrix) -> Option<Self> {
        copy(a, reversal(a, None).ok()??, common_denominator(a)).ok()
    }

    /// Room enough for its own route to solve a system or find a nullspace.
    #[doc(hidden)]
    pub fn ample_bytes(&self) -> usize {
        let (profile, (rows, columns)) = (self.profile(), self.shape());
        let product = profile.product_bytes + 256 * (rows + columns);
        let products = (2.0 + self.log2_norm() / 390.0) * product as f64;
        let copies = self.bytes_for_one_prime(3) + 16 * self.vector_bytes();
        (2.0 * (copies as f64 + products + 16.0 * profile.log2_minors)) as usize
    }
}

/// The error for forcing the structured route on a matrix that has none.
pub fn no_structure() -> Error {
    Error::Invalid(
        "the method structured needs a Toeplitz or Hankel matrix, or one given by its defining \
         vectors"
            .into(),
    )
}

/// The structured copy of a stored matrix, where the options call for one.
#[derive(Default)]
pub struct Twin {
    copy: Option<Structured>,
    /// Whether the budget decides between two integer matrices: the copy has one denominator for
    /// all rows, and the stored matrix has several.
    has_two_forms: bool,
}

impl Twin {
    /// `structured` always makes the copy. `auto` does for a matrix that is dense, or whose products
    /// are faster by transforms, if the budget has room to spare for that route. A resumed run keeps
    /// to the stored matrix if the copy would lose its progress.
    pub fn new(a: &dyn Operator, context: &Context) -> Result<Self, Error> {
        let is_forced = match context.settings().method {
            _ if Structured::of(a).is_some() => return Ok(Self::default()),
            Method::Structured => true,
            Method::Auto => false,
            _ => return Ok(Self::default()),
        };
        let (rows, columns) = a.shape();
        let toeplitz =
            ToeplitzLike { rows, columns, vectors: Vectors::<()>::Diagonals(Vec::new()) };
        let pays = |stored: &&Matrix| {
            let terms = (0..rows).map(|i| stored.numerators().low_plane(i).limbs().len());
            let terms = terms.sum::<usize>() as f64;
            let is_dense =
                rows.min(columns) >= LEAST_ORDER && 2.0 * terms > rows as f64 * columns as f64;
            is_forced || is_dense || terms > toeplitz.product_work()
        };
        let stored = a.entries().filter(pays);
        let reversal = stored.map(|stored| reversal(stored, Some(context))).transpose()?.flatten();
        let Some((stored, is_reversed)) = stored.zip(reversal) else {
            return if is_forced { Err(no_structure()) } else { Ok(Self::default()) };
        };

        let (common, bits) = (common_denominator(stored), a.profile().entry_bits);
        let has_two_forms = !is_forced && a.denominators().iter().any(|own| *own != common);
        let without_copy = Self { copy: None, has_two_forms };
        if has_two_forms && context.saves().belong_to(a) {
            return Ok(without_copy);
        }
        let allowance = |bits: u64| context.allowance(rows.max(columns), bits);
        let bytes = Self::bytes((rows, columns), bits + common.bits());
        match context.reserve(bytes, allowance(bits)) {
            Err(_) if !is_forced => return Ok(without_copy),
            outcome => outcome?,
        }
        let twin = copy(stored, is_reversed, common)?;
        // Its entries may be wider, which must not widen a `linear` budget.
        let fits = twin.ample_bytes() <= context.room(allowance(bits)) - bytes
            && allowance(twin.profile().entry_bits) <= allowance(bits);
        Ok(Self { copy: (is_forced || fits).then_some(twin), has_two_forms })
    }

    /// The diagonals and the denominators.
    fn bytes((rows, columns): (usize, usize), bits: u64) -> usize {
        (2 * rows + columns + 16) * (size_of::<BigInt>() + 32 + bits as usize / 8)
    }

    /// The copy, if there is one.
    pub fn get(&self) -> Option<&Structured> {
        self.copy.as_ref()
    }

    /// Binds the run's checkpoint to the operator that is `used`: the `given` one or its copy.
    pub fn bind(
        &self,
        given: &dyn Operator,
        used: &dyn Operator,
        context: &Context,
    ) -> Result<(), Error> {
        context.saves().bind(used, self.has_two_forms.then_some(given))
    }

    /// The copy of `a`, or else `a` if it is structured itself.
    pub fn structure<'a>(&'a self, a: &'a dyn Operator) -> Option<&'a Structured> {
        self.get().or(Structured::of(a))
    }

    /// Counts the copy against the budget.
    pub fn hold<'a>(&self, context: &'a Context) -> Held<'a> {
        let bytes = |twin: &Structured| Self::bytes(twin.shape(), twin.profile().entry_bits);
        context.hold(self.get().map_or(0, bytes))
    }
}
