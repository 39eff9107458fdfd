//! The command's readers of lists, tables, polynomials, integers and `.npy` files.
#![no_main]

use cyclotome::BigInt;
use cyclotome::formats::{
    self, Digits, Document, Encoding, Header, Layout, Mark, Options, Origin, Pairs, Parsed,
};
use cyclotome_fuzz::Source;
use num_rational::Ratio;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((contents, choices)) = bytes.split_last_chunk::<12>() else { return };
    let mut source = Source::new(choices);
    let columns = ["0", "2", "a"].map(|column| Layout::Column(column.into()));
    let options = Options {
        origin: source.choose(&[Origin::File, Origin::Literal, Origin::Spreadsheet, Origin::BFile]),
        layout: source.choose(&[&[Layout::Unstated, Layout::Grid, Layout::Flat], &columns[..]].concat()),
        header: source.choose(&[Header::Unstated, Header::Present, Header::Absent, Header::Numbered]),
        skip_length: source.flag(),
        decimal: source.choose(&[None, Some(Mark::Point), Some(Mark::Comma)]),
        descending: source.flag(),
        pairs: source.choose(&[Pairs::Impossible, Pairs::Possible, Pairs::Likely, Pairs::Stated]),
        shape: source.choose(&[None, None, None, Some(vec![None, Some(2)])]),
        precision: None,
        memory: 1 << 16,
    };
    let digits = Digits { base: source.choose(&[None, None, Some(2), Some(36)]), join: source.flag() };
    let dtype = source.choose(&["", "", "", "", ">i2", "complex64"]).parse().ok();
    let encoding =
        Encoding { dtype, base: source.choose(&[None, None, None, Some(16)]), ..Encoding::default() };
    let Ok(document) = Document::decode_array(contents.to_vec(), &encoding) else { return };
    // A sum over a range may rightly take minutes.
    if !matches!(&document, Document::Text(text) if text.body.contains("..") && text.body.contains('=')) {
        check(&document, &options, digits);
    }
});

fn check(document: &Document, options: &Options, digits: Digits) {
    checked(document, document.integer(options, digits), |_| 1);
    checked(document, document.array::<f64>(options), Vec::len);
    let _ = document.samples(options);
    let fractions = checked(document, document.array::<Ratio<BigInt>>(options), Vec::len);
    let integers = checked(document, document.integers(options), |list| list.len());
    if let (Some(integers), Some(fractions)) = (integers, fractions) {
        assert_eq!(integers.shape, fractions.shape);
        assert_eq!(integers.data.into_fractions(), fractions.data);
    }
}

/// What is read fills its shape, and a fault has a place in the text.
fn checked<T>(
    document: &Document,
    result: formats::Result<Parsed<T>>,
    len: fn(&T) -> usize,
) -> Option<Parsed<T>> {
    match (&result, document) {
        (Ok(parsed), _) => {
            assert!(len(&parsed.data) > 0);
            assert_eq!(len(&parsed.data), parsed.shape.iter().product());
        }
        (Err(fault), Document::Text(text)) => {
            assert!(fault.offset.map(|offset| text.place(offset)).is_none_or(|(line, _)| line > 0));
        }
        (Err(fault), _) => assert!(!fault.message.is_empty()),
    }
    result.ok()
}
