//! The nonsingular system that a basis of columns C leaves: a square of rows R if those are known
//! and a copy fits, and otherwise the normal equations of A_C, as an operator.

use dashu_ratio::RBig;
use ff_plan::field::Basis;
use matvec_core::engine::{Context, Held, from_fast, selection, submatrix_bytes, to_fast};
use matvec_core::{BigRational, Error, Gram, Matrix, Method, Operator, Product};

use super::Modular;
use super::explicit::{self, Explicit};

pub(super) struct Reduced<'a> {
    a: Explicit<'a>,
    pub(super) columns: Vec<usize>,
    /// R, if the system is a square of A.
    rows: Option<Vec<usize>>,
    pub(super) operator: Box<dyn Operator + 'a>,
    _held: Held<'a>,
}

impl<'a> Reduced<'a> {
    pub(super) fn new(
        given: Explicit<'a>,
        Basis { columns, rows }: Basis,
        modular: &Modular<'a>,
    ) -> Result<Self, Error> {
        let a = match given {
            Explicit::Stored(a) => a,
            Explicit::Structured(a) => {
                let (operator, _held) = explicit::square(a, rows.as_deref(), &columns, modular)?;
                return Ok(Self { a: given, columns, rows, operator, _held });
            }
        };
        let (r, context, bits) = (columns.len(), modular.context, a.profile().entry_bits as usize);
        let lists = (a.rows() + a.columns()) * (128 + bits / 2);
        if let Some(rows) = rows {
            let bytes = lists + submatrix_bytes(a.numerators(), rows.iter().copied(), r);
            let mut held = context.hold_copy(bytes, modular.room());
            if held.is_none() && context.settings().method == Method::Elimination {
                context.make_room(bytes, modular.room())?;
                held = Some(context.hold(bytes));
            }
            if let Some(_held) = held {
                let square = Matrix::from_numerators(selection(a.numerators(), &rows, &columns)?);
                let operator = Box::new(square);
                return Ok(Self { a: given, columns, rows: Some(rows), operator, _held });
            }
        }
        if lists > modular.room() {
            return Err(context.refusal(2 * lists, modular.room()));
        }
        let _held = context.hold(lists);
        let ones = columns.iter().enumerate().map(|(k, &j)| (j, k, 1));
        let chosen = Matrix::from_triplets(a.columns(), r, ones)?;
        let operator = Box::new(Gram::new(Product::new(a, chosen)?)?);
        Ok(Self { a: given, columns, rows: None, operator, _held })
    }

    /// Starts a child for its solver, which may take `room`.
    pub(super) fn child(&self, context: &Context, room: usize) -> Context {
        let is_refused = self.rows.is_none() && context.settings().method == Method::Elimination;
        context.child(room).with(|own| if is_refused { own.method(Method::Auto) } else { own })
    }

    /// Its right-hand sides for A_C·y = b, where b has so many `columns` and these entries.
    pub(super) fn right_hand_sides(
        &self,
        columns: usize,
        b: &dyn Fn(usize, usize) -> BigRational,
    ) -> Result<Matrix, Error> {
        let (a, r) = (self.a.operator(), self.columns.len());
        if let Some(rows) = &self.rows {
            let cleared = |i: usize, value: BigRational| {
                a.denominators().get(i).map_or(value.clone(), |own| value * own)
            };
            return Matrix::from_fn(r, columns, |k, column| cleared(rows[k], b(rows[k], column)));
        }
        let a = a.entries().ok_or_else(|| Method::Elimination.needs_entries())?;
        let mut sums = vec![RBig::ZERO; r * columns];
        for (i, column) in (0..a.rows()).flat_map(|i| (0..columns).map(move |column| (i, column))) {
            let (above, below) = b(i, column).into_raw();
            let own = a.denominators().get(i).map_or(1.into(), to_fast);
            let weight = RBig::from_parts_signed(to_fast(&above), to_fast(&below) * own);
            for (j, value) in a.numerators().row(i).filter(|_| !weight.is_zero()) {
                if let Ok(k) = self.columns.binary_search(&j) {
                    sums[k * columns + column] += &weight * to_fast(&value);
                }
            }
        }
        Matrix::from_fn(r, columns, |k, column| {
            let sum = &sums[k * columns + column];
            BigRational::new_raw(from_fast(sum.numerator()), from_fast(sum.denominator().as_ibig()))
        })
    }
}
