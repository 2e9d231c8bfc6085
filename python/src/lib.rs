//! The native half of the Python package. The Python half turns every argument into text in the
//! library's notation, and makes typed rows of the dictionaries that come back.

mod checking;
mod counting;
mod curves;
mod errors;
mod options;
mod rows;
mod task;

use pyo3::prelude::*;

use options::Options;
use task::Task;

/// Starts one of the package's functions on a thread of its own.
#[pyfunction]
fn start(function: &str, options: Options) -> PyResult<Task> {
    let work = match function {
        "count" => counting::count,
        "estimate" => counting::estimate,
        "fit" => counting::fit,
        "triples" => curves::triples,
        "generate" => curves::generate,
        "read" => checking::read,
        "verify" => checking::verify,
        "audit" => checking::audit,
        "pairing" => curves::pairing,
        "export" => curves::export,
        "crate" => curves::package,
        _ => return Err(pyo3::exceptions::PyKeyError::new_err(function.to_owned())),
    };
    Task::start(work, options)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Task>()?;
    module.add_function(wrap_pyfunction!(checking::keywords, module)?)?;
    module.add_function(wrap_pyfunction!(checking::decode, module)?)?;
    module.add_function(wrap_pyfunction!(start, module)?)
}
