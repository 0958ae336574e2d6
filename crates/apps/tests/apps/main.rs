//! Regression and linear programs against exact eliminations, closed forms and nalgebra.

mod checker;
mod common;
mod least_squares;
mod programs;
mod regression;
