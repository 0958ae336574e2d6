//! Determinants against an exact elimination and closed forms.

mod luck;
mod options;
mod polynomials;
mod values;
