//! Sites and clients on a network.

use std::borrow::Cow;

use surefoot_model::error::{Message, Remedy, Result, ensure, quoted};
use surefoot_model::network::Network;
use surefoot_model::observations::Observations;
use surefoot_model::sites::Sites;

use super::Assembly;
use crate::columns::Columns;
use crate::coordinates::has_points;
use crate::document::Part;
use crate::headers::roles::{POINTS, TERMS};
use crate::parts::each;
use crate::plan::Side;
use crate::propose::directions::ask_about_directions;
use crate::propose::kinds;
use crate::sites::stops::Stops;
use crate::sites::{candidates, stops};
use crate::table::Table;
use crate::variables::Variables;
use crate::{Reading, Role, kept, limits, nodes};

fn has_clients(table: &Table, reading: &Reading) -> bool {
    let columns = Columns::find(table, POINTS, reading.options);
    Side::Clients.is_described(&columns) || kinds::column(&columns, reading).is_some()
}

impl Assembly {
    /// Tables of positions come first, since the others may need them to find their nodes.
    pub(super) fn place_on_network(
        &mut self,
        network: &mut Network,
        parts: &mut Vec<Part>,
        reading: &mut Reading,
    ) -> Result<()> {
        let lists_clients = |part: &Part, reading: &Reading| {
            part.role == Role::Nodes && part.document.table().is_some_and(|table| has_clients(table, reading))
        };
        let has_sites = parts.iter().any(|part| part.role == Role::Sites);
        let is_given = parts.iter().any(|part| lists_clients(part, reading));
        if let Some(table) =
            self.pending.nodes.take().filter(|table| !(is_given && has_clients(table, reading)))
        {
            reading.begin(&table.name, Role::Nodes, "");
            self.read_places(&table, has_sites, network, reading)
                .map_err(|error| error.in_file(&table.name))?;
            let used = reading.account().columns.clone();
            let terms = used.iter().filter(|column| TERMS.iter().any(|term| term.name == column.0));
            terms.for_each(|(role, header)| reading.tables[self.main].uses(role, header));
        }
        parts.sort_by_cached_key(|part| lists_clients(part, reading));
        each(parts, Role::Nodes, reading, |document, reading| {
            self.read_places(
                &*kept::whole(document.rows("positions")?, reading)?,
                has_sites,
                network,
                reading,
            )
        })?;
        each(parts, Role::Sites, reading, |document, reading| {
            let table = candidates::rejoined(kept::whole(document.rows("sites")?, reading)?, &network.nodes)?;
            stops::read(
                &*kinds::only(table, Side::Sites, reading)?,
                Side::Sites,
                network,
                &mut self.sites,
                reading,
            )
        })
        .map(drop)
    }

    /// A table of the nodes' positions, of clients, or of both clients and sites.
    fn read_places(
        &mut self,
        table: &Table,
        has_sites: bool,
        network: &mut Network,
        reading: &mut Reading,
    ) -> Result<()> {
        // A map's nodes have their positions, so a list of places can only be the clients.
        if !has_clients(table, reading) && !network.nodes.is_osm {
            return nodes::locate(table, &mut [&mut network.nodes], Side::Sites.terms(), reading);
        }
        let columns = Columns::find(table, POINTS, reading.options);
        let Some(column) = kinds::column(&columns, reading) else {
            return stops::read(table, Side::Clients, network, &mut self.clients, reading);
        };
        // The rows that are neither still place the nodes.
        let [sites, clients] =
            [Side::Sites, Side::Clients].map(|side| kinds::only(Cow::Borrowed(table), side, reading));
        if has_points(&columns) && network.nodes.positions.iter().all(Option::is_none) {
            nodes::locate(table, &mut [&mut network.nodes], &[], reading)?;
        }
        stops::read(&*clients?, Side::Clients, network, &mut self.clients, reading)?;
        let earlier = reading.account().clone();
        if !has_sites {
            stops::read(&*sites?, Side::Sites, network, &mut self.sites, reading)?;
        }
        kinds::account_for_both(&earlier, &columns.title(column), reading);
        Ok(())
    }

    /// Every node is a site and a client, unless a file says which are. A place that asks for nothing is no client.
    pub(super) fn finish_network(
        &mut self,
        network: Network,
        reading: &mut Reading,
    ) -> Result<(Sites, Option<(usize, Observations)>)> {
        let or_all = |stops: &mut Stops| {
            if stops.nodes.is_empty() { Stops::everywhere(&network) } else { std::mem::take(stops) }
        };
        let nodes = network.nodes.len();
        if self.sites.nodes.is_empty() && !self.clients.nodes.is_empty() && nodes > limits::TREE_NODES / nodes
        {
            self.sites = self.clients.select(&Vec::from_iter(0..self.clients.nodes.len()));
            let doubt = Message::from(format!(
                "{nodes} nodes are too many to be candidates, so a centre can open only at a client."
            ));
            reading.warnings.push(doubt.remedy(Remedy::file("sites", "list other candidates")));
        }
        let (sites, all) = (or_all(&mut self.sites), or_all(&mut self.clients));
        let aliases =
            all.nodes.iter().enumerate().map(|(client, &node)| (client, &network.nodes.ids[node][..]));
        let mut history = self.history(&Variables::of_demand(&all.places, aliases), reading)?;
        let is_described =
            history.is_some() || Side::Clients.terms().iter().any(|&role| reading.terms.has(role));
        let asks = |&client: &usize| {
            !is_described
                || Side::Clients
                    .terms()
                    .iter()
                    .any(|&role| reading.terms.get(role, &all.places.ids[client]) > Some(0.0))
                || history.as_ref().is_some_and(|history| history.1.mean(client).is_some())
        };
        let kept: Vec<usize> = (0..all.nodes.len()).filter(asks).collect();
        ensure!(!kept.is_empty(), "no node has a demand above 0, so there is no client");
        if let Some((_, history)) = &mut history {
            history.values = kept.iter().flat_map(|&client| history.series(client)).copied().collect();
        }
        reading.current = self.main;
        if let Some(idle) = (0..all.nodes.len()).find(|client| kept.binary_search(client).is_err()) {
            let (count, id) = (all.nodes.len() - kept.len(), quoted(&all.places.ids[idle]));
            reading.warnings.push(
                format!("Places with no demand, such as {id}, are not clients: {count} in all.").into(),
            );
        }
        ask_about_directions(&network, true, reading);
        let counts =
            format!(", with shortest paths from {} sites to {} clients", sites.nodes.len(), kept.len());
        reading.account().layout += &counts;
        let (sites, clients) = (sites.on(&network), all.select(&kept).on(&network));
        Ok((Sites::on_network(network, sites, clients), history))
    }
}
