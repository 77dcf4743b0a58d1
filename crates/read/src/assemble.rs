//! Builds the data from documents whose roles are known.

use std::sync::Arc;

use surefoot_model::Data;
use surefoot_model::error::{Error, Result, bail, error, quoted};
use surefoot_model::names::Named;
use surefoot_model::network::Network;
use surefoot_model::question::Question;

use crate::document::{Content, Document, Part};
use crate::headers::Header;
use crate::main_data::{Main, read_main};
use crate::network::free_flow;
use crate::network::free_flow::FreeFlow;
use crate::observations::Observed;
use crate::parts::{each, give_role, only, set_aside};
use crate::plan::{Join, Layout};
use crate::planning::trip_ends;
use crate::program::uncertainty;
use crate::propose::companions::companions;
use crate::propose::directions::ask_about_directions;
use crate::sites::assembly::Assembly;
use crate::table::Table;
use crate::table::numbers::looks_numeric;
use crate::variables::Variables;
use crate::{
    Reading, Role, checks, conversion, covariance, gmns, kept, network, nodes, observations, observing, ways,
};

pub struct Assembled {
    pub name: String,
    pub data: Data,
    /// An instance file's own, or what the files say: an OR-Library file's k, and a header's unit.
    pub question: Question,
}

pub fn assemble(mut parts: Vec<Part>, reading: &mut Reading) -> Result<Assembled> {
    let tables: Vec<_> = parts.iter().filter_map(|part| part.document.table()).collect();
    checks::check_columns(&tables, reading).and_then(|()| checks::check_conditions(&tables, reading))?;
    let mut mains: Vec<Part> = parts.extract_if(.., |part| part.role.is_main()).collect();
    if let [first, second, ..] = &mains[..] {
        let cause = error!(
            Ambiguous,
            "both {} and {} look like the main data", first.document.name, second.document.name
        );
        let choices = mains.iter().map(|main| give_role(&main.document.name, main.role));
        return Err(cause.remedies(choices).asks("Which table holds the costs?"));
    }
    let Some(mut main) = mains.pop() else {
        bail!(
            Missing,
            "no file holds a network or the costs of a location problem: add an arc table with from and to columns, a link table, points, a matrix, or an LP or MPS file"
        );
    };
    if main.role != Role::Program && parts.iter().any(|part| matches!(part.role, Role::Sites | Role::Demand))
    {
        (main.role, reading.tables[main.at].role) = (Role::Costs, Role::Costs);
    }
    apply_settings(&mut main, &mut parts, reading)?;
    let (name, main_at, is_for_centres) = (main.document.name.clone(), main.at, main.role == Role::Costs);
    let remaining = main
        .document
        .table()
        .map_or(reading.filter.period.clone(), |table| reading.filter.sieve(table).remaining_period());
    let is_cut = main.document.table().is_some_and(|table| table.plan().join == Some(Join::Vertices));
    let is_trip = main.document.table().is_some_and(|table| table.plan().layout == Some(Layout::Trip));
    let Main { mut data, mut question, k, costs, observed: own, pending } =
        read_main(main, &companions(&parts), reading)?;

    if let Data::Network(network) = &mut data
        && network.nodes.is_osm
    {
        if costs.is_some() {
            network::ends::attach_lines(network);
        }
        network::snapping::settle(network);
    }
    let centres = match &mut data {
        Data::Network(network) if !is_for_centres => {
            each(&mut parts, Role::Nodes, reading, |document, reading| locate(document, network, reading))?;
            None
        }
        Data::Program(program) => {
            let sds = each(&mut parts, Role::Sds, reading, |document, reading| {
                uncertainty::sds(&*kept::whole(document.rows("sds")?, reading)?, program, reading)
            })?;
            if let Some((_, stated)) = only(sds, "the sds", reading)? {
                stated.attach(program);
            }
            None
        }
        data => Some(Assembly::begin(data, (main_at, pending), &mut parts, reading)?),
    };
    if let Data::Network(network) = &mut data
        && costs.is_some()
        && !network.nodes.is_osm
    {
        network::ends::attach_lines(network);
    }
    // Bare numbers on a sheet fit by their width alone, which is too little to replace the arcs' own sds.
    for part in
        parts.extract_if(.., |part| part.is_guess && !data.uncertainty().sd.is_empty() && is_scratch(part))
    {
        set_aside(part.at, "it has only numbers, and the arcs have sds of their own", reading);
    }
    let mut observed = |role: Role, what: &str, reading: &mut Reading| {
        only(
            each(&mut parts, role, reading, |document, reading| read_observations(document, &data, reading))?,
            what,
            reading,
        )
    };
    let (given, held_out) = (
        observed(Role::Samples, "observations", reading)?,
        observed(Role::TestSamples, "test observations", reading)?,
    );
    let is_self_observed = own.is_some() && given.is_none();
    if own.is_some() && !is_self_observed {
        reading.current = main_at;
        reading.doubt("its own observations are not used, since another file gives some.");
    }
    let given = given.or(own.map(|own| (main_at, own)));
    if let (Data::Network(network), Some(costs)) = (&mut data, &costs) {
        costs.finish(network, given.is_some(), reading)?;
    }
    let as_times = |(at, mut observed): (usize, Observed), data: &Data, reading: &mut Reading| {
        reading.current = at;
        if observed.are_speeds() {
            let lengths = match (data, &costs) {
                (Data::Network(network), Some(costs)) => costs.lengths(network, reading),
                _ => None,
            };
            observed.turn_into_times(lengths, |variable| data.variable_id(variable), reading)?;
        }
        Ok(observed)
    };
    let here = |error: Error, reading: &mut Reading| error.in_file(&reading.account().name);
    let is_observed = given.is_some();
    match given {
        Some(given) => as_times(given, &data, reading)
            .and_then(|observed| {
                close_unobserved(&mut data, &observed, is_self_observed, reading);
                observing::observe(&mut data, observed, reading)
            })
            .map_err(|error| here(error, reading))?,
        None if held_out.is_none() => {
            let has_history = centres.as_ref().is_some_and(Assembly::has_history);
            checks::check_unobserved(remaining.is_everything() || has_history, reading)?
        }
        None => {}
    }
    reading.current = main_at;
    match &mut data {
        Data::Network(network) if centres.is_none() => {
            if let Some(costs) = &costs {
                costs.free_flow.clone().attach(network, reading);
                if reading.decision(&name, "layout").is_some_and(|layout| layout.value == Layout::Arcs.name())
                {
                    ask_about_directions(network, false, reading);
                }
            } else if is_observed {
                // An instance file's free-flow times must suit the new observations too.
                let times = std::mem::take(&mut network.uncertainty.free_flow);
                FreeFlow { times, unit: None }.attach(network, reading);
            }
        }
        _ => free_flow::leave_unused(reading),
    }
    if let Some(held_out) = held_out {
        let observations = as_times(held_out, &data, reading)
            .and_then(|observed| observing::held_out(&data, observed, reading));
        data.uncertainty_mut().held_out = Some(observations.map_err(|error| here(error, reading))?);
        if centres.as_ref().is_some_and(Assembly::has_history) {
            reading.doubt("it is not used, since a back-test cuts the demand's own days.");
        }
    }
    let matrices = each(&mut parts, Role::Covariance, reading, |document, reading| {
        read_covariance(document, &data, reading)
    })?;
    if let Some((at, covariance)) = only(matrices, "a covariance", reading)? {
        data.uncertainty_mut().covariance = Some(Arc::new(covariance));
        let source = &reading.tables[at].name;
        let note = is_observed
            .then(|| format!("The means come from the observations, and the covariance from {source}."));
        reading.warnings.extend(note.map(Into::into));
    }
    if let Data::Program(program) = &data {
        reading.warnings.extend(uncertainty::doubt_of_sds(program));
    }
    for part in parts {
        set_aside(part.at, &format!("{} has no use for it", data.kind().label()), reading);
    }
    if let Data::Network(network) = &mut data
        && is_cut
    {
        network::junctions::cut(network).map_err(|error| error.in_file(&name))?;
    }
    data.check().map_err(|error| error.in_file(&name))?;
    if let Some(centres) = centres {
        question = question.map(|own| if matches!(data, Data::Network(_)) { without_trip(own) } else { own });
        data = Data::Sites(centres.finish(data, reading)?);
        data.check_structure().and_then(|()| data.check()).map_err(|error| error.in_file(&name))?;
    }
    conversion::finish(&mut data, reading);
    let question = question.unwrap_or_else(|| {
        let mut question = Question::default();
        question.k = k;
        question.unit = reading.cost.label();
        if data.uncertainty().has_assumed_sd && !is_observed {
            question.correlation = ways::ASSUMED_CORRELATION;
        }
        if is_trip {
            [question.from, question.to] = trip_ends(reading.options).map(|end| Some(end.to_owned()));
        }
        question
    });
    Ok(Assembled { name, data, question })
}

