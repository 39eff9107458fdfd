//! The product of operands that state their exponents: truncated series, and Laurent series.

use cyclotome::dynamic::Span;
use cyclotome::poly::Mode;

use super::Args;
use crate::failure::{Failure, Result};
use crate::input::Array;
use crate::output::Indexing;

const AS_LIST: &str = "for a finite list, leave out the O(…), or read a b-file with --column 2";

/// The exponents of the product, and how many of its terms are known if not all are.
/// Refuses the options that would need more.
pub fn product<'a, T>(args: &'a Args, a: &Array<T>, b: &Array<T>) -> Result<(Indexing<'a>, Option<usize>)> {
    let Span { poles, known, .. } = a.span.times(b.span);
    let first = -(poles as i64);
    if let Some(series) = [a, b].into_iter().find(|f| f.span.known.is_some() || f.span.poles > 0) {
        let flags = [
            ("--cyclic", args.cyclic.is_some()),
            ("--negacyclic", args.negacyclic.is_some()),
            ("--correlate", args.pairing.correlate),
            ("--mode", !matches!(args.mode, None | Some(Mode::Full))),
        ];
        if let Some((flag, _)) = flags.into_iter().find(|&(_, is_given)| is_given) {
            let what = if series.span.poles > 0 {
                "has negative exponents"
            } else {
                "is only the start of a series"
            };
            let cause = format!("it {what}, but {flag} needs a whole list");
            return Err(Failure::new(cause).about(&series.name).advise(AS_LIST));
        }
    }
    if first < 0 && !args.writer.shows_exponents() {
        return Err(Failure::new(format!(
            "the product starts at the exponent {first}, which a list cannot show"
        ))
        .advise("use --format poly or bfile"));
    }
    if let Some((terms, known)) = args.terms.as_ref().and_then(|terms| terms.0.first()).zip(known)
        && *terms > known
    {
        let cause = format!("--terms asks for {terms} terms, but the operands give only the first {known}");
        return Err(Failure::new(cause).advise(AS_LIST));
    }
    let variable = args.reader.agreement.variable();
    Ok((Indexing { first, variable, is_truncated: known.is_some() }, known))
}
