//! The words around a generating function: its label, what joins its clauses, and remarks.
//!
//! They are replaced by spaces, so that every offset stays. Only words that are known to change nothing
//! are dropped; any others are refused.

use std::ops::Range;

use super::clauses::is_capital;
use super::functions::{is_elementary, is_known};
use super::resolve::Remarks;
use super::signature::unsigned;
use super::tree::{Fraction, INDICES, is_among};
use crate::expr::error::{Error, Result};

/// What may start a label, each before any that it starts with.
const OPENINGS: &[&str] = &[
    "e.g.f",
    "egf:",
    "exponential generating function",
    "expansion of",
    "series expansion of",
    "taylor series of",
    "taylor series for",
    "o.g.f",
    "ogf:",
    "g.f",
    "ordinary generating function",
    "generating function",
];
const EXPONENTIAL_OPENINGS: usize = 3;

/// What may go on with one.
const FILLERS: &[&str] = &[
    ".",
    ":",
    "=",
    "is",
    "the",
    "polynomial",
    "jacobi theta function",
    "jacobi theta constant",
    "satisfies",
    "satisfying",
    "such that",
];

/// Words that say only which terms a list leaves out, or what the series is called.
const ASIDES: &str = "a an also and cf coefficients continued even fraction having in indexed integer odd omitted only \
    power powers series terms with x zeros catalan motzkin numbers bisection read by rows \
    recursively defined";

/// Words that say which kind of continued fraction it is, as in "Euler's 1st kind, 2-step".
const KINDS: &str = "step kind euler s 1 2 3 4 1st 2nd 3rd";

/// Words that may describe a function of the table, beside its keys.
const DESCRIPTIONS: &str = "a an the and of s with counted cf function functions series constant general two variable \
    euler jacobi jacobian theta eta agm prime primes factors divisors dividing number numbers k n m x q th \
    for g f o gf ogf generating sequence";

/// A name, the words of which its description must have each, and the function that it then is.
const GLOSSARY: &[(&[&str], &[&str], &str)] = &[
    (&["phi", "psi", "chi"], &["ramanujan"], ""),
    (&["f"], &["ramanujan"], "ramanujan_f"),
    (&["a"], &["cubic"], "cubic_a"),
    (&["b"], &["cubic"], "cubic_b"),
    (&["c"], &["cubic"], "cubic_c"),
    (&["theta_2", "theta_3", "theta_4"], &["theta"], ""),
    (&["eta"], &["dedekind"], ""),
    (&["phi"], &["totient"], "totient"),
    (&["mu"], &["moebius"], ""),
    (&["mu"], &["möbius"], ""),
    (&["lambda"], &["liouville"], "liouville"),
    (&["d", "tau"], &["number", "divisors"], "numdiv"),
    (&["sigma", "sigma_1"], &["sum", "divisors"], ""),
    (&["sigma_2"], &["sum", "squares", "divisors"], ""),
    (&["sigma_3"], &["sum", "cubes", "divisors"], ""),
    (&["omega"], &["distinct", "number"], ""),
    (&["bigomega"], &["multiplicity"], ""),
    (&["c", "C"], &["catalan", "function"], "catalan_gf"),
    (&["c", "C"], &["catalan", "g", "f"], "catalan_gf"),
    (&["c", "C"], &["catalan", "a000108", "g", "f"], "catalan_gf"),
    (&["c", "C"], &["a000108", "g", "f"], "catalan_gf"),
    (&["LambertW"], &["lambert", "w"], ""),
    (&["W"], &["lambert", "w"], "LambertW"),
];

#[derive(Default)]
pub struct Sentence {
    /// Clauses between commas.
    pub text: String,
    pub remarks: Remarks,
    pub is_exponential: bool,
    has_words: bool,
}

/// What comes before a part of a sentence.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    /// A comma, "where" or the like.
    Joint,
    /// "is" or "are".
    Verb,
    Powers,
    /// A full stop, or a bracket around words.
    Aside,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_in_word(c)).filter(|word| !word.is_empty())
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_in_word(c)).unwrap_or(text.len()))
}

