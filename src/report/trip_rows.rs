//! The results of many trips, as JSON, CSV and GeoJSON.

use serde_json::{Map, Value, json};

use surefoot_model::error::{Error, Message, ensure};
use surefoot_model::names::Named;
use surefoot_model::network::Network;
use surefoot_solve::outcome::Status;

use super::ControlName;
use super::json::answer_fields;
use super::text::printable;
use crate::analyses::late_roads::LateRoad;
use crate::analyses::trial::{ModelTest, TripTest};
use crate::choice::Choice;
use crate::export::geojson::{self, Line};
use crate::solving::answer::Answer;

const ANSWER_HEADER: [&str; 8] =
    ["status", "objective", "mean", "sd", "lower_bound", "gap", "seconds", "arcs"];
const TEST_HEADER: [&str; 8] =
    ["model", "allowance", "mean", "proven", "leaves_fastest", "unseen", "change", "held"];

#[derive(Debug, Clone)]
pub struct TripRows {
    pub ends: Vec<[String; 2]>,
    pub results: Results,
    /// The columns that state the question, each as its header and its value.
    pub question: Vec<(&'static str, String)>,
    /// Whether the answers were to be checked.
    pub has_checks: bool,
    pub late_roads: Vec<LateRoad>,
}

#[derive(Debug, Clone)]
pub enum Results {
    Answers(Vec<Result<Answer, Error>>),
    Tests(Vec<Result<TripTest, Error>>),
}

impl TripRows {
    pub fn answer(&self, index: usize) -> Option<(&[String; 2], &Answer)> {
        let Results::Answers(answers) = &self.results else { return None };
        Some((self.ends.get(index)?, answers[index].as_ref().ok()?))
    }

    fn cause_of_no_route(&self, index: usize) -> Option<&Message> {
        let (_, answer) = self.answer(index)?;
        answer.doubts.last().filter(|_| answer.status == Status::Infeasible)
    }

    /// A line for each trip that has a route, and one for each of the late roads.
    pub fn geojson(&self, network: &Network) -> Result<String, Error> {
        ensure!(
            matches!(self.results, Results::Answers(_)),
            InvalidQuestion,
            "a back-test has no routes for a map"
        );
        let mut lines = Vec::new();
        for ([from, to], answer) in (0..self.ends.len()).filter_map(|index| self.answer(index)) {
            let Some(Choice { objective, mean, sd, arcs, nodes, .. }) = &answer.solution else { continue };
            let mut properties = json!({
                "kind": "trip", "from": from, "to": to, "status": answer.status, "objective": objective, "mean": mean, "sd": sd
            });
            if let Some(checked) = &answer.checked {
                properties["checked"] = json!(checked.allowance);
            }
            lines.push(Line { arcs, nodes: nodes.iter().collect(), properties });
        }
        for LateRoad { id, from, to, trips, share } in &self.late_roads {
            let properties =
                json!({ "kind": "road", "arc": id, "from": from, "to": to, "trips": trips, "share": share });
            lines.push(Line { arcs: std::slice::from_ref(id), nodes: vec![from, to], properties });
        }
        geojson::lines(network, lines)
    }

    pub fn json(&self) -> Vec<Map<String, Value>> {
        let mut rows = Vec::new();
        for (index, [from, to]) in self.ends.iter().enumerate() {
            let fields = match &self.results {
                Results::Answers(answers) => answers[index].as_ref().map(answer_fields),
                Results::Tests(tests) => tests[index]
                    .as_ref()
                    .map(|test| Map::from_iter([("models".to_owned(), json!(test.models))])),
            };
            let mut row = fields.unwrap_or_else(|error| {
                Map::from_iter([
                    ("status".to_owned(), json!("error")),
                    ("error".to_owned(), json!(error.message())),
                ])
            });
            if let Some(cause) = self.cause_of_no_route(index) {
                row.insert("cause".to_owned(), json!(cause));
            }
            row.insert("from".to_owned(), json!(from));
            row.insert("to".to_owned(), json!(to));
            rows.push(row);
        }
        rows
    }

    /// An answer takes one row, and a back-test one for each model.
    pub fn rows(&self, name: ControlName) -> Vec<Vec<String>> {
        let has_answers = matches!(self.results, Results::Answers(_));
        let mut header = vec!["from", "to"];
        header.extend(if has_answers { ANSWER_HEADER } else { TEST_HEADER });
        header.push("error");
        header.extend(self.question.iter().map(|(title, _)| title));
        header.extend(self.has_checks.then_some("checked"));
        let mut rows: Vec<Vec<String>> = vec![header.into_iter().map(str::to_owned).collect()];

        for (index, trip) in self.ends.iter().enumerate() {
            let found = match &self.results {
                Results::Answers(answers) => answers[index].as_ref().map(|answer| vec![answer_cells(answer)]),
                Results::Tests(tests) => {
                    tests[index].as_ref().map(|test| test.models.iter().map(test_cells).collect())
                }
            };
            let cause = found.as_ref().err().map(|error| error.message()).or(self.cause_of_no_route(index));
            let cause = cause.map(|cause| cause.worded(name)).unwrap_or_default();
            let checked = self.answer(index).and_then(|(_, answer)| answer.checked.as_ref());
            let checked = checked.map(|checked| checked.allowance.to_string()).unwrap_or_default();
            let mut blank: [String; 8] = Default::default();
            if has_answers {
                "error".clone_into(&mut blank[0]);
            }
            for cells in found.unwrap_or_else(|_| vec![blank]) {
                let question = self.question.iter().map(|(_, value)| value);
                rows.push(
                    trip.iter()
                        .chain(&cells)
                        .chain([&cause])
                        .chain(question)
                        .chain(self.has_checks.then_some(&checked))
                        .map(|cell| printable(cell))
                        .collect(),
                );
            }
        }
        rows
    }
}

fn answer_cells(answer: &Answer) -> [String; 8] {
    let route = answer.solution.as_ref();
    let cell = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
    [
        answer.status.name().to_owned(),
        cell(route.map(|route| route.objective)),
        cell(route.map(|route| route.mean)),
        cell(route.map(|route| route.sd)),
        cell(answer.lower_bound),
        cell(answer.gap),
        answer.solve_seconds.to_string(),
        route.map(|route| route.arcs.join(" ")).unwrap_or_default(),
    ]
}

fn test_cells(test: &ModelTest) -> [String; 8] {
    [
        test.model.name().to_owned(),
        test.allowance.to_string(),
        test.mean.to_string(),
        test.proven.to_string(),
        test.leaves_fastest.to_string(),
        test.unseen.to_string(),
        test.change.to_string(),
        test.held.to_string(),
    ]
}
