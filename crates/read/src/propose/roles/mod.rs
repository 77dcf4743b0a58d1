//! Which document plays which role, among those that came together and those that came earlier.

mod entry;
mod locations;
mod parts;
mod programs;

use locations::{are_clients, last_resort, recast};

use super::shape::{SURE_CLAIM, Shape, is_about, is_named_trips};
use crate::table::Table;
use crate::{ReadOptions, Role, gmns};

pub use entry::{Entry, leave_notes_aside};
pub use parts::parts;

/// A document with at least this claim starts a new problem when it is added to an older one.
const STRONG_CLAIM: u8 = 3;

impl Entry {
    fn claim(&self) -> u8 {
        let is_trips = matches!(self.shape, Shape::Arcs { .. })
            && self.is_member
            && self.table().is_some_and(is_named_trips);
        match (self.chosen, self.workbook_role) {
            (Some(role), _) => 9 * u8::from(role.is_main()),
            (None, Some(role)) if !role.is_main() => 0,
            _ if self.document.is_err() || self.is_notes() => 0,
            _ if self.table().is_some_and(gmns::is_links) && self.is_member => 8,
            // A folder of tables can hold a model that was made from them.
            _ if self.shape == Shape::Certain(Role::Program) => {
                if self.is_member {
                    SURE_CLAIM
                } else {
                    8
                }
            }
            _ if self.is_hidden() || is_trips => self.shape.claim_to_main().min(STRONG_CLAIM + 1),
            _ => self.shape.claim_to_main(),
        }
    }

    fn observes(&self, network: &Self, options: &ReadOptions) -> bool {
        let is_timed = |entry: &Self| matches!(entry.shape, Shape::Arcs { is_timed: true, .. });
        let tables = self.table().zip(network.table()).filter(|_| is_timed(self) && !is_timed(network));
        tables.is_some_and(|(long, arcs)| is_about(long, arcs, options))
            || (self.name != network.name && are_clients(self, network, options))
            || programs::role_beside(self, network, options).is_some()
            || (self.shape == Shape::Rectangle && matches!(network.shape, Shape::Arcs { .. }))
    }
}

/// The main document, and the batch from which on the others belong to it.
fn find_main<'a>(entries: &'a [Entry], options: &ReadOptions) -> (Option<&'a Entry>, u32) {
    let (mut main, mut fresh_from): (Option<&Entry>, u32) = (None, 0);
    for batch in entries.chunk_by(|a, b| a.batch == b.batch) {
        let Some(best) = batch
            .iter()
            .rev()
            .max_by_key(|entry| (entry.claim(), entry.shape != Shape::Scraps))
            .filter(|entry| entry.claim() > 0)
        else {
            continue;
        };
        if main
            .is_none_or(|old| best.claim() >= old.claim().min(STRONG_CLAIM) && !best.observes(old, options))
        {
            // A corrected file of the same name keeps its companions, and so does a first real main file.
            let is_rival =
                |old: &Entry| old.claim() >= best.claim().min(STRONG_CLAIM) && !old.observes(best, options);
            if main.is_some_and(|old| old.name != best.name && is_rival(old)) {
                fresh_from = best.batch;
            }
            main = Some(best);
        }
    }
    (main, fresh_from)
}

