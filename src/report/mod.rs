//! A request goes in, and a report comes out. The front ends only lay it out.

mod bound;
mod json;
mod log;
mod one_answer;
mod reach;
mod request;
#[cfg(feature = "maps")]
mod sheets;
mod text;
mod trip_rows;
mod trips;

pub use json::Json;
pub use log::Log;
pub use request::Request;
use serde::Serialize;
use serde_json::{Map, Value};
use surefoot_model::Data;
use surefoot_model::csv::write_csv;
use surefoot_model::error::{Error, Message, Remedy, ensure};
use surefoot_model::geography::OSM_CREDIT;
pub use text::{aligned, printable};
use trip_rows::TripRows;

use crate::analyses::reach::Reach;
use crate::solving::answer::Answer;
use crate::solving::prepared::{Prepared, Watched};
use crate::wording::table::Table;
use crate::wording::{Ids, Units, Wording};

/// Gives a remedy's control the name that it has in one front end, as in [`Message::worded`].
type ControlName<'a> = &'a dyn Fn(&Remedy) -> Option<String>;

/// All that a [`Request`] asked for: in words and tables for people, and as JSON for programs.
#[derive(Debug, Clone)]
pub struct Report {
    headline: String,
    units: Units,
    tables: Vec<Table>,
    warnings: Vec<Message>,
    failures: Vec<Error>,
    answer: Option<Answer>,
    trips: Option<TripRows>,
    reach: Option<Reach>,
    has_result: bool,
    /// The JSON's fields, whose messages are not worded yet.
    fields: Map<String, Value>,
}

impl Prepared {
    /// Answers the question, for the best k if it has a range of them, and works out what the request adds.
    pub fn run(&self, request: &Request) -> Result<Report, Error> {
        self.watched(&mut |_| true).run(request)
    }
}

impl Watched<'_> {
    /// See [`Prepared::run`].
    pub fn run(mut self, request: &Request) -> Result<Report, Error> {
        let prepared = self.prepared;
        let observer = &mut |progress| self.relay.forward(progress);
        let has_trips = request.trips.is_some() || request.evidence.is_some();
        let has_analyses = request.has_analyses() || (request.explain && !has_trips);
        ensure!(
            [has_trips, request.sdp, has_analyses].iter().filter(|&&is_asked| is_asked).count() <= 1
                && !(request.sdp && request.has_back_test()),
            InvalidQuestion,
            "a request is for one answer with its analyses, for many trips, or for the SDP bound"
        );
        if has_trips {
            trips::run(prepared, request, observer)
        } else if request.sdp {
            bound::run(prepared, observer)
        } else if prepared.asks_for_reach() {
            ensure!(
                !has_analyses && !request.has_back_test(),
                InvalidQuestion,
                "the analyses are for one route, and not for a reach"
            );
            Ok(reach::report(prepared, prepared.watched(observer).reach()?))
        } else {
            one_answer::run(prepared, request, observer)
        }
    }
}

impl Report {
    fn new(prepared: &Prepared) -> Self {
        let mut report = Self {
            headline: String::new(),
            units: Wording::new(prepared.question(), &prepared.instance().profile(), &Ids).units,
            tables: Vec::new(),
            warnings: Vec::new(),
            failures: Vec::new(),
            answer: None,
            trips: None,
            reach: None,
            has_result: false,
            fields: Map::new(),
        };
        report.set_field("reading", &prepared.instance().reading());
        report.set_field("choices", &prepared.instance().choices());
        if prepared.instance().data.places().is_osm {
            report.set_field("attribution", &OSM_CREDIT);
        }
        report
    }

    fn set_field(&mut self, key: &str, result: &impl Serialize) {
        self.fields.insert(key.to_owned(), serde_json::to_value(result).unwrap_or_default());
    }

    /// The main finding in a sentence.
    pub fn headline(&self) -> &str {
        &self.headline
    }

    /// The units of the JSON's costs.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// The answer's own figures, and then the tables of the analyses.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// What was assumed or ignored.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// Why analyses that were asked for are missing. The answer and the others hold all the same.
    pub fn failures(&self) -> &[Error] {
        &self.failures
    }

