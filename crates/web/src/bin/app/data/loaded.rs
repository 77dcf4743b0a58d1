//! Data that is open, and the files that it came from.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use surefoot::{
    Decision, Goal, Input, Link, Message, Origin, ProblemKind, Question, ReadOptions, ReadingChoice,
};
use surefoot_model::words::counted;
use surefoot_web::plan::Statement;
use surefoot_web::scene::Scene;
use surefoot_web::{FileSummary, Manifest, is_called, sidecars};
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use crate::workers::Dataset;

/// The name of a pasted table starts with this.
pub const PASTED: &str = "Pasted table";

#[derive(Clone, Default)]
pub struct Uploads {
    /// `None` for a list of files that no address names yet.
    pub origin: Option<Origin>,
    pub manifest: Manifest,
    pub blobs: Vec<Blob>,
    /// The serial number of the open data that these files were taken from. A new data set has none.
    pub continues: Option<u64>,
}

/// Files, and what was made of them.
#[derive(Clone, Default)]
pub struct Import {
    pub uploads: Uploads,
    pub files: Vec<FileSummary>,
    pub warnings: Vec<Message>,
    pub choices: Vec<ReadingChoice>,
    pub decisions: Vec<Decision>,
    pub recipe: String,
}

/// Data that opened without error.
pub struct Loaded {
    pub serial: u64,
    pub origin: Origin,
    /// It is false for uploads that the browser could not store.
    pub is_kept: bool,
    /// An example's has no files.
    pub import: Import,
    pub data: Rc<Dataset>,
    pub scene: Scene,
    pub index: Index,
}

/// Positions by id, built when first needed.
#[derive(Default)]
pub struct Index {
    points: OnceCell<HashMap<String, usize>>,
    clients: OnceCell<HashMap<String, usize>>,
    roads: OnceCell<HashMap<String, usize>>,
    pub lower_case: OnceCell<Vec<LowerCase>>,
}

/// A node's or a site's names as a search compares them.
pub struct LowerCase {
    pub label: String,
    pub id: String,
}

fn positions(ids: &[String], first: usize) -> HashMap<String, usize> {
    ids.iter().cloned().zip(first..).collect()
}

pub fn check_size(name: &str, file: &Blob) -> Result<(), String> {
    if file.size() > Input::MAX_BYTES as f64 {
        return Err(format!("{name}: it is larger than the limit of {} MB.", Input::MAX_BYTES / 1_000_000));
    }
    Ok(())
}

/// The content of a file that is no part of the data, or why it cannot be had.
pub async fn bytes_of(name: &str, file: &Blob) -> Result<Vec<u8>, String> {
    check_size(name, file)?;
    let buffer = JsFuture::from(file.array_buffer()).await;
    let buffer = buffer.map_err(|_| format!("{name}: the browser could not read it."))?;
    Ok(js_sys::Uint8Array::new(&buffer).to_vec())
}

impl Uploads {
    /// Whether the file that came last was pasted.
    pub fn ends_with_paste(&self) -> bool {
        self.manifest.files.last().is_some_and(|(name, _)| name.starts_with(PASTED))
    }

    /// Files that arrive together share a batch number.
    pub fn next_batch(&self) -> u32 {
        self.manifest.files.last().map_or(1, |(_, batch)| batch + 1)
    }

    pub fn add(&mut self, name: String, batch: u32, blob: Blob) {
        self.origin = None;
        self.manifest.files.push((name, batch));
        self.blobs.push(blob);
    }

    /// Forgets the choices that were made for any other table.
    pub fn keep_choices_for(&mut self, files: &[FileSummary]) {
        let options = &mut self.manifest.options;
        let is_present = |name: &str| {
            files.iter().any(|file| is_called(&file.name, name) || is_called(&file.grid.name, name))
        };
        options.roles.retain(|(table, _)| is_present(table));
        options.columns.retain(|choice| choice.table.as_deref().is_none_or(is_present));
        options.plan.retain(|text| {
            Statement::parse(text).is_ok_and(|statement| statement.table.is_none_or(is_present))
        });
    }

    /// A shapefile takes its other parts with it.
    pub fn remove_whole(&mut self, input: usize) {
        let own = self.manifest.files[input].0.clone();
        for other in (0..self.blobs.len()).rev() {
            if other == input || sidecars::belongs_to(&self.manifest.files[other].0, &own) {
                self.remove(other);
            }
        }
    }

