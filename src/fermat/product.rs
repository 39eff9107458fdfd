//! Schönhage–Strassen products: of integers, of residues, and of polynomials.

use num_bigint::BigInt;

use super::plan::{ProductPlan, RingPlan, Split};
use super::residue::{center, fold, normalize};
use super::transform::{Buffer, Root, Slot, forward, inverse, is_large, task_len};
use super::tuning::Costs;
use crate::error::{Result, reserved, zeroed};
use crate::runtime::parallel;
use crate::runtime::progress::{self, Task, Work};
use crate::{limbs, spectral};

/// out = x·y by Schönhage–Strassen. The same slice twice is squared.
pub(crate) fn mul_limbs(out: &mut [u64], x: &[u64], y: &[u64]) -> Result<()> {
    out.fill(0);
    let (x, y) = (limbs::trimmed(x), limbs::trimmed(y));
    let (x, y) = if x.len() < y.len() { (y, x) } else { (x, y) };
    if y.is_empty() {
        return Ok(());
    }
    let ProductPlan { block, split, .. } = ProductPlan::new(x.len(), y.len(), Costs::current());
    let Split { len, piece, ref ring } = split;
    let transform = |data: &mut [Slot], operand: &[u64], terms: usize| {
        let pieces = &mut data[..operand.len().div_ceil(piece)];
        let (inputs, task) = (pieces.len(), task_len(pieces));
        parallel::for_each(
            task < inputs,
            pieces.chunks_mut(task).zip(operand.chunks(task * piece)),
            |(slots, part)| {
                slots
                    .iter_mut()
                    .zip(part.chunks(piece))
                    .for_each(|(slot, piece)| limbs::copy_padded(slot, piece));
            },
        );
        forward(data, inputs, terms);
    };
    with_operands(len, ring, std::ptr::eq(x, y), |a, mut b| {
        if let Some(b) = &mut b {
            transform(b, y, split.terms(block, y.len()));
        }
        for (start, x) in (0..).step_by(block).zip(x.chunks(block)) {
            let terms = split.terms(x.len(), y.len());
            transform(a, x, terms);
            finish_product(a, b.as_deref_mut(), terms, ring)?;
            Root::of_order(ring.limbs, len, true, |root| {
                for (offset, slot) in (start..).step_by(piece).zip(&a[..terms]) {
                    let term = root.unweigh(slot, 0, len);
                    normalize(term);
                    limbs::add_assign(&mut out[offset..], limbs::trimmed(term));
                }
            });
        }
        Ok(())
    })
}

/// The first `len` terms of f·g over Z, one coefficient a residue. The same slice twice is squared.
///
/// No operand is empty, and `len` is from 1 to the length of the product. The ring has at least a
/// quarter as many bits as the product has terms, so this suits large coefficients only.
pub(crate) fn convolve(f: &[BigInt], g: &[BigInt], len: usize) -> Result<Vec<BigInt>> {
    let (f, g) = (&f[..f.len().min(len)], &g[..g.len().min(len)]);
    let width = |f: &[BigInt]| f.iter().map(BigInt::bits).max().unwrap_or(0);
    let bits = limbs::product_bits(width(f), width(g), f.len().min(g.len()) as u128) + 1;
    let terms = f.len() + g.len() - 1;
    let order = terms.next_power_of_two().max(2);
    let ring = RingPlan::at_least(bits.div_ceil(64) as usize, order, Costs::current());
    with_operands(order, &ring, std::ptr::eq(f, g), |a, mut b| {
        for (data, operand) in [(Some(&mut *a), f), (b.as_deref_mut(), g)] {
            if let Some(data) = data {
                data.iter_mut().zip(operand).for_each(|(slot, c)| limbs::write_signed(slot, c));
                forward(data, operand.len(), terms);
            }
        }
        finish_product(a, b, terms, &ring)?;
        take_terms(&a[..len], order, |term| _ = center(term))
    })
}

/// The integers in `data`, each divided by `order` and brought into range by `reduce`.
pub(super) fn take_terms(data: &[Slot], order: usize, reduce: impl Fn(&mut [u64])) -> Result<Vec<BigInt>> {
    let mut terms = reserved(data.len())?;
    Root::of_order(data[0].len() - 1, order, true, |root| {
        terms.extend(data.iter().map(|slot| {
            let term = root.unweigh(slot, 0, order);
            reduce(term);
            limbs::take_signed(term)
        }));
    });
    Ok(terms)
}

/// Runs `job` on room for two transforms, or for one if `square`.
fn with_operands<T>(
    len: usize,
    ring: &RingPlan,
    square: bool,
    job: impl for<'a> FnOnce(&mut [Slot<'a>], Option<&mut [Slot<'a>]>) -> Result<T>,
) -> Result<T> {
    let mut buffer = Buffer::new(if square { len } else { 2 * len }, ring.limbs)?;
    let mut slots = buffer.slots();
    let (a, b) = slots.split_at_mut(len);
    job(a, (!square).then_some(b))
}

