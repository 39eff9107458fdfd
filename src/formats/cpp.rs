//! Complex numbers as C++ streams print them: `(1,0) (2,-0.5)`.

use super::fault::IMAGINARY;
use super::form::{Form, Start};
use super::number::is_number;
use super::options::{Layout, Options};
use super::text::Text;

/// The text with each pair as one token that ends in [`IMAGINARY`], if it has two or more outside any list.
/// A lone pair is a list, and pairs inside brackets are the rows of a grid. Nothing else moves.
pub fn respelt(text: &Text, Start { form, data, .. }: Start, options: &Options) -> Option<Text> {
    let body = &text.body;
    if form != Form::Table && pair(&body[data..]).is_none() {
        return None;
    }
    let mut respelt = String::new();
    let mut count = 0;
    let mut share_lines = false;
    for (at, _) in body.match_indices('(') {
        let is_set_off = !body[..at].ends_with(char::is_alphanumeric);
        let Some((re, im)) = pair(&body[at..]).filter(|_| is_set_off) else { continue };
        let between = &body[respelt.len()..at];
        share_lines |= count > 0 && !between.contains('\n');
        count += 1;
        let is_signed = im.starts_with(['+', '-']);
        respelt.extend([between, re, if is_signed { "" } else { "+" }, im]);
        respelt.push(IMAGINARY);
        respelt.push_str(if is_signed { "  " } else { " " });
    }
    // One pair a line is also how a grid of two columns is printed.
    if count < 2 || options.layout == Layout::Grid && !share_lines {
        return None;
    }
    respelt.push_str(&body[respelt.len()..]);
    Some(text.with_body(respelt))
}

/// The parts of the pair that starts the text.
fn pair(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('(')?;
    let end = inner.find(|c: char| !c.is_ascii_alphanumeric() && !"+-.,".contains(c))?;
    let (re, im) = inner[..end].split_once(',')?;
    (inner[end..].starts_with(')') && is_number(re) && is_number(im)).then_some((re, im))
}
