//! Gives the sites and the clients their terms, once it is settled which there are.

use surefoot_model::error::{Error, Message, Remedy, Result, error, quoted};
use surefoot_model::places::Places;
use surefoot_model::sites::Sites;

use super::forget;
use crate::Reading;
use crate::headers::roles::{CAPACITY, Column, FIXED_COST, LOAD, WEIGHT, WEIGHT_SD};
use crate::plan::Side;
use crate::stated_terms::Stated;

/// A term's value for each of some places.
struct Taken<'a> {
    role: Column,
    side: Side,
    stated: Stated,
    title: String,
    places: &'a Places,
}

impl<'a> Taken<'a> {
    /// Makes its table the one being read.
    fn new(role: Column, sites: &'a Sites, reading: &mut Reading) -> Option<Self> {
        let mut stated = reading.terms.0.remove(role.name)?;
        let (title, table) = stated.source.take()?;
        reading.current = table;
        let side = Side::having(role);
        let places = if side == Side::Sites { &sites.sites } else { sites.clients() };
        Some(Self { role, side, stated, title: quoted(&title), places })
    }

    fn values(&self) -> impl Iterator<Item = Option<f64>> {
        self.places.ids.iter().map(|id| self.stated.cells.get(id)?.value)
    }

    fn first_gap(&self) -> Option<&String> {
        self.values().position(|value| value.is_none()).map(|place| &self.places.ids[place])
    }

    /// The values, unless one is lacking.
    fn all(&self, advice: &str, reading: &Reading) -> Result<Vec<f64>> {
        let values: Vec<f64> = self.values().map_while(|value| value).collect();
        let Some(id) = self.places.ids.get(values.len()) else { return Ok(values) };
        let (name, place) = (self.role.name, format!("the {} {}", self.side.noun(), quoted(id)));
        let refusal: Error = match self.stated.cells.get(id) {
            Some(cell) => error!("the {name} is missing for {place}")
                .in_file(&reading.tables[cell.table].name)
                .at_row(cell.line),
            None => error!("it gives {place} no {name}").in_file(&reading.tables[reading.current].name),
        };
        let as_zero = (self.role == WEIGHT).then(|| Remedy::plan("blank", "zero", "read that as no demand"));
        Err(refusal
            .remedies(as_zero)
            .remedy(Remedy::column(name, advice).to(""))
            .asks(&format!("What does a missing {name} mean?")))
    }

    /// The values, with a warning that tells the `fate` of the places that lack one.
    fn filled(&self, fill: impl Fn(usize) -> f64, fate: &str, reading: &mut Reading) -> Vec<f64> {
        if let Some(id) = self.first_gap() {
            let (count, noun) = (self.values().filter(Option::is_none).count(), self.side.noun());
            reading.doubt(format!(
                "{} gives no value for {count} of the {noun}s, such as {}, so they {fate}.",
                self.title,
                quoted(id)
            ));
        }
        self.values().enumerate().map(|(place, value)| value.unwrap_or_else(|| fill(place))).collect()
    }
}

/// Gives the clients their weights, or where a history is to follow, those that it falls back on.
pub fn apply_weights(sites: &mut Sites, has_history: bool, reading: &mut Reading) -> Result<()> {
    let Some(taken) = Taken::new(WEIGHT, sites, reading) else { return Ok(()) };
    if has_history {
        reading.doubt(format!("the observed demand replaces {}.", taken.title));
        sites.demand.stated = taken.values().map(|weight| weight.unwrap_or(f64::NAN)).collect();
    } else if taken.stated.is_aside
        && let Some(id) = taken.first_gap()
    {
        let table = reading.account().name.clone();
        let is_moot = |warning: &Message| {
            warning.place.file.as_ref() == Some(&table) && warning.cause.contains("the weight")
        };
        reading.warnings.retain(|warning| !is_moot(warning));
        let doubt = Message::from(format!(
            "it gives the client {} no weight, so {} is not used.",
            quoted(id),
            taken.title
        ));
        reading.doubt(
            doubt.asks("What does a missing weight mean?", "All clients count alike").remedy(Remedy::plan(
                "blank",
                "zero",
                "read that as no demand",
            )),
        );
        reading.account().drops(WEIGHT.name);
        forget(&[WEIGHT_SD], reading);
    } else {
        if taken.stated.is_aside {
            let remedy = Remedy::column("weight", "count all clients alike").to("");
            reading.doubt(
                Message::from(format!("{} weighs each client's cost.", taken.title))
                    .asks("Which column is the demand?", &format!("Use {}", taken.title))
                    .remedy(remedy),
            );
        }
        let weights = taken.all("use no weights", reading)?;
        sites.set_weights(weights);
    }
    Ok(())
}

/// The other terms, once the clients have their mean demand.
pub fn apply_others(sites: &mut Sites, reading: &mut Reading) -> Result<()> {
    if let Some(taken) = Taken::new(WEIGHT_SD, sites, reading) {
        if sites.demand.history.is_some() {
            reading.doubt(format!("the observed demand replaces {}.", taken.title));
        }
        sites.demand.sd = taken.filled(|_| 0.0, "get an sd of 0", reading);
    }
    if let Some(taken) = Taken::new(LOAD, sites, reading) {
        sites.demand.loads = match sites.weights() {
            Some(weights) => {
                taken.filled(|client| weights[client], "take their mean demand of a capacity", reading)
            }
            None => taken.all("use no loads", reading)?,
        };
    }
    if let Some(taken) = Taken::new(CAPACITY, sites, reading) {
        sites.capacities = taken.filled(|_| f64::INFINITY, "have no limit", reading);
    }
    if let Some(taken) = Taken::new(FIXED_COST, sites, reading) {
        sites.fixed_costs = taken.all("use no fixed costs", reading)?;
    }
    Ok(())
}
