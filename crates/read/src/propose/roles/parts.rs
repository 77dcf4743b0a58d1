//! The documents that have a part in the problem, and what is said about the others.

use std::collections::HashSet;

use surefoot_model::error::{Message, Result, bail, error};
use surefoot_model::names::Named;

use super::entry::Entry;
use crate::document::Part;
use crate::parts::give_role;
use crate::table::own_name;
use crate::{Reading, Role};

const MOST_OPTIONS: usize = 8;
/// A matrix has this claim to be the main table, and arcs have more.
const RIVAL_CLAIM: u8 = 4;

pub fn parts(entries: Vec<Entry>, roles: &[Option<Role>], reading: &mut Reading) -> Result<Vec<Part>> {
    for entry in entries.iter().filter(|entry| entry.workbook_role.is_some()) {
        let siblings = || entries.iter().zip(roles).filter(|sibling| sibling.0.input == entry.input);
        if siblings().all(|(_, role)| *role != entry.workbook_role) {
            let fault = siblings().find_map(|sibling| sibling.0.document.as_ref().err().cloned());
            let refusal = error!(Missing, "neither it nor what came with it is recognised for its role")
                .in_file(&entry.name);
            let role = entry.workbook_role.unwrap_or(Role::Ignored);
            let choices = siblings().map(|(sibling, _)| give_role(&sibling.name, role));
            let question = format!("Which table holds the {}?", role.label().to_lowercase());
            return Err(fault.unwrap_or(refusal.remedies(choices.take(MOST_OPTIONS)).asks(&question)));
        }
    }
    let newest = entries.last().map_or(0, |entry| entry.batch);
    let is_all_ignored = entries.iter().zip(roles).all(|(entry, role)| {
        entry.batch < newest || (*role == Some(Role::Ignored) && entry.chosen.is_none())
    });
    // One workbook or folder can be given for several roles, so each of its tables can come several times.
    let mut accounted_for = HashSet::new();
    for (entry, role) in entries.iter().zip(roles) {
        if *role != Some(Role::Ignored) || entry.workbook_role.is_none_or(Role::is_main) {
            accounted_for.insert(entry.name.clone());
        }
    }
    // The main table has rivals only while its role is a guess.
    let guessed_main = entries
        .iter()
        .zip(roles)
        .find(|(entry, role)| entry.chosen.is_none() && role.is_some_and(Role::is_main));
    let guessed_main = guessed_main.and_then(|(entry, role)| Some((entry.name.clone(), (*role)?)));
    let has_faulty_plan =
        entries.iter().any(|entry| entry.document.is_err() && !entry.plan.stated.is_empty());
    let mut parts = Vec::new();
    for (at, (entry, role)) in entries.into_iter().zip(roles).enumerate() {
        let is_guess =
            entry.is_member && entry.chosen.is_none() && entry.workbook_role.is_none_or(Role::is_main);
        match *role {
            Some(Role::Ignored) if entry.chosen.is_none() => {
                let state = if entry.is_hidden() { "hidden, and " } else { "" };
                let is_rival = entry.shape.claim_to_main() >= RIVAL_CLAIM;
                match entry.document {
                    // A sheet that the user has planned is meant to be read.
                    Err(error) if entry.is_member && entry.plan.stated.is_empty() => {
                        reading.warnings.push(format!("{error}. It is not used.").into())
                    }
                    Err(error) => return Err(error),
                    Ok(_) if is_all_ignored && entry.batch == newest && !has_faulty_plan => {
                        bail!(
                            "{}: it is not recognised as arcs, positions, observations or a covariance",
                            entry.name
                        )
                    }
                    Ok(_)
                        if entry.workbook_role.is_none_or(Role::is_main)
                            || accounted_for.insert(entry.name.clone()) =>
                    {
                        let mut doubt = Message::from(format!("{} is {state}not used.", entry.name));
                        if let Some((main, role)) = guessed_main.as_ref().filter(|_| is_rival) {
                            doubt = doubt
                                .asks("Which table holds the costs?", own_name(main))
                                .remedy(give_role(&entry.name, *role));
                        }
                        reading.warnings.push(doubt);
                    }
                    Ok(_) => {}
                }
            }
            None | Some(Role::Ignored | Role::Trips) => {}
            Some(role) => {
                reading.warnings.extend(
                    entry.is_hidden().then(|| format!("{} is hidden, but is used.", entry.name).into()),
                );
                parts.push(Part {
                    role,
                    document: entry.document?,
                    at,
                    is_guess,
                    is_chosen: entry.chosen.is_some(),
                })
            }
        }
    }
    Ok(parts)
}
