//! The same question, asked of some of the observations.

use super::{Instance, Prepared, Question};
use crate::error::Result;
use crate::model::Data;
use crate::model::observations::Observations;

impl Prepared {
    /// The same problem, with its edited means and sds worked into the observations. An edit is about all of
    /// them: applied to a part, it would move that part to the mean of the whole.
    pub(crate) fn with_edits_observed(&self) -> Result<Self> {
        let has_figures = self.question.edits.iter().any(|edit| edit.mean.or(edit.sd).is_some());
        let (Data::Network(network), true) = (&*self.instance.data, has_figures) else {
            return Ok(self.clone());
        };
        let (mut edited, mut question, costs) = (network.clone(), self.question.clone(), &self.basis.costs);
        for (index, road) in network.roads.iter().enumerate() {
            let is_edited =
                costs.mean[index].is_finite() && self.question.edits.iter().any(|edit| edit.arc == road.id);
            let Some(days) = network.uncertainty.observations.as_ref().filter(|_| is_edited) else {
                continue;
            };
            let Some(centre) = days.mean(index) else { continue };
            let (mean, scale, own) = (costs.mean[index], costs.variable(index).1, &mut edited.uncertainty);
            let moved = |value: f64| scale * value + (mean - scale * centre);
            for days in own.observations.iter_mut().chain(&mut own.held_out) {
                days.values[index * days.count..][..days.count]
                    .iter_mut()
                    .for_each(|value| *value = moved(*value));
            }
            own.stated_means.get_mut(index).into_iter().for_each(|stated| *stated = mean);
            (edited.roads[index].mean, edited.roads[index].high) = (mean, road.high.map(moved));
            // No stretch gives an sd to a cost that never varied.
            let is_constant = days.observed(index).all(|value| value == centre);
            for edit in question.edits.iter_mut().filter(|edit| edit.arc == road.id) {
                // A part that has not observed the arc falls back on its own sd.
                if let Some(sd) = edit.sd {
                    edited.uncertainty.sd.resize(network.roads.len(), None);
                    edited.uncertainty.sd[index] = Some(sd);
                }
                (edit.mean, edit.sd) = (None, edit.sd.filter(|_| is_constant));
            }
        }
        self.on(Data::Network(edited), &question)
    }

    /// The same question, if only these observations were known, and the number of costs that it then lacks.
    /// The user's own route is left out, since it could change with the means.
    pub(crate) fn knowing(&self, observations: Observations) -> Result<(Self, usize)> {
        let ((data, unknown), (from, to)) =
            (self.instance.data.known_after(observations), self.question.ends());
        let question =
            Question { from: from.cloned(), to: to.cloned(), score: Vec::new(), ..self.question.clone() };
        Ok((self.on(data, &question)?, unknown))
    }

    fn on(&self, data: Data, question: &Question) -> Result<Self> {
        Instance::new(self.instance.name.clone(), data, self.instance.question()).prepare(question)
    }
}
