//! The places of a square matrix, and its values in their order.

use std::collections::HashMap;

use surefoot_model::error::{Result, quoted};
use surefoot_model::places::Places;

use super::labels::{label_key, stray_label};
use super::{SAME_LABEL, Square, are_positions, keep_apart, reorder};
use crate::context::CostUnit;
use crate::{Reading, limits};

impl Square<'_> {
    /// The rows are brought into the order of the columns. A gap is NaN.
    pub fn places_and_values(&self, reading: &mut Reading) -> Result<(Places, Vec<f64>)> {
        let (table, order) = (self.table, self.order);
        limits::check(order, limits::MATRIX_POINTS, "points").map_err(|error| table.error(error))?;
        let (above, beside) = (self.column_labels(), self.row_labels());
        let is_counter = |labels: &Vec<&str>| are_positions(labels) && !self.has_same_labels();
        let [above, beside] = [above, beside].map(|labels| labels.filter(|labels| !is_counter(labels)));
        let mut labels = above.clone().or(beside.clone());
        let (mut values, unit) = self.values(false, reading)?;
        reading.cost = unit.map(CostUnit::of).unwrap_or_default();
        if let Some((labels, beside)) =
            labels.as_mut().zip(beside).filter(|(labels, beside)| *labels != beside)
        {
            let mut unused: HashMap<String, usize> =
                labels.iter().map(|label| label_key(label)).zip(0..).collect();
            let place = |(row, label): (usize, &&str)| {
                unused.remove(&label_key(label)).ok_or_else(|| {
                    self.error_at(row, stray_label(label)).remedy(keep_apart()).asks(SAME_LABEL)
                })
            };
            let rows = beside.iter().enumerate().map(place).collect::<Result<Vec<_>>>()?;
            for (&place, label) in rows.iter().zip(beside).filter(|entry| !entry.1.is_empty()) {
                // A header can be what a program made of the label.
                labels[place] =
                    if label.to_lowercase() == labels[place].to_lowercase() { labels[place] } else { label };
            }
            values = reorder(values, &rows, &(0..order).collect::<Vec<_>>());
        }
        let mut points = if labels.is_some() { Places::default() } else { Places::numbered(order) };
        for (position, label) in labels.into_iter().flatten().enumerate() {
            if label.is_empty() || points.add(label) != position {
                return Err(table
                    .error(format!("the label {} is empty or occurs twice", quoted(label)))
                    .remedy(keep_apart())
                    .asks(SAME_LABEL));
            }
        }
        Ok((points, values))
    }
}
