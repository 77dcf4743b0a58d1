//! What the other files bring, which can settle how the main one is read.

use std::collections::HashSet;

use crate::Role;
use crate::document::Part;

/// What the other files bring.
#[derive(Default, Clone)]
pub struct Companions {
    pub has_observations: bool,
    /// Observations of either kind, or a covariance.
    pub has_uncertainty: bool,
    pub has_positions: bool,
    /// Of the demand.
    pub has_history: bool,
    /// Texts from the start of the observations, among which are the ids of some arcs.
    pub mentioned: HashSet<String>,
    /// The same from the candidate sites, and from the demand.
    pub sites: HashSet<String>,
    pub clients: HashSet<String>,
}

/// Ids are looked for in this many first rows of the observations.
const MENTIONING_ROWS: usize = 200;

pub fn companions(parts: &[Part]) -> Companions {
    let has = |role: Role| parts.iter().any(|part| part.role == role);
    Companions {
        has_observations: has(Role::Samples),
        has_uncertainty: [Role::Samples, Role::TestSamples, Role::Covariance].into_iter().any(has),
        has_positions: has(Role::Nodes),
        has_history: has(Role::Demand),
        mentioned: mentioned(parts, Role::Samples),
        sites: mentioned(parts, Role::Sites),
        clients: mentioned(parts, Role::Demand),
    }
}

fn mentioned(parts: &[Part], role: Role) -> HashSet<String> {
    let tables = parts.iter().filter(|part| part.role == role).filter_map(|part| part.document.table());
    let cells = tables.flat_map(|table| {
        let header = table.body().start;
        (0..table.len().min(MENTIONING_ROWS))
            .flat_map(move |row| table.cells(row).take(if row == header { usize::MAX } else { 4 }))
    });
    cells.map(str::to_owned).collect()
}
