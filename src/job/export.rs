//! Answers and instances as files.

use serde::{Deserialize, Serialize};

use super::context::{Context, Problem, data_costs};
use super::{Answer, Choice, Instance, Model, Question, SdpAnswer, explain};
use crate::error::{Result, bail, require_full_build};
use crate::formats::export::{csv, geojson, json::Json, lp, tables};
use crate::formats::{gzip, instance};
use crate::solve::outcome::Solution;

/// Packing more would take long, only to find it too large.
const MAX_LINK_VALUES: usize = 2_000_000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Export {
    Json(Box<Answer>),
    Csv(Choice),
    GeoJson(Choice),
    Lp,
    Instance,
    /// The instance file without its question, compressed for a link. Empty if it plainly cannot fit one.
    LinkData,
}

pub fn write(source: &Instance, question: &Question, export: &Export) -> Result<Vec<u8>> {
    require_full_build()?;
    let text = |write: &dyn Fn(&Context) -> Result<String>| {
        Context::with(source, question, false, write).map(String::into_bytes)
    };
    match export {
        Export::Json(answer) => Ok(format!("{:#}\n", Json::new(&|_| None).answer(answer)).into_bytes()),
        Export::Csv(choice) => text(&|context| solution_csv(context, choice)),
        Export::GeoJson(choice) => text(&|context| solution_geojson(context, choice)),
        Export::Lp => text(&model_lp),
        Export::Instance => instance::write(&source.data, Some(question)),
        Export::LinkData if source.data.stored_values() > MAX_LINK_VALUES => Ok(Vec::new()),
        Export::LinkData => gzip::pack(&instance::write(&source.data, None)?),
    }
}

/// A generated example as plain files, each with its name.
pub fn example_files(example: &Instance) -> Result<Vec<(&'static str, Vec<u8>)>> {
    tables::write(&example.data)
}

fn solution_csv(context: &Context, choice: &Choice) -> Result<String> {
    let names: &[&str] =
        if context.instance.is_network() { &["arc", "from", "to"] } else { &["centre", "client"] };
    let header = names
        .iter()
        .chain(&["mean", "sd", "risk_share", "worst_case"])
        .map(|&title| title.to_owned())
        .collect();
    let row = |share: explain::Share| {
        let ids = [share.id, share.from, share.to].into_iter().skip(3 - names.len());
        ids.chain([share.mean, share.sd, share.share, share.worst_case].map(|value| value.to_string()))
            .collect::<Vec<_>>()
    };
    Ok(csv::write([header].into_iter().chain(explain::shares(context, choice)?.into_iter().map(row))))
}

fn solution_geojson(context: &Context, choice: &Choice) -> Result<String> {
    let (data, solution) = (&context.instance.data, context.solution(choice)?);
    match &context.problem {
        Problem::Route(_, trip) => {
            let roads = Solution::of(solution.items.iter().map(|&arc| trip.roads[arc]).collect());
            geojson::write(
                data,
                &data_costs(data, context.question, &mut Default::default())?,
                &roads,
                &trip.nodes(&solution.items),
            )
        }
        Problem::Centres(placement) => geojson::write(data, placement.costs, &solution, &[]),
    }
}

fn model_lp(context: &Context) -> Result<String> {
    let omega = match context.question.model {
        Model::Ellipsoid => context.omega,
        Model::Nominal => 0.0,
        _ => bail!(InvalidQuestion, "an LP file is written for the models ellipsoid and nominal only"),
    };
    match &context.problem {
        Problem::Route(network, trip) => lp::route(&trip.graph, &trip.costs, omega, |arc| {
            let [from, to] =
                [trip.graph.tail[arc], trip.graph.head[arc]].map(|node| &network.nodes.ids[node]);
            format!("arc {} from {from} to {to}", network.roads[trip.roads[arc]].id)
        }),
        Problem::Centres(placement) => lp::median(placement, omega),
    }
}

impl Json<'_> {
    /// Adds an answer's fields, with those of its solution among them.
    #[must_use]
    pub fn answer(self, answer: &Answer) -> Self {
        let unsolved = ["objective", "mean", "sd"].iter().fold(self, |json, key| json.with(key, &()));
        let whole = unsolved.with("answer", answer).lifting("answer").lifting("solution");
        whole.without(&["fractional", "doubts"]).with("warnings", &answer.doubts)
    }

    /// Adds an SDP bound's fields, with those of its size among them.
    #[must_use]
    pub fn sdp(self, answer: &SdpAnswer) -> Self {
        self.with("answer", answer).lifting("answer").lifting("size").without(&["fits", "estimated_seconds"])
    }
}
