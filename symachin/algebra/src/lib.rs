//! The exact algebra behind `symachin`. It knows nothing of scripts, files or places in them.
//!
//! The modules are floors, from the ground up: each uses only those that stand before it here.
//! Above `expr`, an algorithm is a function of its module rather than a method of `Expr`.
//!
//! This crate is a part of `symachin`, and its interface may change in any release.

pub mod special;

pub mod expr;

pub mod print;

pub mod numeric;

pub mod fraction;

pub mod facts;

pub mod prove;

pub mod setting;

pub mod pattern;

pub mod dimension;

pub mod linear;

pub mod calculus;

pub mod limit;

pub mod solve;

pub mod sum;

pub mod integral;

pub mod differential;

pub mod shape;

pub mod code;
