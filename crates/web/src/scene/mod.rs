//! An instance as the page draws and describes it.

mod network;
mod placing;
mod sites;

use serde::{Deserialize, Serialize};
use surefoot::front_end::Profile;
use surefoot::{Example, Instance, ProblemKind, Question};
use surefoot_model::error::Result;
use surefoot_model::network::Road;
use surefoot_model::observations::Observations;
use surefoot_model::sites::{Links, Sites};
use surefoot_model::{Data, generate};

use self::placing::Placed;
use super::Source;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Scene {
    pub name: String,
    pub kind: ProblemKind,
    pub profile: Profile,
    /// A network's nodes. Or the sites, then the clients if those are other places, then any roads' nodes.
    pub ids: Vec<String>,
    /// What people call each of those. The list ends early where they go by their ids.
    pub labels: Vec<String>,
    /// The positions are scaled to fit in [0, 1]², with y upwards.
    pub positions: Vec<[f32; 2]>,
    /// `None` if the data had no coordinates.
    pub frame: Option<Frame>,
    /// The nodes that the edge of a map cuts off, which a click does not pick.
    pub stranded: Vec<usize>,
    pub site_count: usize,
    /// Where the clients start among the points.
    pub first_client: usize,
    /// Each client's demand.
    pub weights: Vec<f32>,
    /// The length of the demand's history.
    pub demand_days: Option<usize>,
    pub has_demand_sd: bool,
    /// Each site's capacity, if the data has any. It is infinite where there is no limit.
    pub capacities: Vec<f64>,
    /// Each site's cost of opening, if the data has any.
    pub fixed_costs: Vec<f64>,
    pub road_ids: Vec<String>,
    /// The list is empty if no road has a name.
    pub road_names: Vec<String>,
    pub road_ends: Vec<[u32; 2]>,
    pub two_way: Vec<bool>,
    /// Whether a road runs one way, and no other road leads back either.
    pub one_way: Vec<bool>,
    /// Each road's points between its ends. Empty if all are straight.
    pub bends: Vec<Vec<[f32; 2]>>,
    pub river: Vec<[f32; 2]>,
    /// The number of links, if the data lists them one by one.
    pub link_count: Option<usize>,
    /// A model's binary variables.
    pub item_names: Vec<String>,
    pub helper_count: usize,
    pub constraint_count: usize,
    /// The number of random quantities, without and with an assumed sd.
    pub random_counts: [usize; 2],
    /// This counts the observations of the costs. `has_sd` and `has_correlations` are also about the costs.
    pub observation_count: Option<usize>,
    pub has_test_observations: bool,
    /// The observations are from more than one hour of the day.
    pub has_hours: bool,
    /// The observations have clock times.
    pub has_clock: bool,
    pub has_sd: bool,
    /// Some cost has no sd from the data, so one can be assumed.
    pub lacks_sd: bool,
    /// The data has observations or a covariance, which leave no correlation to assume.
    pub has_correlations: bool,
    /// A first question: the data's own, completed so that it can be answered at once.
    pub question: Question,
}

impl Scene {
    /// The points that the user can pick: the nodes of a route problem, or the sites and the clients.
    pub fn place_count(&self) -> usize {
        if self.kind == ProblemKind::Route { self.ids.len() } else { self.first_client + self.weights.len() }
    }

    pub fn has_uncertain_demand(&self) -> bool {
        self.demand_days.is_some() || self.has_demand_sd
    }

    pub fn has_capacities(&self) -> bool {
        self.capacities.iter().any(|capacity| capacity.is_finite())
    }

    pub fn has_fixed_costs(&self) -> bool {
        !self.fixed_costs.is_empty()
    }

    /// Whether the sites are drawn. On a map they are mostly all its junctions, which would hide the clients.
    pub fn shows_sites(&self) -> bool {
        !self.profile.is_osm || self.site_count <= 200
    }

    /// The frame for which land is drawn. A town's own streets are far finer than our coasts.
    pub fn frame_for_land(&self) -> Option<Frame> {
        self.frame.filter(|_| !self.profile.is_osm)
    }

    pub fn is_on_roads(&self) -> bool {
        self.kind == ProblemKind::Centres && !self.road_ids.is_empty()
    }
}

/// How the data's coordinates became positions: ([squeeze · x, y] − low) / size.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Frame {
    pub low: [f64; 2],
    pub size: f64,
    /// A degree of longitude is shorter than one of latitude.
    pub squeeze: f64,
    pub is_geographic: bool,
    /// The data lies across the antimeridian, so its longitudes are drawn from 0 to 360.
    pub is_wrapped: bool,
    /// In one unit of a plane whose system is known.
    pub metres: Option<f64>,
}

impl Frame {
    /// A point of the data, before it is scaled.
    fn flattened(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.squeeze * if self.is_wrapped && x < 0.0 { x + 360.0 } else { x }, y]
    }
}

/// Each road's mean and standard deviation under a question. A closed road's mean is infinite.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Shading {
    pub roads: Vec<[f32; 2]>,
    /// The standard deviations are an average over the roads.
    pub is_rough: bool,
}

