//! The words and tables of stops, departures, a reach, and the roads that make trips late.

use surefoot_model::clock::{self, seconds_in};
use surefoot_model::words::{count, counted, observed};

use super::headline::on_what_terms;
use super::table::{Cell, Subject, Table, figure, share, text, whole};
use super::units::{for_people, limit_for_people};
use super::{Headline, Wording};
use crate::analyses::late_roads::LateRoad;
use crate::analyses::reach::{Destination, Reach};
use crate::choice::ItemIds;
use crate::solving::answer::{Answer, Departure};

const FROM_THE_START: &str = "Each figure counts from the start, with no time at the stops.";

struct Stop {
    name: String,
    /// The clock time to be there by.
    time: Option<String>,
    allowance: f64,
    mean: f64,
}

impl Wording<'_> {
    /// Each stop's allowance from the start is the checked one wherever the headline's is.
    fn stops(&self, answer: &Answer) -> Vec<Stop> {
        let checked = answer.checked_in_headline();
        let mut stops = Vec::new();
        for (position, leg) in answer.legs.iter().enumerate() {
            let allowance = match checked {
                Some(checked) => checked.stops.get(position).copied().unwrap_or(checked.allowance),
                None => leg.allowance_so_far,
            };
            let seconds = self.units.cost.as_deref().and_then(seconds_in).map(|unit| unit * allowance);
            let arrival = |(departure, seconds): (&Departure, f64)| {
                clock::text(departure.minute + clock::whole_minutes(seconds))
            };
            let time = answer.departure.as_ref().zip(seconds).map(arrival);
            stops.push(Stop { name: self.names.place(&leg.to), time, allowance, mean: leg.mean_so_far });
        }
        stops
    }

    pub fn legs(&self, answer: &Answer) -> Table {
        let stops = self.stops(answer);
        let mut table = Table::new("At each stop", &[]);
        let mut column = |title: &str, cell: fn(&Stop) -> Option<Cell>| {
            table.add_column(title, stops.iter().map(cell).collect())
        };
        column("To", |stop| Some(text(&stop.name)));
        column("There by", |stop| stop.time.as_ref().map(text));
        column(&self.units.measured("Allow"), |stop| Some(figure(stop.allowance)));
        column(&self.units.measured("Mean"), |stop| Some(figure(stop.mean)));
        table.notes.push(FROM_THE_START.into());
        table
    }

    /// The same as sentences, for a narrow place. The headline has the trip's end.
    pub fn stop_lines(&self, answer: &Answer) -> Vec<String> {
        let mut lines = Vec::new();
        for (Stop { name, time, allowance, .. }, number) in self.stops(answer).into_iter().zip(1..) {
            let by = time.map(|time| format!(", by {time}")).unwrap_or_default();
            lines.push(format!(
                "Stop {number}, {name}: allow {}{by}.",
                for_people(allowance, self.units.cost.as_deref())
            ));
        }
        if let Some(last) = lines.last_mut() {
            FROM_THE_START.clone_into(last);
        }
        lines
    }

    /// Which observations a departure rests on, and why it is early if it is.
    pub fn window(&self, answer: &Answer) -> Option<String> {
        let Departure { window: [first, last], observations, calendar_days, minute, allowance, .. } =
            answer.departure.as_ref()?;
        let mut text =
            format!("It rests on {}, from {first} to {last}.", observed(*observations, *calendar_days, ""));
        let seconds = allowance * seconds_in(self.units.cost.as_deref()?)?;
        if minute + clock::whole_minutes(seconds) < self.question.arrival_minute().ok()?? {
            text += " It leaves time to spare, but any later departure meets slower traffic.";
        }
        Some(text)
    }

    /// It has a row wherever the allowance changes.
    pub fn departures(&self, departures: &[Departure]) -> Table {
        let header = [
            "Leave from",
            &self.units.measured("Allow"),
            &self.units.measured("Mean"),
            "Observations",
            "Days",
        ];
        let mut table = Table::new("The allowance over the day", &header);
        let figures = |departure: &Departure| (departure.allowance, departure.mean, departure.observations);
        for alike in departures.chunk_by(|a, b| figures(a) == figures(b)) {
            let first = &alike[0];
            table.rows.push(vec![
                text(&first.time),
                figure(first.allowance),
                figure(first.mean),
                whole(first.observations),
                whole(first.calendar_days),
            ]);
        }
        table
    }

    pub fn reach_headline(&self, found: &Reach) -> Headline {
        let limit = limit_for_people(found.reach, self.units.cost.as_deref());
        let place = match (&found.from, &found.to) {
            (Some(from), _) => format!("from {}", self.names.place(from)),
            (_, to) => format!("to get to {}", self.names.place(to.as_deref().unwrap_or_default())),
        };
        let often =
            on_what_terms(self.how_often_enough(found.model, found.omega, found.confidence), found.model);
        let assumption =
            if found.model.risk_weight(found.omega) == Some(0.0) { "" } else { self.assumption() };
        let at_least = if found.undecided > 0 { "At least " } else { "" };
        Headline {
            lead: format!("{at_least}{} within {limit}", counted(found.reached, "place")),
            per: None,
            rest: format!("{place}, {often}{assumption}"),
        }
    }

    /// The same reach on average, and what is still in doubt.
    pub fn reach_finding(&self, found: &Reach) -> String {
        let mut sentences = Vec::new();
        if found.model.risk_weight(found.omega) != Some(0.0) {
            let verb = if found.reached_on_average == 1 { "is" } else { "are" };
            sentences.push(format!("On average, {} {verb} within it.", count(found.reached_on_average)));
            if self.profile.has_observed_costs {
                sentences.push(
                    "These allowances are as fitted, so a single route's checked one can differ.".to_owned(),
                );
            }
        }
        if found.undecided > 0 {
            sentences.push(format!("The run ended before it could decide {} more.", count(found.undecided)));
        }
        sentences.join(" ")
    }

    pub fn reach(&self, found: &Reach) -> Table {
        let header =
            ["Place", &self.units.measured("Allow"), &self.units.measured("Least mean"), "Within the reach"];
        let mut table = Table::new("Each place", &header);
        let groups = [(&found.places, "yes"), (&found.only_on_average, "only on average")];
        for (places, verdict) in groups {
            for Destination { node, allowance, mean, .. } in places {
                let ends = [&found.from, &found.to].map(|end| end.as_ref().unwrap_or(node).clone());
                let name = text(self.names.place(node)).about(Subject::Trip(ends));
                table.rows.push(vec![name, figure(*allowance), figure(*mean), text(verdict)]);
            }
        }
        if groups.iter().any(|(places, _)| places.iter().any(|place| !place.is_least)) {
            let note = "Where the fastest route settles whether a place is within the reach, the allowance is that route's. Another may need a little less.";
            table.notes.push(note.into());
        }
        table
    }

    pub fn late_roads(&self, roads: &[LateRoad]) -> Table {
        let mut table = Table::new(
            "The roads that make the trips late",
            &["Road", "Arc", "Trips", "Share of the lateness"],
        );
        for LateRoad { id, from, to, trips, share: blame } in roads {
            let name = self.item_cell(ItemIds::new(id, from, to));
            table.rows.push(vec![name, text(id), whole(*trips), share(*blame)]);
        }
        table.notes.push(
            "Each trip counts once. With observations its worst days count equally, so one incident cannot decide the order.".into(),
        );
        table
    }
}
