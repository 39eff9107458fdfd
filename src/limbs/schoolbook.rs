//! Products by a word, and the scalar schoolbook product and square.
//!
//! A product is cut into bands of up to eight limbs of one operand. Within a band the running sum
//! slides along in registers, so a row of eight multiplications loads and stores one limb of it.

use super::tuning::SQUARE_LIMBS;
use crate::arch::carry::{BLOCK, Carries, Plain, Row, Window};

/// out = x·y, every limb by every limb.
#[inline]
pub(super) fn schoolbook(out: &mut [u64], x: &[u64], y: &[u64]) {
    if std::ptr::eq(x, y) && x.len() >= SQUARE_LIMBS {
        return Carries::current().square(out, x);
    }
    let (x, y) = longer_first(x, y);
    Carries::current().mul(out, x, y);
}

/// [`schoolbook`] with no loop and no question about the CPU, if both operands have one to four limbs.
#[inline]
pub(super) fn unrolled(out: &mut [u64], x: &[u64], y: &[u64]) -> Option<()> {
    type Product = fn(&mut [u64], &[u64], &[u64]);
    fn sized<const M: usize, const N: usize>(out: &mut [u64], x: &[u64], y: &[u64]) {
        let (low, high) = out[..M + N].split_at_mut(N);
        let mut window = [0; BLOCK];
        for (limb, &word) in low.iter_mut().zip(&y[..N]) {
            *limb = Plain.step::<M>(&mut window, &x[..M], word, 0);
        }
        high.copy_from_slice(&window[..M]);
    }
    const fn row<const M: usize>() -> [Product; 4] {
        [sized::<M, 1>, sized::<M, 2>, sized::<M, 3>, sized::<M, 4>]
    }
    static PRODUCTS: [[Product; 4]; 4] = [row::<1>(), row::<2>(), row::<3>(), row::<4>()];
    PRODUCTS.get(x.len().wrapping_sub(1))?.get(y.len().wrapping_sub(1))?(out, x, y);
    Some(())
}

/// The most limbs in [`mul_low_short`], up to which it beats a whole product (`shapes`).
pub(crate) const LOW_PRODUCT_LIMBS: usize = 9;

/// x = x·y mod 2^(64·len), or x² for no y, which is no shorter than x.
#[inline]
pub(crate) fn mul_low_short(x: &mut [u64], y: Option<&[u64]>) {
    type Product = fn(&mut [u64], Option<&[u64]>);
    fn sized<const N: usize>(x: &mut [u64], y: Option<&[u64]>) {
        let x = &mut x[..N];
        let y = &y.unwrap_or(x)[..N];
        let mut low = [0; N];
        for (i, &word) in y.iter().enumerate() {
            let mut carry = 0;
            for (limb, &factor) in low[i..].iter_mut().zip(&*x) {
                (*limb, carry) = factor.carrying_mul_add(word, *limb, carry);
            }
        }
        x.copy_from_slice(&low);
    }
    static PRODUCTS: [Product; LOW_PRODUCT_LIMBS + 1] = [
        sized::<0>, sized::<1>, sized::<2>, sized::<3>, sized::<4>, sized::<5>, sized::<6>, sized::<7>,
        sized::<8>, sized::<9>,
    ];
    PRODUCTS[x.len()](x, y);
}

pub(super) fn longer_first<'a>(x: &'a [u64], y: &'a [u64]) -> (&'a [u64], &'a [u64]) {
    if x.len() < y.len() { (y, x) } else { (x, y) }
}

/// Calls a function with the best [`Row`] as its first argument.
macro_rules! with_row {
    ($carries:expr, $function:ident($($argument:expr),*)) => {
        match $carries {
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            carries if let Some(row) = carries.assembly() => $function(row, $($argument),*),
            _ => $function($crate::arch::carry::Plain, $($argument),*),
        }
    };
}
pub(super) use with_row;

impl Carries {
    /// x = x·word + carry; returns the limb carried out.
    pub(super) fn mul_word(self, x: &mut [u64], word: u64, carry: u64) -> u64 {
        with_row!(self, scale(x, word, carry))
    }

    /// x += y·word; returns the limb carried out.
    pub(super) fn add_mul_word(self, x: &mut [u64], y: &[u64], word: u64) -> u64 {
        with_row!(self, accumulate(x, y, word, 0, false))
    }

    /// x −= y·word; returns the limb borrowed.
    #[cfg(any(test, feature = "expr"))]
    pub(super) fn sub_mul_word(self, x: &mut [u64], y: &[u64], word: u64) -> u64 {
        // !y + 1 = 2^(64·len) − y, so this adds one `word` too many above the top.
        word - with_row!(self, accumulate(x, y, word, word, true))
    }

    /// out = x·y; fastest with the shorter operand as `y`.
    #[inline]
    pub(super) fn mul(self, out: &mut [u64], x: &[u64], y: &[u64]) {
        with_row!(self, product(out, x, y));
    }

    /// out = x².
    #[inline]
    pub(super) fn square(self, out: &mut [u64], x: &[u64]) {
        with_row!(self, square(out, x));
    }
}

/// One row whose low `BLOCK` limbs are the result; `carry` goes in and comes out.
#[inline(always)]
fn block_row(row: impl Row, mut window: Window, x: &Window, word: u64, carry: &mut u64) -> Window {
    let lowest = row.step::<BLOCK>(&mut window, x, word, *carry);
    let [a, b, c, d, e, f, g, top] = window;
    *carry = top;
    [lowest, a, b, c, d, e, f, g]
}

