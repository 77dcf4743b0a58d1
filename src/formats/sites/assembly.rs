//! Adds the other files of a location problem to its costs: places, candidate sites and the demand.

use super::stops::{self, Stops};
use super::terms::{self, Side};
use super::{candidates, demand, origins, select};
use crate::error::{Message, Remedy, Result, ensure, quoted};
use crate::formats::columns::Columns;
use crate::formats::document::{Document, Part};
use crate::formats::headers::roles::{CLIENT, Column, POINTS, SITE, TERMS, WEIGHT};
use crate::formats::parts::{each, only, rivals};
use crate::formats::table::Table;
use crate::formats::variables::Variables;
use crate::formats::{Reading, Role, kept, nodes};
use crate::model::Data;
use crate::model::network::Network;
use crate::model::observations::Observations;
use crate::model::places::Places;
use crate::model::sites::{Links, Sites};
use crate::model::uncertainty::Uncertainty;

/// What the main file leaves to be done.
#[derive(Default)]
pub struct Pending {
    /// It lists origins and destinations, and if `true` one triangle of them.
    pub list: Option<bool>,
    /// Its own observed demand.
    pub history: Option<Observations>,
    /// Its nodes, if they have terms.
    pub nodes: Option<Table>,
}

/// The state between the two steps: before the costs get their observations, and after.
pub struct Assembly {
    main: usize,
    pending: Pending,
    demand: Vec<Part>,
    /// On a network.
    sites: Stops,
    clients: Stops,
    /// Elsewhere, the sites that stay.
    kept: Option<Vec<usize>>,
}

impl Assembly {
    pub fn begin(
        data: &mut Data,
        (main, pending): (usize, Pending),
        parts: &mut Vec<Part>,
        reading: &mut Reading,
    ) -> Result<Self> {
        for (role, what) in [(Role::Sites, "candidate sites"), (Role::Demand, "the demand")] {
            if let [first, second, ..] = parts.iter().filter(|part| part.role == role).collect::<Vec<_>>()[..]
            {
                return Err(rivals(&first.document.name, &second.document.name, what));
            }
        }
        // One demand for each client is a weight, which replaces that of the costs.
        let is_stated_once = |part: &&mut Part| {
            part.role == Role::Demand
                && part.document.table().is_some_and(|table| demand::is_stated_once(table, reading))
        };
        let weights = parts.iter_mut().find(is_stated_once);
        let replaces_weights = weights
            .map(|part| (part.role, reading.tables[part.at].role) = (Role::Nodes, Role::Nodes))
            .is_some();
        let demand = parts.extract_if(.., |part| part.role == Role::Demand).collect();
        let (sites, clients, kept) = Default::default();
        let mut own = Self { main, pending, demand, sites, clients, kept };
        if let (Data::Sites(sites), true) = (&mut *data, replaces_weights) {
            terms::forget(&[WEIGHT], reading);
            reading.tables[main].drops(WEIGHT.name);
            sites.set_weights(vec![1.0; sites.clients().len()]);
            (sites.demand.history, own.pending.history) = (None, None);
        }
        match data {
            Data::Network(network) => own.place_on_network(network, parts, reading)?,
            Data::Sites(sites) => own.place(sites, parts, reading)?,
        }
        if replaces_weights {
            reading.terms.insist_on_weights();
        }
        Ok(own)
    }

    pub fn has_history(&self) -> bool {
        !self.demand.is_empty() || self.pending.history.is_some()
    }

