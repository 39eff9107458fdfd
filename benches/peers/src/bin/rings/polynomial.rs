//! Cyclic convolution of n × n grids mod a prime: polynomial transforms beside row–column ones.
//!
//! The library's own source for the products is compiled here over the same scalar arithmetic as
//! the row–column transform, so that both can be counted, and timed on equal terms.

#[allow(dead_code, reason = "only the convolution is used here")]
#[path = "../../../../../src/fpt/nussbaumer.rs"]
mod nussbaumer;
#[path = "../../../../../src/fpt/transform.rs"]
mod transform;

use std::cell::Cell;

use cyclotome::poly::{self, Product};
use cyclotome::ring::{Grid, Modulo};
use cyclotome::{Algorithm, fpt};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{race, show, sizes};
use nussbaumer::Arithmetic;
use transform::Additive;

use crate::kernel::permute::transpose_grid;
use crate::radix2::{self, RootOfUnity};

const PRIME: u32 = 998_244_353;
const GENERATOR: u32 = 3;

/// Arithmetic mod the prime, which if `COUNT` tallies its multiplications and additions.
#[derive(Default)]
struct Field<const COUNT: bool> {
    multiplications: Cell<u64>,
    additions: Cell<u64>,
}

impl<const COUNT: bool> Field<COUNT> {
    #[inline(always)]
    fn tally(counter: &Cell<u64>, amount: u64) {
        if COUNT {
            counter.update(|count| count + amount);
        }
    }
}

impl<const COUNT: bool> Additive for Field<COUNT> {
    type Value = u32;

    #[inline(always)]
    fn add(&self, a: &u32, b: &u32) -> u32 {
        Self::tally(&self.additions, 1);
        lift((a + b).wrapping_sub(PRIME))
    }

    #[inline(always)]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        Self::tally(&self.additions, 1);
        lift(a.wrapping_sub(*b))
    }
}

impl<const COUNT: bool> Arithmetic for Field<COUNT> {
    const SCHOOLBOOK_TERMS: usize = 1;

    #[inline(always)]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        Self::tally(&self.multiplications, 1);
        times(*a, *b)
    }

    #[inline(always)]
    fn doubled(&self, a: &u32, times: u32) -> u32 {
        (0..times).fold(*a, |a, _| self.add(&a, &a))
    }
}

/// From (−p, p) to [0, p).
#[inline(always)]
fn lift(a: u32) -> u32 {
    a.wrapping_add(PRIME & (a as i32 >> 31) as u32)
}

#[inline(always)]
fn times(a: u32, b: u32) -> u32 {
    (u64::from(a) * u64::from(b) % u64::from(PRIME)) as u32
}

fn power(base: u32, exponent: u32) -> u32 {
    (0..32).rev().fold(1, |x, bit| times(times(x, x), if exponent >> bit & 1 == 1 { base } else { 1 }))
}

fn halved<A: Arithmetic<Value = u32>>(mut f: Vec<u32>, halvings: u32, field: &A) -> Vec<u32> {
    let scale = power(PRIME.div_ceil(2), halvings);
    f.iter_mut().for_each(|c| *c = field.mul(c, &scale));
    f
}

fn by_polynomial_transforms<A: Arithmetic<Value = u32>>(
    f: &[u32],
    g: &[u32],
    n: usize,
    field: &A,
) -> Vec<u32> {
    let (mut f, mut scratch) = (f.to_vec(), vec![0; nussbaumer::scratch_len(n)]);
    nussbaumer::cyclic([&mut f, &mut g.to_vec(), &mut vec![0; n * n]], n, &mut scratch, field);
    halved(f, nussbaumer::cyclic_doublings(n, n), field)
}

struct Twiddles<'a, A>(Vec<u32>, &'a A);

impl<A: Arithmetic<Value = u32>> RootOfUnity for Twiddles<'_, A> {
    type Element = u32;

    #[inline(always)]
    fn sum_and_difference(&mut self, a: &mut u32, b: &mut u32) {
        (*a, *b) = (self.1.add(a, b), self.1.sub(a, b));
    }

    #[inline(always)]
    fn twiddle(&mut self, x: &mut u32, exponent: usize) {
        *x = self.1.mul(x, &self.0[exponent]);
    }
}

