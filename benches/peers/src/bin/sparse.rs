//! Powers and products of polynomials in many variables, beside FLINT's `fmpz_mpoly`.

use std::ffi::{CStr, CString};
use std::mem::MaybeUninit;

use cyclotome::expr::{Context, Formula, Numbers, Polynomial};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{Table, start, wanted};
use flint3_sys as flint;

/// A polynomial in lexicographic order. Its context lives until the program ends.
struct Peer {
    value: flint::fmpz_mpoly_struct,
    context: *const flint::fmpz_mpoly_ctx_struct,
}

impl Peer {
    fn zero(context: *const flint::fmpz_mpoly_ctx_struct) -> Self {
        let mut value = MaybeUninit::uninit();
        // SAFETY: contexts are initialised and leaked, and the polynomial is initialised before any other use.
        unsafe {
            flint::fmpz_mpoly_init(value.as_mut_ptr(), context);
            Self { value: value.assume_init(), context }
        }
    }

    fn parse<const N: usize>(texts: [&str; N], variables: &[String]) -> [Self; N] {
        let names = Vec::from_iter(variables.iter().map(|name| CString::new(&**name).unwrap()));
        let mut names = Vec::from_iter(names.iter().map(|name| name.as_ptr()));
        let context = Box::leak(Box::new(MaybeUninit::uninit())).as_mut_ptr();
        // SAFETY: the context is initialised here, with 0 for the lexicographic order.
        unsafe { flint::fmpz_mpoly_ctx_init(context, names.len() as _, 0) };
        texts.map(|text| {
            let (mut f, text) = (Self::zero(context), CString::new(text).unwrap());
            // SAFETY: there is a name for each variable, and every string outlives the call.
            let status = unsafe {
                flint::fmpz_mpoly_set_str_pretty(&mut f.value, text.as_ptr(), names.as_mut_ptr(), context)
            };
            assert_eq!(status, 0);
            f
        })
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.context);
        // SAFETY: all three are initialised, in one context.
        unsafe { flint::fmpz_mpoly_mul(&mut product.value, &self.value, &other.value, self.context) };
        product
    }

    fn power(&self, exponent: u64) -> Self {
        let mut power = Self::zero(self.context);
        // SAFETY: both are initialised, in one context.
        assert_eq!(
            unsafe { flint::fmpz_mpoly_pow_ui(&mut power.value, &self.value, exponent, self.context) },
            1
        );
        power
    }

    /// FLINT's own power never uses its dense product, so this is often its best.
    fn power_by_squaring(&self, exponent: u64) -> Self {
        (0..exponent.ilog2()).rev().fold(self.power(1), |power, bit| {
            let square = power.times(&power);
            if exponent >> bit & 1 == 1 { square.times(self) } else { square }
        })
    }

    /// Compares the number of terms, and a hundred of the coefficients.
    fn assert_equals(&self, ours: &Polynomial) {
        let Numbers::Integers(coefficients) = ours.coefficients() else { panic!("integers are expected") };
        assert_eq!(coefficients.len(), self.value.length as usize);
        for (index, c) in coefficients.iter().rev().enumerate().step_by(coefficients.len() / 100 + 1) {
            // SAFETY: the index is under the length, and the string is freed after its last use.
            unsafe {
                let text = flint::fmpz_get_str(std::ptr::null_mut(), 10, self.value.coeffs.add(index));
                assert_eq!(CStr::from_ptr(text).to_str(), Ok(&*c.to_string()));
                flint::flint_free(text.cast());
            }
        }
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // SAFETY: initialised in `zero`, and never used again.
        unsafe { flint::fmpz_mpoly_clear(&mut self.value, self.context) }
    }
}

fn expand(formula: &Formula) -> Polynomial {
    formula.polynomial(None, &Context::new()).expect("a polynomial")
}

fn powers(title: &str, by_squaring_too: bool, cases: &[(&str, &str, u64)]) {
    let mut table = Table::new(title, "power");
    for &(name, base, exponent) in cases {
        let formula = Formula::parse(&format!("({base})^{exponent}")).unwrap();
        let [peer] = Peer::parse([base], &formula.variables());
        let ours = expand(&formula);
        peer.power(exponent).assert_equals(&ours);
        let name = if name.is_empty() { base } else { name };
        let label = format!("({name})^{exponent}, {} terms", ours.coefficients().len());
        let entries: &mut [cyclotome_peers::Entry] = &mut [
            ("Cyclotome", &mut || drop(expand(&formula))),
            ("FLINT", &mut || drop(peer.power(exponent))),
            ("FLINT, by squaring", &mut || drop(peer.power_by_squaring(exponent))),
        ];
        table.row(label.replace('*', "·"), &mut entries[..2 + usize::from(by_squaring_too)]);
    }
    table.finish();
}

fn scattered(terms: usize, variables: &str, degree: u64) -> String {
    let mut random = Random::new(1);
    let mut term = || {
        let powers = Vec::from_iter(variables.chars().map(|x| format!("{x}^{}", random.below(degree + 1))));
        format!("{}*{}", random.below(9) + 1, powers.join("*"))
    };
    Vec::from_iter((0..terms).map(|_| term())).join("+")
}

fn main() {
    start();
    if wanted("sparse") {
        let alphabet = Vec::from_iter(('a'..='z').map(String::from)).join("+");
        let cases = [
            ("", "w+x+y+z", 60),
            ("", "1+t+x+y+z", 30),
            ("", "1+x+y+2*z^2+3*t^3+5*u^5", 25),
            ("a+b+…+z", &alphabet, 5),
            ("", "x^1000000000+x^2+x+1", 300),
            ("", "x+y+z+x*y+x*z+y*z+u^3*v", 21),
            ("20 terms in 3 variables", &scattered(20, "xyz", 25), 7),
            ("12 terms in 4 variables", &scattered(12, "wxyz", 3), 14),
            ("700 terms in 5 variables", &scattered(700, "vwxyz", 30), 2),
            ("100 terms in 4 variables", &scattered(100, "wxyz", 12), 3),
        ];
        powers("Sparse powers", false, &cases);
    }
    if wanted("dense") {
        let cases = [
            ("", "1+x", 10_000),
            ("", "1+2*x+3*x^2+x^3+x^4", 1500),
            ("300 terms in 1 variable", &scattered(300, "x", 100), 45),
            ("", "1+x+y+2*x*y", 300),
            ("", "1+x+y+x^2+x*y+y^2", 100),
            ("300 terms in 2 variables", &scattered(300, "xy", 10), 24),
            ("", "2+x+y+z+x*y+x*z+y*z+x*y*z", 50),
            ("300 terms in 3 variables", &scattered(300, "xyz", 5), 9),
            ("400 terms in 4 variables", &scattered(400, "wxyz", 3), 6),
        ];
        powers("Dense powers", true, &cases);
    }
    if wanted("products") {
        let mut table = Table::new("Sparse products", "product");
        for (name, left, right) in [
            ("Fateman's, degree 15", "(1+t+x+y+z)^15", "(1+t+x+y+z)^15+1"),
            ("Pearce's, degree 8", "(1+x+y+2*z^2+3*t^3+5*u^5)^8", "(1+u+t+2*z^2+3*y^3+5*x^5)^8"),
        ] {
            let formula = Formula::parse(&format!("({left})*({right})")).unwrap();
            let [f, g] = Peer::parse([left, right], &formula.variables());
            f.times(&g).assert_equals(&expand(&formula));
            table.row(
                name,
                &mut [("Cyclotome", &mut || drop(expand(&formula))), ("FLINT", &mut || drop(f.times(&g)))],
            );
        }
        table.finish();
    }
}
