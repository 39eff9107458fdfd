//! Products by whichever transform is quicker: the complex FFT, or the NTT over several primes.
//!
//! The FFT needs half the operations for each bit, but over twice the memory, so it wins while its arrays
//! stay in the caches. Both are exact, and the choice changes only the time.

mod naturals;
pub(crate) mod tuning;
mod words;

pub(crate) use naturals::{LimbPlan, mul_limbs, weighted_ring};
pub(crate) use words::{WordPlan, mul_mod, mul_signed};

use crate::{fft, multiprime};

/// An operand in the transform domain. Only the plan that made it may use it.
pub(crate) enum Spectrum {
    Float(fft::Spectrum),
    Ntt(multiprime::Spectrum),
}

impl Spectrum {
    fn float(&self) -> &fft::Spectrum {
        let Self::Float(spectrum) = self else { unreachable!("a spectrum serves the plan that made it") };
        spectrum
    }

    fn ntt(&self) -> &multiprime::Spectrum {
        let Self::Ntt(spectrum) = self else { unreachable!("a spectrum serves the plan that made it") };
        spectrum
    }
}

/// The factors of a sum of products.
type Pairs<'a> = &'a [(&'a Spectrum, &'a Spectrum)];

fn float_pairs(pairs: Pairs<'_>) -> Vec<[&fft::Spectrum; 2]> {
    pairs.iter().map(|(a, b)| [a.float(), b.float()]).collect()
}

fn ntt_pairs(pairs: Pairs<'_>) -> Vec<(&multiprime::Spectrum, &multiprime::Spectrum)> {
    pairs.iter().map(|(a, b)| (a.ntt(), b.ntt())).collect()
}
