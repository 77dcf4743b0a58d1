//! The worker's side: it turns each command into calls of the library.

#[cfg(feature = "full")]
mod whole;

use surefoot::{Instance, Prepared, ProblemKind, Progress, Question};
use surefoot_model::error::{Result, error};

use super::{Command, Output, Reply, Source, Task, scene};

#[derive(Default)]
pub struct Session {
    instance: Option<Instance>,
    /// The last question, whose costs the next one can often reuse.
    prepared: Option<Prepared>,
    /// Trips come a few at a time, and share their fits.
    #[cfg(feature = "full")]
    batch: Option<crate::trips::Batch>,
}

impl Session {
    pub fn handle(&mut self, command: Command, files: Vec<Vec<u8>>, send: &mut dyn FnMut(Reply)) {
        let last = self.last_reply(command, files, send).unwrap_or_else(Reply::Failed);
        #[cfg(feature = "full")]
        if surefoot_read::were_maps_lacking() {
            return send(Reply::NeedsMaps);
        }
        send(last);
    }

    fn last_reply(
        &mut self,
        command: Command,
        files: Vec<Vec<u8>>,
        send: &mut dyn FnMut(Reply),
    ) -> Result<Reply> {
        match command {
            Command::Open(source) => {
                // All that was prepared goes first, to make room.
                *self = Self { instance: self.instance.take(), ..Self::default() };
                let instance = self.instance.insert(open(&source, files, send)?);
                Ok(Reply::Opened(Box::new(scene::of(instance, &source))))
            }
            Command::Restore(source) => {
                *self = Self::default();
                self.instance = Some(open(&source, files, &mut |_| {})?);
                Ok(Reply::Done)
            }
            Command::Run(question, task) => {
                // The page shows a solve's clock, which an empty report moves on too.
                let has_clock = task == Task::Solve;
                let mut forward = |progress: Progress| {
                    if has_clock || progress != Progress::default() {
                        send(Reply::Progress(progress));
                    }
                    true
                };
                self.run(&question, task, &mut forward).map(Reply::Output)
            }
            #[cfg(feature = "full")]
            Command::Reproduce { quick } => {
                surefoot::reproduce(quick, &mut |experiment| send(Reply::Experiment(experiment)))
                    .map(|()| Reply::Done)
            }
        }
    }

    fn loaded(&self) -> Result<&Instance> {
        self.instance.as_ref().ok_or_else(|| error!(Missing, "no data is loaded"))
    }

    fn prepare_as_asked(&mut self, question: &Question) -> Result<Prepared> {
        // Two sets of costs for thousands of points would not fit a tab.
        self.prepared.take_if(|earlier| !earlier.has_costs_of(question));
        match &self.prepared {
            Some(earlier) => earlier.ask(question),
            None => self.loaded()?.prepare(question),
        }
    }

    /// A route or a plan of the user's own that cannot be scored is left out, since the answer does not depend on it.
    fn prepare(&mut self, question: &Question) -> Result<&Prepared> {
        let mut prepared = self.prepare_as_asked(question);
        if prepared.is_err() && question.has_own() {
            let is_route = self.loaded()?.kind() == ProblemKind::Route;
            let (from, to) = if is_route { question.ends() } else { (None, None) };
            prepared = self.prepare_as_asked(&question.with_ends(from, to));
        }
        Ok(self.prepared.insert(prepared?))
    }

    fn run(
        &mut self,
        question: &Question,
        task: Task,
        observer: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Output> {
        Ok(match task {
            Task::Shade => Output::Shading(scene::shading(self.loaded()?, question)?),
            Task::Solve => Output::Answer(Box::new(self.prepare(question)?.watched(observer).solve()?)),
            Task::CheckOwn => self.prepare_as_asked(question).map(|_| Output::Accepted)?,
            Task::Check(solution) => {
                Output::Checked(self.prepare(question)?.watched(observer).checked(&solution)?)
            }
            Task::TradeOff(top) => {
                Output::TradeOff(self.prepare(question)?.watched(observer).trade_off(top)?)
            }
            Task::Explain(solution) => Output::Shares(self.prepare(question)?.parts(&solution)?),
            #[cfg(feature = "full")]
            other => self.run_further(question, other, observer)?,
        })
    }
}

#[cfg_attr(not(feature = "full"), expect(unused_variables))]
fn open(source: &Source, files: Vec<Vec<u8>>, send: &mut dyn FnMut(Reply)) -> Result<Instance> {
    match source {
        Source::Example(example) => Instance::example(*example),
        #[cfg(feature = "full")]
        Source::Files(manifest) => {
            let input = |((name, batch), bytes): (&(String, u32), Vec<u8>)| {
                surefoot::Input::new(name, bytes).in_batch(*batch)
            };
            let inputs = manifest.files.iter().zip(files).map(input).collect();
            let (summaries, inspection) =
                Instance::inspect_files(inputs, &manifest.options, &mut |progress| {
                    send(Reply::Reading(progress))
                });
            let surefoot::Inspection { doubts, choices, decisions, instance, .. } = inspection;
            let recipe = instance.as_ref().ok().and_then(Instance::recipe).unwrap_or_default().to_owned();
            send(Reply::Files(Box::new(crate::Review {
                files: summaries,
                warnings: doubts,
                choices,
                decisions,
                recipe,
            })));
            instance
        }
    }
}
