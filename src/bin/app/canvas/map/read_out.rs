//! What is under the pointer.

use leptos::prelude::*;
use surefoot::ProblemKind;

use super::Map;
use crate::canvas::pen::Pen;
use crate::canvas::roads::Subject;
use crate::canvas::surface::Xy;
use crate::words::{number, with_unit};

impl Map {
    pub(super) fn point_near(subject: &Subject, pointer: Xy) -> Option<usize> {
        let is_route = subject.loaded.scene.kind == ProblemKind::Route;
        subject.point_near(pointer, if is_route { (subject.spacing() / 4.0).clamp(5.0, 14.0) } else { 14.0 })
    }

    /// Marks it, and describes it.
    pub(super) fn read_out(self, pen: &Pen, subject: &Subject, pointer: Xy) -> Option<Vec<String>> {
        let (loaded, scene) = (&subject.loaded, &subject.loaded.scene);
        if let Some(point) = Self::point_near(subject, pointer) {
            pen.ring(subject.point(point), 7.0, subject.theme.text, 1.5);
            let (id, label) = (&scene.ids[point], loaded.label(point));
            let weight = point.checked_sub(scene.first_client).and_then(|client| scene.weights.get(client));
            let centre = self
                .choice()
                .filter(|_| weight.is_some())
                .and_then(|choice| choice.assignment.get(id).cloned());
            let lines = [
                Some(label.to_owned()),
                (!label.contains(id)).then(|| format!("id {id}")),
                weight.map(|&weight| format!("demand {}", number(weight.into()))),
                centre.map(|site| format!("served by {}", loaded.name(&site))),
            ];
            return Some(lines.into_iter().flatten().collect());
        }
        let road = subject.road_near(pointer)?;
        pen.line(&subject.line(road).collect::<Vec<_>>(), subject.theme.text, 3.0);
        let [from, to] = scene.road_ends[road].map(|end| &scene.ids[end as usize]);
        let ends = format!(
            "Arc {}: {from} {} {to}",
            scene.road_ids[road],
            if scene.two_way[road] { "↔" } else { "→" }
        );
        let amount =
            |value: f64| self.app.question.with(|question| with_unit(value, question.unit.as_deref()));
        let figures = subject.shading.as_ref().map(|shading| match shading.roads[road].map(f64::from) {
            [f64::INFINITY, _] => "closed".to_owned(),
            [mean, sd] => format!(
                "mean {}, sd {}{}",
                amount(mean),
                if shading.is_rough { "about " } else { "" },
                amount(sd)
            ),
        });
        Some(loaded.street(road).map(str::to_owned).into_iter().chain([ends]).chain(figures).collect())
    }
}