/// Multiplies the first `terms` values of `a` by those of `b`, or squares them, and transforms back.
pub(crate) fn finish_product(
    a: &mut [Slot],
    b: Option<&mut [Slot]>,
    terms: usize,
    ring: &RingPlan,
) -> Result<()> {
    let values = &mut a[..terms];
    let (large, task) = (is_large(values), task_len(values));
    let _task = Task::begin(large, Work::Residues, || terms as u64);
    let mut factors = b.into_iter().flat_map(|b| b.chunks_mut(task));
    let tasks = values.chunks_mut(task).map(|values| (values, factors.next()));
    let outcomes = parallel::map(large, tasks, |(values, factors)| {
        if large {
            progress::advance(Work::Residues, values.len() as u64);
        }
        let mut factors = factors.into_iter().flatten();
        let mut wide = zeroed(2 * ring.limbs)?;
        values.iter_mut().try_for_each(|x| mul_residues(x, factors.next().map(|y| &mut **y), ring, &mut wide))
    });
    outcomes.into_iter().collect::<Result<()>>()?;
    inverse(a, terms);
    Ok(())
}

/// x = x·y, or x² for `None`; `wide` is scratch of twice the ring's limbs.
pub(super) fn mul_residues(
    x: &mut [u64],
    y: Option<&mut [u64]>,
    ring: &RingPlan,
    wide: &mut [u64],
) -> Result<()> {
    let n = ring.limbs;
    normalize(x);
    let y: &[u64] = y.map_or(x, |y| {
        normalize(y);
        y
    });
    // The residue 2^N is −1, and the only one that needs the top limb.
    if x[n] != 0 || y[n] != 0 {
        wide[..=n].copy_from_slice(if x[n] != 0 { y } else { x });
        x.copy_from_slice(&wide[..=n]);
        limbs::negate(x);
    } else if let Some(split) = &ring.split {
        let wide = &mut wide[..n + split.piece + 1];
        let negative = negacyclic(wide, &x[..n], &y[..n], split)?;
        fold(x, wide);
        // A negative sum was stored plus 2^(64·wide.len()), which folded in with a minus sign.
        limbs::add_word(&mut x[split.piece + 1..], negative.into());
    } else {
        match ring.by_transform {
            true => spectral::mul_limbs(wide, &x[..n], &y[..n])?,
            false => limbs::mul_basecase(wide, &x[..n], &y[..n]),
        }
        fold(x, wide);
    }
    Ok(())
}

/// Writes, in two's complement, the product mod t^len + 1 of the operands' pieces at t = 2^(64·piece);
/// returns whether it is negative.
///
/// Weighing piece j by θ^j, where θ^len = −1, turns the cyclic convolution into this one.
fn negacyclic(out: &mut [u64], x: &[u64], y: &[u64], split: &Split) -> Result<bool> {
    let &Split { len, piece, ref ring } = split;
    with_operands(len, ring, std::ptr::eq(x, y), |a, mut b| {
        Root::of_order(ring.limbs, 2 * len, false, |theta| {
            let mut padded = zeroed(ring.limbs + 1)?;
            for (data, operand) in [(Some(&mut *a), x), (b.as_deref_mut(), y)] {
                let Some(data) = data else { continue };
                for (j, (slot, part)) in data.iter_mut().zip(operand.chunks(piece)).enumerate() {
                    padded[..piece].copy_from_slice(part);
                    theta.weigh(slot, &padded, j);
                }
                forward(data, len, len);
            }
            finish_product(a, b, len, ring)?;

            // The sum so far always fits in the limbs up to `end`, so only its sign lies beyond.
            let (width, mut end, mut negative) = (2 * piece + 1, 0, false);
            for (j, slot) in a.iter().enumerate() {
                let (start, term) = (j * piece, theta.unweigh(slot, j, len));
                center(term);
                out[end..start + width].fill(if negative { u64::MAX } else { 0 });
                end = start + width;
                limbs::add_assign(&mut out[start..end], &term[..width]);
                negative = out[end - 1] >> 63 != 0;
            }
            Ok(negative)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn convolutions_of_every_length_match_the_definition() {
        let mut random = Random::new(7);
        let extreme = |bits: u32, len| vec![1 - (BigInt::from(1) << bits); len];
        for (f_len, g_len) in
            (1..=20).flat_map(|f_len| [(f_len, 1), (f_len, f_len), (f_len, 13)]).chain([(400, 200)])
        {
            let mut signed =
                |len| (0..len).map(|_| limbs::take_signed(&mut random.words(2))).collect::<Vec<_>>();
            let (f, g, low, high) = (signed(f_len), signed(g_len), extreme(62, f_len), extreme(61, g_len));
            for (f, g) in [(&f, &g), (&f, &f), (&low, &high), (&low, &low)] {
                let mut expected = vec![BigInt::ZERO; f.len() + g.len() - 1];
                for (i, a) in f.iter().enumerate() {
                    expected[i..].iter_mut().zip(g).for_each(|(sum, b)| *sum += a * b);
                }
                for len in [expected.len(), expected.len().div_ceil(3)] {
                    assert_eq!(convolve(f, g, len).unwrap(), expected[..len], "{f_len} × {g_len}");
                }
            }
        }
    }
}
