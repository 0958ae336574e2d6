//! The facade and its features, against closed forms, nalgebra and literal JSON.

mod conversions;
mod problems;
mod serialization;
