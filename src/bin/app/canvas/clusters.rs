//! Drawing sites, clients and their assignment.

use surefoot::Choice;

use super::pen::Pen;
use super::roads::Subject;
use super::surface::distance;
use super::theme::NEUTRAL;

const MAX_LABELS: usize = 25;

/// A colour for each centre that differs from those of the centres nearest to it.
fn colours(subject: &Subject, centres: &[usize]) -> Vec<usize> {
    let mut chosen: Vec<usize> = Vec::new();
    for &centre in centres {
        let mut nearest_use = [f64::INFINITY; NEUTRAL];
        for (&other, &colour) in centres.iter().zip(&chosen).rev().take(200) {
            nearest_use[colour] =
                nearest_use[colour].min(distance(subject.point(centre), subject.point(other)));
        }
        chosen
            .push((0..NEUTRAL).rev().max_by(|&a, &b| nearest_use[a].total_cmp(&nearest_use[b])).unwrap_or(0));
    }
    chosen
}

pub fn draw(pen: &Pen, subject: &Subject, choice: Option<&Choice>, open: &[String]) {
    let (loaded, theme) = (&subject.loaded, subject.theme);
    let scene = &loaded.scene;
    let centres: Vec<usize> =
        choice.iter().flat_map(|choice| &choice.centres).filter_map(|id| loaded.point(id)).collect();
    let mut colour_of = vec![NEUTRAL; scene.ids.len()];
    centres.iter().zip(colours(subject, &centres)).for_each(|(&centre, colour)| colour_of[centre] = colour);

    let mut lines = theme.series.map(|_| Vec::new());
    for (client, site) in choice
        .iter()
        .flat_map(|choice| &choice.assignment)
        .filter_map(|(client, site)| loaded.client(client).zip(loaded.point(site)))
    {
        colour_of[client] = colour_of[site];
        lines[colour_of[site]].push([subject.point(client), subject.point(site)]);
    }
    let is_crowded = scene.weights.len() > 300;
    pen.faded(if is_crowded { 0.3 } else { 0.55 }, || {
        lines
            .iter()
            .zip(theme.series)
            .for_each(|(lines, colour)| pen.segments(lines, colour, if is_crowded { 0.9 } else { 1.3 }))
    });

    let label = |point: usize| {
        let [x, y] = subject.point(point);
        pen.label(loaded.label(point), [x, y - if centres.contains(&point) { 18.0 } else { 13.0 }]);
    };
    // Where every point has a label, the labels go underneath, so that they hide no point.
    let is_small = scene.ids.len() <= MAX_LABELS;
    (0..scene.ids.len()).take_while(|_| is_small).for_each(label);

    let heaviest = scene.weights.iter().fold(f32::MIN_POSITIVE, |top, weight| top.max(*weight));
    let is_uniform = scene.weights.iter().all(|&weight| weight == heaviest);
    let largest = if is_uniform {
        (subject.spacing() / 8.0).clamp(1.5, 5.0)
    } else {
        (subject.spacing() / 8.0).clamp(if is_crowded { 13.0 } else { 6.0 }, 14.0)
    };
    pen.faded(0.85, || {
        for (client, weight) in (scene.first_client..)
            .zip(&scene.weights)
            .filter(|entry| subject.is_visible([subject.point(entry.0); 2]))
        {
            pen.disc(
                subject.point(client),
                (largest * f64::from(weight / heaviest).sqrt()).max(1.5),
                theme.series[colour_of[client]],
                None,
            );
        }
    });
    (0..scene.first_client)
        .for_each(|site| pen.square(subject.point(site), 4.0, theme.background, Some(theme.muted)));
    open.iter()
        .filter_map(|id| loaded.point(id))
        .for_each(|site| pen.square(subject.point(site), 11.0, theme.background, Some(theme.text)));
    let half = if centres.len() > MAX_LABELS { 4.0 } else { 7.0 };
    centres.iter().for_each(|&centre| {
        pen.square(subject.point(centre), half, theme.series[colour_of[centre]], Some(theme.text))
    });
    if !is_small && centres.len() <= MAX_LABELS {
        centres.iter().copied().for_each(label);
    }
}
