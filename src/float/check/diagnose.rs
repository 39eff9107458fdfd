//! Finds why a convolution is wrong, by testing each known fault against every finite entry.

use super::integer_faults;
use super::problem::Problem;
use crate::error::Result;
use crate::float::Complex;
use crate::float::plan::Plan;
use crate::float::reshape::{coordinates, cyclic, reshaped};
use crate::float::samples::View;
use crate::float::verdict::{Blur, Cause, Comparison, Evidence, Norm};
use crate::poly::batching::Batching;
use crate::poly::convolution::Arrangement;
use crate::poly::{Mode, Product, strides};
use crate::ring::{Grid, volume};

type Entries = Vec<Complex<f64>>;

/// How many places are tried as the origin of a shifted entry.
const SHIFTS_TRIED: usize = 16;

/// The causes of a failure: at least one.
pub(super) fn causes(
    problem: &Problem,
    comparison: &Comparison,
    underflow: Option<f64>,
) -> Result<Vec<Cause>> {
    let mut evidence = Evidence::new(comparison)?;
    evidence.blur = blur(problem);
    let mut further = None;
    let mut causes = evidence.causes(|| {
        let suspects = Suspects::new(problem, &evidence);
        if let Some(cause) = integer_faults::overflow(&evidence).or_else(|| suspects.factor()) {
            return Ok(Some(cause));
        }
        let mut misplacements = suspects.misplacements()?.into_iter();
        let first = misplacements.next();
        further = misplacements.next();
        let is_underflow = underflow.is_some_and(|error| evidence.max_error <= error);
        Ok(first
            .or(is_underflow.then_some(Cause::Underflow { precision: problem.precision }))
            .or_else(|| integer_faults::truncation(&evidence))
            // In the other modes the length of the FFT is not known.
            .or_else(|| {
                evidence
                    .direct_sum(problem.transform.iter().copied().filter(|_| problem.mode == Mode::Cyclic))
            }))
    })?;
    causes.extend(further);
    Ok(causes)
}

/// The rounding of each operand, if it was printed, is weighted by the entries of the other.
fn blur(problem: &Problem) -> Blur {
    let gain = |other: &View, shape: &[usize]| {
        let members = other.len() / shape.iter().product::<usize>();
        Norm::of(other.parts().map(|part| part.to_f64())).value() / (members as f64).sqrt()
    };
    let Problem { a, b, shapes, .. } = problem;
    Blur::of(a, || gain(b, &shapes[1])).plus(Blur::of(b, || gain(a, &shapes[0])))
}

/// The cause of a full convolution's being too short, if one is known.
pub(super) fn too_short(problem: &Problem, comparison: &Comparison) -> Result<Option<Cause>> {
    let mut evidence = Evidence::new(comparison)?;
    // The missing entries are the wrong ones, and by their whole size.
    evidence.wrong.clear();
    evidence.max_error = evidence.exact.iter().fold(evidence.max_error, |most, z| most.max(z.l1_norm()));
    let (suspects, shape) = (Suspects::new(problem, &evidence), problem.shape());
    let full = suspects.full(problem.correlate)?;
    if suspects.wraps_at(&full, shape, &vec![0; shape.len()])? {
        return Ok(Some(Cause::Padding { used: shape.to_vec(), needed: suspects.full_shape }));
    }
    suspects.irfft_length(&full)
}

/// Shapes and indices here have the axes of the batch too, along which nothing moves.
struct Suspects<'a> {
    problem: &'a Problem<'a>,
    evidence: &'a Evidence<'a>,
    batching: &'a Batching,
    full_shape: Vec<usize>,
}

impl<'a> Suspects<'a> {
    fn new(problem: &'a Problem, evidence: &'a Evidence) -> Self {
        Self { problem, evidence, batching: &problem.arrangement.result, full_shape: problem.full_shape() }
    }

