//! The ways to make and use rules.

mod apply;
mod define;
mod matching;
mod reach;
mod rewrite;
mod trace;
mod trees;

pub(super) use define::functions_of;
pub(super) use rewrite::Rewriter;