/// The question's Ω, if it is valid, and its confidence.
pub fn risk_level(question: &Question, random_counts: [usize; 2]) -> (Option<f64>, f64) {
    let [without_cv, with_cv] = random_counts;
    let variables = if question.cv.is_some() { with_cv } else { without_cv };
    (question.risk_level(variables).ok(), question.level(variables))
}

pub fn shading(instance: &Instance, question: &Question) -> Result<Shading> {
    let Some(costs) = instance.road_costs(question)? else { return Ok(Shading::default()) };
    let is_rough = matches!(*costs.covariance, surefoot_model::covariance::Covariance::Rotated(_));
    Ok(Shading {
        roads: costs
            .mean
            .iter()
            .zip(costs.rough_variances())
            .map(|(&mean, variance)| [mean as f32, variance.max(0.0).sqrt() as f32])
            .collect(),
        is_rough,
    })
}

fn lacks_sd(data: &Data) -> bool {
    let uncertainty = data.uncertainty();
    let has_sd = |variable: usize| {
        let is_observed = |days: &Observations| days.observed(variable).nth(1).is_some();
        uncertainty.sd.get(variable).is_some_and(Option::is_some)
            || uncertainty.observations.as_ref().is_some_and(is_observed)
    };
    uncertainty.is_empty() || (uncertainty.covariance.is_none() && !(0..data.variable_count()).all(has_sd))
}

pub fn of(instance: &Instance, source: &Source) -> Scene {
    let river = match (source, instance.data()) {
        (Source::Example(Example::City { .. }), Data::Network(city)) => generate::river(city),
        (
            Source::Example(Example::Stations { .. }),
            Data::Sites(Sites { links: Links::Roads(roads), .. }),
        ) => generate::river(&roads.network),
        _ => Vec::new(),
    };
    let uncertainty = instance.data().uncertainty();
    let mut scene = Scene {
        name: instance.name().to_owned(),
        kind: instance.kind(),
        profile: instance.profile(),
        random_counts: [instance.data().variable_count(); 2],
        observation_count: uncertainty.observations.as_ref().map(|observations| observations.count),
        has_hours: instance.data().days().is_some_and(|days| !days.by_hour().is_empty()),
        has_clock: uncertainty
            .observations
            .iter()
            .flat_map(|all| &all.times)
            .any(|time| time.minute.is_some()),
        has_sd: !uncertainty.sd.is_empty(),
        lacks_sd: lacks_sd(instance.data()),
        has_correlations: uncertainty.observations.is_some() || uncertainty.covariance.is_some(),
        question: instance.question(),
        ..Scene::default()
    };
    // With nothing known about risk, the only question that can be answered is the nominal one.
    if uncertainty.is_empty() && !instance.data().has_uncertain_demand() && scene.question.cv.is_none() {
        scene.question.omega = Some(0.0);
    }
    scene.has_test_observations = uncertainty.held_out.is_some() && !scene.profile.has_demand_history;
    let (placed, roads) = match instance.data() {
        Data::Network(network) => (network::add_route(&mut scene, network), &network.roads[..]),
        // The first worker is given only routes, and is smaller without the code that lays out the rest.
        Data::Sites(_) | Data::Program(_) if cfg!(not(feature = "full")) => return scene,
        Data::Program(program) => {
            scene.item_names = program.items().iter().map(|item| item.name.clone()).collect();
            scene.helper_count = program.helpers().len();
            scene.constraint_count = program.rows.len();
            return scene;
        }
        Data::Sites(data @ Sites { links: Links::Roads(roads), .. }) => {
            (sites::add(&mut scene, data), &roads.network.roads[..])
        }
        Data::Sites(data) => (sites::add(&mut scene, data), &[][..]),
    };

    fit_into_unit_square(&mut scene, placed, roads, &river);
    scene
}

/// Gives the scene its positions, its bends and its river, all scaled alike.
fn fit_into_unit_square(scene: &mut Scene, placed: Placed, roads: &[Road], river: &[[f64; 2]]) {
    let Placed { positions, frame } = placed;
    let mut bends: Vec<Vec<[f64; 2]>> = Vec::new();
    if let Some(frame) = frame
        && roads.iter().any(|road| !road.via.is_empty())
    {
        let bend = |road: &Road| road.via.iter().map(|&point| frame.flattened(point)).collect();
        bends = roads.iter().map(bend).collect();
    }
    let corner = |pick: fn(f64, f64) -> f64| {
        let points = positions.iter().chain(bends.iter().flatten()).copied();
        points.reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or([0.0; 2])
    };
    let low = corner(f64::min);
    let high = corner(f64::max);
    let size = (high[0] - low[0]).max(high[1] - low[1]).max(1e-300);
    let fit = |points: &[[f64; 2]]| {
        points.iter().map(|point| [0, 1].map(|axis| ((point[axis] - low[axis]) / size) as f32)).collect()
    };
    scene.frame = frame.map(|frame| Frame { low, size, ..frame });
    scene.positions = fit(&positions);
    scene.bends = bends.iter().map(|bend| fit(bend)).collect();
    scene.river = fit(river);
}
