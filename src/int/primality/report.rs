//! What a test found.

use std::fmt;

use num_bigint::BigUint;

/// Whether a number is prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved prime.
    #[strum(to_string = "prime")]
    Prime,
    /// It has passed the test of Baillie–PSW.
    #[strum(to_string = "probable prime")]
    ProbablePrime,
    /// Proved composite.
    #[strum(to_string = "composite")]
    Composite,
    /// A number under 2.
    #[strum(to_string = "neither prime nor composite")]
    Neither,
    /// The test was stopped early.
    #[strum(to_string = "undecided")]
    Undecided,
}

/// How a number was tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[non_exhaustive]
pub enum Method {
    /// A search for small factors, and for those that the form of the number gives away.
    #[strum(to_string = "trial division")]
    TrialDivision,
    /// p − 2 steps of x → x² − 2 from 4, which end in 0 just if 2^p − 1 is prime.
    #[strum(to_string = "Lucas-Lehmer")]
    LucasLehmer,
    /// 3^((N − 1)/2), which is −1 just if a Fermat number N is prime.
    #[strum(to_string = "Pepin")]
    Pepin,
    /// The same power of the least odd prime that is no square mod N.
    #[strum(to_string = "Proth")]
    Proth,
    /// The same power of 2. If that passes, the term (N + 1)/2 of a Lucas sequence.
    #[strum(to_string = "Baillie-PSW")]
    BailliePsw,
}

/// The outcome of a [`Test`](super::Test). It prints as the command does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// The test that gave it.
    pub method: Method,
    /// A proper factor, if one was found.
    pub factor: Option<BigUint>,
    /// The lowest 64 bits of the test's last value, by which other programs compare their runs.
    pub residue: Option<u64>,
    /// The steps done, with those before a checkpoint.
    pub iterations: u64,
    /// How often a stretch failed its check, and was done again. On sound hardware it is 0.
    pub repeats: u64,
}

impl Report {
    pub(super) fn by_trial(verdict: Verdict, factor: Option<BigUint>) -> Self {
        Self { verdict, method: Method::TrialDivision, factor, residue: None, iterations: 0, repeats: 0 }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.verdict)?;
        if self.verdict != Verdict::Neither {
            write!(f, "\ntest: {}", self.method)?;
        }
        if let Some(factor) = &self.factor {
            write!(f, "\nfactor: {}", crate::int::to_string(factor, 10).map_err(|_| fmt::Error)?)?;
        }
        self.residue
            .map_or(Ok(()), |residue| write!(f, "\niterations: {}\nresidue: {residue:016X}", self.iterations))
    }
}