fn scale(row: impl Row, x: &mut [u64], word: u64, mut carry: u64) -> u64 {
    let (blocks, tail) = x.as_chunks_mut();
    for block in blocks {
        *block = block_row(row, [0; BLOCK], block, word, &mut carry);
    }
    for limb in tail {
        (*limb, carry) = limb.carrying_mul(word, carry);
    }
    carry
}

/// x += y·word + carry, with y complemented if `flip`.
#[inline(always)]
fn accumulate(row: impl Row, x: &mut [u64], y: &[u64], word: u64, mut carry: u64, flip: bool) -> u64 {
    assert_eq!(x.len(), y.len());
    let ((x_blocks, x_tail), (y_blocks, y_tail)) = (x.as_chunks_mut(), y.as_chunks::<BLOCK>());
    for (x, y) in x_blocks.iter_mut().zip(y_blocks) {
        let flipped = y.map(|limb| !limb);
        *x = block_row(row, *x, if flip { &flipped } else { y }, word, &mut carry);
    }
    for (x, &y) in x_tail.iter_mut().zip(y_tail) {
        (*x, carry) = (if flip { !y } else { y }).carrying_mul_add(word, *x, carry);
    }
    carry
}

fn product(row: impl Row, out: &mut [u64], x: &[u64], y: &[u64]) {
    assert_eq!(out.len(), x.len() + y.len());
    // The first band takes the odd limbs, and writes where the others add.
    let (first, rest) = y.split_at(if y.is_empty() { 0 } else { (y.len() - 1) % BLOCK + 1 });
    macro_rules! first_band {
        ($($width:literal)*) => {
            match first.len() {
                $($width => band::<$width, false>(row, out, first, x),)*
                _ => out.fill(0),
            }
        };
    }
    first_band!(1 2 3 4 5 6 7 8);
    for (index, block) in rest.as_chunks::<BLOCK>().0.iter().enumerate() {
        band::<BLOCK, true>(row, &mut out[first.len() + index * BLOCK..], block, x);
    }
}

/// Writes narrow·words to the start of `out`; if `ADD`, plus the `words.len()` limbs there.
#[inline(never)]
fn band<const WIDTH: usize, const ADD: bool>(row: impl Row, out: &mut [u64], narrow: &[u64], words: &[u64]) {
    let (low, high) = out.split_at_mut(words.len());
    let (narrow, high) = (&narrow[..WIDTH], &mut high[..WIDTH]);
    let mut window = [0; BLOCK];
    for (limb, &word) in low.iter_mut().zip(words) {
        *limb = row.step::<WIDTH>(&mut window, narrow, word, if ADD { *limb } else { 0 });
    }
    high.copy_from_slice(&window[..WIDTH]);
}

/// Adds `window` and narrow·words to `out`, as long as `words`, and leaves what passes its end in `window`.
#[inline(never)]
pub(super) fn add_band<const WIDTH: usize>(
    row: impl Row,
    out: &mut [u64],
    narrow: &[u64],
    words: &[u64],
    window: &mut Window,
) {
    let (narrow, mut held) = (&narrow[..WIDTH], *window);
    for (limb, &word) in out.iter_mut().zip(words) {
        *limb = row.step::<WIDTH>(&mut held, narrow, word, *limb);
    }
    *window = held;
}

fn square(row: impl Row, out: &mut [u64], x: &[u64]) {
    assert_eq!(out.len(), 2 * x.len());
    out[..x.len()].fill(0);
    for start in (0..x.len()).step_by(BLOCK) {
        triangular_band(row, &mut out[2 * start..], &x[start..]);
    }
    // Double the products above the diagonal, and add those on it.
    let (mut shifted_out, mut carry) = (0, false);
    for (pair, &limb) in out.as_chunks_mut::<2>().0.iter_mut().zip(x) {
        let above = u128::from(pair[1]) << 64 | u128::from(pair[0]);
        // A square is under 2^128 − 2, so it has room for both small carries.
        let diagonal = u128::from(limb) * u128::from(limb) + u128::from(shifted_out + u64::from(carry));
        let sum;
        (sum, carry) = (above << 1).overflowing_add(diagonal);
        (shifted_out, *pair) = (pair[1] >> 63, [sum as u64, (sum >> 64) as u64]);
    }
}

/// Adds x[i]·x[j] at limb i + j for i < j and i < `BLOCK`, overwriting from limb `x.len()` up.
#[inline(never)]
fn triangular_band(row: impl Row, out: &mut [u64], x: &[u64]) {
    let (low, high) = out.split_at_mut(x.len());
    let mut window = [0; BLOCK];
    macro_rules! widening_rows {
        ($($width:literal)*) => {$(
            if x.len() == $width {
                return high[..$width].copy_from_slice(&window[..$width]);
            }
            low[$width] = row.step::<$width>(&mut window, x, x[$width], low[$width]);
        )*};
    }
    widening_rows!(1 2 3 4 5 6 7);
    for (limb, &word) in low[BLOCK..].iter_mut().zip(&x[BLOCK..]) {
        *limb = row.step::<BLOCK>(&mut window, x, word, *limb);
    }
    high[..BLOCK].copy_from_slice(&window);
}
