//! Which coefficients go through a transform, and which are multiplied one by one.

use std::ops::Range;

use num_bigint::BigInt;

use super::{Narrow, product_bits};
use crate::kernel::schoolbook::tuning::pairs;
use crate::poly::mul::tuning::{dense_product_cost, term_product_cost};

/// Non-zero coefficients whose lengths in limbs lie between the same powers of two.
#[derive(Clone, Copy, Default)]
struct Class {
    count: usize,
    bits: u64,
}

/// The classes that have members, narrowest first.
fn classes(f: &[BigInt]) -> Vec<Class> {
    let with = |class: Class, bits: u64| Class {
        count: class.count + usize::from(bits > 0),
        bits: class.bits.max(bits),
    };
    // The commonest class stays in registers.
    let (mut one_limb, mut classes) = (Class::default(), vec![Class::default()]);
    for bits in f.iter().map(BigInt::bits) {
        if bits <= 64 {
            one_limb = with(one_limb, bits);
            continue;
        }
        let index = ((bits - 1) / 64).ilog2() as usize + 1;
        if classes.len() <= index {
            classes.resize(index + 1, Class::default());
        }
        classes[index] = with(classes[index], bits);
    }
    classes[0] = one_limb;
    classes.retain(|class| class.count > 0);
    classes
}

/// The parts of f and g to transform so that the `terms` of f·g cost least, or `None` if it is
/// best to transform nothing.
pub(super) fn cheapest<'a>(
    f: &'a [BigInt],
    g: &'a [BigInt],
    terms: &Range<usize>,
    must_transform: bool,
) -> Option<(Narrow<'a>, Narrow<'a>)> {
    let (f_classes, g_classes) = (classes(f), classes(g));
    let share = pairs(f.len(), g.len(), terms) / (f.len() as f64 * g.len() as f64);
    let one_by_one =
        |a: &Class, b: &Class| share * a.count as f64 * b.count as f64 * term_product_cost(a.bits, b.bits);
    let total: f64 = f_classes.iter().flat_map(|a| g_classes.iter().map(|b| one_by_one(a, b))).sum();

    // Each choice keeps the classes up to one of f and one of g.
    let (mut least, mut best) = (if must_transform { f64::INFINITY } else { total }, None);
    for (i, a) in f_classes.iter().enumerate() {
        let mut saved = 0.0;
        for b in &g_classes {
            saved += f_classes[..=i].iter().map(|a| one_by_one(a, b)).sum::<f64>();
            let width = product_bits(a.bits, b.bits, f.len().min(g.len()));
            let cost = total - saved + dense_product_cost(f.len(), g.len(), width);
            if cost < least {
                (least, best) = (cost, Some((a.bits, b.bits)));
            }
        }
    }
    let narrow = |terms, bits, classes: &[Class]| Narrow {
        terms,
        bits,
        has_outliers: classes.last().is_some_and(|widest| widest.bits > bits),
    };
    best.map(|(f_bits, g_bits)| (narrow(f, f_bits, &f_classes), narrow(g, g_bits, &g_classes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept_bits(f: &[BigInt], g: &[BigInt]) -> Option<(u64, u64)> {
        cheapest(f, g, &(0..f.len() + g.len() - 1), false).map(|(f, g)| (f.bits, g.bits))
    }

    #[test]
    fn only_what_is_cheaper_alone_is_set_aside() {
        let small = vec![BigInt::from(255); 5000];
        let with = |count: usize, bits: u64| {
            Vec::from_iter(
                (0..5000).map(|i| if i < count { BigInt::from(1) << (bits - 1) } else { 255.into() }),
            )
        };
        assert_eq!(kept_bits(&small, &small), Some((8, 8)));
        assert_eq!(kept_bits(&with(1, 1_000_000), &small), Some((8, 8)));
        assert_eq!(kept_bits(&small, &with(2, 100_000)), Some((8, 8)));
        assert_eq!(kept_bits(&with(2500, 300), &small), Some((300, 8)));

        let mut sparse = vec![BigInt::ZERO; 100_000];
        (sparse[0], sparse[99_999]) = (1.into(), 1.into());
        assert_eq!(kept_bits(&sparse, &sparse), None);
    }
}
