//! The worker, and the queue of jobs for it.
//!
//! Static hosts rarely allow shared memory, so a running job cannot be signalled. Stopping one ends
//! the worker, and the next job starts a new one and gives it the data again.

use std::cell::RefCell;
use std::collections::VecDeque;

use js_sys::{Array, Uint8Array};
use leptos::prelude::document;
use surefoot::Error;
use surefoot::internal::{Command, Reply, Source};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, MessageEvent, Worker, WorkerOptions, WorkerType};

use crate::browser::after;

/// An unwanted job gets this many milliseconds to end by itself, which spares reloading the data.
const GRACE: u64 = 60;
const DIED: &str = "The solver stopped unexpectedly, perhaps for lack of memory. Your data is still here: solve again, or try a smaller problem.";
const NOT_LOADED: &str =
    "The solver could not be loaded. Check the connection, then solve again or reload the page.";

pub enum Event {
    Reply(Reply),
    /// The user pressed Stop.
    Stopped,
    /// A newer question made the job pointless.
    Cancelled,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Ticket(u64);

struct Job {
    ticket: Ticket,
    command: Command,
    files: Vec<Blob>,
    /// `None` once nobody wants the result.
    listener: Option<std::rc::Rc<dyn Fn(Event)>>,
}

struct Thread {
    worker: Worker,
    is_full: bool,
    is_ready: bool,
    has_data: bool,
    _handlers: [Closure<dyn Fn(JsValue)>; 2],
}

#[derive(Default)]
struct Engine {
    thread: Option<Thread>,
    running: Option<Job>,
    queue: VecDeque<Job>,
    /// What the page shows, for giving to a new worker.
    data: Option<(Source, Vec<Blob>)>,
    wants_full: bool,
    tickets: u64,
    on_busy: Option<std::rc::Rc<dyn Fn(bool)>>,
}

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::default();
}

pub fn start(on_busy: impl Fn(bool) + 'static) {
    ENGINE.with_borrow_mut(|engine| engine.on_busy = Some(std::rc::Rc::new(on_busy)));
}

pub fn submit(command: Command, files: Vec<Blob>, listener: impl Fn(Event) + 'static) -> Ticket {
    let ticket = ENGINE.with_borrow_mut(|engine| {
        engine.tickets += 1;
        engine.wants_full |= command.needs_full_build();
        engine.queue.push_back(Job {
            ticket: Ticket(engine.tickets),
            command,
            files,
            listener: Some(std::rc::Rc::new(listener)),
        });
        Ticket(engine.tickets)
    });
    advance();
    ticket
}

pub fn cancel(ticket: Ticket) {
    withdraw(|job| job.ticket == ticket, || Event::Cancelled);
}

pub fn cancel_all() {
    withdraw(|_| true, || Event::Cancelled);
}

pub fn stop() {
    withdraw(|_| true, || Event::Stopped);
    ENGINE.with_borrow_mut(Engine::end_running_job);
    advance();
}

/// Takes jobs from their listeners, who get `farewell`. Listeners run outside the borrow, as they may submit.
fn withdraw(is_chosen: impl Fn(&Job) -> bool, farewell: impl Fn() -> Event) {
    let listeners = ENGINE.with_borrow_mut(|engine| {
        let jobs = engine.running.iter_mut().chain(&mut engine.queue).filter(|job| is_chosen(job));
        let listeners: Vec<_> = jobs.filter_map(|job| job.listener.take()).collect();
        engine.queue.retain(|job| job.listener.is_some());
        // Restoring has no listener either, but whatever comes next needs it too.
        let is_unwanted = |job: &&Job| {
            job.listener.is_none() && (!matches!(job.command, Command::Restore(_)) || engine.queue.is_empty())
        };
        if let Some(ticket) = engine.running.as_ref().filter(is_unwanted).map(|job| job.ticket) {
            after(GRACE, move || end_if_unwanted(ticket));
        }
        listeners
    });
    listeners.into_iter().for_each(|listener| listener(farewell()));
    advance();
}

fn end_if_unwanted(ticket: Ticket) {
    ENGINE.with_borrow_mut(|engine| {
        let needs_data = engine.queue.front().is_some_and(|job| !matches!(job.command, Command::Open(_)));
        if engine.running.as_ref().is_some_and(|job| {
            job.ticket == ticket && !(needs_data && matches!(job.command, Command::Restore(_)))
        }) {
            engine.end_running_job();
        }
    });
    advance();
}

