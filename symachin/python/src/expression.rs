//! Values, and numeric functions made from them.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use symachin_script::{Compiled, Expr};

use crate::worker::exception;

/// `Engine.settle` must come before any method but `shape`.
#[pyclass(frozen, module = "symachin._native")]
pub struct Expression(pub Expr);

#[pymethods]
impl Expression {
    #[staticmethod]
    fn symbol(name: &str) -> Self {
        Self(Expr::symbol(name))
    }

    pub fn shape(&self) -> Vec<usize> {
        self.0.lengths()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn latex(&self, is_whole: bool) -> String {
        if is_whole { self.0.to_latex() } else { crate::engine::latex(&self.0) }
    }

    fn symbols(&self) -> Vec<&str> {
        self.0.symbols()
    }

    fn entries(&self) -> Option<Vec<Self>> {
        self.0.entries().map(|entries| entries.into_iter().map(Self).collect())
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn to_float(&self, python: Python<'_>) -> PyResult<f64> {
        self.0.eval::<i64>(&[]).map_err(|error| exception(python, &error))
    }

    fn tree<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        crate::tree::of(python, &self.0)
    }
}

#[pyclass(frozen, module = "symachin._native")]
pub struct Kernel {
    pub compiled: Compiled,
    #[pyo3(get)]
    pub shape: Vec<usize>,
}

#[pymethods]
impl Kernel {
    /// Arrays come and go as the bytes of their floats, which needs nothing of NumPy.
    fn run<'py>(
        &self,
        python: Python<'py>,
        columns: Vec<Bound<'py, pyo3::types::PyBytes>>,
        count: usize,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let floats = |bytes: &[u8]| Vec::from_iter(bytes.as_chunks().0.iter().map(|&own| f64::from_ne_bytes(own)));
        let columns = Vec::from_iter(columns.iter().map(|column| floats(column.as_bytes())));
        let size =
            count.checked_mul(self.compiled.outputs()).ok_or_else(|| PyValueError::new_err("too many points"))?;
        let mut results = vec![0.0; size];
        if size > 0 {
            let (inputs, mut outputs) =
                (Vec::from_iter(columns.iter().map(Vec::as_slice)), Vec::from_iter(results.chunks_mut(count)));
            python
                .detach(|| self.compiled.eval_slices(&inputs, &mut outputs))
                .map_err(|error| exception(python, &error))?;
        }
        PyByteArray::new_with(python, size * size_of::<f64>(), |bytes| {
            bytes.as_chunks_mut().0.iter_mut().zip(results).for_each(|(slot, value)| *slot = value.to_ne_bytes());
            Ok(())
        })
    }
}