/// What a route's question says about the roads, which holds for centres on them too.
fn without_trip(route: Question) -> Question {
    let mut question = Question::default();
    question.omega = route.omega;
    question.confidence = route.confidence;
    question.guarantee = route.guarantee;
    question.cv = route.cv;
    question.correlation = route.correlation;
    question.local_correlation = route.local_correlation;
    question.shrink = route.shrink;
    question.edits = route.edits;
    question.unit = route.unit;
    question
}

fn is_scratch(part: &Part) -> bool {
    let is_bare = |table: &Table| {
        let is_named =
            Header::new(table.own_name()).has("day days sample samples observations observed times history");
        !is_named && table.cells(table.body().start).all(looks_numeric)
    };
    part.role == Role::Samples && part.document.table().is_some_and(is_bare)
}

fn apply_settings(main: &mut Part, parts: &mut Vec<Part>, reading: &mut Reading) -> Result<()> {
    let mut settings: Vec<Part> = parts.extract_if(.., |part| part.role == Role::Settings).collect();
    let tables =
        parts.iter_mut().filter(|part| part.role == Role::Nodes).map(|part| &mut part.document.content);
    let mut nodes: Vec<_> = tables
        .filter_map(|content| if let Content::Table(table) = content { Some(table) } else { None })
        .collect();
    each(&mut settings, Role::Settings, reading, |document, reading| {
        match (document.table(), &mut main.document.content) {
            (Some(settings), Content::Table(links)) => gmns::apply(settings, links, &mut nodes, reading),
            _ => bail!(Missing, "GMNS settings must be a table, and go with a table of links"),
        }
    })
    .map(drop)
}