    fn remove(&mut self, input: usize) {
        self.origin = None;
        self.manifest.files.remove(input);
        self.blobs.remove(input);
    }
}

impl Import {
    /// Whether other data has replaced all that the options, such as a filter or a unit of speed, were chosen for.
    pub fn has_stale_options(&self) -> bool {
        let Self { uploads, files, .. } = self;
        let batch = |file: &FileSummary| uploads.manifest.files[file.input].1;
        let newest = files.iter().map(batch).max();
        let (new, old): (Vec<_>, Vec<_>) = files.iter().partition(|file| Some(batch(file)) == newest);
        let is_gone =
            |file: &&FileSummary| file.is_replaced && new.iter().all(|other| other.name != file.name);
        let mut general = uploads.manifest.options.clone();
        general.roles.clear();
        general.columns.clear();
        general.plan.clear();
        general != ReadOptions::default() && !old.is_empty() && old.iter().all(is_gone)
    }

    /// Forgets the files that later ones replaced, and the choices made for them.
    pub fn drop_replaced(&mut self) {
        let Self { uploads, files, .. } = self;
        for input in (0..uploads.blobs.len()).rev() {
            let (name, batch) = &uploads.manifest.files[input];
            let is_kept = |file: &FileSummary| {
                let is_its_part =
                    sidecars::belongs_to(name, &file.name) && uploads.manifest.files[file.input].1 <= *batch;
                !file.is_replaced && (file.input == input || is_its_part)
            };
            if !files.iter().any(is_kept) {
                uploads.remove(input);
                files.retain(|file| file.input != input);
                for file in files.iter_mut() {
                    if file.input > input {
                        file.input -= 1;
                    }
                }
            }
        }
        uploads.keep_choices_for(files);
    }
}

impl Loaded {
    pub fn is_example(&self) -> bool {
        matches!(self.origin, Origin::Example(_))
    }

    pub fn link(&self, question: Question) -> Link {
        let mut link = Link::new(self.origin.clone(), question);
        link.reading = self.import.uploads.manifest.options.clone();
        link
    }

    pub fn is_named_by(&self, link: &Link) -> bool {
        self.origin == link.origin && self.import.uploads.manifest.options == link.reading
    }

    /// The size of the data, such as "73 nodes, 156 arcs, 166 observations".
    pub fn summary(&self) -> String {
        let scene = &self.scene;
        let mut parts = match scene.first_client {
            _ if scene.kind == ProblemKind::Route => vec![counted(scene.ids.len(), "node")],
            _ if scene.kind == ProblemKind::Program => {
                let helpers = (scene.helper_count > 0).then(|| counted(scene.helper_count, "other variable"));
                let items = counted(scene.item_names.len(), "binary variable");
                [items]
                    .into_iter()
                    .chain(helpers)
                    .chain([counted(scene.constraint_count, "constraint")])
                    .collect()
            }
            0 => vec![counted(scene.site_count, "point")],
            _ => vec![counted(scene.site_count, "site"), counted(scene.weights.len(), "client")],
        };
        if let Some(links) = scene.link_count {
            parts.push(counted(links, "link"));
        }
        if !scene.road_ids.is_empty() {
            parts.push(counted(scene.road_ids.len(), "arc"));
        }
        if let Some(count) = scene.observation_count {
            parts.push(counted(count, "observation"));
        } else if scene.has_correlations {
            parts.push("a covariance".to_owned());
        }
        if let Some(count) = scene.demand_days {
            parts.push(self.demand_history(count));
        }
        parts.join(", ")
    }

    pub fn demand_history(&self, count: usize) -> String {
        counted(count, if self.scene.has_hours { "observation" } else { "day" }) + " of demand"
    }

    /// The number of nodes, or of sites.
    pub fn point_count(&self) -> usize {
        if self.scene.kind == ProblemKind::Route { self.scene.ids.len() } else { self.scene.site_count }
    }

    /// The position of a node or a site in the scene.
    pub fn point(&self, id: &str) -> Option<usize> {
        self.index.points.get_or_init(|| positions(&self.scene.ids[..self.point_count()], 0)).get(id).copied()
    }

    pub fn client(&self, id: &str) -> Option<usize> {
        let first = self.scene.first_client;
        let end = self.scene.place_count();
        self.index.clients.get_or_init(|| positions(&self.scene.ids[first..end], first)).get(id).copied()
    }

