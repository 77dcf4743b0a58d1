//! Where the arcs' costs come from.

use surefoot_model::error::{Message, Remedy, quoted};

use crate::Reading;
use crate::columns::Columns;
use crate::headers::Quantity;
use crate::headers::roles::{ARC_MEAN, Column, HIGH, LENGTH, LOW, SD, SPEED, Sureness, VARIANCE};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum CostSource {
    Mean,
    /// A mean that is a length, and so can be measured where it is blank.
    Length,
    Speed,
    /// Of low and high.
    Middle,
    /// No column gives a cost.
    Distance,
}

impl CostSource {
    pub fn role(self) -> Option<Column> {
        match self {
            Self::Mean | Self::Length => Some(ARC_MEAN),
            Self::Speed => Some(SPEED),
            Self::Middle | Self::Distance => None,
        }
    }
}

/// `is_observed` if the table's own further columns are observations.
pub fn choose(columns: &mut Columns, is_observed: bool, reading: &mut Reading) -> CostSource {
    let is_length = |role| {
        columns
            .header(role)
            .is_some_and(|header| matches!(header.quantity(), Some(Quantity::Length | Quantity::Distance)))
    };
    let source = match () {
        () if columns.is_chosen(SPEED) => CostSource::Speed,
        () if is_length(ARC_MEAN) => CostSource::Length,
        () if columns.has(&[ARC_MEAN]) => CostSource::Mean,
        () if columns.has(&[LOW, HIGH]) => CostSource::Middle,
        () if columns.has(&[LENGTH]) && !columns.is_settled(ARC_MEAN) => CostSource::Length,
        () => CostSource::Distance,
    };
    match (source, columns.get(ARC_MEAN), columns.get(LENGTH)) {
        (CostSource::Length, None, Some(length)) => {
            columns.set(ARC_MEAN, length, Sureness::Spelt, "no column is a cost or a time")
        }
        (CostSource::Speed, ..) => {
            [ARC_MEAN, LOW, HIGH, VARIANCE].into_iter().for_each(|role| columns.release(role))
        }
        _ => {}
    }
    if source != CostSource::Speed {
        let is_filled = |column: usize| {
            2 * columns.cells(column).filter(|cell| !cell.is_empty()).count() > columns.rows.len()
        };
        let unasked = columns.get(SPEED).filter(|_| {
            matches!(source, CostSource::Length | CostSource::Distance) && !columns.is_chosen(ARC_MEAN)
        });
        if let Some(title) =
            unasked.filter(|&column| !is_observed && is_filled(column)).map(|column| columns.title(column))
        {
            let doubt = Message::from(format!(
                "the cost is the length, and the speeds in {} are not used.",
                quoted(&title)
            ));
            reading.doubt(
                doubt
                    .asks("What is the cost?", "The length")
                    .remedy(Remedy::column("speed", "minimise the time at those speeds").to(&title)),
            );
        }
        columns.release(SPEED);
    }
    if columns.has(&[SD]) {
        columns.release(VARIANCE);
    }
    source
}
