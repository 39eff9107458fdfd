//! Decides which kind of text this is, and where it starts below any titles.

use super::number::{has_long_digits, is_number, unsigned};
use super::text::{has_word, without_terminator};
use super::titles::{MAX_TITLE_ROWS, stands_for_number};
use super::{brackets, r_print};
use crate::expr::Formula;

/// How many words decide whether a text is a formula.
const SAMPLED_WORDS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Brackets,
    /// A polynomial or an integer expression.
    Formula,
    Octave,
    RPrint,
    /// Bare numbers.
    Table,
}

#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub form: Form,
    /// The offset past the titles.
    pub line: usize,
    /// The offset past a label such as `p =` too.
    pub data: usize,
}

pub fn of_file(text: &str) -> Start {
    let mut rest = text.trim_start();
    for _ in 0..MAX_TITLE_ROWS {
        let line = rest.split('\n').next().unwrap_or_default();
        let unlabelled = rest[label_len(line)..].trim_start();
        let form = of_data(unlabelled);
        if form != Form::Table || !is_title(line) || rest[line.len()..].trim().is_empty() {
            return Start { form, line: text.len() - rest.len(), data: text.len() - unlabelled.len() };
        }
        rest = rest[line.len()..].trim_start();
    }
    Start { form: Form::Table, line: 0, data: 0 }
}

/// A literal has no titles, so whatever does not start with a plain number is a formula.
pub fn of_literal(text: &str) -> Start {
    let data = text.trim_start();
    let first = data.split([',', ';', ' ', '\t', '\n']).next().unwrap_or_default();
    let has_operator = data.split_whitespace().any(|word| ["-", "/", "%"].contains(&word));
    let form = match of_data(data) {
        Form::Table if has_operator || !first.is_empty() && !is_number(first) => Form::Formula,
        form => form,
    };
    Start { form, line: 0, data: text.len() - data.len() }
}

fn of_data(text: &str) -> Form {
    let inner = text.trim_start_matches(['[', '{', '(', ' ']);
    let first = inner.split([',', ';', ' ', '\t', '\n', ']', '}', ')']).next().unwrap_or_default();
    // A header may be in brackets too, as in "[kg]".
    let is_word = first.starts_with(char::is_alphabetic) && !stands_for_number(first) && !first.contains('(');
    let is_caption = is_word && text.trim_end().contains('\n');
    match brackets::opening(text) {
        _ if r_print::starts(text) => Form::RPrint,
        Some(1..) => Form::Brackets,
        _ if !text.starts_with(['[', '{']) && (is_formula(without_terminator(text)) || has_call(text)) => {
            Form::Formula
        }
        Some(0) if !is_caption => Form::Brackets,
        _ => Form::Table,
    }
}

/// Whether this is one line that the language reads, with a function or an operator that no table has.
/// Above numbers, `log(x)` is a header.
fn has_call(text: &str) -> bool {
    let line = without_terminator(text);
    let is_call = |(before, _): (usize, _)| line[..before].ends_with(char::is_alphabetic);
    !line.contains('\n')
        && (line.match_indices('(').any(is_call)
            || ["//", "<<", ">>"].iter().any(|operator| line.contains(operator)))
        && Formula::parse(line).is_ok()
}

fn is_formula(text: &str) -> bool {
    let sample = || text.split_ascii_whitespace().take(SAMPLED_WORDS);
    // Beside a minus sign, the L of 5L is a variable.
    let has_minus = sample().any(|word| word == "-");
    let words = || sample().filter(|word| !is_number(word) || has_minus && word.ends_with('L'));
    let is_algebra = |word: &str| word.contains(|c: char| c.is_alphabetic() || "^*!+".contains(c));
    if words().any(|word| word.contains([',', ';', '"', '\'', '=', '#']) || has_word(word))
        || !words().any(is_algebra)
    {
        return false;
    }
    // "x", "x y" or "f*g" above numbers is a header.
    let (line, below) = text.split_once('\n').unwrap_or((text, ""));
    let below = below.trim_start();
    let goes_on = below.is_empty()
        || below.starts_with('+') && !is_number(below.split('\n').next().unwrap_or_default().trim())
        || below.starts_with("- ");
    let names_column = !line.contains(char::is_numeric)
        && !line.trim_end().ends_with(['+', '-', '*'])
        && below.starts_with(char::is_numeric);
    goes_on || line.contains(['+', '-', '*', '^']) && !names_column || !line.contains(char::is_alphabetic)
}

/// Prose, as opposed to the damaged first line of a number or a formula.
fn is_title(line: &str) -> bool {
    let line = line.trim();
    if unsigned(line).starts_with(|c: char| c.is_ascii_digit()) || has_long_digits(line) || is_number(line) {
        return false;
    }
    let is_rule = line.len() > 2 && line.bytes().all(|byte| b"-=_*".contains(&byte));
    let is_letter = line.chars().nth(1).is_none() && line.starts_with(char::is_alphabetic);
    is_rule || (has_word(line) || label_len(line) > 0 || is_letter) && !line.ends_with(['+', '-', '*', '^'])
}

/// The length of a label such as `p(x) =`, `%1 =`, `Out[1]=`, `> p :=` or `x <-`, or 0.
fn label_len(line: &str) -> usize {
    let is_in_name = |c: char| c.is_alphanumeric() || "%_()[]: ".contains(c);
    let name = line.strip_prefix("> ").unwrap_or(line);
    let rest = name.trim_start_matches(is_in_name);
    let value = rest
        .strip_prefix('=')
        .or(rest.strip_prefix("<-").filter(|value| value.starts_with(' ') || value.is_empty()));
    value
        .filter(|_| name.starts_with(|c: char| c.is_alphabetic() || c == '%'))
        .map_or(0, |value| line.len() - value.len())
}
