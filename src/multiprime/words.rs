//! Products of polynomials mod a word: directly where the modulus has the roots, and else over Z.

use std::borrow::Cow;

use bytemuck::cast_slice_mut;

use super::primes::{self, PRIMES};
use super::reduce::Reduce;
use super::schedule::{Lanes, Schedule};
use super::transforms::{SecondFactor, Source, Spectrum, Transforms};
use crate::arch::{Cpu, Token};
use crate::error::{Result, collect};
use crate::kernel::field::Field;
use crate::kernel::{Arithmetic, TreeSize, cache, with_field};
use crate::modular::{Modulus, Word, for_word, is_prime};

/// Reduced coefficients, with upper bounds on their largest and on their sum.
pub(crate) struct Terms<'a, W: Word> {
    words: Cow<'a, [W]>,
    largest: u64,
    sum: f64,
}

impl<'a, W: Word> Terms<'a, W> {
    pub(crate) fn reduced(words: &'a [W], modulus: Modulus) -> Result<Self> {
        Self::new(Cpu::current(), words, modulus)
    }

    pub(crate) fn words(&self) -> &[W] {
        &self.words
    }

    pub(crate) fn largest(&self) -> u64 {
        self.largest
    }

    fn new(cpu: Cpu, words: &'a [W], modulus: Modulus) -> Result<Self> {
        // The bits that a sum of 2^32 residues cannot keep are rounded up.
        let dropped = (64 - modulus.max().leading_zeros()).saturating_sub(31);
        let (mut largest, mut sum) = (0, 0.0);
        for part in words.chunks(u32::MAX as usize) {
            let (part_largest, part_sum) = cpu.vectorize(
                #[inline(always)]
                || {
                    let step = |(largest, sum): (W, u64), &c: &W| {
                        (largest.max(c), sum.wrapping_add(c.into() >> dropped))
                    };
                    part.iter().fold((W::default(), 0), step)
                },
            );
            largest = largest.max(part_largest.into());
            sum += (part_sum as f64 + part.len() as f64) * primes::power_of_two(dropped.into());
        }
        if largest <= modulus.max() {
            return Ok(Self { words: Cow::Borrowed(words), largest, sum });
        }
        let reduced = collect(words.len(), words.iter().map(|&c| W::truncate(modulus.reduce(c.into()))))?;
        let Terms { largest, sum, .. } = Terms::new(cpu, &reduced, modulus)?;
        Ok(Self { words: Cow::Owned(reduced), largest, sum })
    }
}

impl<F: Field, W: Word> Source<F> for Terms<'_, W> {
    fn coefficients(&self) -> u64 {
        self.words.len() as u64
    }

    fn read(&self, field: &F, start: usize, out: &mut [F::Block]) {
        let words = &self.words[start * F::LANES..];
        let (out, last) = out.split_at_mut(out.len().min(words.len() / F::LANES));
        read_words(field, out, words, self.largest);
        if !last.is_empty() {
            let (mut padded, rest) = ([W::default(); 16], &words[out.len() * F::LANES..]);
            padded[..rest.len()].copy_from_slice(rest);
            read_words(field, last, &padded, self.largest);
        }
    }
}

fn read_words<F: Field, W: Word>(field: &F, out: &mut [F::Block], words: &[W], largest: u64) {
    // Only the CRT primes meet words that exceed them, and half a word lies in [0, p) there.
    let high_weight = (largest >= field.modulus()).then(|| field.twiddle(1 << 32));
    field.token().vectorize(
        #[inline(always)]
        || {
            let f = &{ *field };
            for (out, words) in out.iter_mut().zip(words.chunks_exact(F::LANES)) {
                let vector = match high_weight {
                    None => f.shift(
                        f.import(f.gather(
                            #[inline(always)]
                            |lane| words[lane].into(),
                        )),
                        F::HEADROOM - 1,
                    ),
                    Some(high_weight) => {
                        let low = f.import(f.gather(
                            #[inline(always)]
                            |lane| words[lane].into() & 0xffff_ffff,
                        ));
                        let high = f.import(f.gather(
                            #[inline(always)]
                            |lane| words[lane].into() >> 32,
                        ));
                        f.add(low, f.mul(high, f.broadcast(high_weight), F::HEADROOM - 1))
                    }
                };
                f.store(out, vector);
            }
        },
    );
}

/// The primes of a product, and their arithmetic.
#[derive(Clone, Copy, Debug)]
struct Route {
    arithmetic: Arithmetic,
    modulus: Modulus,
    /// The modulus, if it is the one prime.
    direct: Option<[u64; 1]>,
    count: usize,
}

