//! The block form and both routes, against exact elimination.

mod block_form;
#[path = "../common/mod.rs"]
mod common;
mod limits;
mod values;