/// The number of an entry in the OEIS.
fn is_reference(word: &str) -> bool {
    word.len() == 7 && word.starts_with('A') && word[1..].bytes().all(|byte| byte.is_ascii_digit())
}

/// What follows `phrase`, in any case, at the start of `text`.
fn after<'t>(text: &'t str, phrase: &str) -> Option<&'t str> {
    let rest = text.get(phrase.len()..).filter(|_| text[..phrase.len()].eq_ignore_ascii_case(phrase))?;
    (!phrase.ends_with(is_in_word) || !rest.starts_with(is_in_word)).then(|| rest.trim_start())
}

/// The name in `phi`, `A'(0)` or `f(, )` at the start of `text`, and what follows.
pub fn mention(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_word(text.trim_start());
    let rest = rest.trim_start_matches('\'');
    let rest = match rest.strip_prefix('(') {
        Some(inner) => inner.split_once(')').filter(|(inner, _)| !inner.contains('('))?.1,
        None => rest,
    };
    name.starts_with(char::is_alphabetic).then_some((name, rest.trim_start()))
}

/// Whether `text` starts with a word of English.
fn starts_with_prose(text: &str) -> bool {
    let (word, rest) = split_word(text);
    let is_notation = is_known(word) || matches!(word, "Sum" | "Product" | "Integral" | "inf" | "infinity");
    let is_long = word.chars().count() > 2 && word.chars().all(char::is_alphabetic);
    // Only an elementary function may stand before its argument with no bracket.
    let goes_on = rest.strip_prefix(' ').is_some_and(|next| split_word(next).0.len() > 2);
    let is_notation = is_notation && !(goes_on && is_known(word) && !is_elementary(word));
    ["g.f", "o.g.f"].iter().any(|label| after(text, label).is_some())
        || is_long && !is_notation && !rest.starts_with(['(', '[', '{'])
}

/// Whether `text` starts with a condition such as `for n > 1` or `k>=0`.
fn starts_with_condition(text: &str) -> bool {
    let (letter, rest) = split_word(after(text, "for").or(after(text, "if")).unwrap_or(text));
    is_among(INDICES, letter) && rest.trim_start().starts_with(['<', '>', '≤', '≥'])
}

/// The name in `A(x) satisfies` or `G = G(t,z) satisfies` at the start of `text`, and what follows the verb.
fn declaration(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = mention(text)?;
    let again = rest.strip_prefix('=').and_then(mention).filter(|(own, _)| *own == name);
    let rest = again.map_or(rest, |(_, rest)| rest);
    let verbs = ["satisfies", "satisfying", "such that"];
    let rest = verbs.iter().find_map(|verb| after(rest, verb))?;
    Some((name, after(rest, ":").unwrap_or(rest)))
}

/// Each byte outside all brackets, and each outermost opening bracket.
pub fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0usize;
    text.char_indices().filter(move |&(_, c)| {
        let is_outside = depth == 0;
        depth = (depth + usize::from("([{".contains(c))).saturating_sub(")]}".contains(c).into());
        is_outside
    })
}

fn refusal(text: &str, span: Range<usize>) -> Error {
    let words = text[span.clone()].trim_start();
    let shown = String::from_iter(words.trim_end().chars().take(80));
    let more = words.trim_end().chars().nth(80).map_or("", |_| "…");
    Error::syntax(span.end - words.len(), format!("these words might change the meaning: \"{shown}{more}\""))
        .advise("leave them out if they do not, or write what they say as a formula")
}

