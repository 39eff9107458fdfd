//! FLINT's polynomials mod a word.

use std::mem::MaybeUninit;

use cyclotome::Word;
use flint3_sys as flint;

pub struct ModularPoly(pub flint::nmod_poly_struct);

impl ModularPoly {
    pub fn new<W: Word>(terms: &[W], modulus: W) -> Self {
        let mut poly = MaybeUninit::uninit();
        // SAFETY: the polynomial is initialised before any other use.
        unsafe {
            flint::nmod_poly_init(poly.as_mut_ptr(), modulus.into());
            for (index, &c) in terms.iter().enumerate().rev() {
                flint::nmod_poly_set_coeff_ui(poly.as_mut_ptr(), index as _, c.into());
            }
            Self(poly.assume_init())
        }
    }

    pub fn terms(&self, n: usize) -> Vec<u64> {
        // SAFETY: any index may be read from an initialised polynomial.
        (0..n).map(|index| unsafe { flint::nmod_poly_get_coeff_ui(&self.0, index as _) }).collect()
    }
}

impl Drop for ModularPoly {
    fn drop(&mut self) {
        // SAFETY: initialised in `new`, and never used again.
        unsafe { flint::nmod_poly_clear(&mut self.0) }
    }
}
