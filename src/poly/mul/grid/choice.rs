//! Whether to pad, and if not, which axes to transform or grade: by estimates of time.

use super::axis::{Axis, Role};
use super::primes::PRIME_BITS;
use super::scheme::{Core, Scheme};
use super::tuning::{LEAST_NEGACYCLIC_PERIOD, LEAST_PADDED_POINTS, PIECE_LIMBS, WHOLE_PRODUCT_BITS, cost};
use crate::algorithm::Algorithm;
use crate::modular::Modulus;
use crate::poly::mul::request::{Product, Request};
use crate::poly::mul::tuning::{dense_product_cost, term_product_cost};
use crate::poly::sizes::Sizes;

/// The coefficients of two operands.
#[derive(Clone, Copy, Debug)]
pub(in crate::poly::mul) enum Entries {
    Residues(Modulus),
    /// Signed, in machine words, with so many bits.
    Words([u64; 2]),
    Integers([Sizes; 2]),
}

impl Entries {
    pub(super) fn bits(self) -> [u64; 2] {
        match self {
            Self::Residues(modulus) => [(u64::BITS - modulus.max().leading_zeros()).into(); 2],
            Self::Words(bits) => bits,
            Self::Integers(sizes) => sizes.map(|sizes| sizes.bits),
        }
    }
}

/// The best scheme, if it beats padding.
#[inline]
pub(super) fn cheapest(request: &Request, entries: &dyn Fn() -> Entries) -> Option<Scheme> {
    // A lone axis pads to under twice its length, which only the kernel's own lengths can beat.
    match *request.products {
        [Product::Negacyclic(period)] if period.is_power_of_two() && period >= LEAST_NEGACYCLIC_PERIOD => {}
        [_] => return None,
        _ => {}
    }
    let points = request
        .axes()
        .fold(1usize, |points, (_, f_len, g_len)| points.saturating_mul(f_len.saturating_add(g_len)));
    let is_free = matches!(request.algorithm, Algorithm::Auto | Algorithm::Ntt) && request.memo.is_none();
    (points >= LEAST_PADDED_POINTS && is_free && !request.is_zero())
        .then(|| search(request, entries))
        .flatten()
}

fn search(request: &Request, entries: &dyn Fn() -> Entries) -> Option<Scheme> {
    let mut axes = Axis::all(request);
    // The cheapest to transform come first. Length 1 never wraps, so there are under 64.
    let mut wrapping = Vec::from_iter((0..axes.len()).filter(|&index| axes[index].wraps()));
    let saving =
        |axis: &Axis| (axis.full() as f64 / axis.limit() as f64).ln() / cost::axis_overhead(axis.limit());
    wrapping.sort_by(|&a, &b| saving(&axes[b]).total_cmp(&saving(&axes[a])));
    let can_grade = axes.iter().filter(|axis| axis.is_truncated()).count() > 1;
    if wrapping.is_empty() && !can_grade {
        return None;
    }

    let entries = entries();
    let (mut least, mut best) = (cost::MARGIN * padded_cost(&axes, entries), None);
    if least < 2.0 * cost::START {
        return None;
    }
    let mut bits = entries.bits();
    let piece_bits = 64 * PIECE_LIMBS as u64;
    let pieces = (bits[0] + bits[1] > WHOLE_PRODUCT_BITS)
        .then(|| bits.map(|bits| bits.div_ceil(piece_bits).max(1) as usize));
    if let Some([f_pieces, g_pieces]) = pieces {
        axes.push(Axis::new(Product::Full, f_pieces, g_pieces));
        bits = bits.map(|bits| bits.min(piece_bits));
    }
    for (count, grades) in (0..=wrapping.len()).rev().flat_map(|count| [(count, false), (count, true)]) {
        // Axes of one length are treated alike.
        let splits = (1..wrapping.len()).contains(&count)
            && axes[wrapping[count - 1]].limit() == axes[wrapping[count]].limit();
        if splits || (grades && !can_grade) || (!grades && count == 0) {
            continue;
        }
        let mut axes = axes.clone();
        wrapping[..count].iter().for_each(|&index| axes[index].role = Role::Transformed);
        axes.iter_mut()
            .filter(|axis| grades && axis.is_truncated())
            .for_each(|axis| axis.role = Role::Graded);
        // Other factors shorten a line that is rounded up, but the modulus may lack their roots.
        let has_line = axes.iter().any(|axis| axis.role != Role::Transformed && axis.room() > 1);
        let odd_parts = if has_line && count > 0 { &[1, 3, 5][..] } else { &[1] };
        for scheme in odd_parts.iter().filter_map(|&odd| Scheme::new(axes.clone(), odd)) {
            let scheme = Scheme { pieces, ..scheme };
            let cost = scheme_cost(&scheme, entries, bits);
            if cost < least {
                (least, best) = (cost, Some(scheme));
            }
        }
    }
    best
}

