//! The commands, one to a file.

mod calc;
mod check;
mod check_dft;
mod completions;
mod convolve;
mod count;
mod dft;
mod expand;
mod guess;
mod info;
mod is_prime;
mod modes;
mod mul;
mod series;
mod transform;
mod verdict;

use crate::failure::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Multiply two integers
    #[command(after_help = mul::EXAMPLES)]
    Mul(mul::Args),
    /// Evaluate an expression exactly
    #[command(after_help = calc::EXAMPLES)]
    Calc(calc::Args),
    /// Test whether a number is prime
    #[command(after_help = is_prime::EXAMPLES)]
    IsPrime(is_prime::Args),
    /// Multiply two polynomials, or convolve two lists or grids
    #[command(after_help = convolve::EXAMPLES)]
    Convolve(convolve::Args),
    /// Apply a number-theoretic, Fermat or polynomial transform
    #[command(after_help = transform::EXAMPLES)]
    Transform(transform::Args),
    /// Expand a polynomial in several variables
    #[command(after_help = expand::EXAMPLES)]
    Expand(expand::Args),
    /// Find the coefficients of a generating function
    #[command(after_help = series::EXAMPLES)]
    Series(series::Args),
    /// Conjecture a formula for the terms of a sequence
    #[command(after_help = guess::EXAMPLES)]
    Guess(guess::Args),
    /// List a named combinatorial sequence
    #[command(after_help = count::EXAMPLES)]
    Count(count::Args),
    /// Check a floating-point convolution against the exact one
    #[command(after_help = check::EXAMPLES)]
    Check(check::Args),
    /// Compute a discrete Fourier transform with a proved error
    #[command(after_help = dft::EXAMPLES)]
    Dft(dft::Args),
    /// Check a floating-point Fourier transform against the true one
    #[command(after_help = check_dft::EXAMPLES)]
    CheckDft(check_dft::Args),
    /// Show the back end, threads and limits
    #[command(after_help = info::EXAMPLES)]
    Info(info::Args),
    /// Print a completion script for a shell
    #[command(after_help = completions::EXAMPLES)]
    Completions(completions::Args),
}

impl Command {
    /// A product past memory fits its blocks to the limit, and must not be stopped at a checkpoint for that.
    pub fn plans_its_memory(&self) -> bool {
        matches!(self, Self::Mul(args) if args.is_past_memory())
    }

    pub fn run(self) -> Result {
        match self {
            Self::Mul(args) => mul::run(args),
            Self::Calc(args) => calc::run(args),
            Self::IsPrime(args) => is_prime::run(args),
            Self::Convolve(args) => convolve::run(args),
            Self::Transform(args) => transform::run(args),
            Self::Expand(args) => expand::run(args),
            Self::Series(args) => series::run(args),
            Self::Guess(args) => guess::run(args),
            Self::Count(args) => count::run(args),
            Self::Check(args) => check::run(args),
            Self::Dft(args) => dft::run(args),
            Self::CheckDft(args) => check_dft::run(args),
            Self::Info(args) => info::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
