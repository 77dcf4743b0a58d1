//! When to leave. Each departure is answered from the observations near it, and the clock does not move along the route.

use std::num::NonZeroUsize;
use std::sync::Arc;

use surefoot_model::clock::{self, MINUTES_A_DAY, seconds_in};
use surefoot_model::error::{Control, Error, Message, Remedy, bail, error};
use surefoot_model::math::linalg::sum_at;
use surefoot_model::observations::{Observations, Time};
use surefoot_model::question::Question;
use surefoot_model::uncertainty::Unfiltered;
use surefoot_model::words::{counted, percent};
use surefoot_solve::analysis::distribution::percentile;
use surefoot_solve::monitor::Limits;

use super::answer::Departure;
use super::prepared::{Prepared, Watched, Window};
use super::progress::Relay;
use super::{check, solve};
use crate::first_worker::needs_whole_build;
use crate::instance::Instance;

/// The departures of so many minutes share their observations.
const SLOT: i32 = 15;
/// A window holds so many minutes around its slot. Where the clock times lie further apart it holds one step of
/// theirs, up to the second figure.
const WINDOW: i32 = 60;
const WIDEST_WINDOW: i32 = 180;
/// A trip that is so many times as long as the window gets a warning.
const LONG_TRIP: f64 = 1.5;
/// So does one that needs this fraction more than it has, in the traffic that it meets half way.
const GROWTH: f64 = 0.05;
/// Observations from no more than so many days get a warning.
pub const FEW_DAYS: usize = 2;
/// The plot over the day gives each search so many nodes, unless the question has a limit of its own.
const NODES: usize = 200;
/// Working days and weekends get a warning if their means differ by this fraction.
const WEEKEND_EFFECT: f64 = 0.05;
const FEATURE: &str = "a time to leave";

/// Answers a question for one slot after another.
struct Timetable {
    instance: Instance,
    question: Question,
    threads: NonZeroUsize,
    width: i32,
    /// The observations of the slot that it has turned to, and their answer if they leave a route.
    chosen: Vec<usize>,
    window: Option<Window>,
}

impl Timetable {
    fn new(asked: &Prepared) -> Result<Self, Error> {
        let whole = asked.all_day()?;
        whole.context()?.route_for(FEATURE)?;
        let edited = whole.with_edits_observed()?;
        let all = edited.instance.data.uncertainty().observed(FEATURE)?;
        let mut minutes: Vec<i32> = all.times.iter().filter_map(|time| time.minute).map(i32::from).collect();
        minutes.sort_unstable();
        minutes.dedup();
        if minutes.is_empty() {
            return Err(error!(Missing, "{FEATURE} needs observations with clock times")
                .remedy(Remedy::file("samples", "add some")));
        }
        let step = minutes.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(WINDOW);

        let mut question = edited.question.clone();
        // A road can have too few values in a window for an sd.
        question.cv.get_or_insert_with(|| typical_cv(all));
        let mut instance = whole.instance.clone();
        instance.data = Arc::clone(&edited.instance.data);
        // The other hours still tell the time without traffic.
        if instance.data.uncertainty().unfiltered == Unfiltered::Same {
            Arc::make_mut(&mut instance.data).uncertainty_mut().unfiltered =
                Unfiltered::Known(Arc::new(all.clone()));
        }
        // The hours are not averaged together here.
        let is_about_hours =
            |remedy: &Remedy| matches!(&remedy.control, Control::Reading(key) if key == "hours");
        instance.warnings.retain(|warning| !warning.remedies.iter().any(is_about_hours));
        let width = step.clamp(WINDOW, WIDEST_WINDOW);
        Ok(Self { instance, question, threads: asked.threads, width, chosen: Vec::new(), window: None })
    }

    /// The first minute of the window for leaving at this minute.
    fn opening(&self, minute: i32) -> i32 {
        minute - minute.rem_euclid(SLOT) + (SLOT - self.width) / 2
    }

    fn near(&self, slot: i32, all: &Observations) -> Vec<usize> {
        let is_near =
            |minute: u16| (i32::from(minute) - self.opening(slot)).rem_euclid(MINUTES_A_DAY) < self.width;
        (0..all.times.len()).filter(|&at| all.times[at].minute.is_some_and(is_near)).collect()
    }

    fn turn_to(&mut self, slot: i32, limits: Limits, relay: &mut Relay) -> Result<(), Error> {
        let whole = self.instance.data.uncertainty();
        let all = whole.observed(FEATURE)?;
        let near = self.near(slot, all);
        if near == self.chosen {
            return Ok(());
        }
        self.chosen = near;
        self.window = None;
        if self.chosen.is_empty() {
            return Ok(());
        }
        let mut observations = all.select(&self.chosen);
        if self.opening(slot).rem_euclid(MINUTES_A_DAY) + self.width > MINUTES_A_DAY {
            join_nights(&mut observations.times);
        }
        let (mut data, _) = self.instance.data.known_after(observations, false);
        data.uncertainty_mut().held_out = whole.held_out.as_ref().and_then(|tests| {
            let near = self.near(slot, tests);
            (!near.is_empty()).then(|| tests.select(&near))
        });
        let mut instance = self.instance.clone();
        instance.data = Arc::new(data);
        let prepared = instance.prepare(&self.question)?.on_threads(self.threads);
        let mut answer = relay.unseen(limits, |relay| solve::solve(&prepared.context()?, relay))?;
        let Some(solution) = &answer.solution else { return Ok(()) };
        if self.question.check != Some(false) {
            answer.checked = relay.unseen(limits, |relay| check::checked(&prepared, solution, relay)).ok();
        }
        self.window = Some(Window { prepared, answer });
        Ok(())
    }

