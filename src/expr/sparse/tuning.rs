//! The costs of work on sparse polynomials, in nanoseconds. `benches/peers/run sparse` set them.

/// An interval of a sparse product has at least this many pairs, and this many for each term of the shorter operand.
pub(super) const INTERVAL_PAIRS: usize = 1 << 14;
pub(super) const INTERVAL_ROWS: usize = 48;

/// The cells in a block of a grid, if each has a sum, and if they are marked first.
pub(super) const BLOCK_CELLS: [usize; 2] = [1 << 14, 1 << 19];

/// A product by pairs on a grid of so many cells.
pub(super) fn cells_cost([f_len, g_len]: [usize; 2], cells: f64, marks_first: bool) -> f64 {
    let pairs = f_len as f64 * g_len as f64;
    let [pair, cell] = if marks_first { [3.0, 0.03] } else { [0.7, 0.6] };
    let blocks = (cells / BLOCK_CELLS[usize::from(marks_first)] as f64).ceil();
    let search = 15.0 * f_len.min(g_len) as f64 + 300.0;
    500.0 + pairs * pair + cells * cell + blocks * search + pairs.min(cells / 2.0) * TERM_COST / 2.0
}

/// Making one term of a result, and sorting it into its place.
pub(super) const TERM_COST: f64 = 70.0;

/// A product of numbers of so many bits, added to a sum.
pub(super) fn coefficient_cost(a_bits: f64, b_bits: f64) -> f64 {
    let a = a_bits / 64.0 + 1.0;
    let b = b_bits / 64.0 + 1.0;
    30.0 + a.max(b) * (1.0 + (0.7 * a.min(b)).min(60.0))
}

/// One pair of terms in a sparse product.
pub(super) fn pair_cost(a_bits: f64, b_bits: f64) -> f64 {
    7.0 + if a_bits.max(b_bits) < 64.0 { 0.0 } else { coefficient_cost(a_bits, b_bits) }
}

/// The recurrence for a power of `terms` terms of `bits` bits, where the next power would have `next_terms`.
pub(super) fn recurrence_cost(base_terms: f64, terms: f64, next_terms: f64, bits: f64) -> f64 {
    let limbs = bits / 64.0 + 1.0;
    terms * (40.0 + 3.0 * limbs + base_terms * (6.0 + 0.4 * limbs)) + next_terms * base_terms * 1.5
}

/// A product on a grid of so many cells, whose sums have `bits` bits.
pub(super) fn grid_cost(cells: f64, bits: f64) -> f64 {
    3000.0 + cells * (25.0 + 0.7 * bits)
}

/// The work space of that product. It only steers the choice of method, and refuses nothing.
pub(super) fn grid_bytes(cells: f64, bits: f64) -> f64 {
    1.5 * cells * bits
}

/// Good's method for a power of `terms` terms, on a grid of so many cells.
pub(super) fn values_cost(cells: f64, bits: f64, terms: usize, exponent: u64) -> f64 {
    let primes = (bits / 49.0).floor() + 1.0;
    let value = 8.0 * terms as f64 + 5.0 * (exponent as f64).log2();
    primes * (50_000.0 + cells.log2().ceil().exp2() * value + cells * 100.0)
}

/// The share of the best known method's cost that may go into learning how fast the terms multiply.
pub(super) const PROBE_SHARE: f64 = 0.03;

/// The most that is ever spent on that.
pub(super) const PROBE_COST: f64 = 1e8;
