//! The thesis's random covariance P'DP, with the orthogonal P applied on the fly in O(m).
//!
//! P is a few rounds of a random signed permutation, then Walsh-Hadamard transforms on blocks of 64.
//! Links and instance files hold only the seed, so this definition must never change.

use crate::math::random::Random;

const BLOCK: usize = 64;

#[derive(Debug, Clone, PartialEq)]
pub struct Rotated {
    pub spectrum: Vec<f64>,
    pub seed: u64,
    pub mean_variance: f64,
    rounds: Vec<Round>,
}

#[derive(Debug, Clone, PartialEq)]
struct Round {
    source: Vec<u32>,
    /// The random sign, times the factor that makes this entry's block transform orthogonal.
    factor: Vec<f64>,
}

impl Rotated {
    pub fn new(spectrum: Vec<f64>, seed: u64) -> Self {
        let order = spectrum.len();
        // Enough rounds for every variable to reach every other along several ways.
        let round_count = match order {
            0..256 => 8,
            256..65_536 => 3,
            _ => 4,
        };
        let mut random = Random::new(seed);
        let mut round = || Round {
            source: random.permutation(order).into_iter().map(|index| index as u32).collect(),
            factor: block_sizes(order)
                .flat_map(|size| std::iter::repeat_n(1.0 / (size as f64).sqrt(), size))
                .map(|scale| if random.below(2) == 0 { scale } else { -scale })
                .collect(),
        };
        let mean_variance = spectrum.iter().sum::<f64>() / order as f64;
        Self { rounds: (0..round_count).map(|_| round()).collect(), spectrum, seed, mean_variance }
    }

    /// Σ times up to `LANES` vectors at once, which share the cost of the permutations.
    pub fn multiply<const LANES: usize>(&self, vectors: &[&[(usize, f64)]]) -> Vec<[f64; LANES]> {
        let mut current = vec![[0.0; LANES]; self.spectrum.len()];
        let mut next = current.clone();
        for (lane, vector) in vectors.iter().enumerate() {
            vector.iter().for_each(|&(variable, weight)| current[variable][lane] += weight);
        }
        // Each block is moved and transformed in one go, while it is in the cache.
        for round in &self.rounds {
            for ((block, sources), factors) in
                next.chunks_mut(BLOCK).zip(round.source.chunks(BLOCK)).zip(round.factor.chunks(BLOCK))
            {
                for ((entry, &source), factor) in block.iter_mut().zip(sources).zip(factors) {
                    *entry = current[source as usize].map(|value| value * factor);
                }
                transform(block);
            }
            std::mem::swap(&mut current, &mut next);
        }
        for (entry, eigenvalue) in current.iter_mut().zip(&self.spectrum) {
            *entry = entry.map(|value| value * eigenvalue);
        }
        for round in self.rounds.iter().rev() {
            for ((block, sources), factors) in
                current.chunks_mut(BLOCK).zip(round.source.chunks(BLOCK)).zip(round.factor.chunks(BLOCK))
            {
                transform(block);
                for ((entry, &source), factor) in block.iter().zip(sources).zip(factors) {
                    next[source as usize] = entry.map(|value| value * factor);
                }
            }
            std::mem::swap(&mut current, &mut next);
        }
        current
    }
}

/// Whole blocks, then the remainder as falling powers of two.
fn block_sizes(order: usize) -> impl Iterator<Item = usize> {
    let remainder = (0..BLOCK.ilog2()).rev().map(|bit| 1 << bit).filter(move |size| order & size != 0);
    std::iter::repeat_n(BLOCK, order / BLOCK).chain(remainder)
}

/// Transforms a whole block, or the blocks of the remainder.
fn transform<const LANES: usize>(mut rest: &mut [[f64; LANES]]) {
    if let Some(block) = rest.first_chunk_mut::<BLOCK>() {
        eight_point_pass::<LANES, 1>(block);
        return eight_point_pass::<LANES, 8>(block);
    }
    for size in block_sizes(rest.len()) {
        let block;
        (block, rest) = rest.split_at_mut(size);
        for half in (0..size.ilog2()).map(|level| 1 << level) {
            for low in (0..size).filter(|index| index & half == 0) {
                (block[low], block[low + half]) = butterfly(block[low], block[low + half]);
            }
        }
    }
}

/// Three levels of the transform at once, in registers.
fn eight_point_pass<const LANES: usize, const STRIDE: usize>(block: &mut [[f64; LANES]; BLOCK]) {
    for group in 0..8 {
        let first = group * 8 / STRIDE;
        let mut v: [[f64; LANES]; 8] = std::array::from_fn(|index| block[first + index * STRIDE]);
        macro_rules! butterflies {
            ($($low:literal $high:literal),*) => { $((v[$low], v[$high]) = butterfly(v[$low], v[$high]);)* };
        }
        butterflies!(0 1, 2 3, 4 5, 6 7, 0 2, 1 3, 4 6, 5 7, 0 4, 1 5, 2 6, 3 7);
        for (index, value) in v.into_iter().enumerate() {
            block[first + index * STRIDE] = value;
        }
    }
}

#[inline(always)]
fn butterfly<const LANES: usize>(a: [f64; LANES], b: [f64; LANES]) -> ([f64; LANES], [f64; LANES]) {
    (std::array::from_fn(|lane| a[lane] + b[lane]), std::array::from_fn(|lane| a[lane] - b[lane]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::linalg::Spectrum;

    #[test]
    fn the_operator_has_the_spectrum_it_was_given() {
        for order in [1, 3, 10, 64, 127, 300] {
            let spectrum: Vec<f64> = (1..=order).map(|value| value as f64).collect();
            let form = Rotated::new(spectrum.clone(), 7);
            let matrix: Vec<f64> =
                (0..order).flat_map(|column| form.multiply::<1>(&[&[(column, 1.0)]])).flatten().collect();
            let mut found = Spectrum::of(&matrix, order).unwrap().values;
            found.sort_by(f64::total_cmp);
            assert!(found.iter().zip(&spectrum).all(|(a, b)| (a - b).abs() < 1e-8), "order {order}");
        }
    }
}