    fn place(&mut self, sites: &mut Sites, parts: &mut Vec<Part>, reading: &mut Reading) -> Result<()> {
        let are_own = |part: &Part| {
            part.role == Role::Sites
                && part.document.table().is_some_and(|table| candidates::are_own(table, sites, reading))
        };
        let guessed =
            parts.iter().find(|part| part.role == Role::Sites && !part.is_chosen).map(|part| part.at);
        let count = sites.sites.len();
        if parts.iter().any(are_own) {
            each(parts, Role::Sites, reading, |document, reading| {
                candidates::replace(&*kept::whole(document.rows("sites")?, reading)?, sites, reading)
            })?;
        }
        each(parts, Role::Nodes, reading, |document, reading| {
            let table = kept::whole(document.rows("positions")?, reading)?;
            let is_weighted = reading.terms.has(WEIGHT)
                || sites.weights().is_none_or(|all| all.iter().any(|&weight| weight != 1.0));
            let takes: &[Column] = if is_weighted { &TERMS[1..] } else { &TERMS };
            keeping_distances(sites, |sites| {
                let mut groups: Vec<_> = [&mut sites.sites].into_iter().chain(&mut sites.clients).collect();
                nodes::locate(&table, &mut groups, takes, reading)
            })
        })?;
        let picked = each(parts, Role::Sites, reading, |document, reading| {
            let table = candidates::rejoined(kept::whole(document.rows("sites")?, reading)?, &sites.sites)?;
            candidates::pick(&table, sites, reading)
        })?;
        self.kept = picked.into_iter().next().map(|picked| picked.1);
        if let Some((at, kept)) = guessed.zip(self.kept.as_ref()).filter(|(_, kept)| kept.len() < count) {
            reading.current = at;
            reading.doubt(format!(
                "it is taken for the candidate sites, so only these {} of the {count} can be centres.",
                kept.len()
            ));
        }
        // Observations are of the costs as their file has them, unless they name sites and clients where that has pairs.
        let is_of_links = |part: &Part| {
            part.role == Role::Samples
                && part.document.table().is_some_and(|table| {
                    Columns::find(table, &[SITE, CLIENT], reading.options).has(&[SITE, CLIENT])
                })
        };
        if let Some(kept) = self.kept.take_if(|_| sites.is_square() && parts.iter().any(is_of_links)) {
            select::keep_sites(sites, &kept)?;
        }
        let is_uncertain =
            |part: &Part| matches!(part.role, Role::Samples | Role::TestSamples | Role::Covariance);
        if parts.iter().any(is_uncertain) && sites.uncertainty == Uncertainty::default() {
            sites.list_links(true)
        } else {
            Ok(())
        }
    }

    /// Tables of positions come first, since the others may need them to find their nodes.
    fn place_on_network(
        &mut self,
        network: &mut Network,
        parts: &mut Vec<Part>,
        reading: &mut Reading,
    ) -> Result<()> {
        let has_clients = |table: &Table, reading: &Reading| {
            Side::Clients.is_described(&Columns::find(table, POINTS, reading.options))
        };
        let mut place = |table: &Table, reading: &mut Reading| match has_clients(table, reading) {
            true => stops::read(table, Side::Clients, network, &mut self.clients, reading),
            false => nodes::locate(table, &mut [&mut network.nodes], Side::Sites.terms(), reading),
        };
        let is_given = parts.iter().any(|part| {
            part.role == Role::Nodes && part.document.table().is_some_and(|table| has_clients(table, reading))
        });
        if let Some(table) =
            self.pending.nodes.take().filter(|table| !(is_given && has_clients(table, reading)))
        {
            reading.begin(&table.name, Role::Nodes, "");
            place(&table, reading).map_err(|error| error.in_file(&table.name))?;
            let used = reading.account().columns.clone();
            let terms = used.iter().filter(|column| TERMS.iter().any(|term| term.name == column.0));
            terms.for_each(|(role, header)| reading.tables[self.main].uses(role, header));
        }
        parts.sort_by_cached_key(|part| {
            part.role == Role::Nodes && part.document.table().is_some_and(|table| has_clients(table, reading))
        });
        each(parts, Role::Nodes, reading, |document, reading| {
            place(&*kept::whole(document.rows("positions")?, reading)?, reading)
        })?;
        each(parts, Role::Sites, reading, |document, reading| {
            let table = candidates::rejoined(kept::whole(document.rows("sites")?, reading)?, &network.nodes)?;
            stops::read(&table, Side::Sites, network, &mut self.sites, reading)
        })
        .map(drop)
    }