    fn factor(&self) -> Option<Cause> {
        let fitted = self.evidence.fitted_factor();
        let size = fitted.max(fitted.recip());
        let whole =
            [size, size * size].map(|n| Some(n.round()).filter(|n| fitted > 0.0 && (2.0..1e15).contains(n)));
        let sizes = whole[0].into_iter().chain(whole[1].map(f64::sqrt));
        let mut factors = sizes.map(|size| if fitted > 1.0 { size } else { size.recip() });
        factors
            .find(|&factor| self.evidence.matches(factor, |i| factor * self.evidence.exact[i]))
            .map(|factor| Cause::Factor { factor })
    }

    /// The faults that give other entries of this convolution or of its mirror image: two at most.
    fn misplacements(&self) -> Result<Vec<Cause>> {
        let Problem { mode, correlate, .. } = *self.problem;
        let other_mode = match mode {
            Mode::Same => Some(Mode::SameMatlab),
            Mode::SameMatlab => Some(Mode::Same),
            _ => None,
        };
        let modes = || [mode].into_iter().chain(other_mode);
        let mode_of = |full: &Entries, correlate| -> Result<Option<Mode>> {
            for mode in modes() {
                let kept = self.kept(full, mode, correlate)?;
                if self.evidence.matches(1.0, |i| kept[i]) {
                    return Ok(Some(mode));
                }
            }
            Ok(None)
        };

        let full = self.full(correlate)?;
        if let Some(mode) = mode_of(&full, correlate)?.filter(|&found| found != mode) {
            return Ok(vec![Cause::Centring { mode }]);
        }
        if let Some(cause) = self.padding(&full)? {
            return Ok(vec![cause]);
        }
        let mirrored = self.full(!correlate)?;
        let mirror = |mode| {
            if correlate { Cause::Convolution { mode } } else { Cause::Correlation { mode, swapped: false } }
        };
        if let Some(mode) = mode_of(&mirrored, !correlate)? {
            return Ok(vec![mirror(mode)]);
        }
        if let Some(cause) =
            self.shift(&full, correlate)?.map_or_else(|| self.irfft_length(&full), |c| Ok(Some(c)))?
        {
            return Ok(vec![cause]);
        }
        if let Some(mode) = mode_of(&self.swapped(if correlate { &full } else { &mirrored }), true)? {
            return Ok(vec![Cause::Correlation { mode, swapped: true }]);
        }
        // A correlation by conjugate spectra puts lag zero first.
        Ok(self.shift(&mirrored, !correlate)?.map_or(Vec::new(), |shift| vec![mirror(mode), shift]))
    }

    /// The full convolution or correlation, rounded.
    fn full(&self, correlate: bool) -> Result<Entries> {
        let problem = self.problem;
        if correlate == problem.correlate && problem.mode == Mode::Full && problem.shape() == self.full_shape
        {
            return Ok(self.evidence.exact.clone());
        }
        let shape = self.batching.inner(&self.full_shape);
        let (len, products) = (volume(&shape)?, vec![Product::Full; shape.len()]);
        let members = problem.solve(&products, correlate, Some(super::problem::FIRST_BITS))?;
        let whole =
            Arrangement { result: Batching::new(&self.full_shape, &self.batching.is_batch), products };
        let rounded = |member: usize| {
            let entries = (0..len).map(|index| members[member].entry(index));
            Grid::new(entries.map(|[re, im]| Complex::new(re.to_f64(0), im.to_f64(0))).collect(), &shape)
        };
        whole.gather(rounded).map(Grid::into_data)
    }

    /// The correlation of b with a, from that of a with b.
    fn swapped(&self, correlation: &Entries) -> Entries {
        let whole = Batching::new(&self.full_shape, &self.batching.is_batch);
        let mut swapped = correlation.clone();
        for slice in (0..whole.count()).map(|member| whole.slice(&self.full_shape, member)) {
            for index in 0..slice.len() {
                swapped[slice.position(index)] = correlation[slice.position(slice.len() - 1 - index)].conj();
            }
        }
        swapped
    }

    fn products(&self, mode: Mode, correlate: bool) -> Result<Vec<Product>> {
        let ([a, b], shape) = (&self.problem.shapes, self.batching.inner(self.problem.shape()));
        Ok(self.batching.outer(&mode.products(a, b, Some(&shape), correlate)?, |_| Product::Full))
    }