impl Route {
    /// Goes directly if the modulus has the roots for the tree that `plan` gives, and else through
    /// enough primes for coefficients up to `bound`.
    fn choose<T>(
        cpu: Cpu,
        modulus: Modulus,
        bound: f64,
        plan: impl Fn(Lanes, usize) -> Result<Option<(TreeSize, T)>>,
    ) -> Result<(Self, TreeSize, T)> {
        let m = modulus.max().wrapping_add(1);
        if m > 2
            && modulus.max().is_multiple_of(TreeSize::SMALLEST as u64)
            && let Some(arithmetic) = Arithmetic::for_prime(cpu, m)
            && let Some((tree, extra)) = plan(Lanes(arithmetic.lanes()), 1)?
            && modulus.max().is_multiple_of(tree.size as u64)
            && (cache::knows(m) || is_prime(m))
        {
            return Ok((Self { arithmetic, modulus, direct: Some([m]), count: 1 }, tree, extra));
        }
        let arithmetic = Arithmetic::for_prime(cpu, PRIMES[0]).expect("every back end holds the CRT primes");
        let count = primes::needed(bound).expect("the primes carry any product of words");
        let (tree, extra) =
            plan(Lanes(arithmetic.lanes()), count)?.expect("their vectors are narrow enough for any plan");
        Ok((Self { arithmetic, modulus, direct: None, count }, tree, extra))
    }

    fn primes(&self) -> &[u64] {
        self.direct.as_ref().map_or(&PRIMES[..self.count], |prime| prime)
    }
}

/// Writes the first `out.len()` coefficients of f·g mod m. Inputs are non-empty and may be
/// unreduced; the same slice twice is squared; uneven lengths are cut into blocks.
pub(crate) fn mul_mod<W: Word>(out: &mut [W], f: &[W], g: &[W], modulus: Modulus) -> Result<()> {
    mul_mod_unless(out, f, g, modulus, &|_, _, _| Ok(false))
}

/// Another way to a product, which is offered the longer and the shorter factor and the number of CRT primes
/// that it must beat. It says whether it has written the result.
pub(crate) type Rival<'a, W> = &'a dyn Fn(&mut [W], [&Terms<W>; 2], usize) -> Result<bool>;

/// [`mul_mod`], unless the modulus needs CRT and `rival` does the work.
pub(crate) fn mul_mod_unless<W: Word>(
    out: &mut [W],
    f: &[W],
    g: &[W],
    modulus: Modulus,
    rival: Rival<W>,
) -> Result<()> {
    (Compiled::get().mul_mod)(Cpu::current(), out, f, g, modulus, rival)
}

pub(super) fn mul_mod_on<W: Word>(
    cpu: Cpu,
    out: &mut [W],
    f: &[W],
    g: &[W],
    modulus: Modulus,
    rival: Rival<W>,
) -> Result<()> {
    let (square, wanted) = (std::ptr::eq(f, g), out.len().max(1));
    let (long, short) = if f.len() < g.len() { (g, f) } else { (f, g) };
    let long = Terms::new(cpu, &long[..long.len().min(wanted)], modulus)?;
    let second =
        if square { None } else { Some(Terms::new(cpu, &short[..short.len().min(wanted)], modulus)?) };
    let short = second.as_ref().unwrap_or(&long);

    // A coefficient takes each term of one factor at most once, times some term of the other.
    let bound = (long.sum * short.largest as f64).min(short.sum * long.largest as f64);
    let lengths = [long.words.len() as u64, short.words.len() as u64];
    let (route, tree, overlap) = Route::choose(cpu, modulus, bound, |lanes, primes| {
        Schedule::new(lanes, primes, lengths, wanted as u64, square)
            .map(|schedule| Some((schedule.tree, schedule.overlap)))
    })?;
    if route.direct.is_none() && rival(out, [&long, short], route.count)? {
        return Ok(());
    }
    with_field!(route.arithmetic, |F, token| {
        let second = second.as_ref().map(|terms| terms as &dyn Source<F>);
        Transforms::new(token, route.primes(), tree)?.product(
            overlap,
            (&long, second),
            &Reduce::<F, W>::new(cpu, token, modulus, route.direct.is_some()),
            cast_slice_mut(out),
        )
    })
}

/// Sums of products of polynomials mod m, from reusable transforms.
#[derive(Clone)]
pub(crate) struct WordPlan {
    cpu: Cpu,
    route: Route,
    tree: TreeSize,
    len: usize,
    summands: usize,
}

impl WordPlan {
    /// For sums of up to `summands` products mod x^len − 1; `len` is a power of two, at least 64.
    pub(crate) fn cyclic(modulus: Modulus, len: usize, summands: usize) -> Result<Self> {
        assert!(len.is_power_of_two() && len >= 64);
        Self::on(Cpu::current(), modulus, len, None, summands)
    }