impl Sentence {
    pub fn read(text: &str) -> Result<Self> {
        let mut sentence = Self { text: " ".repeat(text.len()), ..Self::default() };
        let is_signed = unsigned(text).len() < text.len();
        let text = &unsigned(text).replace(":=", " =");
        let start = text.len() - sentence.label(text.trim_start()).len();
        sentence.remarks.is_labelled = sentence.has_words;
        sentence.has_words |= is_signed;
        if let Some(at) = text.find("stirling1").filter(|_| sentence.has_words) {
            return Err(Error::syntax(at, "in a quoted line, these numbers may be signed or not")
                .advise("write Stirling1(n, k) for the signed ones, or abs(Stirling1(n, k))"));
        }
        let parts = parts(text, start);
        let mut subjects = Vec::new();
        let mut is_defined = false;
        let mut last_end = None;
        for (position, (lead, span)) in parts.iter().cloned().enumerate() {
            let part = text[span.clone()].trim();
            let is_aside = || {
                let kinds = if words(part).any(|word| word == "step" || word == "kind") { KINDS } else { "" };
                words(part).all(|word| {
                    is_reference(word)
                        || ASIDES
                            .split(' ')
                            .chain(kinds.split(' '))
                            .any(|known| known.eq_ignore_ascii_case(word))
                })
            };
            let is_understood = match lead {
                _ if position == 0
                    || lead == Lead::Joint
                        && (outermost(part).any(|(_, c)| c == '=') || starts_with_condition(part)) =>
                {
                    let (span, display) = formula(text, span.clone(), start > 0 || parts.len() > 1)?;
                    sentence.remarks.displays.extend(display);
                    sentence.text.replace_range(span.clone(), &text[span.clone()]);
                    last_end.into_iter().for_each(|end| sentence.text.replace_range(end..=end, ","));
                    sentence.has_words |= span != parts[position].1
                        || last_end.is_some_and(|end| text[end..span.start].trim() != ",");
                    (is_defined, last_end) = (true, Some(span.end));
                    if subjects.is_empty() { continue } else { false }
                }
                Lead::Joint
                    if mention(part).is_some_and(|(name, rest)| rest.is_empty() && !is_reference(name))
                        && !is_aside()
                        || lead == Lead::Joint && part.starts_with("a(") =>
                {
                    subjects.extend(mention(part).filter(|(_, rest)| rest.is_empty()).map(|(name, _)| name));
                    is_defined = false;
                    // The Catalan function alone stands for its value at x or z, so no other letter may be declared.
                    let is_plain = part.strip_prefix(['c', 'C']).is_none_or(|rest| {
                        !rest.starts_with('(') || ["()", "(x)", "(z)", "(q)"].contains(&rest)
                    });
                    is_plain && !subjects.is_empty() && position + 1 < parts.len()
                }
                Lead::Verb if !subjects.is_empty() => sentence.describe(&std::mem::take(&mut subjects), part),
                // What is already defined may be called anything.
                Lead::Verb => {
                    is_defined
                        && [
                            "g.f",
                            "o.g.f",
                            "the g.f",
                            "the o.g.f",
                            "the generating function",
                            "the e.g.f",
                            "the catalan function",
                        ]
                        .iter()
                        .any(|name| after(part, name).is_some())
                        && !part.contains('=')
                }
                Lead::Powers => sentence.powers(part),
                Lead::Joint | Lead::Aside => is_aside() && !part.contains(['^', '*', '/', '+', '=']),
            };
            sentence.has_words = true;
            if !is_understood {
                let first = parts[..position]
                    .iter()
                    .rposition(|(lead, _)| *lead != Lead::Verb)
                    .filter(|_| lead == Lead::Verb);
                return Err(refusal(text, parts[first.unwrap_or(position)].1.start..span.end));
            }
        }
        match parts.last() {
            Some((_, span)) if !subjects.is_empty() => Err(refusal(text, span.clone())),
            _ => Ok(sentence),
        }
    }

    /// The formula that is left, if any words were dropped.
    pub fn reading(&self) -> Option<String> {
        let formula = self.has_words.then(|| Vec::from_iter(self.text.split_whitespace()).join(" "))?;
        let powers =
            self.remarks.powers_of.as_ref().map(|(name, power)| format!(", in powers of {name}^({power})"));
        Some(formula + &powers.unwrap_or_default())
    }