    pub fn road(&self, id: &str) -> Option<usize> {
        self.index.roads.get_or_init(|| positions(&self.scene.road_ids, 0)).get(id).copied()
    }

    /// The site and the client of a link that an edit names by its ends.
    pub fn link_named(&self, edited: &str) -> Option<[usize; 2]> {
        edited.match_indices(['→', '>']).find_map(|(at, mark)| {
            Some([self.point(edited[..at].trim())?, self.client(edited[at + mark.len()..].trim())?])
        })
    }

    fn ends_of(&self, edited: &str) -> Option<[&String; 2]> {
        let road = self.road(edited).map(|road| self.scene.road_ends[road].map(|end| end as usize));
        Some(road.or_else(|| self.link_named(edited))?.map(|end| &self.scene.ids[end]))
    }

    /// The data's own question with the ends or the k, and the risk level, that were asked. That much is worth
    /// keeping when a corrected file is opened. Edits, limits and assumptions belong to the old data.
    pub fn bare_question(&self, asked: &Question) -> Question {
        let mut bare = self.scene.question.clone();
        bare.from.clone_from(&asked.from);
        bare.to.clone_from(&asked.to);
        bare.via.clone_from(&asked.via);
        if self.scene.kind == ProblemKind::Route {
            bare.reach = asked.reach.filter(|_| asked.from.is_none() != asked.to.is_none());
        }
        if asked.goal != Goal::Fewest {
            bare.k = asked.k;
            bare.k_range = asked.k_range;
        }
        bare.confidence = asked.confidence;
        bare.guarantee = asked.guarantee;
        if asked.cv == bare.cv {
            bare.omega = asked.omega;
        }
        bare
    }

    /// The data's own question with what was said about the roads and the risk, for a network that now poses the
    /// other kind of problem.
    pub fn question_on_same_roads(&self, asked: &Question) -> Question {
        let mut question = self.scene.question.clone();
        question.edits = asked.edits.iter().filter(|edit| self.road(&edit.arc).is_some()).cloned().collect();
        question.unit = asked.unit.clone().or(question.unit);
        question.cv = asked.cv;
        question.correlation = asked.correlation;
        question.shrink = asked.shrink;
        question.omega = asked.omega;
        question.confidence = asked.confidence;
        question.guarantee = asked.guarantee;
        question
    }

    /// The question that was asked of `old`, if this is the same problem with other files or options.
    pub fn carry_over(&self, old: &Self, mut question: Question) -> Option<Question> {
        let before = &old.scene;
        let now = &self.scene;
        let is_known =
            |id: &String| self.point(id).is_some() || (id.contains(',') && old.point(id).is_none());
        // New sites or terms can bring a better first k.
        let terms = |scene: &Scene| (scene.site_count, scene.has_capacities(), scene.has_fixed_costs());
        let has_first_k = question.goal == Goal::Total && question.k == before.question.k;
        if question.lacks_k(now.has_fixed_costs()) || (has_first_k && terms(before) != terms(now)) {
            question.k = now.question.k;
        }
        let mut places = question
            .from
            .iter()
            .chain(&question.to)
            .chain(&question.via)
            .chain(&question.open)
            .chain(&question.exclude);
        let still_fits = places.all(is_known) && question.k.is_none_or(|k| k <= now.site_count);
        question.edits.retain(|edit| self.ends_of(&edit.arc) == old.ends_of(&edit.arc));
        let brings_question =
            self.import.files.iter().any(|file| file.brings_question) && now.question != before.question;
        let is_same_problem = before.name == now.name && before.kind == now.kind;
        if !is_same_problem || !still_fits || brings_question {
            return None;
        }
        if !question.score.iter().all(|id| id == ".." || self.point(id).is_some()) {
            question.score.clear();
        }
        let has_ends = |[client, centre]: &[String; 2]| self.client(client).and(self.point(centre)).is_some();
        if !question.assignment.iter().all(has_ends) {
            question.assignment.clear();
        }
        if question.omega == before.question.omega {
            question.omega = now.question.omega;
        }
        // An assumed spread comes with a correlation.
        if question.correlation == before.question.correlation {
            question.correlation = now.question.correlation;
        }
        if now.question.unit != before.question.unit {
            question.unit.clone_from(&now.question.unit);
        }
        Some(question)
    }
}