    /// The entries of `full` that a mode keeps.
    fn kept(&self, full: &Entries, mode: Mode, correlate: bool) -> Result<Entries> {
        reshaped(full, &self.full_shape, &self.products(mode, correlate)?, self.problem.shape())
    }

    /// Where in the full convolution the result should start.
    fn starts(&self, correlate: bool) -> Result<Vec<usize>> {
        let start = |product| if let Product::Middle { start, .. } = product { start } else { 0 };
        Ok(self.products(self.problem.mode, correlate)?.into_iter().map(start).collect())
    }

    /// Whether the result is `source`, read from `starts` on. Outside it are zeros, unless it `repeats`.
    fn is_read_from(&self, source: &Entries, shape: &[usize], starts: &[isize], repeats: bool) -> bool {
        let (lengths, steps) = (self.problem.shape(), strides(shape));
        self.evidence.matches(1.0, |position| {
            let found = (0..shape.len()).try_rfold((position, 0), |(rest, found), axis| {
                let index = (rest % lengths[axis]) as isize + starts[axis];
                let index = if repeats { index.rem_euclid(shape[axis] as isize) } else { index };
                let index = usize::try_from(index).ok().filter(|&index| index < shape[axis])?;
                Some((rest / lengths[axis], found + index * steps[axis]))
            });
            found.map_or(Complex::ZERO, |(_, found)| source[found])
        })
    }

    fn padding(&self, full: &Entries) -> Result<Option<Cause>> {
        let (needed, starts) = (&self.full_shape, self.starts(self.problem.correlate)?);
        for used in self.likely_periods(&starts).into_iter().filter(|_| self.problem.mode != Mode::Cyclic) {
            if used.iter().zip(needed).all(|(used, needed)| used >= needed) {
                continue;
            }
            // The entries were cut from where the mode says, or else the whole period is the result.
            if self.wraps_at(full, &used, &starts)?
                || (used == self.problem.shape() && self.wraps_at(full, &used, &vec![0; used.len()])?)
            {
                return Ok(Some(Cause::Padding { used, needed: needed.clone() }));
            }
        }
        Ok(None)
    }

    /// The lengths that people pick, and in one dimension those that the wrong entries point to.
    fn likely_periods(&self, starts: &[usize]) -> Vec<Vec<usize>> {
        let [a, b] = &self.problem.shapes;
        let longer = Vec::from_iter(a.iter().zip(b).map(|(&m, &n)| m.max(n)));
        let powers_of_two = longer.iter().map(|len| len.next_power_of_two()).collect();
        let mut periods = vec![self.batching.inner(self.problem.shape()), longer.clone(), powers_of_two];
        let (full, starts) = (self.batching.inner(&self.full_shape), self.batching.inner(starts));
        if let (&[full], &[longer], &[start]) = (&full[..], &longer[..], &starts[..]) {
            // With period n, the entries below full − n are wrong, and those from n on.
            let wrong = || self.evidence.wrong.iter().map(|&i| start + self.batching.locate(i).1);
            let low = wrong().filter(|i| 2 * i < full).max().map(|i| full - 1 - i);
            let pointed = [low, wrong().filter(|i| 2 * i >= full).min()];
            periods.extend(pointed.into_iter().flatten().filter(|&n| n >= longer).map(|n| vec![n]));
        }
        periods.iter().map(|period| self.batching.outer(period, |len| len)).collect()
    }

    /// Whether the result is `full` wrapped around at `period`, read from `starts` on. Past the
    /// period it may go round again, or hold zeros.
    fn wraps_at(&self, full: &Entries, period: &[usize], starts: &[usize]) -> Result<bool> {
        let wrapped = reshaped(full, &self.full_shape, &cyclic(period), period)?;
        let starts = Vec::from_iter(starts.iter().map(|&start| start as isize));
        Ok([true, false].into_iter().any(|repeats| self.is_read_from(&wrapped, period, &starts, repeats)))
    }

