//! The language through the library, by behaviour.

mod analysis;
mod api;
mod errors;
mod files;
mod floors;
mod limits;
mod manual;
mod soundness;
mod special_functions;
#[path = "../support/mod.rs"]
mod support;
