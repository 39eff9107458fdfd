//! The signatures that end the formula lines of the OEIS, as in `- _A. Name_, Apr 06 2013`.

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The words in lower case that a name, or the credit before it, may have.
const PARTICLES: &str = "and by da de del den der di du la le van von y from corrected edited simplified added \
    extended after in his 1992 dissertation";

/// No signature has more bytes, so that the search for one takes constant time.
const LONGEST: usize = 160;

/// `text` without the signatures, and any `(End)`, at its end.
pub fn unsigned(mut text: &str) -> &str {
    loop {
        let rest = text.trim_end();
        let rest = rest.strip_suffix('.').unwrap_or(rest);
        let from = rest.ceil_char_boundary(rest.len().saturating_sub(LONGEST));
        let signed = || {
            let mut starts = rest[from..].rmatch_indices(['-', '[', '(']).map(|(at, _)| from + at);
            starts
                .find(|&at| rest[..at].ends_with([' ', '.']) && is_signature(&rest[at..]))
                .map(|at| &rest[..at])
        };
        match rest.strip_suffix("(End)").or_else(signed) {
            Some(before) => text = before,
            None => return text,
        }
    }
}

/// Whether this is a dash or a bracket, and then names that stand between underscores or before a date.
fn is_signature(text: &str) -> bool {
    let inner = match text.split_at(1) {
        ("-", inner) if inner.starts_with([' ', '_']) => Some(inner),
        ("[", inner) => inner.strip_suffix(']'),
        ("(", inner) => inner.strip_suffix(')'),
        _ => None,
    };
    let words = Vec::from_iter(inner.unwrap_or_default().split([' ', ',']).filter(|word| !word.is_empty()));
    let is_date = |words: &[&str]| {
        let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        MONTHS.iter().any(|month| words[0].starts_with(month))
            && is_number(words[1])
            && is_number(words[2])
            && words[2].len() == 4
    };
    let mut rest = &words[..];
    let mut is_marked = false;
    let mut is_in_name = false;
    let mut has_name = false;
    while let [word, later @ ..] = rest {
        if has_name && rest.get(..3).is_some_and(is_date) {
            is_marked = true;
            rest = &rest[3..];
            continue;
        }
        is_in_name |= word.starts_with('_');
        let is_spelt = word.chars().all(|c| c.is_alphabetic() || "._-'’".contains(c));
        let is_name = is_spelt && (is_in_name || word.starts_with(char::is_uppercase));
        let is_address = has_name && word.starts_with('(') && word.ends_with(')') && word.contains("(AT)");
        if !(is_name || is_address || PARTICLES.split(' ').any(|known| known == *word)) {
            return false;
        }
        has_name |= is_name;
        if is_in_name && word.ends_with('_') {
            is_in_name = false;
            is_marked = true;
        }
        rest = later;
    }
    is_marked && !is_in_name
}