    /// The minute must be in the slot that it has turned to.
    fn departure(&self, minute: i32) -> Option<Departure> {
        let answer = &self.window.as_ref()?.answer;
        let record = answer.record.as_ref()?;
        let opening = self.opening(minute);
        Some(Departure {
            time: clock::text(minute),
            minute,
            allowance: answer.allowance()?,
            mean: answer.solution.as_ref()?.mean,
            window: [opening, opening + self.width - 1].map(clock::text),
            observations: record.days,
            calendar_days: record.calendar_days,
        })
    }
}

/// A window around midnight has two dates for each night. This gives the evening the date of the morning after it.
fn join_nights(times: &mut [Time]) {
    let mut morning = None;
    for time in times.iter_mut().rev() {
        if time.minute.is_some_and(|minute| i32::from(minute) < MINUTES_A_DAY / 2) {
            morning.clone_from(&time.date);
        } else if morning.is_some() {
            time.date.clone_from(&morning);
        }
    }
}

/// The median, over the costs, of their sd over their mean.
fn typical_cv(all: &Observations) -> f64 {
    let cv = |variable: usize| {
        let squares: f64 = all.deviations(variable).map(|deviation| deviation * deviation).sum();
        let sd = (squares / (all.observed(variable).count() as f64 - 1.0)).sqrt();
        Some(sd / all.mean(variable)?.abs()).filter(|cv| *cv <= 1e6)
    };
    let cvs: Vec<f64> = (0..all.variables()).filter_map(cv).collect();
    if cvs.is_empty() { 0.0 } else { percentile(&cvs, 0.5) }
}

/// The seconds in one unit of the costs.
fn unit_in_seconds(prepared: &Prepared) -> Result<f64, Error> {
    let refusal = || {
        error!(Missing, "{FEATURE} needs costs that are times")
            .remedy(Remedy::setting("unit", "say whether they are in s, min or h"))
    };
    prepared.question.unit.as_deref().and_then(seconds_in).ok_or_else(refusal)
}

/// Goes back from the arrival slot by slot, up to the first departure that arrives in time. `None` if there is no route.
fn latest(asked: &Prepared, arrival: i32, relay: &mut Relay) -> Result<Option<Window>, Error> {
    let mut timetable = Timetable::new(asked)?;
    let unit = unit_in_seconds(asked)?;
    if !asked.context_of_all_day(false)?.problem.may_have_solution() {
        return Ok(None);
    }
    let mut wanted = arrival;
    let mut knows_later_slot = true;
    let mut later = Vec::new();
    for slot in (0..MINUTES_A_DAY / SLOT).map(|back| arrival - arrival % SLOT - back * SLOT) {
        timetable.turn_to(slot, relay.limits, relay)?;
        let Some(at_slot) = timetable.departure(slot) else {
            knows_later_slot = false;
            continue;
        };
        let allowance = at_slot.allowance;
        wanted = arrival - clock::whole_minutes(allowance * unit);
        // This slot is in time, but a later one may be too.
        if wanted >= slot + SLOT && !knows_later_slot {
            break;
        }
        if wanted >= slot
            && let Some(departure) = timetable.departure(wanted.min(slot + SLOT - 1))
            && let Some(mut window) = timetable.window.take()
        {
            let mut warnings = warnings(&departure, allowance * unit / 60.0, timetable.width);
            // A single road's cost is already that of the whole way.
            if window.answer.solution.as_ref().is_some_and(|route| route.arcs.len() > 1) {
                warnings.extend(growing_traffic(&departure, &later, arrival, unit));
            }
            warnings.extend(mixed_days(&window));
            warnings.extend(doubts_about_the_question(asked, &departure));
            for warning in warnings {
                window.answer.warn(warning);
            }
            window.answer.departure = Some(departure);
            window.answer.solve_seconds = relay.seconds();
            return Ok(Some(window));
        }
        knows_later_slot = true;
        later.push(at_slot);
    }
    if arrival - wanted >= MINUTES_A_DAY - SLOT {
        bail!(InvalidQuestion, "the trip takes about a day or more, so no time of day describes it");
    }
    Err(error!(
        Missing,
        "no route was observed near the time to leave, which is about {}",
        clock::text(wanted)
    )
    .remedy(Remedy::setting("arrive-by", "choose a time that the observations cover")))
}