    /// The history with the position of its table.
    fn history(
        &mut self,
        clients: &Variables,
        reading: &mut Reading,
    ) -> Result<Option<(usize, Observations)>> {
        let read = |document: Document, reading: &mut Reading| demand::read(document, clients, reading);
        let given = only(each(&mut self.demand, Role::Demand, reading, read)?, "the demand", reading)?;
        Ok(given.or(self.pending.history.take().map(|own| (self.main, own))))
    }

    pub fn finish(mut self, data: Data, reading: &mut Reading) -> Result<Sites> {
        let (mut sites, history) = match data {
            Data::Network(network) => self.finish_network(network, reading)?,
            Data::Sites(mut sites) => {
                reading.current = self.main;
                self.pending
                    .list
                    .map_or(Ok(()), |is_triangle| origins::complete(&mut sites, is_triangle, reading))?;
                self.kept.take().map_or(Ok(()), |kept| select::keep_sites(&mut sites, &kept))?;
                let history =
                    self.history(&Variables::of_demand(sites.clients(), std::iter::empty()), reading)?;
                (sites, history)
            }
        };
        // An instance file's weights are stated too.
        if history.is_some() && sites.demand.history.is_none() {
            sites.demand.stated =
                sites.weights().filter(|all| all.iter().any(|&weight| weight != 1.0)).unwrap_or_default();
        }
        if history.is_some() || reading.terms.has(WEIGHT) {
            reading.warnings.retain(|warning| !warning.cause.starts_with(nodes::UNWEIGHTED));
        }
        terms::apply_weights(&mut sites, history.is_some(), reading)?;
        if let Some((at, history)) = history {
            reading.current = at;
            demand::observe(&mut sites, history, reading);
        }
        terms::apply_others(&mut sites, reading)?;
        terms::doubt_ignored(reading);
        Ok(sites)
    }

    /// Every node is a site and a client, unless a file says which are. A place that asks for nothing is no client.
    fn finish_network(
        &mut self,
        network: Network,
        reading: &mut Reading,
    ) -> Result<(Sites, Option<(usize, Observations)>)> {
        let or_all = |stops: &mut Stops| {
            if stops.nodes.is_empty() { Stops::everywhere(&network) } else { std::mem::take(stops) }
        };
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
                format!("{count} of the places, such as {id}, have no demand and are not clients.").into(),
            );
        }
        doubt_directions(&network, reading);
        let counts =
            format!(", with shortest paths from {} sites to {} clients", sites.nodes.len(), kept.len());
        reading.account().layout += &counts;
        let (sites, clients) = (sites.on(&network), all.select(&kept).on(&network));
        Ok((Sites::on_network(network, sites, clients), history))
    }
}

/// A table that lists each road once is often meant both ways.
fn doubt_directions(network: &Network, reading: &mut Reading) {
    let ends: std::collections::HashSet<_> = network.roads.iter().map(|road| [road.from, road.to]).collect();
    let is_stated = ["directed", "two-way", "oneway", "direction"]
        .iter()
        .any(|role| reading.account().columns.contains_key(*role));
    if !is_stated && !network.roads.iter().any(|road| road.two_way || ends.contains(&[road.to, road.from])) {
        let doubt = Message::from("every arc is one-way, from the site towards the client.");
        reading.doubt(doubt.remedy(Remedy::reading("undirected", "if they run both ways, say so")));
    }
}

/// Lets `place` change the positions, which then no longer give the costs.
fn keeping_distances(sites: &mut Sites, place: impl FnOnce(&mut Sites) -> Result<()>) -> Result<()> {
    let before = matches!(sites.links, Links::Measured(_))
        .then(|| Sites::new(sites.sites.clone(), sites.clients.clone(), sites.links.clone()));
    place(sites)?;
    let is_same =
        |own: &Places, other: &Places| own.positions == other.positions && own.geographic == other.geographic;
    if let Some(mut before) =
        before.filter(|old| !is_same(&old.sites, &sites.sites) || !is_same(old.clients(), sites.clients()))
    {
        before.store_means()?;
        sites.links = before.links;
    }
    Ok(())
}
