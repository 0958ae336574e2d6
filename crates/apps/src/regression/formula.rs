//! Which columns of a table explain which, and the rows of the problem that this gives.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use matvec_core::{BigInt, BigRational, Entry, Error, Rows, Scalar};

use super::design::{Design, Visitor};

/// A row of powers takes memory in proportion to the square of the degree.
const MAX_DEGREE: usize = 1000;

/// A linear model for the columns of a table, which are counted from 0.
///
/// ```
/// let cubic = apps::Formula::new(0).predictors([2]).degree(3).weights(1);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Formula {
    response: usize,
    predictors: Option<Vec<usize>>,
    degree: usize,
    has_intercept: bool,
    weights: Option<usize>,
    ridge: BigRational,
}

impl Formula {
    /// Explains the column `response` by an intercept and all other columns.
    pub fn new(response: usize) -> Self {
        let ridge = BigInt::ZERO.into();
        Self { response, predictors: None, degree: 1, has_intercept: true, weights: None, ridge }
    }

    /// Explains it by these columns only, in this order.
    pub fn predictors(self, columns: impl IntoIterator<Item = usize>) -> Self {
        Self { predictors: Some(columns.into_iter().collect()), ..self }
    }

    /// Takes the powers x, x², … of each predictor up to this one, which is at most 1000.
    pub fn degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    /// Whether there is a constant term.
    pub fn intercept(self, has_intercept: bool) -> Self {
        Self { has_intercept, ..self }
    }

    /// Multiplies each squared residual by the cell in this column, which must not be negative. A
    /// row of weight zero is no observation.
    pub fn weights(self, column: usize) -> Self {
        Self { weights: Some(column), ..self }
    }

    /// Adds `penalty` times the square of each coefficient but the intercept to what is minimised.
    pub fn ridge(self, penalty: BigRational) -> Self {
        Self { ridge: penalty, ..self }
    }
}

/// A formula that has been checked against a table. A ridge is a further row for each term.
pub(super) struct Model<'a> {
    table: &'a dyn Rows,
    /// The predictors, the response, and the weights if there are any.
    columns: Vec<usize>,
    predictors: usize,
    degree: usize,
    pub(super) has_intercept: bool,
    pub(super) ridge: Option<Scalar>,
    observations: AtomicU64,
}

impl<'a> Model<'a> {
    pub(super) fn new(table: &'a dyn Rows, formula: &Formula) -> Result<Self, Error> {
        let Formula { response, degree, has_intercept, weights, .. } = *formula;
        let others =
            || (0..table.width()).filter(|&j| j != response && Some(j) != weights).collect();
        let mut columns: Vec<_> = formula.predictors.clone().unwrap_or_else(others);
        let (predictors, ridge) = (columns.len(), (&formula.ridge).into_scalar()?);
        let is_circular = columns.contains(&response);
        columns.extend([response].into_iter().chain(weights));

        let fault = if let Some(column) = columns.iter().find(|&&j| j >= table.width()) {
            format!("there is no column {column}, counted from 0, among {}", table.width())
        } else if is_circular {
            format!("{:?} cannot be both the response and a predictor", table.name(response))
        } else if degree > MAX_DEGREE {
            return Err(Error::TooLarge(format!("the limit on the degree is {MAX_DEGREE}")));
        } else if predictors * degree == 0 && !has_intercept {
            "the model has no terms; add a predictor or the intercept".into()
        } else if is_negative(&ridge) {
            "the ridge penalty must not be negative".into()
        } else {
            let (ridge, observations) = (Some(ridge).filter(|r| !r.is_zero()), AtomicU64::new(0));
            return Ok(Self {
                table,
                columns,
                predictors,
                degree,
                has_intercept,
                ridge,
                observations,
            });
        };
        Err(Error::Invalid(fault))
    }

    /// The number of rows with a positive weight, once they have been read.
    pub(super) fn observations(&self) -> u64 {
        self.observations.load(Relaxed)
    }

    /// Sets `cells` to the terms and the response of a row of the table.
    #[inline]
    fn expand(&self, row: &[Scalar], cells: &mut Vec<(u32, Scalar)>) {
        cells.clear();
        let mut push = |value| cells.push((cells.len() as u32, value));
        if self.has_intercept {
            push(1.into());
        }
        for cell in row[..self.predictors].iter().filter(|_| self.degree > 0) {
            push(cell.clone());
            if self.degree > 1 {
                powers(cell).skip(1).take(self.degree - 1).for_each(&mut push);
            }
        }
        push(row[self.predictors].clone());
    }
}

impl Design for Model<'_> {
    fn terms(&self) -> usize {
        usize::from(self.has_intercept) + self.predictors * self.degree
    }

    fn width(&self) -> usize {
        self.terms() + 1
    }

    fn name(&self, term: usize) -> String {
        let Some(term) = term.checked_sub(self.has_intercept.into()) else {
            return "intercept".into();
        };
        let name = self.table.name(self.columns[term / self.degree]);
        match term % self.degree + 1 {
            1 => name,
            power => format!("{name}^{power}"),
        }
    }

    fn is_weighted(&self) -> bool {
        self.columns.len() > self.predictors + 1 || self.ridge.is_some()
    }

    fn is_repeatable(&self) -> bool {
        self.table.is_repeatable()
    }

    fn read(&self, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let (one, mut cells, mut observations) = (Scalar::from(1), Vec::new(), 0);
        self.table.read(&self.columns, &mut |row| {
            if row.len() != self.columns.len() {
                return Err(Error::Invalid("a row has other cells than were asked for".into()));
            }
            row.iter().try_for_each(Scalar::check)?;
            let weight = row.get(self.predictors + 1);
            if weight.is_some_and(is_negative) {
                return Err(Error::Invalid("a weight is negative".into()));
            }
            if weight.is_some_and(Scalar::is_zero) {
                return Ok(());
            }
            observations += 1;
            self.expand(row, &mut cells);
            visit(weight.unwrap_or(&one), &cells)
        })?;
        if observations == 0 {
            return Err(Error::Invalid("the table has no rows to fit".into()));
        }
        self.observations.store(observations, Relaxed);
        let Some(ridge) = &self.ridge else { return Ok(()) };
        let mut penalised = u32::from(self.has_intercept)..self.terms() as u32;
        penalised.try_for_each(|term| visit(ridge, &[(term, one.clone())]))
    }
}

fn is_negative(value: &Scalar) -> bool {
    value.as_decimal().map_or_else(|| value.to_parts().0 < BigInt::ZERO, |decimal| decimal.0 < 0)
}

/// x, x², … with no common factor cancelled, so that the powers of a decimal stay decimals.
fn powers(x: &Scalar) -> impl Iterator<Item = Scalar> {
    let (above, below) = x.to_parts();
    let first = Some((above.clone(), below.clone()));
    std::iter::successors(first, move |power| Some((&power.0 * &above, &power.1 * &below)))
        .map(|(above, below)| BigRational::new_raw(above, below).into())
}
