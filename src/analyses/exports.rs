//! A solution, a question and a model as files.

use surefoot_model::csv::write_csv;
use surefoot_model::error::{Error, bail};
use surefoot_model::geography::OSM_CREDIT;

use super::explain;
use crate::choice::Choice;
use crate::export::lp::Aim;
use crate::export::question::question_columns;
use crate::sense::Mirror;
use crate::solving::prepared::Prepared;

impl Prepared {
    /// A solution as CSV, with a row for each arc, link or variable. A link's `mean` is its `distance` times its
    /// client's `demand`. The last columns state the unit and the question, and any time to leave.
    pub fn csv(&self, solution: &Choice) -> Result<String, Error> {
        self.solution_rows(solution).map(write_csv)
    }

    /// The same table, from its header down.
    pub(crate) fn solution_rows(&self, solution: &Choice) -> Result<Vec<Vec<String>>, Error> {
        let context = self.context()?;
        let mut columns = question_columns(&self.question, &self.instance.profile());
        if let Some(departure) = self.departure()? {
            columns.push(("leave_by", departure.time.clone()));
            columns.push(("allowance", departure.allowance.to_string()));
        }
        let (question_header, question_cells): (Vec<&str>, Vec<String>) = columns.into_iter().unzip();
        let mut header = context.problem.csv_header(&["mean", "sd", "risk_share", "worst_case"]);
        header.extend(question_header);
        let mut rows: Vec<Vec<String>> = vec![header.into_iter().map(str::to_owned).collect()];

        let numbered = context.problem.numbered(solution)?;
        let shares = explain::shares(&context, solution)?.in_sense(self.maximises());
        for (&item, share) in numbered.items.iter().zip(shares) {
            let figures =
                [share.mean, share.sd, share.share, share.worst_case].map(|value| value.to_string());
            rows.push(context.problem.csv_row(item, figures.into()));
        }
        rows.extend(context.problem.further_csv_rows(&numbered));
        for row in &mut rows[1..] {
            row.extend_from_slice(&question_cells);
        }
        Ok(rows)
    }

    /// The model in LP format, for checking with another solver. Mean + Ω·sd is a second-order cone program.
    pub fn lp(&self) -> Result<String, Error> {
        let context = self.context()?;
        let aim = if let Some(omega) = self.question.model.risk_weight(context.omega) {
            Aim::Ellipsoid(omega)
        } else if let Some((daily, tail)) = context.counted() {
            Aim::Tail(daily, tail)
        } else {
            bail!(
                InvalidQuestion,
                "an LP file is written for the models ellipsoid, nominal, quantile and cvar only"
            );
        };
        let model = context.problem.lp(aim)?;
        Ok(if self.instance.profile().is_osm {
            format!("\\ Map data {}\n{model}", OSM_CREDIT.replace('©', "(c)"))
        } else {
            model
        })
    }

    /// The instance file that holds the data and the question, as JSON.
    #[cfg(feature = "text")]
    pub fn save(&self) -> Result<Vec<u8>, Error> {
        self.instance.save(&self.question)
    }

    /// A solution as GeoJSON. It is in degrees, unless the data's coordinate system is not known.
    #[cfg(feature = "text")]
    pub fn geojson(&self, solution: &Choice) -> Result<String, Error> {
        let context = self.context()?;
        context.problem.geojson(&context.problem.numbered(solution)?)
    }
}
