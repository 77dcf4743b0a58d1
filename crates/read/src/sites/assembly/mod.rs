//! Adds the other files of a location problem to its costs: places, candidate sites and the demand.

mod roads;

use surefoot_model::Data;
use surefoot_model::error::{Remedy, Result};
use surefoot_model::observations::Observations;
use surefoot_model::places::Places;
use surefoot_model::sites::{Links, Sites};
use surefoot_model::uncertainty::Uncertainty;

use super::stops::Stops;
use super::{candidates, demand, pair_list, select};
use crate::columns::Columns;
use crate::coordinates::has_points;
use crate::document::{Document, Part};
use crate::headers::roles::{CLIENT, Column, POINTS, SITE, TERMS, WEIGHT};
use crate::parts::{each, only, rivals};
use crate::plan::Side;
use crate::propose::kinds;
use crate::propose::place_ids::id_column;
use crate::propose::places::UNWEIGHTED;
use crate::table::Table;
use crate::variables::Variables;
use crate::{Reading, Role, kept, nodes, terms};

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
            Data::Program(_) => {}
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
                let table =
                    kinds::only(kept::whole(document.rows("sites")?, reading)?, Side::Sites, reading)?;
                candidates::replace(&table, sites, reading)
            })?;
        }
        each(parts, Role::Nodes, reading, |document, reading| {
            let table = kept::whole(document.rows("positions")?, reading)?;
            let takes: &[Column] =
                if reading.terms.has(WEIGHT) || is_weighted(sites) { &TERMS[1..] } else { &TERMS };
            let own = Columns::find(&table, POINTS, reading.options);
            let adds = has_points(&own) || takes.iter().any(|&term| own.has(&[term]));
            if own.has(&[WEIGHT]) && !adds {
                let remedy = Remedy::file("demand", "to replace that, give this table as the demand");
                return Err(table
                    .error("it gives only a demand, and the costs have one already")
                    .remedy(remedy));
            }
            keeping_distances(sites, |sites| {
                let mut groups: Vec<_> = [&mut sites.sites].into_iter().chain(&mut sites.clients).collect();
                nodes::locate(&table, &mut groups, takes, reading)
            })
        })?;
        let picked = each(parts, Role::Sites, reading, |document, reading| {
            let table = candidates::rejoined(kept::whole(document.rows("sites")?, reading)?, &sites.sites)?;
            let table = kinds::only(table, Side::Sites, reading)?;
            let own = Columns::find(&table, POINTS, reading.options);
            if id_column(&own, &sites.sites).is_none() && id_column(&own, sites.clients()).is_some() {
                let remedy =
                    Remedy::column("site", "if the costs are read the wrong way round, name their sites");
                return Err(table.error("its ids are those of the clients, not of the sites").remedy(remedy));
            }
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
            Data::Program(_) => return Err(surefoot_model::error!("a model has no sites")),
            Data::Sites(mut sites) => {
                reading.current = self.main;
                self.pending
                    .list
                    .map_or(Ok(()), |is_triangle| pair_list::complete(&mut sites, is_triangle, reading))?;
                self.kept.take().map_or(Ok(()), |kept| select::keep_sites(&mut sites, &kept))?;
                let history =
                    self.history(&Variables::of_demand(sites.clients(), std::iter::empty()), reading)?;
                (sites, history)
            }
        };
        if history.is_some() && sites.demand.history.is_none() && is_weighted(&sites) {
            sites.demand.stated = sites.weights().unwrap_or_default();
        }
        if history.is_some() || reading.terms.has(WEIGHT) {
            reading.warnings.retain(|warning| !warning.cause.starts_with(UNWEIGHTED));
        }
        terms::apply_weights(&mut sites, history.is_some(), reading)?;
        if let Some((at, history)) = history {
            reading.current = at;
            demand::observe(&mut sites, history, reading);
        }
        terms::apply_others(&mut sites, reading)?;
        terms::doubt(reading);
        Ok(sites)
    }
}

/// Whether the costs came with weights, as a table's links and an instance file can.
fn is_weighted(sites: &Sites) -> bool {
    match &sites.links {
        Links::Table(rows) => rows.iter().any(|row| row.weight != 1.0),
        _ => sites.demand.weights.iter().any(|&weight| weight != 1.0),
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
