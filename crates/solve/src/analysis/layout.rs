//! Positions for data that has none, by multidimensional scaling.
//!
//! Pivot MDS applies classical scaling to the distances from a few far-apart points. Stress majorisation then
//! refines a small layout.
//!
//! Sources: Brandes and Pich (2007), "Eigensolver methods for progressive multidimensional scaling of large
//! data"; Gansner, Koren and North (2005), "Graph drawing by stress majorization".

use surefoot_model::graph::Graph;
use surefoot_model::math::linalg::{Spectrum, dot, row_products};
use surefoot_model::math::random::Random;
use surefoot_model::math::sorting::CompactSort;
use surefoot_model::shortest_paths::distances;

/// Up to this many points, all distances are used and the layout is refined.
const ALL_PIVOTS: usize = 200;
/// With more points, the pivots hold about this many distances, but their number stays within the next two.
const STORED_DISTANCES: usize = 2_000_000;
const FEWEST_PIVOTS: usize = 6;
const MOST_PIVOTS: usize = 40;
const STRESS_SWEEPS: usize = 150;
/// The distance to a point that cannot be reached. This and the next two are fractions of the longest
/// distance.
const UNREACHABLE: f64 = 1.1;
/// Each coordinate is moved at random by up to this much.
const JITTER: f64 = 0.002;
/// The refinement tries to keep every two points at least this far apart.
const LEAST_DISTANCE: f64 = 0.04;

struct Pivot {
    point: usize,
    /// From this point to every point.
    distances: Vec<f64>,
}

/// Lays out points joined by undirected edges of the given lengths.
pub fn of_graph(count: usize, edges: &[(usize, usize, f64)]) -> Vec<[f64; 2]> {
    let (tail, head) = edges.iter().flat_map(|&(a, b, _)| [(a, b), (b, a)]).unzip();
    let lengths: Vec<f64> = edges.iter().flat_map(|&(_, _, length)| [length.abs(); 2]).collect();
    let mut graph = Graph::new(count, tail, head, 0, 0);
    of_distances(count, |point| {
        graph.source = point;
        distances(graph.forward(), &lengths, f64::INFINITY)
    })
}

/// Lays out points, given a function for the distances from one of them to all.
pub fn of_distances(count: usize, distances_from: impl FnMut(usize) -> Vec<f64>) -> Vec<[f64; 2]> {
    let mut pivots = choose_pivots(count, distances_from);
    normalise(&mut pivots);
    let mut positions = classical_scaling(&pivots, count);
    // Points that the distances cannot tell apart would otherwise hide each other.
    let mut random = Random::new(1);
    for coordinate in positions.as_flattened_mut() {
        *coordinate += random.between(-JITTER, JITTER);
    }
    if count <= ALL_PIVOTS {
        for _ in 0..STRESS_SWEEPS {
            reduce_stress(&mut positions, &pivots);
        }
    }
    positions
}

/// Each next pivot is the point that is farthest from all earlier ones.
fn choose_pivots(count: usize, mut distances_from: impl FnMut(usize) -> Vec<f64>) -> Vec<Pivot> {
    let pivot_count = if count <= ALL_PIVOTS {
        count
    } else {
        (STORED_DISTANCES / count).clamp(FEWEST_PIVOTS, MOST_PIVOTS)
    };
    let mut pivots = Vec::new();
    let mut to_nearest_pivot = vec![f64::MAX; count];
    for _ in 0..pivot_count {
        let point = (0..count)
            .rev()
            .max_by(|&a, &b| to_nearest_pivot[a].total_cmp(&to_nearest_pivot[b]))
            .unwrap_or(0);
        let distances = distances_from(point);
        // In a large graph, stray fragments must not use up the pivots.
        let reached = distances.iter().filter(|distance| distance.is_finite()).count();
        let if_unreached = if 2 * reached > count { 0.0 } else { f64::MAX };
        for (least, distance) in to_nearest_pivot.iter_mut().zip(&distances) {
            *least = least.min(if distance.is_finite() { distance.abs() } else { if_unreached });
        }
        // This keeps the point from being chosen again.
        to_nearest_pivot[point] = -1.0;
        pivots.push(Pivot { point, distances });
    }
    pivots
}

