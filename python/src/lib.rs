//! `cyclotome._native`: reads Python's values, calls the library, and writes the results back.
//!
//! The package around it has the calls on arrays and formulas, with their defaults and documentation. The types and the
//! calls on integers are public as they stand here, since a wrapper would take longer than they do.

// A module imports only those above it.
mod failure;

mod job;
mod slots;

mod numbers;

mod operand;
mod values;

mod terms;

mod formulas;

mod integers;

mod number_theory;
mod operators;

mod checks;
mod convolution;
mod integer_type;
mod poly;
mod qualify;
mod residues;
mod transforms;

use cyclotome::memory::{CountingAllocator, CushionedAllocator};

#[global_allocator]
static ALLOCATOR: CountingAllocator<CushionedAllocator> = CountingAllocator(CushionedAllocator);

#[pyo3::pymodule(module = "cyclotome")]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        checks::{check_convolution, check_dft},
        convolution::convolve,
        formulas::{Formula, count, guess},
        integers::{
            binomial, divmod, factorial, fibonacci, gcd, iroot, isqrt, mul, parse, pow, prod, to_string,
        },
        job::{backend, in_default_mode, release_cache, require_memory},
        number_theory::{
            crt, gcdext, is_power, is_prime, jacobi, lcm, next_prime, perfect_power, rational_reconstruction,
            remainders, sqrt_mod,
        },
        numbers::size,
        operand::are_integers,
        poly::berlekamp_massey,
        qualify::Qualifier,
        residues::{Residue, Residues},
        terms::{Poly, Series},
        transforms::{Plan, dft, dft_digits, fermat_transform, polynomial_transform, standard_plan},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("Integer", crate::slots::integer_type(module.py())?)?;
        let sequence = module.py().import("collections.abc")?.getattr("Sequence")?;
        sequence.call_method1("register", (module.py().get_type::<crate::terms::Terms>(),))?;
        crate::numbers::register_numbers(module.py())
    }
}
