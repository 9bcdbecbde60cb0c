//! `symachin._native`, which the Python half of the package is built on. `_native.pyi` describes it.

mod engine;
mod expression;
mod tree;
mod worker;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<engine::Engine>()?;
    module.add_class::<expression::Expression>()?;
    module.add_class::<expression::Kernel>()
}
