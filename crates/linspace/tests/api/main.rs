//! The facade and its features, against closed forms, nalgebra and literal JSON.

mod composition;
mod conversions;
mod problems;
mod serialization;
