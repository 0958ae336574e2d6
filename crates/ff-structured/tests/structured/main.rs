//! Structured matrices through the functions that take them, against dense elimination and closed
//! forms.

mod cases;
mod fields;
mod operators;
mod rationals;
mod recognition;
