//! The sign of Jacobi's symbol, followed through the quotients of Euclid's algorithm (Schönhage; Möller, 2019).
//!
//! One of the pair is the denominator, which is odd. A step takes q times one number from the other.
//!
//! - If it reduces the numerator, the symbol stays.
//! - If it reduces the denominator by an odd number, reciprocity first swaps their roles.
//! - If by a multiple e of 4, the symbol stays, since (e/·) has period e on odd numbers.
//! - If by e = 2·o for an odd o, then (e/d) = (2/d)·(d/o)·(−1)^((o − 1)(d − 1)/4). From d to d − e, the first
//!   factor changes by (−1)^((d − o)/2) and the last by (−1)^((o − 1)/2): the sign turns just if d ≡ 3 mod 4.

/// From the lowest bit: each number mod 4, the index of the denominator, and whether the sign is −.
#[derive(Clone, Copy)]
pub(super) struct Symbol(u8);

const DENOMINATOR: u8 = 4;
const SIGN: u8 = 5;

/// The next state for each state, index and quotient mod 4. Branches would be mispredicted at every other step.
static STEPS: [[[u8; 4]; 2]; 64] = {
    let mut steps = [[[0; 4]; 2]; 64];
    let mut entry = 0;
    while entry < 512 {
        steps[entry / 8][entry / 4 % 2][entry % 4] =
            next((entry / 8) as u8, entry as u8 / 4 % 2, entry as u8 % 4);
        entry += 1;
    }
    steps
};

const fn next(mut state: u8, index: u8, quotient: u8) -> u8 {
    let own = state >> (2 * index) & 3;
    let other = state >> (2 - 2 * index) & 3;
    if state >> DENOMINATOR & 1 == index {
        if other % 2 == 1 {
            state ^= 1 << DENOMINATOR | (own & other) >> 1 << SIGN;
        } else if other == 2 {
            // The denominator is 1 and 3 mod 4 in turn.
            state ^= (quotient >> 1 ^ quotient & own >> 1) << SIGN;
        }
    }
    state ^ (own ^ own.wrapping_sub(quotient * other) & 3) << (2 * index)
}

impl Symbol {
    /// For a pair with these lowest limbs, whose second is the denominator.
    pub(super) fn new([numerator, denominator]: [u64; 2]) -> Self {
        Self(numerator as u8 & 3 | (denominator as u8 & 3) << 2 | 1 << DENOMINATOR)
    }

    /// Follows a step that took `quotient` times the other number from the one at `index`.
    #[inline]
    pub(super) fn step(&mut self, index: usize, quotient: u64) {
        self.0 = STEPS[usize::from(self.0) % 64][index][quotient as usize % 4];
    }

    /// The index of the current denominator.
    pub(super) fn denominator(self) -> usize {
        usize::from(self.0 >> DENOMINATOR & 1)
    }

    /// The first pair's symbol over that of the current one.
    pub(super) fn sign(self) -> i8 {
        1 - 2 * (self.0 >> SIGN) as i8
    }
}