    /// The result as `full` cut at the wrong place, or as the right entries rolled round.
    fn shift(&self, full: &Entries, correlate: bool) -> Result<Option<Cause>> {
        let (shape, kept) = (self.problem.shape(), self.kept(full, self.problem.mode, correlate)?);
        let by = self
            .offset(full, &self.full_shape, &self.starts(correlate)?, false)
            .or_else(|| self.offset(&kept, shape, &vec![0; shape.len()], true));
        Ok(by.map(|by| Cause::Shift { by }))
    }

    /// How much later than `starts` implies the entries of `source` stand in the result. The largest
    /// entry of the result is looked up in the source, and the nearest values there are tried.
    fn offset(
        &self,
        source: &Entries,
        shape: &[usize],
        starts: &[usize],
        repeats: bool,
    ) -> Option<Vec<isize>> {
        let Evidence { given, finite, .. } = self.evidence;
        let anchor = *finite.iter().max_by(|&&i, &&j| given[i].l1_norm().total_cmp(&given[j].l1_norm()))?;
        // One value is found anywhere by chance.
        finite.iter().filter(|&&i| given[i] != Complex::ZERO).nth(2)?;
        let slice = self.batching.slice(shape, self.batching.locate(anchor).0);
        let mut origins = Vec::from_iter((0..slice.len()).map(|index| slice.position(index)));
        let gap = |&i: &usize| (source[i] - given[anchor]).l1_norm();
        let tried = SHIFTS_TRIED.min(origins.len());
        origins.select_nth_unstable_by(tried - 1, |i, j| gap(i).total_cmp(&gap(j)).then(i.cmp(j)));
        let index = coordinates(anchor, self.problem.shape());
        let shifts = origins[..tried].iter().map(|&origin| {
            let origin = coordinates(origin, shape);
            Vec::from_iter((0..shape.len()).map(|axis| {
                let (by, len) =
                    ((index[axis] + starts[axis]) as isize - origin[axis] as isize, shape[axis] as isize);
                if repeats { (by + (len - 1) / 2).rem_euclid(len) - (len - 1) / 2 } else { by }
            }))
        });
        let fits = |by: &Vec<isize>| {
            let starts = Vec::from_iter(starts.iter().zip(by).map(|(&start, by)| start as isize - by));
            by.iter().any(|&by| by != 0) && self.is_read_from(source, shape, &starts, repeats)
        };
        shifts.filter(fits).min_by_key(|by| by.iter().map(|by| by.abs()).sum::<isize>())
    }

    /// `irfft` takes the m + 1 bins of a real transform of length 2m + 1 for those of one of length 2m.
    fn irfft_length(&self, full: &Entries) -> Result<Option<Cause>> {
        let shape = self.problem.shape();
        let is_possible =
            matches!(self.problem.mode, Mode::Full | Mode::Cyclic) && !self.problem.is_complex();
        let last = self.batching.is_batch.iter().rposition(|is_batch| !is_batch);
        let Some(axis) = last.filter(|&axis| is_possible && shape[axis].is_multiple_of(2)) else {
            return Ok(None);
        };
        let (even, mut period) = (shape[axis], shape.to_vec());
        period[axis] += 1;
        let wrapped = reshaped(full, &self.full_shape, &cyclic(&period), &period)?;
        let lines = Batching::new(shape, &Vec::from_iter((0..shape.len()).map(|other| other != axis)));
        let (forward, inverse) = (Plan::<f64>::new(even + 1)?, Plan::<f64>::new(even)?);
        let mut model = vec![Complex::ZERO; volume(shape)?];
        for line in 0..lines.count() {
            let (from, to) = (lines.slice(&period, line), lines.slice(shape, line));
            let mut bins = Vec::from_iter((0..=even).map(|index| wrapped[from.position(index)]));
            forward.forward(&mut bins)?;
            // Dropping the bin after the middle leaves a symmetric spectrum, but for the middle's imaginary part.
            bins.remove(even / 2 + 1);
            inverse.inverse(&mut bins)?;
            bins.iter().enumerate().for_each(|(index, z)| model[to.position(index)] = z.re.into());
        }
        Ok(self.evidence.matches(1.0, |i| model[i]).then_some(Cause::IrfftLength { len: even + 1 }))
    }
}