fn advance() {
    let (is_busy, on_busy, has_failed) = ENGINE.with_borrow_mut(|engine| {
        let has_failed = engine.send_next().is_none();
        (
            !engine.queue.is_empty() || engine.running.as_ref().is_some_and(|job| job.listener.is_some()),
            engine.on_busy.clone(),
            has_failed,
        )
    });
    on_busy.inspect(|on_busy| on_busy(is_busy));
    if has_failed {
        after(0, || on_death(JsValue::NULL));
    }
}

impl Engine {
    fn end_running_job(&mut self) {
        if self.running.take().is_some() {
            self.thread = None;
        }
    }

    /// `None` if the browser refuses.
    fn send_next(&mut self) -> Option<()> {
        if self.running.is_some() || self.queue.is_empty() {
            return Some(());
        }
        if self.thread.as_ref().is_none_or(|thread| self.wants_full && !thread.is_full) {
            self.thread = Thread::spawn(self.wants_full);
        }
        let thread = self.thread.as_ref()?;
        if !thread.is_ready {
            return Some(());
        }
        let needs_data = !thread.has_data && !matches!(self.queue[0].command, Command::Open(_));
        let job = match self.data.clone().filter(|_| needs_data) {
            Some((source, files)) => {
                self.tickets += 1;
                Job { ticket: Ticket(self.tickets), command: Command::Restore(source), files, listener: None }
            }
            None => self.queue.pop_front()?,
        };
        let job = self.running.insert(job);
        let message = Array::of1(&Uint8Array::from(&postcard::to_allocvec(&job.command).ok()?[..]));
        job.files.iter().for_each(|file| _ = message.push(file));
        thread.worker.post_message(&message).ok()
    }

    /// Notes what a job's last reply means for the worker's data.
    fn finish(&mut self, reply: &Reply) {
        let (Some(job), Some(thread)) = (self.running.take(), &mut self.thread) else { return };
        match (job.command, reply) {
            (Command::Open(source), Reply::Opened(_)) => {
                thread.has_data = job.listener.is_some();
                if thread.has_data {
                    self.data = Some((source, job.files));
                }
            }
            // Even after a failure, since trying again would fail for ever. The next job reports it.
            (Command::Restore(_), _) => thread.has_data = true,
            _ => {}
        }
    }
}

impl Thread {
    fn spawn(is_full: bool) -> Option<Self> {
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        options.set_name(if is_full { "worker" } else { "starter" });
        // The loader lives in the same versioned folder as this code, which the boot script knows.
        let loader = document().document_element()?.get_attribute("data-worker")?;
        let worker = Worker::new_with_options(&loader, &options).ok()?;
        let handlers = [on_message as fn(JsValue), on_death].map(Closure::<dyn Fn(JsValue)>::new);
        worker.set_onmessage(Some(handlers[0].as_ref().unchecked_ref()));
        worker.set_onerror(Some(handlers[1].as_ref().unchecked_ref()));
        Some(Self { worker, is_full, is_ready: false, has_data: false, _handlers: handlers })
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

fn on_message(event: JsValue) {
    let data = event.unchecked_into::<MessageEvent>().data();
    if data.is_null() {
        ENGINE.with_borrow_mut(|engine| engine.thread.iter_mut().for_each(|thread| thread.is_ready = true));
        return advance();
    }
    let reply = postcard::from_bytes(&Uint8Array::new(&data).to_vec())
        .unwrap_or_else(|_| Reply::Failed(Error::new(DIED)));
    let listener = ENGINE.with_borrow_mut(|engine| {
        let listener = engine.running.as_ref().and_then(|job| job.listener.clone());
        if reply.is_last() {
            engine.finish(&reply);
        }
        listener
    });
    if let Some(listener) = listener {
        listener(Event::Reply(reply));
    }
    advance();
}

fn on_death(event: JsValue) {
    if let Some(event) = event.dyn_ref::<web_sys::Event>() {
        event.prevent_default();
    }
    let had_started =
        ENGINE.with_borrow_mut(|engine| engine.thread.take().is_some_and(|thread| thread.is_ready));
    let jobs: Vec<Job> = ENGINE
        .with_borrow_mut(|engine| engine.running.take().into_iter().chain(engine.queue.drain(..)).collect());
    for listener in jobs.into_iter().filter_map(|job| job.listener) {
        listener(Event::Reply(Reply::Failed(Error::new(if had_started { DIED } else { NOT_LOADED }))));
    }
    advance();
}