fn warnings(departure: &Departure, minutes: f64, width: i32) -> Vec<Message> {
    let [first, last] = &departure.window;
    let mut warnings = Vec::new();
    if departure.calendar_days <= FEW_DAYS {
        let days = counted(departure.calendar_days, "day");
        warnings.push(format!("The observations from {first} to {last} all come from {days}, so they say little about other days."));
    }
    if minutes > LONG_TRIP * f64::from(width) {
        warnings.push(format!(
            "The trip takes {minutes:.0} min, but all its roads are taken as they were from {first} to {last}. Its later part may meet other traffic."
        ));
    }
    warnings.into_iter().map(Message::from).collect()
}

/// `later` has the departures of the slots up to the arrival, and `unit` the seconds in one unit of the costs.
fn growing_traffic(departure: &Departure, later: &[Departure], arrival: i32, unit: f64) -> Option<Message> {
    let half_way = departure.minute + clock::whole_minutes(0.5 * departure.mean * unit);
    let then = later.iter().find(|slot| (slot.minute..slot.minute + SLOT).contains(&half_way))?;
    let needed = clock::whole_minutes(then.allowance * unit);
    // One minute can be rounding.
    let shortfall = needed - (arrival - departure.minute);
    if shortfall <= 1 || f64::from(shortfall) <= GROWTH * f64::from(needed) {
        return None;
    }
    let warning = format!(
        "Traffic grows during the trip. As it is half way, at {}, the trip needs {needed} min, which means leaving by {}.",
        clock::text(half_way),
        clock::text(arrival - needed)
    );
    Some(Message::from(warning).remedy(Remedy::setting("arrive-by", "ask for an earlier arrival to be safe")))
}

fn doubts_about_the_question(asked: &Prepared, departure: &Departure) -> Vec<Message> {
    let mut doubts = Vec::new();
    if departure.minute < 0 && asked.instance.data.uncertainty().unfiltered != Unfiltered::Same {
        doubts.push(
            "The departure is on the day before the arrival, so any filter on days must keep that day."
                .to_owned(),
        );
    }
    if let (Some(own), Some(given)) = (&asked.instance.question.unit, &asked.question.unit)
        && seconds_in(own) != seconds_in(given)
    {
        doubts.push(format!(
            "The data gives its costs in {own}, but the departure takes them to be in {given}."
        ));
    }
    doubts.into_iter().map(Message::from).collect()
}

/// A weekend has no rush hour, so it flatters the allowance for a working day.
fn mixed_days(window: &Window) -> Option<Message> {
    let context = window.prepared.context().ok()?;
    let daily = context.daily()?;
    let totals = daily.totals(&context.problem.numbered(window.answer.solution.as_ref()?).ok()?.items);
    let mean = |is_weekend: bool| {
        let chosen: Vec<usize> =
            (0..totals.len()).filter(|&at| daily.days.times[at].is_weekend == Some(is_weekend)).collect();
        sum_at(&totals, &chosen) / chosen.len() as f64
    };
    // Without days of both kinds this is NaN.
    let excess = mean(false) / mean(true) - 1.0;
    let way = if excess > 0.0 { "more" } else { "less" };
    (excess.abs() > WEEKEND_EFFECT && excess.is_finite()).then(|| {
        let warning = format!(
            "Working days and weekends are mixed, and this trip takes {} {way} on working days.",
            percent(excess.abs())
        );
        Message::from(warning).remedy(Remedy::reading("days", "keep those that you plan for"))
    })
}

impl Prepared {
    /// `None` without a time to arrive by, or if there is no route.
    pub(super) fn window(&self, relay: &mut Relay) -> Result<Option<&Window>, Error> {
        let Some(arrival) = self.question.arrival_minute()? else { return Ok(None) };
        needs_whole_build()?;
        let found = self.window.get_or_init(|| latest(self, arrival, relay));
        found.as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    /// The same for a caller that has no observer.
    pub(super) fn unwatched_window(&self) -> Result<Option<&Window>, Error> {
        self.window(&mut Relay::new(Limits::of(&self.question), &mut |_| true))
    }

    /// When to leave, if the question has a time to arrive by.
    pub(crate) fn departure(&self) -> Result<Option<&Departure>, Error> {
        Ok(self.unwatched_window()?.and_then(|window| window.answer.departure.as_ref()))
    }

    /// The allowance for leaving at each quarter of an hour that has observations near it.
    pub fn departures(&self) -> Result<Vec<Departure>, Error> {
        self.watched(&mut |_| true).departures()
    }
}

impl Watched<'_> {
    /// See [`Prepared::departures`].
    pub fn departures(mut self) -> Result<Vec<Departure>, Error> {
        let mut timetable = Timetable::new(self.prepared)?;
        let relay = &mut self.relay;
        let limits = Limits { iterations: relay.limits.iterations.or(Some(NODES)), ..relay.limits };
        let mut departures = Vec::new();
        for slot in (0..MINUTES_A_DAY).step_by(SLOT as usize) {
            if relay.must_end() {
                bail!(Other, "the run ended before the allowance was known for the whole day");
            }
            timetable.turn_to(slot, limits, relay)?;
            departures.extend(timetable.departure(slot));
        }
        Ok(departures)
    }
}
