//! The applications against exact eliminations, closed forms and nalgebra.

mod chains;
mod checker;
mod common;
mod digits;
mod least_squares;
mod programs;
mod regression;
mod vertices;
