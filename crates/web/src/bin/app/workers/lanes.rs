//! The workers, and the queue of jobs for each.
//!
//! Static hosts rarely allow shared memory, so a running job cannot be signalled. Stopping one ends
//! its worker. Every job names its data, which a worker is given first unless it holds that very data.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use js_sys::{Array, Uint8Array};
use surefoot::Error;
use surefoot_web::{Command, Reply, Source};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, MessageEvent, Worker};

use super::builds::{self, Build};
use crate::browser::after;

/// An unwanted job gets this many milliseconds to end by itself, which spares reloading the data.
const GRACE: u64 = 60;
const DIED: &str = "The solver stopped unexpectedly, perhaps for lack of memory. Your data is still here: solve again, or try a smaller problem.";
const NOT_LOADED: &str =
    "The solver could not be loaded. Check the connection, then solve again or reload the page.";

/// Long work has a worker of its own, so that it neither holds up a question nor is ended by one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lane {
    Main,
    Bound,
    Experiments,
    Export,
    Trips(usize),
    WarmUp,
}

/// All that a worker needs to load some data.
pub struct Dataset {
    pub source: Source,
    pub files: Vec<Blob>,
}

#[allow(clippy::large_enum_variant, reason = "nearly every event is a reply, and none is stored")]
pub enum Event {
    Reply(Reply),
    /// The user pressed Stop.
    Stopped,
    /// A newer question made the job pointless.
    Cancelled,
}

/// Names a job, so that it can be cancelled.
#[derive(Clone, Copy, PartialEq)]
pub struct Ticket {
    lane: Lane,
    number: u64,
}

struct Job {
    number: u64,
    command: Command,
    data: Option<Rc<Dataset>>,
    /// `None` once nobody wants the result.
    listener: Option<Rc<dyn Fn(Event)>>,
}

struct Thread {
    worker: Worker,
    build: Build,
    is_ready: bool,
    holds: Option<Rc<Dataset>>,
    // The worker can call these only as long as they live.
    _on_message: Closure<dyn Fn(JsValue)>,
    _on_error: Closure<dyn Fn(JsValue)>,
}

/// A lane's worker and its jobs.
#[derive(Default)]
struct Engine {
    thread: Option<Thread>,
    running: Option<Job>,
    queue: VecDeque<Job>,
    /// The build that the jobs so far need.
    build: Build,
    jobs: u64,
}

thread_local! {
    static ENGINES: RefCell<BTreeMap<Lane, Engine>> = RefCell::default();
}

impl Ticket {
    pub fn cancel(self) {
        self.lane.withdraw(&|job| job.number == self.number, || Event::Cancelled);
    }
}

impl Lane {
    /// Listeners must run outside this borrow, as they may submit.
    fn with<T>(self, action: impl FnOnce(&mut Engine) -> T) -> T {
        ENGINES.with_borrow_mut(|engines| action(engines.entry(self).or_default()))
    }

    pub fn submit(self, command: Command, data: Option<Rc<Dataset>>, listener: Rc<dyn Fn(Event)>) -> Ticket {
        let number = self.with(|engine| {
            engine.jobs += 1;
            // The starter keeps the data that it has, which the whole worker would have to load again.
            let is_fresh = engine.thread.is_none() || matches!(command, Command::Open(_));
            let needs_full = self == Self::WarmUp
                || (is_fresh && builds::is_warm())
                || command.needs_full_build()
                || data.as_ref().is_some_and(|data| data.source.needs_full_build());
            if command.needs_maps() {
                engine.build = Build::Maps;
            } else if needs_full {
                engine.build = engine.build.max(Build::Full);
            }
            engine.queue.push_back(Job { number: engine.jobs, command, data, listener: Some(listener) });
            engine.jobs
        });
        self.advance();
        Ticket { lane: self, number }
    }

    /// The number of jobs so far, if all have ended.
    pub fn jobs_if_idle(self) -> Option<u64> {
        self.with(|engine| (engine.running.is_none() && engine.queue.is_empty()).then_some(engine.jobs))
    }

    pub fn cancel_all(self) {
        self.withdraw(&|_| true, || Event::Cancelled);
    }

    pub fn stop(self) {
        self.withdraw(&|_| true, || Event::Stopped);
        self.with(Engine::end_running_job);
        self.advance();
    }

    /// Takes jobs from their listeners, who get `last_event`.
    fn withdraw(self, is_chosen: &dyn Fn(&Job) -> bool, last_event: fn() -> Event) {
        let listeners = self.with(|engine| {
            let jobs = engine.running.iter_mut().chain(&mut engine.queue).filter(|job| is_chosen(job));
            let listeners: Vec<_> = jobs.filter_map(|job| job.listener.take()).collect();
            engine.queue.retain(|job| job.listener.is_some());
            if let Some(number) = engine.running.as_ref().map(|job| job.number) {
                after(GRACE, move || {
                    self.with(|engine| engine.end_if_unwanted(number));
                    self.advance();
                });
            }
            listeners
        });
        for listener in listeners {
            listener(last_event());
        }
        self.advance();
    }

