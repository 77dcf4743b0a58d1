//! The tasks that only the whole worker has.

use surefoot::{Progress, Question, Report};
use surefoot_model::error::{Result, bail};

use super::Session;
use crate::trips::Batch;
use crate::{Export, Output, Split, Task};

impl Session {
    pub(super) fn run_further(
        &mut self,
        question: &Question,
        task: Task,
        observer: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Output> {
        Ok(match task {
            Task::LinkCost(ends) => Output::LinkCost(self.prepare(question)?.link_cost(&ends)),
            Task::Nominal => Output::Nominal(self.prepare(question)?.watched(observer).nominal()?),
            Task::Deadline(limit) => {
                Output::Deadline(Box::new(self.prepare(question)?.watched(observer).deadline(limit)?))
            }
            Task::Distribution(solutions) => {
                let solutions: Vec<_> =
                    solutions.iter().map(|(label, choice)| (label.as_str(), choice)).collect();
                Output::Distribution(self.prepare(question)?.distribution(&solutions)?)
            }
            Task::BackTest((fraction, periods)) => Output::Distribution(
                self.prepare(question)?.watched(observer).rolling_back_test(fraction, periods)?,
            ),
            Task::Lateness(solution) => Output::Lateness(self.prepare(question)?.lateness(&solution)?),
            Task::ByHour => Output::ByHour(self.prepare(question)?.watched(observer).by_hour()?),
            // Its progress would be the answers for single values of k.
            Task::ByK => Output::ByK(self.prepare(question)?.by_k()?),
            Task::SampleTrips(count) => {
                Output::Ends(self.loaded()?.sample_trips(count, question.seed)?, Vec::new())
            }
            Task::Trips(ends, split) => {
                let batch = self.batch(question, split)?;
                Output::Trips(ends.iter().map(|trip| batch.row(trip)).collect())
            }
            Task::Evidence(tests, split) => Output::Evidence(self.batch(question, split)?.evidence(&tests)?),
            Task::Catchments(solution) => Output::Catchments(self.prepare(question)?.catchments(&solution)?),
            Task::Compare => Output::Comparison(self.prepare(question)?.watched(observer).compare()?),
            Task::SdpEstimate => Output::SdpEstimate(self.prepare(question)?.sdp_estimate()?),
            Task::Sdp => Output::Sdp(Box::new(self.prepare(question)?.watched(observer).sdp()?)),
            Task::Export(export) => Output::File(self.export(question, export)?),
            Task::ReadTrips(name, bytes) => {
                let read =
                    self.loaded()?.read_trips(surefoot::Input::new(name, bytes), &Default::default())?;
                Output::Ends(read.ends, read.doubts)
            }
            Task::ReadAssignment(name, bytes) => Output::Assignment(
                self.loaded()?.read_assignment(surefoot::Input::new(name, bytes), &Default::default())?,
            ),
            Task::Service(solution) => Output::Service(self.prepare(question)?.service(&solution)?),
            Task::Plans(best) => {
                Output::Plans(self.prepare_as_asked(question)?.watched(observer).plans(best.as_ref())?)
            }
            Task::Departures => Output::Departures(self.prepare(question)?.watched(observer).departures()?),
            Task::Reach => Output::Reach(Box::new(self.prepare(question)?.watched(observer).reach()?)),
            Task::CapacityCurve => {
                Output::CapacityCurve(self.prepare(question)?.watched(observer).capacity_curve()?)
            }
            _ => bail!(Other, "this is a task of the first worker"),
        })
    }

    fn batch(&mut self, question: &Question, split: Split) -> Result<&Batch> {
        let batch = match self.batch.take().filter(|batch| batch.is_for(question, split)) {
            Some(batch) => batch,
            None => Batch::new(self.prepare(question)?.clone(), split),
        };
        Ok(self.batch.insert(batch))
    }

    fn export(&mut self, question: &Question, export: Export) -> Result<Vec<u8>> {
        let json = |report: Report| format!("{:#}\n", report.json(&|_| None)).into_bytes();
        let file = |text: Option<Result<String>>| text.unwrap_or(Ok(String::new())).map(String::into_bytes);
        Ok(match export {
            Export::Json(answer, by_k) => json(Report::of_answer(self.prepare(question)?, *answer, &by_k)),
            Export::ReachJson(reach) => json(Report::of_reach(self.prepare(question)?, *reach)),
            Export::ReachCsv(reach) => {
                let prepared = self.prepare(question)?;
                file(Report::of_reach(prepared, *reach).csv(prepared, &|_| None))?
            }
            Export::ReachGeoJson(reach) => {
                let prepared = self.prepare(question)?;
                file(Report::of_reach(prepared, *reach).geojson(prepared))?
            }
            Export::TripsGeoJson(ends) => {
                let prepared = self.prepare(&question.without_trip())?;
                file(Report::of_trips(prepared, ends)?.geojson(prepared))?
            }
            Export::Csv(solution) => self.prepare(question)?.csv(&solution)?.into_bytes(),
            Export::GeoJson(solution) => self.prepare(question)?.geojson(&solution)?.into_bytes(),
            #[cfg(feature = "maps")]
            Export::Workbook(answer, by_k) => {
                let prepared = self.prepare(question)?;
                Report::of_answer(prepared, *answer, &by_k).workbook(prepared, &|_| None)?
            }
            #[cfg(feature = "maps")]
            Export::ReachWorkbook(reach) => {
                let prepared = self.prepare(question)?;
                Report::of_reach(prepared, *reach).workbook(prepared, &|_| None)?
            }
            #[cfg(not(feature = "maps"))]
            Export::Workbook(..) | Export::ReachWorkbook(_) => {
                bail!(Other, "this is a task of the worker for maps")
            }
            Export::Lp => self.prepare(question)?.lp()?.into_bytes(),
            Export::Instance => self.loaded()?.save(question)?,
            Export::LinkData => self.loaded()?.link_data()?.unwrap_or_default(),
        })
    }
}
