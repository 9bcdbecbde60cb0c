//! The ways to make and use rules.

mod apply;
mod define;
mod matching;
mod reach;
mod rewrite;
mod trace;

pub(super) use rewrite::Rewriter;
