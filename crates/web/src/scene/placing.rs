//! A position for every point, whether the data has one or not.

use surefoot_model::places::Places;

use super::Frame;

/// Positions that are not yet scaled, and their frame as far as it is known.
pub struct Placed {
    pub positions: Vec<[f64; 2]>,
    pub frame: Option<Frame>,
}

/// The data's own positions if most places have one, with the others put among their neighbours.
pub fn place(
    groups: &[&Places],
    edges: &mut dyn Iterator<Item = (usize, usize, f64)>,
    lay_out: impl FnOnce() -> Vec<[f64; 2]>,
) -> Placed {
    let mut positions: Vec<Option<[f64; 2]>> =
        groups.iter().flat_map(|places| &places.positions).copied().collect();
    let known = positions.iter().flatten().count();
    // The first worker's examples all have positions, and it is smaller without the layouts.
    if cfg!(feature = "full") && 2 * known < positions.len() {
        return Placed { positions: lay_out(), frame: None };
    }
    let centre = [0, 1]
        .map(|axis| positions.iter().flatten().map(|position| position[axis]).sum::<f64>() / known as f64);
    if known < positions.len() {
        fill_in(&mut positions, edges, centre);
    }
    let is_geographic = groups.iter().any(|places| places.geographic);
    let squeeze = if is_geographic { centre[1].to_radians().cos().max(0.1) } else { 1.0 };
    let longitudes = || positions.iter().flatten().map(|position| position[0]);
    let is_wrapped = is_geographic && longitudes().all(|x| x.abs() > 90.0) && longitudes().any(|x| x > 0.0);
    let metres = groups[0].plane.as_ref().and_then(|plane| plane.0.metres());
    let frame = Frame { squeeze, is_geographic, is_wrapped, metres, ..Frame::default() };
    let positions = positions.into_iter().flatten().map(|point| frame.flattened(point)).collect();
    Placed { positions, frame: Some(frame) }
}

/// Puts each place without a position at a weighted mean of its neighbours, or else at `centre`. The weights fall
/// with the cube of the length, so that the nearest neighbours decide.
fn fill_in(
    positions: &mut [Option<[f64; 2]>],
    edges: &mut dyn Iterator<Item = (usize, usize, f64)>,
    centre: [f64; 2],
) {
    let mut sums = vec![[0.0; 2]; positions.len()];
    let mut totals = vec![0.0; positions.len()];
    for (a, b, length) in edges {
        for (place, other) in [(a, b), (b, a)] {
            if positions[place].is_none()
                && let Some([x, y]) = positions[other]
            {
                let weight = (length.abs() + 1e-9).powi(-3);
                sums[place][0] += weight * x;
                sums[place][1] += weight * y;
                totals[place] += weight;
            }
        }
    }
    for (place, position) in positions.iter_mut().enumerate() {
        let total = totals[place];
        position.get_or_insert(if total > 0.0 { sums[place].map(|sum| sum / total) } else { centre });
    }
}

/// How far a site or a client is from all the sites and then all the clients, given each link's mean. Two of
/// a kind have no link, so they get the middle of what the triangle inequality allows.
pub fn distances_across(means: &[f64], site_count: usize, point: usize) -> Vec<f64> {
    let client_count = means.len() / site_count;
    let is_site = point < site_count;
    let own = point.checked_sub(site_count).unwrap_or(point);
    let (peers, others) = if is_site { (site_count, client_count) } else { (client_count, site_count) };
    let mean = |peer: usize, other: usize| {
        means[if is_site { other * site_count + peer } else { peer * site_count + other }].abs()
    };
    let across: Vec<f64> = (0..others).map(|other| mean(own, other)).collect();
    // The nearest few say the most, and keep this quick for a large matrix.
    let mut nearest: Vec<usize> = (0..others).filter(|&other| across[other].is_finite()).collect();
    nearest.sort_by(|&a, &b| across[a].total_cmp(&across[b]));
    nearest.truncate(200);
    let apart = |peer: usize| {
        if peer == own {
            return 0.0;
        }
        let mut least = 0.0;
        let mut most = f64::INFINITY;
        for &other in &nearest {
            let peer_leg = mean(peer, other);
            if peer_leg.is_finite() {
                least = (across[other] - peer_leg).abs().max(least);
                most = (across[other] + peer_leg).min(most);
            }
        }
        0.5 * (least + most)
    };
    let along: Vec<f64> = (0..peers).map(apart).collect();
    if is_site { [along, across] } else { [across, along] }.concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_of_a_kind_are_as_far_apart_as_their_links_allow() {
        // On a line: sites at 0 and 10, and clients at 0, 4 and 10.
        let means = [0.0, 10.0, 4.0, 6.0, 10.0, f64::INFINITY];
        assert_eq!(distances_across(&means, 2, 0), [0.0, 10.0, 0.0, 4.0, 10.0]);
        assert_eq!(distances_across(&means, 2, 2), [0.0, 10.0, 0.0, 4.0, 10.0]);
        assert_eq!(distances_across(&means, 2, 4), [10.0, f64::INFINITY, 10.0, 10.0, 0.0]);
    }
}