/// Divides the distances by the longest, and makes the infinite ones finite.
fn normalise(pivots: &mut [Pivot]) {
    let finite = pivots.iter().flat_map(|pivot| &pivot.distances).filter(|distance| distance.is_finite());
    let longest = finite.fold(1e-300_f64, |top, distance| top.max(distance.abs()));
    for distance in pivots.iter_mut().flat_map(|pivot| &mut pivot.distances) {
        *distance = if distance.is_finite() { distance.abs() / longest } else { UNREACHABLE };
    }
}

/// The squared distances, with a row for each pivot, less the means of the rows and of the columns.
fn double_centred(pivots: &[Pivot], count: usize) -> Vec<f64> {
    let mut centred: Vec<f64> =
        pivots.iter().flat_map(|pivot| pivot.distances.iter().map(|d| d * d)).collect();
    for row in centred.chunks_exact_mut(count) {
        let mean = row.iter().sum::<f64>() / count as f64;
        for entry in row {
            *entry -= mean;
        }
    }
    for point in 0..count {
        let mean = centred[point..].iter().step_by(count).sum::<f64>() / pivots.len() as f64;
        for entry in centred[point..].iter_mut().step_by(count) {
            *entry -= mean;
        }
    }
    centred
}

/// Projects the points on the two leading singular vectors of the double-centred matrix.
fn classical_scaling(pivots: &[Pivot], count: usize) -> Vec<[f64; 2]> {
    let centred = double_centred(pivots, count);
    let mut gram = vec![0.0; pivots.len().pow(2)];
    row_products(&centred, &centred, count, &mut gram);
    let Ok(Spectrum { values, vectors }) = Spectrum::of(&gram, pivots.len()) else {
        return vec![[0.0; 2]; count];
    };
    let mut largest: Vec<usize> = (0..values.len()).collect();
    largest.compact_sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let place = |point: usize| {
        let column: Vec<f64> = centred[point..].iter().step_by(count).copied().collect();
        let along = |axis: &usize| {
            dot(&column, &vectors[axis * values.len()..]) / values[*axis].max(1e-12).powf(0.25)
        };
        [0, 1].map(|rank| largest.get(rank).map_or(0.0, along))
    };
    (0..count).map(place).collect()
}

/// One sweep of stress majorisation, which favours getting short distances right.
fn reduce_stress(positions: &mut [[f64; 2]], pivots: &[Pivot]) {
    for pivot in pivots {
        // The point moves to a weighted mean of the places where each other point would have it.
        let here = positions[pivot.point];
        let mut sum = [0.0; 2];
        let mut total_weight = 0.0;
        for (other, there) in positions.iter().enumerate() {
            if other == pivot.point {
                continue;
            }
            let wanted = pivot.distances[other].max(LEAST_DISTANCE);
            let weight = wanted.powf(-1.5);
            let stretch = wanted / (here[0] - there[0]).hypot(here[1] - there[1]).max(1e-9);
            for axis in 0..2 {
                sum[axis] += weight * (there[axis] + stretch * (here[axis] - there[axis]));
            }
            total_weight += weight;
        }
        if total_weight > 0.0 {
            positions[pivot.point] = sum.map(|coordinate| coordinate / total_weight);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn planar_distances_are_recovered_up_to_scale() {
        for count in [30, 400] {
            let points: Vec<[f64; 2]> =
                (0..count).map(|index| [(index % 20) as f64, (index / 20) as f64 * 1.5]).collect();
            let apart = |points: &[[f64; 2]], a: usize, b: usize| {
                (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1])
            };
            let placed = of_distances(count, |from| (0..count).map(|to| apart(&points, from, to)).collect());
            let scale = apart(&placed, 0, 19) / apart(&points, 0, 19);
            for to in [10, 29, count - 1] {
                assert!(
                    (apart(&placed, 0, to) / apart(&points, 0, to) / scale - 1.0).abs() < 0.2,
                    "{count} points, to {to}"
                );
            }
        }
    }
}
