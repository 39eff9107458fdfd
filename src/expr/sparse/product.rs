//! The choice of method for a product, and of order for many factors.

use super::frame::{Frame, Outline};
use super::monomial::Monomial;
use super::space::{Space, Terms};
use super::tuning::{TERM_COST, grid_bytes, grid_cost, pair_cost};
use crate::error::Result;

/// A running product of fewer terms says little about the whole.
const TELLING_TERMS: usize = 1 << 13;

impl<M: Monomial> Space<'_, M> {
    /// The time and the memory for a product on the grid of `result`.
    pub(super) fn grid_price(&self, result: &Outline) -> (f64, f64) {
        let shape = Frame::new(result, self).shape(result);
        let cells: f64 = shape.iter().map(|&len| len as f64).product();
        // Truncated axes are padded, or else graded by one more variable.
        let axes = shape.len() as f64;
        let padded = cells * if self.is_truncated() { axes.exp2().min(4.0 * axes) } else { 1.0 };
        let bits = self
            .modulus
            .map_or(result.bits, |ring| result.bits.min(2.0 * ring.modulus().bits() as f64 + 20.0));
        (grid_cost(padded, bits), grid_bytes(padded, bits) + 2.0 * self.bytes(cells, result.bits))
    }

    /// The time for the product of every pair, where the result has `terms` terms.
    pub(super) fn pairs_cost(&self, pairs: f64, bits: [f64; 2], terms: f64) -> f64 {
        pairs * pair_cost(self.bits(bits[0]), self.bits(bits[1])) + terms.min(pairs) * TERM_COST
    }

    /// f·g; the same reference twice is squared.
    pub(super) fn mul(&self, f: &Terms<M>, g: &Terms<M>) -> Result<Terms<M>> {
        match (&f[..], &g[..]) {
            ([], _) | (_, []) => return Ok(Vec::new()),
            ([(monomial, c)], other) | (other, [(monomial, c)]) => {
                return self.scaled(other.to_vec(), monomial, c);
            }
            _ => {}
        }
        let left = Outline::of(f, self);
        let right = if std::ptr::eq(f, g) { left.clone() } else { Outline::of(g, self) };
        let result = left.clone().times(&right);
        if result.vanishes(self) {
            return Ok(Vec::new());
        }
        let (cost, bytes) = self.grid_price(&result);
        let cells = Frame::new(&result, self).volume(&result);
        let pairs_cost =
            self.pairs_cost(f.len() as f64 * g.len() as f64, [left.bits, right.bits], cells / 2.0);
        // Pairs need less room, and are worth some more time where the grid does not fit.
        let cost = cost * if self.context.fits(bytes) { 1.0 } else { 16.0 };
        if let Some((cells_cost, marks_first)) = self.cells_price(f, g, cells)
            && cells_cost <= cost.min(pairs_cost)
        {
            return self.product_by_cells((f, &left), (g, &right), &result, marks_first);
        }
        if pairs_cost <= cost {
            return self.product_of_pairs(f, g);
        }
        self.allow("this product", cells * size_of::<u64>() as f64)?;
        self.grid_product((f, &left), (g, &right), &result)
    }

    /// The product of any number of polynomials.
    ///
    /// While the running product is sparse, it is quickest to multiply it by one short factor after another.
    /// Once that has cost as much as a product tree on grids would, the tree takes over.
    pub fn product(&self, mut factors: Vec<Terms<M>>) -> Result<Terms<M>> {
        factors.sort_by_key(Vec::len);
        let mut long = factors.split_off(factors.partition_point(|factor| factor.len() < 2));
        let single = self.balanced_product(factors)?;
        let Some((monomial, c)) = single.first() else { return Ok(single) };
        if long.len() > 2 {
            self.multiply_in_turn(&mut long)?;
        }
        self.scaled(self.balanced_product(long)?, monomial, c)
    }

    /// Replaces the first factors, or all, by their product.
    fn multiply_in_turn(&self, factors: &mut Vec<Terms<M>>) -> Result<()> {
        let outlines = factors.iter().map(|factor| Outline::of(factor, self));
        let whole = outlines.reduce(|product, factor| product.times(&factor)).expect("several factors");
        let cells = Frame::new(&whole, self).volume(&whole);
        let (tree_cost, tree_bytes) = self.grid_price(&whole);
        let mut budget = if self.context.fits(tree_bytes) { tree_cost } else { f64::INFINITY };
        let mut product = std::mem::take(&mut factors[0]);
        let mut done = 1;
        let count = factors.len();
        while done < count {
            let terms = product.len() as f64;
            let bits = product.get(product.len() / 2).map_or(0, |(_, c)| c.bits()) as f64;
            let cost = self.pairs_cost(terms * factors[done].len() as f64, [bits, 0.0], terms);
            // No later step is likely to cost less.
            if cost * (count - done) as f64 > budget {
                break;
            }
            if product.len() > TELLING_TERMS {
                let growth = count as f64 / done as f64;
                self.foresee("this product", self.bytes(cells.min(terms * growth), bits * growth))?;
            }
            self.context.step(done as u64, count as u64)?;
            (product, done, budget) = (self.mul(&product, &factors[done])?, done + 1, budget - cost);
        }
        factors.splice(..done, [product]);
        Ok(())
    }

    fn balanced_product(&self, mut factors: Vec<Terms<M>>) -> Result<Terms<M>> {
        while factors.len() > 1 {
            let mut level = factors.into_iter();
            factors = Vec::with_capacity(level.len().div_ceil(2));
            while let Some(f) = level.next() {
                factors.push(match level.next() {
                    Some(g) => self.mul(&f, &g)?,
                    None => f,
                });
            }
        }
        Ok(factors.pop().unwrap_or_else(|| self.one()))
    }
}
