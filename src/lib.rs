//! Owns the tests, examples and benchmarks of the workspace, and runs the Rust examples of the manual.

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/export.md")]
    mod export {}
    #[doc = include_str!("../docs/library.md")]
    mod library {}
    #[doc = include_str!("../docs/macro.md")]
    mod macros {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
}