fn locate(document: Document, network: &mut Network, reading: &mut Reading) -> Result<()> {
    let table = kept::whole(document.rows("positions")?, reading)?;
    nodes::locate(&table, &mut [&mut network.nodes], &[], reading)
}

fn read_observations(document: Document, data: &Data, reading: &mut Reading) -> Result<Observed> {
    let variables = Variables::of(data);
    doubt_order(&document, data, reading);
    match &document.content {
        _ if variables.count == 0 => bail!("a single point has no costs to observe"),
        Content::Table(table) => match data {
            Data::Network(network) if ways::are_keys(table, network) => {
                ways::observations(table, network, reading)
            }
            Data::Program(program) => uncertainty::check_observed_names(table, program)
                .and_then(|()| observations::from_table(table, &variables, reading)),
            _ => observations::from_table(table, &variables, reading),
        },
        Content::Array(array) => observations::from_array(array, &variables, reading),
        _ => bail!("observations must be a table or an .npy array"),
    }
}

/// A model file's order of variables is seldom the one that its author has in mind.
fn doubt_order(document: &Document, data: &Data, reading: &mut Reading) {
    if let (Content::Array(_), Data::Program(program)) = (&document.content, data) {
        reading.doubt(uncertainty::file_order(program));
    }
}

/// Where the observations themselves give the arcs, one without any has no cost to fall back on.
fn close_unobserved(data: &mut Data, observed: &Observed, is_self_observed: bool, reading: &mut Reading) {
    let Data::Network(network) = data else { return };
    let roads = network.roads.iter_mut().enumerate().filter(|(at, road)| {
        is_self_observed && road.mean.is_nan() && observed.observations.observed(*at).next().is_none()
    });
    let closed: Vec<_> = roads.map(|(_, road)| (road.mean = f64::INFINITY, quoted(&road.id)).1).collect();
    if let Some(first) = closed.first() {
        reading.doubt(format!(
            "arcs with no observation left, such as {first}, are closed: {} in all.",
            closed.len()
        ));
    }
}

fn read_covariance(
    document: Document,
    data: &Data,
    reading: &mut Reading,
) -> Result<surefoot_model::covariance::Covariance> {
    let variables = Variables::of(data);
    doubt_order(&document, data, reading);
    match document.content {
        Content::Table(table) if let Data::Program(program) = data => {
            uncertainty::covariance(&*kept::whole(&table, reading)?, program, reading)
        }
        Content::Table(table) => covariance::from_table(&*kept::whole(&table, reading)?, &variables, reading),
        Content::Array(array) => covariance::from_array(array, &variables, reading),
        _ => bail!("a covariance must be a table or an .npy array"),
    }
}
