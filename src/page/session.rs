//! The messages between the page and its worker, and the worker's side of the exchange.

use serde::{Deserialize, Serialize};

use super::scene::{self, Scene, Shading};
use super::stored::Manifest;
use crate::error::{Result, error};
use crate::job::{self, Experiment, FileSummary, Report, Task};
use crate::model::{Data, generate};
use crate::{Example, Input, Instance, Method, OracleKind, Progress, Question, ReadProgress};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Source {
    Example(Example),
    /// The files' bytes travel beside the message.
    Files(Manifest),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Command {
    /// On failure, the worker keeps the instance that it had.
    Open(Source),
    /// Opens data that the page already shows, in a new worker.
    Restore(Source),
    Shade(Box<Question>),
    Run(Box<Question>, Task),
    Reproduce {
        quick: bool,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Reading(ReadProgress),
    Files(Vec<FileSummary>),
    Progress(Progress),
    Experiment(Experiment),
    Opened(Box<Scene>),
    Shading(Shading),
    Report(Report),
    Done,
    Failed(crate::Error),
}

impl Command {
    /// Whether the small first worker lacks something that this needs.
    pub fn needs_full_build(&self) -> bool {
        match self {
            Command::Open(source) | Command::Restore(source) => matches!(source, Source::Files(_)),
            Command::Run(question, task) => {
                matches!(task, Task::Export(_))
                    || question.method == Method::Mfw
                    || question.oracle == OracleKind::Lp
            }
            Command::Reproduce { .. } => true,
            Command::Shade(_) => false,
        }
    }
}

impl Reply {
    /// Each command ends with exactly one such reply.
    pub fn is_last(&self) -> bool {
        !matches!(self, Reply::Reading(_) | Reply::Files(_) | Reply::Progress(_) | Reply::Experiment(_))
    }
}

#[derive(Default)]
pub struct Session {
    instance: Option<Instance>,
}

impl Session {
    pub fn handle(&mut self, command: Command, files: Vec<Vec<u8>>, send: &mut dyn FnMut(Reply)) {
        let last = self.last_reply(command, files, send).unwrap_or_else(Reply::Failed);
        send(last);
    }

    fn last_reply(
        &mut self,
        command: Command,
        files: Vec<Vec<u8>>,
        send: &mut dyn FnMut(Reply),
    ) -> Result<Reply> {
        let loaded = self.instance.as_ref().ok_or_else(|| error!("no data is loaded"));
        match command {
            Command::Open(source) => {
                let instance = self.instance.insert(open(&source, files, send)?);
                let river = match (&source, &instance.data) {
                    (Source::Example(Example::City { .. }), Data::Network(city)) => generate::river(city),
                    _ => Vec::new(),
                };
                Ok(Reply::Opened(Box::new(scene::of(instance, river))))
            }
            Command::Restore(source) => {
                self.instance = Some(open(&source, files, &mut |_| {})?);
                Ok(Reply::Done)
            }
            Command::Shade(question) => scene::shading(loaded?, &question).map(Reply::Shading),
            Command::Run(question, task) => {
                let mut forward = |progress: Progress| {
                    if progress != Progress::default() {
                        send(Reply::Progress(progress));
                    }
                    true
                };
                job::run(loaded?, &question, &task, &mut forward).map(Reply::Report)
            }
            Command::Reproduce { quick } => {
                job::reproduce(quick, &mut |experiment| send(Reply::Experiment(experiment)))
                    .map(|()| Reply::Done)
            }
        }
    }
}

fn open(source: &Source, files: Vec<Vec<u8>>, send: &mut dyn FnMut(Reply)) -> Result<Instance> {
    match source {
        Source::Example(example) => Instance::example(*example),
        Source::Files(manifest) => {
            let input =
                |((name, batch), bytes): (&(String, u32), Vec<u8>)| Input::new(name, bytes).in_batch(*batch);
            let inputs = manifest.files.iter().zip(files).map(input).collect();
            let (summaries, instance) = job::read_described(inputs, &manifest.options, &mut |progress| {
                send(Reply::Reading(progress))
            });
            send(Reply::Files(summaries));
            instance
        }
    }
}