fn role_of(entry: &Entry, main: Option<&Entry>, entries: &[Entry], options: &ReadOptions) -> Role {
    let claim = entry.claim();
    let rivals_main =
        main.is_some_and(|main| main.batch == entry.batch && main.claim() == claim && claim >= SURE_CLAIM);
    let name = entry.table().map_or(&entry.name[..], Table::own_name);
    let is_test = entry.shape.role(name, false) == Role::TestSamples;
    let is_main = (rivals_main && !is_test) || main.is_some_and(|main| std::ptr::eq(main, entry));
    let beside_model = main.and_then(|main| programs::role_beside(entry, main, options));
    let guess = beside_model.unwrap_or(entry.shape.role(name, is_main));
    let is_taken =
        |role: Role| entries.iter().any(|other| other.chosen.or(other.workbook_role) == Some(role));
    let is_beside_gmns = main.is_some_and(|main| entry.is_beside_gmns(main));
    match (entry.chosen, entry.workbook_role) {
        _ if !is_main && entry.chosen.unwrap_or(guess).is_main() => Role::Ignored,
        (Some(role), _) => role,
        _ if entry.is_notes() => Role::Ignored,
        _ if !is_main && main.is_some_and(|main| entry.has_labels_of(main)) => Role::Ignored,
        _ if is_beside_gmns && entry.table().is_some_and(gmns::is_unused) => Role::Ignored,
        (None, Some(role)) if is_main => role,
        (None, Some(role)) if role.is_main() && !is_taken(guess) => guess,
        (None, Some(role)) if guess == role || (guess, role) == (Role::Samples, Role::TestSamples) => role,
        (None, Some(Role::Samples)) if guess == Role::TestSamples => guess,
        (None, Some(_)) => Role::Ignored,
        (None, None) => guess,
    }
}

/// Each entry's role, or `None` where a later file replaces it.
pub fn assign_roles(entries: &[Entry], options: &ReadOptions) -> Vec<Option<Role>> {
    let (main, fresh_from) = find_main(entries, options);
    let mut roles: Vec<Role> = entries.iter().map(|entry| role_of(entry, main, entries, options)).collect();
    let is_current = |at: &usize| entries[*at].batch >= fresh_from;
    let is_free = |at: &usize| {
        entries[*at].chosen.is_none()
            && entries[*at].workbook_role.is_none_or(Role::is_main)
            && !entries[*at].is_hidden()
    };
    let free: Vec<usize> = (0..entries.len()).filter(is_current).filter(is_free).collect();
    let unclaimed =
        match free.iter().filter(|&&at| roles[at] == Role::Samples && main.is_none()).collect::<Vec<_>>()[..]
        {
            [&at] if last_resort(&entries[at], options) => Some(at),
            _ => None,
        };
    unclaimed.inspect(|&at| roles[at] = Role::Costs);
    if let Some(at) =
        entries.iter().position(|entry| main.is_some_and(|main| std::ptr::eq(main, entry))).or(unclaimed)
        && roles[at] != Role::Program
    {
        recast(entries, &mut roles, at, &free, options);
    }
    let needs_help =
        main.is_some_and(|main| matches!(main.shape, Shape::Arcs { has_sds: false, is_timed: false, .. }));
    for at in (0..entries.len()).filter(|&at| entries[at].chosen.is_none()) {
        let is_played = |role: Role| {
            (0..entries.len())
                .filter(is_current)
                .any(|other| other != at && roles[other] == role && !entries[other].is_hidden())
        };
        let is_self_observed =
            main.is_some_and(|main| matches!(main.shape, Shape::Arcs { is_timed: true, .. }));
        if entries[at].is_hidden() && !roles[at].is_main() && (!needs_help || is_played(roles[at])) {
            roles[at] = Role::Ignored;
        } else if roles[at] == Role::TestSamples
            && entries[at].workbook_role != Some(Role::TestSamples)
            && !is_played(Role::Samples)
            && !is_self_observed
        {
            roles[at] = Role::Samples;
        }
    }
    let is_replaced = |entry: &Entry, role: Role| {
        let replaces = |(later, &its_role): (&Entry, &Role)| {
            let is_single = !matches!(role, Role::Nodes | Role::Ignored | Role::Settings);
            later.batch > entry.batch
                && (later.name == entry.name || entry.document.is_err() || (is_single && its_role == role))
        };
        entry.batch < fresh_from || entries.iter().zip(&roles).any(replaces)
    };
    entries.iter().zip(&roles).map(|(entry, &role)| (!is_replaced(entry, role)).then_some(role)).collect()
}
