//! A solution as a table, and the model for another solver.

use super::context::Problem;
use super::models::Objective;
use super::{Choice, Prepared, Share, explain};
use crate::error::{Error, bail};
use crate::formats::export::{csv, lp};

impl Prepared {
    /// A solution as CSV, with a row for each arc or link.
    pub fn csv(&self, solution: &Choice) -> Result<String, Error> {
        let context = self.context()?;
        let names: &[&str] = match context.problem {
            Problem::Route(..) => &["arc", "from", "to"],
            Problem::Centres(_) => &["centre", "client"],
        };
        let header =
            names.iter().chain(&["mean", "sd", "risk_share", "worst_case"]).map(|&title| title.to_owned());
        let row = |share: Share| {
            let ids = [share.id, share.from, share.to].into_iter().skip(3 - names.len());
            ids.chain([share.mean, share.sd, share.share, share.worst_case].map(|value| value.to_string()))
                .collect()
        };
        let rows = explain::shares(&context, solution)?.into_iter().map(row);
        Ok(csv::write_csv([header.collect::<Vec<_>>()].into_iter().chain(rows)))
    }

    /// The model in LP format, for checking with another solver. Mean + Ω·sd is a second-order cone program.
    pub fn lp(&self) -> Result<String, Error> {
        let context = self.context()?;
        let model = self.question.model;
        let aim = match (Objective::risk_weight(model, context.omega), context.counted()) {
            (Some(omega), _) => lp::Aim::Ellipsoid(omega),
            (_, Some((daily, tail))) => lp::Aim::Tail(daily, tail),
            _ => bail!(
                InvalidQuestion,
                "an LP file is written for the models ellipsoid, nominal, quantile and cvar only"
            ),
        };
        match &context.problem {
            Problem::Route(network, trip) => lp::route(&trip.graph, &trip.costs, aim, |arc| {
                let [from, to] =
                    [trip.graph.tail[arc], trip.graph.head[arc]].map(|node| &network.nodes.ids[node]);
                format!("arc {} from {from} to {to}", network.roads[trip.roads[arc]].id)
            }),
            Problem::Centres(placement) => lp::median(placement, aim),
        }
    }
}