    fn advance(self) {
        if self.with(|engine| engine.send_next(self)).is_none() {
            after(0, move || self.on_death(&JsValue::NULL));
        }
    }

    fn on_message(self, event: JsValue) {
        let data = event.unchecked_into::<MessageEvent>().data();
        // A worker sends null once it can take commands.
        if data.is_null() {
            self.with(|engine| {
                if let Some(thread) = &mut engine.thread {
                    thread.is_ready = true;
                }
            });
            return self.advance();
        }
        let reply = postcard::from_bytes(&Uint8Array::new(&data).to_vec())
            .unwrap_or_else(|_| Reply::Failed(Error::new(DIED)));
        if reply == Reply::NeedsMaps {
            self.with(Engine::repeat_with_maps);
            return self.advance();
        }
        let listener = self.with(|engine| {
            let listener = engine.running.as_ref().and_then(|job| job.listener.clone());
            if reply.is_last() {
                engine.finish(&reply);
            }
            listener
        });
        if let Some(listener) = listener {
            listener(Event::Reply(reply));
        }
        self.advance();
    }

    fn on_death(self, event: &JsValue) {
        if let Some(event) = event.dyn_ref::<web_sys::Event>() {
            event.prevent_default();
        }
        let had_started = self.with(|engine| engine.thread.take().is_some_and(|thread| thread.is_ready));
        let jobs: Vec<Job> =
            self.with(|engine| engine.running.take().into_iter().chain(engine.queue.drain(..)).collect());
        for listener in jobs.into_iter().filter_map(|job| job.listener) {
            listener(Event::Reply(Reply::Failed(Error::new(if had_started { DIED } else { NOT_LOADED }))));
        }
        self.advance();
    }
}

impl Job {
    fn needs(&self, data: &Option<Rc<Dataset>>) -> bool {
        self.data.as_ref().map(Rc::as_ptr) == data.as_ref().map(Rc::as_ptr)
    }

    fn opens(&self) -> bool {
        matches!(self.command, Command::Open(_) | Command::Restore(_))
    }
}

impl Engine {
    fn end_running_job(&mut self) {
        if self.running.take().is_some() {
            self.thread = None;
        }
    }

    /// A job that nobody listens to is dropped. If it restored data, the next job does that again.
    fn repeat_with_maps(&mut self) {
        self.build = Build::Maps;
        if let Some(job) = self.running.take().filter(|job| job.listener.is_some()) {
            self.queue.push_front(job);
        }
    }

    fn end_if_unwanted(&mut self, number: u64) {
        // Restoring has no listener, but the next job may be waiting for it.
        let is_awaited =
            |job: &Job| job.opens() && self.queue.front().is_some_and(|next| next.needs(&job.data));
        if self
            .running
            .as_ref()
            .is_some_and(|job| job.number == number && job.listener.is_none() && !is_awaited(job))
        {
            self.end_running_job();
        }
    }

    /// Sends the next job, or first the data that it needs. Returns `None` if the browser refuses.
    fn send_next(&mut self, lane: Lane) -> Option<()> {
        if self.running.is_some() {
            return Some(());
        }
        let Some(next) = self.queue.front() else {
            // A worker's memory never shrinks, and only the main one is sure to be needed again.
            if lane != Lane::Main {
                self.thread = None;
            }
            return Some(());
        };
        if self.thread.as_ref().is_none_or(|thread| thread.build != self.build) {
            self.thread = Thread::spawn(lane, self.build);
        }
        let thread = self.thread.as_ref()?;
        if !thread.is_ready {
            return Some(());
        }
        let job = match next.data.clone() {
            Some(data) if !next.opens() && !next.needs(&thread.holds) => {
                self.jobs += 1;
                let command = Command::Restore(data.source.clone());
                Job { number: self.jobs, command, data: Some(data), listener: None }
            }
            _ => self.queue.pop_front()?,
        };
        let job = self.running.insert(job);
        let message = Array::of1(&Uint8Array::from(&postcard::to_allocvec(&job.command).ok()?[..]));
        if job.opens()
            && let Some(data) = &job.data
        {
            for file in &data.files {
                message.push(file);
            }
        }
        thread.worker.post_message(&message).ok()
    }

    /// Notes what a job's last reply means for the worker's data.
    fn finish(&mut self, reply: &Reply) {
        let Some(job) = self.running.take() else { return };
        let Some(thread) = &mut self.thread else { return };
        // Restoring counts even after a failure, since it would fail for ever. The next job reports it.
        if matches!(reply, Reply::Opened(_)) || matches!(job.command, Command::Restore(_)) {
            thread.holds = job.data;
        }
    }
}

impl Thread {
    fn spawn(lane: Lane, build: Build) -> Option<Self> {
        let worker = builds::start_worker(build)?;
        let on_message = Closure::<dyn Fn(JsValue)>::new(move |event| lane.on_message(event));
        let on_error = Closure::<dyn Fn(JsValue)>::new(move |event| lane.on_death(&event));
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        Some(Self {
            worker,
            build,
            is_ready: false,
            holds: None,
            _on_message: on_message,
            _on_error: on_error,
        })
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}