    /// Reads the label, and returns what follows it.
    fn label<'t>(&mut self, mut rest: &'t str) -> &'t str {
        loop {
            let opening =
                OPENINGS.iter().enumerate().find_map(|(kind, phrase)| Some((kind, after(rest, phrase)?)));
            let filler = || {
                FILLERS
                    .iter()
                    .find_map(|phrase| after(rest, phrase))
                    .filter(|_| self.has_words && !rest.starts_with(".."))
            };
            rest = if let Some((kind, rest)) = opening {
                self.is_exponential |= kind < EXPONENTIAL_OPENINGS;
                rest
            } else if let Some(rest) =
                filler().filter(|_| !rest.starts_with('.') || !rest[1..].starts_with(char::is_numeric))
            {
                rest
            } else if let Some((name, rest)) =
                declaration(rest).filter(|(name, _)| is_capital(name) || self.has_words && name.len() == 1)
            {
                self.remarks.subject = Some(name.into());
                rest
            } else {
                return rest;
            };
            self.has_words = true;
        }
    }

    /// Takes in what "phi(), f() are Ramanujan theta functions" says, if it says what the table does.
    fn describe(&mut self, subjects: &[&str], description: &str) -> bool {
        let lowered = description.to_lowercase();
        let has = |key: &&str| words(&lowered).any(|word| word == *key);
        let is_plain = |word: &str| {
            is_reference(&word.to_uppercase()) || DESCRIPTIONS.split(' ').any(|known| known == word)
        };
        subjects.iter().all(|&name| {
            let fits = |keys: &[&str]| {
                keys.iter().all(has)
                    && words(&lowered).all(|word| is_plain(word) || keys.contains(&word) || word == name)
            };
            // Another entry than that of the Catalan numbers may hold another sequence.
            let is_catalan =
                words(&lowered).all(|word| word == "a000108" || !is_reference(&word.to_uppercase()));
            let entry = GLOSSARY.iter().find(|(names, keys, own)| {
                names.contains(&name) && fits(keys) && (is_catalan || *own != "catalan_gf")
            });
            self.remarks
                .aliases
                .extend(entry.filter(|entry| !entry.2.is_empty()).map(|entry| (name.into(), entry.2)));
            entry.is_some() && !description.contains(['^', '*', '/', '+', '='])
        })
    }

    /// Takes in the `q` or `q^2` after "in powers of".
    fn powers(&mut self, base: &str) -> bool {
        let (name, power) = base.split_once('^').unwrap_or((base, "1"));
        let power = power
            .trim_matches(['(', ')'])
            .parse::<Fraction>()
            .ok()
            .filter(|power| *power > Fraction::default());
        let Some(power) = power.filter(|_| name.chars().count() == 1 && self.remarks.powers_of.is_none())
        else {
            return false;
        };
        self.remarks.powers_of =
            Some((name.into(), power)).filter(|(_, power)| !num_traits::One::is_one(power));
        self.remarks.powers_of.is_none() || !self.is_exponential
    }
}

