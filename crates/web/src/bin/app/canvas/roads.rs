//! Drawing a network.

use surefoot::ProblemKind;
use surefoot_model::math::sorting::CompactSort;
use surefoot_web::scene::Shading;

use super::pen::Pen;
use super::subject::Subject;
use super::surface::{Xy, distance};

pub const ROADS_PER_FRAME: usize = 7000;
/// Roads out of sight are cheap to skip, but not free.
const CHECKS_PER_FRAME: usize = 150_000;
/// A stretch of road needs this many pixels to carry an arrow.
pub const ARROW_ROOM: f64 = 16.0;

fn variability([mean, sd]: [f32; 2]) -> f32 {
    if sd > 0.0 { sd / mean.abs().max(1e-3 * sd) } else { 0.0 }
}

/// The ratios of sd to mean at the two ends of the ramp. A few extreme roads do not stretch it.
pub fn variability_range(shading: &Shading) -> [f32; 2] {
    let mut sample: Vec<f32> = shading
        .roads
        .iter()
        .step_by(1 + shading.roads.len() / 2000)
        .filter(|[mean, _]| mean.is_normal())
        .map(|&road| variability(road))
        .collect();
    sample.compact_sort_by(f32::total_cmp);
    [5, 92].map(|percentile| sample.get(sample.len() * percentile / 100).copied().unwrap_or(0.0))
}

/// The stretches of road that one frame draws.
#[derive(Default)]
struct Batch {
    by_shade: [Vec<[Xy; 2]>; 5],
    closed: Vec<[Xy; 2]>,
    arrows: Vec<[Xy; 2]>,
    segment_count: usize,
}

impl Batch {
    fn draw(&self, pen: &Pen, subject: &Subject) {
        let ramp = subject.theme.ramp;
        let least_width = if subject.loaded.scene.road_ids.len() < 500 { 1.4 } else { 0.6 };
        let width = (subject.spacing() / 22.0).clamp(least_width, 1.8);
        for (shade, segments) in self.by_shade.iter().enumerate() {
            // Hairlines are far faster to draw than wider ones, and a dense network has no room for more.
            let width = if width < 0.9 { 0.9 } else { width * (0.8 + 0.2 * shade as f64) };
            pen.segments(segments, ramp[shade], width);
        }
        for segment in &self.closed {
            pen.dashed_line(segment, subject.theme.muted, 1.0);
        }
        for &segment in &self.arrows {
            pen.arrow(segment, 7.0, ramp[3]);
        }
    }
}

/// How far a network has been drawn.
pub struct Roads {
    next_road: usize,
    range: [f32; 2],
    is_in_play: Option<Vec<bool>>,
}

impl Roads {
    pub fn start(pen: &Pen, subject: &Subject) -> Self {
        let scene = &subject.loaded.scene;
        let mut river: Vec<Xy> = scene.river.iter().map(|&point| subject.projection.of(point)).collect();
        if let [first, .., last] = river[..] {
            river = [&[[first[0], first[1] - 1e4]], &river[..], &[[last[0], last[1] + 1e4]]].concat();
            pen.line(&river, subject.theme.water, 0.058 * subject.projection.scale);
        }
        let is_in_play = subject.in_play.as_ref().map(|roads| {
            let mut marks = vec![false; scene.road_ids.len()];
            for &road in roads.iter() {
                marks[road] = true;
            }
            marks
        });
        let range = subject.shading.as_deref().map_or([0.0; 2], variability_range);
        Self { range, next_road: 0, is_in_play }
    }

    /// Draws one frame's worth, and says whether that was the last.
    pub fn advance(&mut self, pen: &Pen, subject: &Subject) -> bool {
        let scene = &subject.loaded.scene;
        let end = scene.road_ids.len().min(self.next_road + CHECKS_PER_FRAME);
        let mut batch = Batch::default();
        while self.next_road < end && batch.segment_count < ROADS_PER_FRAME {
            self.add(&mut batch, subject, self.next_road);
            self.next_road += 1;
        }
        batch.draw(pen, subject);
        let is_done = self.next_road == scene.road_ids.len();
        if is_done && scene.kind == ProblemKind::Route && subject.spacing() > 20.0 {
            draw_nodes(pen, subject);
        }
        is_done
    }

    fn add(&self, batch: &mut Batch, subject: &Subject, road: usize) {
        let scene = &subject.loaded.scene;
        let cost @ [mean, _] = subject.shading.as_ref().map_or([1.0, 0.0], |shading| shading.roads[road]);
        let is_open = mean.is_finite();
        for segment in subject.segments(road).filter(|&segment| subject.is_visible(segment)) {
            if is_open {
                batch.by_shade[self.shade(road, cost)].push(segment);
            } else {
                batch.closed.push(segment);
            }
            batch.segment_count += 1;
        }
        let length = |&[from, to]: &[Xy; 2]| distance(from, to);
        if scene.kind == ProblemKind::Route
            && scene.one_way[road]
            && is_open
            && let Some(longest) = subject.segments(road).max_by(|a, b| length(a).total_cmp(&length(b)))
            && length(&longest) > ARROW_ROOM
            && subject.is_visible(longest)
        {
            batch.arrows.push(longest);
        }
    }

    /// A road's place on the theme's ramp, from 0 to 4.
    fn shade(&self, road: usize, cost: [f32; 2]) -> usize {
        if let Some(is_in_play) = &self.is_in_play {
            return if is_in_play[road] { 4 } else { 0 };
        }
        let [low, high] = self.range;
        // Where nearly all roads vary alike, only the few that vary more stand out.
        if high - low <= 0.01 * high {
            return if variability(cost) > 1.1 * high { 3 } else { 2 };
        }
        (5.0 * (variability(cost) - low) / (high - low)).clamp(0.0, 4.0) as usize
    }
}

fn draw_nodes(pen: &Pen, subject: &Subject) {
    let visible: Vec<_> = (0..subject.loaded.scene.ids.len())
        .map(|node| (subject.point(node), subject.loaded.label(node)))
        .filter(|&(at, _)| subject.is_visible([at; 2]))
        .take(3000)
        .collect();
    let labels_fit =
        visible.len() <= 60 && visible.iter().map(|(_, label)| label.len()).sum::<usize>() <= 400;
    for ([x, y], label) in visible {
        pen.disc([x, y], 2.0, subject.theme.ramp[2], None);
        if labels_fit {
            pen.text(label, [x + 6.0, y + 11.0], "start", subject.theme.muted);
        }
    }
}