    /// `None` for many trips, for a reach from one node, and for the SDP bound.
    pub fn answer(&self) -> Option<&Answer> {
        self.answer.as_ref()
    }

    /// The object that the command line prints. `name` words the remedies, as in [`Message::worded`].
    pub fn json<'a>(&self, name: &'a dyn Fn(&Remedy) -> Option<String>) -> Json<'a> {
        let mut json = Json::new(name).with_fields(self.fields.clone());
        if let Some(trips) = &self.trips {
            json = json.with("trips", &trips.json());
        }
        json.with("headline", &self.headline).with("units", &self.units).with("warnings", &self.warnings)
    }

    /// The headline and the tables, laid out for a terminal.
    pub fn text(&self, name: &dyn Fn(&Remedy) -> Option<String>) -> String {
        let text = text::of(&self.headline, &self.tables, name);
        if self.fields.contains_key("attribution") {
            format!("{text}\n\nMap data {OSM_CREDIT}")
        } else {
            text
        }
    }
}

/// For the front ends. All of it can change in any release.
#[doc(hidden)]
impl Report {
    /// False if there is no solution, for any trip.
    pub fn has_result(&self) -> bool {
        self.has_result
    }

    pub fn trips_csv(&self, name: ControlName) -> Option<String> {
        Some(write_csv(self.trips.as_ref()?.rows(name)))
    }

    /// The solution, the trips or the places as a table. `None` if there is no solution.
    pub fn csv(&self, prepared: &Prepared, name: ControlName) -> Option<Result<String, Error>> {
        Some(self.rows(prepared, name)?.map(write_csv))
    }

    fn rows(&self, prepared: &Prepared, name: ControlName) -> Option<Result<Vec<Vec<String>>, Error>> {
        match (&self.reach, &self.trips) {
            (Some(found), _) => Some(Ok(reach::rows(prepared, found))),
            (_, Some(trips)) => Some(Ok(trips.rows(name))),
            _ => Some(prepared.solution_rows(self.answer.as_ref()?.solution.as_ref()?)),
        }
    }

    /// The question, the answer and each table, on the sheets of an `.xlsx` file.
    #[cfg(feature = "maps")]
    pub fn workbook(&self, prepared: &Prepared, name: ControlName) -> Result<Vec<u8>, Error> {
        let sheets = sheets::Contents {
            headline: &self.headline,
            tables: &self.tables,
            warnings: &self.warnings,
            solution: self.answer.as_ref().and_then(|answer| answer.solution.as_ref()),
            rows: self.rows(prepared, name).transpose()?,
        };
        crate::export::workbook::write(sheets.lay_out(prepared, name)?)
    }

    /// The same for a map.
    pub fn geojson(&self, prepared: &Prepared) -> Option<Result<String, Error>> {
        match (&*prepared.instance().data, &self.reach, &self.trips) {
            (Data::Network(network), Some(found), _) => Some(reach::geojson(network, found)),
            (Data::Network(network), _, Some(trips)) => Some(trips.geojson(network)),
            _ => Some(prepared.geojson(self.answer.as_ref()?.solution.as_ref()?)),
        }
    }

    /// The report of a reach that was found earlier.
    pub fn of_reach(prepared: &Prepared, found: Reach) -> Self {
        reach::report(prepared, found)
    }

    /// The report of these trips, with the roads that make them late if anything is known of risk.
    pub fn of_trips(prepared: &Prepared, ends: Vec<[String; 2]>) -> Result<Self, Error> {
        let mut report = Self::new(prepared);
        let explains = prepared.instance().profile().has_uncertain_costs || prepared.question().cv.is_some();
        trips::answer_each(&mut report, prepared, ends, explains, &mut |_| true)?;
        Ok(report)
    }

    /// The ends and the answer of one of many trips.
    pub fn trip(&self, index: usize) -> Option<(&[String; 2], &Answer)> {
        self.trips.as_ref()?.answer(index)
    }

    /// The report of an answer that was found earlier.
    pub fn of_answer(
        prepared: &Prepared,
        answer: Answer,
        by_k: &[crate::analyses::by_k::AnswerForK],
    ) -> Self {
        one_answer::report(prepared, answer, by_k)
    }
}
