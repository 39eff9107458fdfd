//! Formulas: any text is read or refused, and its values as a number, a polynomial and a series agree.
#![no_main]

use std::sync::atomic::{AtomicBool, Ordering};

use cyclotome::BigInt;
use cyclotome::expr::{Context, Error, ErrorKind, Formula, Scaling};
use num_integer::Integer;

const TERMS: usize = 4;

/// A range may rightly take minutes, so long ones are cancelled.
const MOST_STEPS: u64 = 50;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(formula) = checked(Formula::parse(text), text) else { return };
    let stop = AtomicBool::new(false);
    let report = |_, total| _ = stop.fetch_or(total > MOST_STEPS, Ordering::Relaxed);
    let context = Context::new().memory(1 << 16).cancel_on(&stop).progress(&report);
    // Only the outermost range reports its length.
    if text.matches("..").count() < 2 {
        compare(&formula, text, &context);
    }
});

fn compare(formula: &Formula, text: &str, context: &Context) {
    let modulus = BigInt::from(10_080);
    let number = checked(formula.number(None, context), text);
    if let Some((c, residue)) = number.as_ref().zip(checked(formula.integer(Some(&modulus), context), text)) {
        assert!((residue * c.denom() - c.numer()).is_multiple_of(&modulus));
    }

    let series = |modulus| checked(formula.series(TERMS, Scaling::Ordinary, modulus, context), text);
    let Some(exact) = series(None).map(|terms| terms.into_fractions()) else { return };
    assert!(number.is_none_or(|number| number == exact[0]));
    for (c, residue) in
        exact.iter().zip(series(Some(&modulus)).map_or(Vec::new(), |terms| terms.into_fractions()))
    {
        assert!((residue.numer() * c.denom() - c.numer()).is_multiple_of(&modulus));
    }
    let variables = formula.variables().len();
    for (exponent, c) in (0..).zip(&exact).take(if variables == 0 { 1 } else { TERMS }) {
        let own = checked(formula.polynomial_coefficient(&vec![exponent; variables], None, context), text);
        assert!(own.is_none_or(|own| own == *c));
    }
    if let Ok((_, cells)) = formula.polynomial(None, context).and_then(|f| f.into_grid(context)) {
        assert!(cells.into_fractions().iter().zip(&exact).all(|(own, c)| own == c));
    }
}

/// An error has a place in the text.
fn checked<T>(result: Result<T, Error>, text: &str) -> Option<T> {
    let check = |error: &Error| match error.offset() {
        Some(offset) => assert!(text.is_char_boundary(offset) && error.to_string().ends_with('^')),
        None => assert_ne!(error.kind(), ErrorKind::Syntax),
    };
    result.inspect_err(check).ok()
}
