//! `cyclotome._native`: reads Python's values, calls the library, and writes the results back.
//!
//! The package around it has the public names, their defaults and their documentation.

// A module imports only those above it.
mod failure;

mod job;

mod numbers;

mod operand;
mod values;

mod checks;
mod convolution;
mod formulas;
mod integers;
mod qualify;
mod transforms;

use cyclotome::memory::CountingAllocator;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator(std::alloc::System);

#[pyo3::pymodule(module = "cyclotome")]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        checks::{check_convolution, check_dft},
        convolution::convolve,
        formulas::{Formula, count},
        integers::{divmod, factorial, gcd, mul, parse, pow, pow_mod, product, root, to_string},
        job::{backend, in_default_mode, release_cache, require_memory},
        qualify::Qualifier,
        transforms::{Plan, dft, dft_digits, fermat_transform, polynomial_transform, standard_plan},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        crate::numbers::register_lowest_terms(module.py())
    }
}