    /// For sums of up to `summands` products of at most `f_len` by `g_len` terms, which never wrap.
    pub(crate) fn linear(modulus: Modulus, f_len: usize, g_len: usize, summands: usize) -> Result<Self> {
        Self::on(Cpu::current(), modulus, f_len.saturating_add(g_len) - 1, Some(f_len.min(g_len)), summands)
    }

    /// `shorter` is the length of the shorter factor, or `None` for cyclic products.
    pub(super) fn on(
        cpu: Cpu,
        modulus: Modulus,
        len: usize,
        shorter: Option<usize>,
        summands: usize,
    ) -> Result<Self> {
        let largest = modulus.max() as f64;
        let bound = shorter.unwrap_or(len) as f64 * summands as f64 * largest * largest;
        let (route, tree, ()) = Route::choose(cpu, modulus, bound, |lanes, _| {
            let tree = lanes.tree(len as u64)?;
            Ok((shorter.is_some() || tree.size * lanes.0 == len).then_some((tree, ())))
        })?;
        Ok(Self { cpu, route, tree, len, summands })
    }

    /// How many primes it takes, unless the modulus is its own.
    pub(crate) fn crt_primes(&self) -> Option<usize> {
        self.route.direct.is_none().then_some(self.route.count)
    }

    /// `f` has no more terms than a whole result, and may be unreduced.
    pub(crate) fn transform<W: Word>(&self, f: &[W]) -> Result<Spectrum> {
        (Compiled::get().transform)(self, f)
    }

    /// Writes the coefficients of f·g from index `start` on.
    pub(crate) fn mul<W: Word>(&self, out: &mut [W], start: usize, f: &[W], g: &Spectrum) -> Result<()> {
        (Compiled::get().write)(self, out, start, Sum::One(f, g))
    }

    /// Writes the coefficients of Σ f·g, over one or more pairs, from index `start` on.
    pub(crate) fn dot<W: Word>(
        &self,
        out: &mut [W],
        start: usize,
        pairs: &[(&Spectrum, &Spectrum)],
    ) -> Result<()> {
        assert!((1..=self.summands).contains(&pairs.len()));
        (Compiled::get().write)(self, out, start, Sum::Many(pairs))
    }

    fn terms<'a, W: Word>(&self, f: &'a [W]) -> Result<Terms<'a, W>> {
        assert!(f.len() <= self.len);
        Terms::new(self.cpu, f, self.route.modulus)
    }

    fn spectrum<W: Word>(&self, f: &[W]) -> Result<Spectrum> {
        let f = self.terms(f)?;
        with_field!(self.route.arithmetic, |F, token| Transforms::<F>::new(
            token,
            self.route.primes(),
            self.tree
        )?
        .transform(&f))
    }

    fn write<W: Word>(&self, out: &mut [W], start: usize, sum: Sum<W>) -> Result<()> {
        assert!(start + out.len() <= self.len);
        with_field!(self.route.arithmetic, |F, token| {
            let transforms = Transforms::<F>::new(token, self.route.primes(), self.tree)?;
            let residues = match sum {
                Sum::One(f, g) => transforms.multiply(&self.terms(f)?, SecondFactor::Spectrum(g))?,
                Sum::Many(pairs) => transforms.dot(pairs)?,
            };
            let sink = Reduce::<F, W>::new(self.cpu, token, self.route.modulus, self.route.direct.is_some());
            transforms.write_from(residues, start, &sink, cast_slice_mut(out));
        });
        Ok(())
    }
}

enum Sum<'a, W> {
    One(&'a [W], &'a Spectrum),
    Many(&'a [(&'a Spectrum, &'a Spectrum)]),
}

/// The generic functions of this module, for one word type; see [`for_word`].
#[allow(clippy::type_complexity, reason = "each field is the signature of the function that it names")]
struct Compiled<W: Word> {
    mul_mod: fn(Cpu, &mut [W], &[W], &[W], Modulus, Rival<W>) -> Result<()>,
    transform: fn(&WordPlan, &[W]) -> Result<Spectrum>,
    write: fn(&WordPlan, &mut [W], usize, Sum<W>) -> Result<()>,
}

impl<W: Word> Compiled<W> {
    const ALL: Self = Self { mul_mod: mul_mod_on, transform: WordPlan::spectrum, write: WordPlan::write };

    fn get() -> &'static Self {
        static NARROW: Compiled<u32> = Compiled::ALL;
        static WIDE: Compiled<u64> = Compiled::ALL;
        for_word(&NARROW, &WIDE)
    }
}
