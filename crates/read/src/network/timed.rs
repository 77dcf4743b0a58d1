//! One long table of ends, times and costs, which is both a network and its observations.

use std::collections::HashSet;

use surefoot_model::error::{Message, Remedy, Result, quoted};
use surefoot_model::network::{Network, Road};

use super::directions::Directions;
use super::ends::Ends;
use super::free_flow::FreeFlow;
use super::{Arcs, Unfinished, free_flow};
use crate::columns::Columns;
use crate::context::STATED;
use crate::headers::roles::{ARC_ID, Column, FREE_FLOW, STREET};
use crate::observations::{Subjects, long};
use crate::plan::Layout;
use crate::propose::arcs::doubt_uses;
use crate::propose::repeats::REPEATED_ENDS;
use crate::propose::timed_arcs;
use crate::propose::timed_arcs::TimedColumns;
use crate::table::Table;
use crate::{Reading, labels, limits};

struct Builder {
    keys: Vec<Column>,
    network: Network,
    ids: HashSet<String>,
    streets: Option<usize>,
    ends: Ends,
    directions: Directions,
    /// The id and the free-flow time from each road's first row, under their header. The pieces of a long
    /// table do not last, and the decimal mark shows only in the cells together.
    free_flow: Option<Table>,
}

impl Subjects for Builder {
    fn keys(&self) -> Vec<Column> {
        self.keys.clone()
    }

    fn resolve(&mut self, columns: &Columns, row: usize) -> Result<Option<usize>> {
        let Network { nodes, roads, .. } = &mut self.network;
        limits::check_so_far(roads.len() + 1, limits::ARCS, "arcs")
            .map_err(|error| columns.table.error(error))?;
        let ([from, to], via) = self.ends.read(columns, row, nodes)?;
        let mut id = match columns.cell(row, ARC_ID) {
            "" => format!("{}-{}", nodes.ids[from], nodes.ids[to]),
            id => id.to_owned(),
        };
        if !self.ids.insert(id.clone()) {
            id = format!("{id} #{}", roads.len() + 1);
        }
        if let Some(table) = &mut self.free_flow {
            table.push(columns.table.line(row), [&id, columns.cell(row, FREE_FLOW)])?;
        }
        let name = self.streets.map(|column| labels::tidy(columns.table.cell(row, column)));
        let road = Road { via, name: name.unwrap_or_default().into(), ..Road::new(id, from, to, f64::NAN) };
        roads.push(self.directions.read(columns, row)?.applied_to(road));
        Ok(Some(roads.len() - 1))
    }

    fn count(&self) -> usize {
        self.network.roads.len()
    }
}

fn read_free_flow(cells: &Table, reading: &mut Reading) -> FreeFlow {
    let mut columns = Columns::below(cells, 0);
    columns.choose(FREE_FLOW, 1);
    let Some(field) = columns.field(FREE_FLOW, reading) else { return FreeFlow::default() };
    let times = columns.data_rows().map(|row| free_flow::time(&field, row)).collect();
    FreeFlow { times, unit: field.numbers.unit }
}

/// `None` if the table lists each arc once.
pub fn read(table: &Table, reading: &mut Reading) -> Result<Option<Arcs>> {
    let Some(TimedColumns { columns, keys, uses, ids, is_tentative }) = timed_arcs::propose(table, reading)?
    else {
        return Ok(None);
    };
    let (account, warnings) = (reading.account().clone(), reading.warnings.len());
    let (ends, directions) = (Ends::new(&columns, reading), Directions::new(&columns, None, reading));
    let streets = labels::street_column(&columns, reading);
    let mut free_flow = None;
    if let Some(column) = columns.get(FREE_FLOW) {
        let cells = free_flow.insert(Table::new(&table.name, table.separator));
        cells.push(0, ["id", &columns.title(column)])?;
    }
    let long_columns = crate::propose::observations::long::settle(columns.clone(), reading)?;
    let mut builder = Builder {
        keys,
        streets,
        network: Network::default(),
        ids: HashSet::new(),
        ends,
        directions,
        free_flow,
    };
    let observed = long::read(long_columns, &mut builder, reading)?
        .ok_or_else(|| table.error("it has a header but no rows"))?;
    let Builder { mut network, ends, directions, free_flow, .. } = builder;
    let is_once_each =
        (0..network.roads.len()).all(|road| observed.observations.observed(road).nth(1).is_none());
    if is_tentative && is_once_each {
        *reading.account() = account;
        reading.warnings.truncate(warnings);
        return Ok(None);
    }
    labels::enter(&columns, STREET, streets, reading);
    uses.into_iter().for_each(|column| doubt_uses(&columns, column, reading));
    if let Some(title) = ids.filter(|_| !columns.has(&[ARC_ID])).map(|column| quoted(&columns.title(column)))
    {
        let doubt = Message::from(format!(
            "rows with the same ends are read as observations of one arc, though their {title} differs."
        ));
        reading.doubt(
            doubt
                .asks(REPEATED_ENDS, "Observations of one arc")
                .remedy(Remedy::column("time", "read them as parallel arcs").to("")),
        );
    }
    directions.finish(&mut network, reading);
    ends.finish(&columns, &mut network, reading);
    reading.account().layout = "a row for each observed value, which also gives the arcs".to_owned();
    if table.plan().layout == Some(Layout::Trip) {
        reading.account().layout = "a log of one trip, with a row for each observed value".to_owned();
        reading.decide_layout(table, Layout::Trip, STATED);
    }
    reading.decide_layout(table, Layout::Log, "its rows have two ends and a time, and the ends come again");
    let free_flow = free_flow.map(|cells| read_free_flow(&cells, reading)).unwrap_or_default();
    Ok(Some(Arcs {
        costs: Unfinished::settled(network.roads.len(), free_flow, reading),
        network,
        observed: Some(observed),
    }))
}
