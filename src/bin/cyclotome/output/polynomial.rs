//! Writes a polynomial as PARI/GP and sympy read it, in descending lexicographic order.

use std::io::{self, Write};

use cyclotome::expr::{LaurentPolynomial, Numbers};

use super::entry::Entry;

/// Python and PARI/GP recurse on each term of a flat sum, and Python gives up at about 3,000.
/// A sum longer than this goes in nested brackets.
const LONG_SUM: usize = 2000;

/// The terms or brackets that one pair of brackets holds in a nested sum.
const GROUP: usize = 100;

/// Text is written once this much has gathered.
const PIECE: usize = 1 << 16;

pub fn write(out: &mut dyn Write, polynomial: &LaurentPolynomial, flat: bool) -> io::Result<()> {
    match polynomial.numerator.coefficients() {
        Numbers::Integers(integers) => write_terms(out, polynomial, integers, flat),
        Numbers::Fractions(fractions) => write_terms(out, polynomial, fractions, flat),
        other => write_terms(out, polynomial, &other.clone().into_fractions(), flat),
    }
}

fn write_terms(
    out: &mut dyn Write,
    polynomial: &LaurentPolynomial,
    coefficients: &[impl Entry],
    flat: bool,
) -> io::Result<()> {
    let count = coefficients.len();
    let nested = count > LONG_SUM && !flat;
    let groups: Vec<usize> =
        (1..).map_while(|level| GROUP.checked_pow(level).filter(|&size| nested && size < count)).collect();
    let mut text = Vec::new();
    let mut signed = Vec::new();
    for (number, (term, coefficient)) in coefficients.iter().enumerate().rev().enumerate() {
        let opened = groups.iter().filter(|&size| number % size == 0).count();
        let closed = groups.iter().filter(|&size| (number + 1) % size == 0 || number + 1 == count).count();
        signed.clear();
        coefficient.push_to(&mut signed);
        let is_negative = signed[0] == b'-';
        if number > 0 {
            text.extend(if is_negative && opened == 0 { b" - " } else { b" + " });
        }
        text.extend(std::iter::repeat_n(b'(', opened));
        text.extend((is_negative && (number == 0 || opened > 0)).then_some(b'-'));
        push_term(
            &mut text,
            &signed[is_negative.into()..],
            polynomial.numerator.variables(),
            &polynomial.exponents(term),
        );
        text.extend(std::iter::repeat_n(b')', closed));
        if text.len() >= PIECE {
            out.write_all(&text)?;
            text.clear();
        }
    }
    text.extend(if count == 0 { &b"0\n"[..] } else { b"\n" });
    out.write_all(&text)
}

fn push_term(text: &mut Vec<u8>, size: &[u8], variables: &[String], exponents: &[i128]) {
    let start = text.len();
    if size != b"1" || exponents.iter().all(|&exponent| exponent == 0) {
        text.extend(size);
    }
    for (name, &exponent) in variables.iter().zip(exponents).filter(|&(_, &exponent)| exponent != 0) {
        text.extend((text.len() > start).then_some(b'*'));
        text.extend(name.bytes());
        if exponent != 1 {
            text.push(b'^');
            exponent.push_to(text);
        }
    }
}