/// The lengths of the operands under Kronecker substitution, and that of their product.
fn padded_lengths(axes: &[Axis]) -> ([f64; 2], f64) {
    let (mut extents, mut step) = ([1.0; 2], 1.0);
    for axis in axes.iter().rev() {
        extents = [0, 1].map(|side| extents[side] + (axis.kept[side] - 1) as f64 * step);
        step *= axis.full() as f64;
    }
    (extents, step)
}

/// For each point of a product in one variable, whose transforms are `len` long.
fn line_cost(entries: Entries, len: f64) -> f64 {
    if let Entries::Residues(modulus) = entries
        && cost::has_kernel(modulus, len)
    {
        return cost::line(modulus.max(), len);
    }
    let primes = prime_count(entries.bits().iter().sum::<u64>() + len.log2() as u64 - 2);
    primes * (cost::line(1 << (PRIME_BITS - 1), len) + cost::RECOMBINE)
}

fn padded_cost(axes: &[Axis], entries: Entries) -> f64 {
    let (extents, points) = padded_lengths(axes);
    let last = axes.iter().rfind(|axis| axis.full() > 1).map_or(1, Axis::full);
    let moves = if axes.len() > 1 { points * (cost::MOVE + cost::RUN / last as f64) } else { 0.0 };
    let Entries::Integers(sizes @ [f, g]) = entries else {
        // A long operand passes through transforms a few times as long as a short one.
        return moves + points * line_cost(entries, points.min(8.0 * extents[0].min(extents[1])).max(4.0));
    };
    let [f_len, g_len] = extents.map(|extent| extent as usize);
    let dense = |f_bits, g_bits| {
        cost::DENSE * dense_product_cost(f_len, g_len, f_bits + g_bits + points.log2() as u64)
    };
    let apart = dense(f.usual_bits, g.usual_bits) + Sizes::outlier_work(sizes) * cost::OUTLIER_BIT;
    let sparse = f.nonzero as f64 * g.nonzero as f64 * term_product_cost(f.usual_bits, g.usual_bits);
    let sparse = sparse + Sizes::outlier_work(sizes) * cost::OUTLIER_BIT;
    moves + points * cost::BIG_MOVE + dense(f.bits, g.bits).min(apart).min(sparse)
}

fn scheme_cost(scheme: &Scheme, entries: Entries, bits: [u64; 2]) -> f64 {
    let (len, grades) = (scheme.len as f64, scheme.grades() as f64);
    let direct = match entries {
        Entries::Residues(modulus) if scheme.suits(modulus) => Some(modulus),
        _ => None,
    };
    let largest = direct.map_or(1 << (PRIME_BITS - 1), Modulus::max);
    let line = |len| direct.map_or(cost::line(largest, len), |_| line_cost(entries, len));
    let (core, tables) = match &scheme.core {
        Core::Truncated => (2.0 * line(2.0 * len), 0.0),
        Core::Cyclic => (line(len), 0.0),
        Core::Transform(shape) => (cost::transform(largest, shape), cost::plan(shape)),
    };
    let passes = if grades > 1.0 { 4.0 * grades } else { 0.0 } + if scheme.is_twisted() { 5.0 } else { 0.0 };
    let each_prime = cost::START + tables + len * (grades * core + (passes + 2.0) * cost::pass(largest));
    let moves = if scheme.axes.iter().all(|axis| axis.kept == [axis.room(); 2]) { 0.0 } else { cost::MOVE };
    if direct.is_some() {
        return each_prime + len * moves;
    }
    let primes = prime_count(scheme.product_bits(bits));
    let entry = match entries {
        Entries::Integers(_) => cost::big_entry(primes) * if scheme.pieces.is_some() { 2.0 } else { 1.0 },
        _ => moves,
    };
    primes * each_prime + len * (entry + primes * (cost::RECOMBINE + primes * cost::RECOMBINE_PAIR))
}

/// How many primes carry a product whose entries have so many bits.
fn prime_count(bits: u64) -> f64 {
    (bits + 2).div_ceil(PRIME_BITS) as f64
}
