//! Spectra against closed forms and nalgebra, and the theorems' bounds in exact arithmetic.

mod common;
mod eigen;
mod extreme;
mod mass;
mod paper;
mod parts;
mod singular;