/// Cuts the text from `start` on at each joint, verb, stop and bracket around words.
fn parts(text: &str, start: usize) -> Vec<(Lead, Range<usize>)> {
    let mut parts = vec![(Lead::Joint, start..text.len())];
    for (at, c) in outermost(&text[start..]).map(|(at, c)| (start + at, c)) {
        let (before, rest) = text.split_at(at);
        if at < parts[parts.len() - 1].1.start
            || !(",;.=(".contains(c) || c.is_alphabetic() && before.ends_with(' '))
        {
            continue;
        }
        let any = |phrases: &[&str]| phrases.iter().find_map(|phrase| after(rest, phrase));
        let starts_clause = |rest: &&str| {
            let is_next = |rest: &str| {
                rest.starts_with(['=', ','])
                    || ["is", "are", "and"].iter().any(|word| after(rest, word).is_some())
            };
            mention(rest).is_some_and(|(name, after)| {
                is_next(after) && !is_reference(name) && !starts_with_prose(rest)
            }) || declaration(rest).is_some()
        };
        let following = rest[c.len_utf8()..].trim_start();
        let is_abbreviation = ["g.f", "cf", "."].iter().any(|start| before.ends_with(start));
        let found = match c {
            ',' | ';' => Some((Lead::Joint, following)),
            '.' if !is_abbreviation && (rest.len() == 1 || rest[1..].starts_with(char::is_whitespace)) => {
                Some((Lead::Aside, following))
            }
            '=' if starts_with_prose(following) => Some((Lead::Verb, following)),
            '(' if before.ends_with(' ')
                && (starts_with_prose(following)
                    || following.get(..8).is_some_and(|start| is_reference(start.trim_end_matches(')')))) =>
            {
                Some((Lead::Aside, rest))
            }
            '.' | '=' | '(' => None,
            _ => any(&["where", "such that"])
                .or_else(|| any(&["with", "for", "and"]).filter(starts_clause))
                .map(|rest| (Lead::Joint, rest))
                .or_else(|| any(&["is", "are", "denotes"]).map(|rest| (Lead::Verb, rest)))
                .or_else(|| {
                    any(&["g.f", "o.g.f", "the g.f", "the o.g.f"])
                        .filter(|_| before.trim_end().ends_with(')'))
                        .map(|_| (Lead::Verb, rest))
                })
                .or_else(|| any(&["in powers of", "in power of"]).map(|rest| (Lead::Powers, rest))),
        };
        if let Some((lead, rest)) = found {
            let declared = declaration(rest).filter(|(name, _)| lead == Lead::Joint && name.len() == 1);
            let rest = declared.map_or(rest, |(_, rest)| rest);
            let last = parts.len() - 1;
            parts[last].1.end = at;
            parts.push((lead, text.len() - rest.len()..text.len()));
        }
    }
    let first = parts.remove(0);
    parts.retain(|(_, span)| !text[span.clone()].trim().is_empty());
    parts.insert(0, first);
    parts
}

/// The span of a clause less the dots after any first terms that it displays, as in `exp(x) = 1 + x + ...`, and the
/// offset of the `=` before those terms.
fn formula(
    text: &str,
    mut span: Range<usize>,
    is_in_sentence: bool,
) -> Result<(Range<usize>, Option<usize>)> {
    let mut display = None;
    let clause = &text[span.clone()];
    if let Some(dots) = clause.find("...").or(clause.find('…')) {
        let equals = outermost(clause).filter(|&(at, c)| c == '=' && at < dots).last().map(|(at, _)| at);
        let is_formula = |&at: &usize| {
            mention(&clause[..at]).is_none_or(|(name, rest)| is_known(name) || !rest.is_empty())
        };
        // Anything but numbers and the variable might make it an equation.
        let is_display = |&at: &usize| {
            let mut letters = clause[at..].chars().filter(|c| c.is_alphabetic());
            clause[dots..].trim_start_matches(['.', '…', ' ']).is_empty()
                && letters.next().is_none_or(|first| "xzqt".contains(first) && letters.all(|c| c == first))
        };
        let has_unknown = |&at: &usize| words(&clause[..at]).any(is_capital) && !clause[..at].contains('=');
        let Some(equals) = equals.filter(|at| is_formula(at) && is_display(at) && !has_unknown(at)) else {
            return Err(Error::syntax(span.start + dots, "dots leave the terms to be guessed")
                .advise("write a sum or a product with its general term"));
        };
        display = Some(span.start + equals);
        span.end = span.start + clause[..dots].trim_end_matches(['+', '-', '−', '±', ' ']).len();
    }
    let clause = &text[span.clone()];
    let starts =
        clause.char_indices().filter(|&(at, c)| c.is_alphabetic() && !clause[..at].ends_with(is_in_word));
    let is_prose = |&at: &usize| {
        let rest = split_word(&clause[at..]).1;
        let has_neighbour = rest
            .strip_prefix(' ')
            .is_some_and(|next| starts_with_prose(next) || is_in_sentence && next.starts_with(is_in_word));
        has_neighbour
            && (starts_with_prose(&clause[at..])
                || ["for", "of", "mod", "as", "at"].iter().any(|word| after(&clause[at..], word).is_some()))
            && !is_reference(split_word(&clause[at..]).0)
            && !starts_with_condition(&clause[at..])
    };
    match starts.map(|(at, _)| at).find(is_prose) {
        Some(at) => Err(refusal(text, span.start + at..span.end)),
        None => Ok((span, display)),
    }
}