/// Radix-2 transforms along the rows, then the columns; twiddles of 1 are skipped.
fn by_rows_and_columns<A: Arithmetic<Value = u32>>(f: &[u32], g: &[u32], n: usize, field: &A) -> Vec<u32> {
    let both_axes = |grid: &[u32], root: u32, pass: &dyn Fn(&mut [u32], &mut Twiddles<A>)| {
        let powers = std::iter::successors(Some(1), |&w| Some(times(w, root)));
        let mut twiddles = Twiddles(powers.take(n / 2).collect(), field);
        let (mut rows, mut columns) = (grid.to_vec(), vec![0; n * n]);
        rows.chunks_mut(n).for_each(|row| pass(row, &mut twiddles));
        transpose_grid(&mut columns, &rows, n);
        columns.chunks_mut(n).for_each(|column| pass(column, &mut twiddles));
        columns
    };
    let root = power(GENERATOR, (PRIME - 1) / n as u32);
    let [mut a, b] = [f, g].map(|grid| both_axes(grid, root, &|row, twiddles| radix2::dif(row, twiddles)));
    a.iter_mut().zip(&b).for_each(|(a, b)| *a = field.mul(a, b));
    let product = both_axes(&a, power(root, PRIME - 2), &|row, twiddles| radix2::dit(row, twiddles));
    halved(product, 2 * n.ilog2(), field)
}

pub fn tables() {
    let mut random = Random::new(2);
    let mut grid = |n: usize| Vec::from_iter((0..n * n).map(|_| random.below(PRIME.into()) as u32));
    let cases =
        Vec::from_iter(sizes(&[32, 64, 128, 256, 512, 1024]).into_iter().map(|n| (n, grid(n), grid(n))));

    println!("\n### Cyclic convolution of n × n grids: operations for each entry\n");
    println!("| n | FPT × | row–column × | saved | FPT ± | row–column ± |\n|{}", "---:|".repeat(6));
    for (n, f, g) in &cases {
        let (ours, theirs) = (Field::<true>::default(), Field::<true>::default());
        assert!(by_polynomial_transforms(f, g, *n, &ours) == by_rows_and_columns(f, g, *n, &theirs));
        let counts = [ours.multiplications, theirs.multiplications, ours.additions, theirs.additions];
        let [a, b, c, d] = counts.map(|count| count.get() as f64 / (n * n) as f64);
        println!("| {n} | {a:.1} | {b:.1} | {:.0}% | {c:.1} | {d:.1} |", 100.0 * (1.0 - a / b));
    }

    println!("\n### The same mod {PRIME}: time\n");
    println!(
        "| n | FPT | row–column | saved | `fpt::convolve_cyclic` | vector NTT |\n|{}",
        "---:|".repeat(6)
    );
    let (field, ring) = (Field::<false>::default(), Modulo::new(PRIME).unwrap());
    for (n, f, g) in cases {
        let [a, b] = [&f, &g].map(|data| Grid::new(data.clone(), &[n, n]).unwrap());
        let [mut first, mut second, mut third, mut fourth] = [const { Vec::new() }; 4];
        let vector = || poly::mul_grid_with(&a, &b, &[Product::Cyclic(n); 2], &ring, Algorithm::Ntt);
        let times = race(&mut [
            ("", &mut || first = by_polynomial_transforms(&f, &g, n, &field)),
            ("", &mut || second = by_rows_and_columns(&f, &g, n, &field)),
            ("", &mut || third = fpt::convolve_cyclic(&a, &b, &ring).unwrap().into_data()),
            ("", &mut || fourth = vector().unwrap().into_data()),
        ]);
        assert!(first == second && first == third && first == fourth, "the convolutions differ at n = {n}");
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| show(times[i]));
        println!("| {n} | {a} | {b} | {:.0}% | {c} | {d} |", 100.0 * (1.0 - times[0] / times[1]));
    }
}
