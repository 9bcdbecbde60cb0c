//! The language through the library, by behaviour.

mod api;
mod errors;
mod files;
mod limits;
mod manual;
mod soundness;
mod special_functions;
#[path = "../support/mod.rs"]
mod support;
