//! Going to a link, an example or a stored data set.

use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::{Example, Link, Origin, ProblemKind, Question};

use super::opening::QuestionFrom;
use crate::browser::{self, history};
use crate::data::loaded::{Loaded, Uploads, check_size};
use crate::data::sets;
use crate::state::App;
use crate::text::wording;

pub const FIRST_EXAMPLE: Example = Example::City { seed: 1 };
pub const FIRST_PROGRAM: Example = Example::Projects { seed: 1 };
pub const FIRST_CENTRES: Example = Example::Towns { seed: 1 };

impl App {
    /// Shows what the address names. This runs on arrival, and after Back and Forward.
    pub fn follow_address(self) {
        history::forget_waiting();
        let fragment = browser::fragment();
        let link = if fragment.is_empty() {
            Ok(Link::new(Origin::Example(FIRST_EXAMPLE), FIRST_EXAMPLE.question()))
        } else {
            Link::parse(&fragment)
        };
        match link {
            Ok(link) => self.visit(link, true),
            Err(error) => {
                let _ = self.begin_visit();
                self.data.loaded.set(None);
                self.fail(wording::error(&error));
            }
        }
    }

    pub fn open_example(self, example: Example, question: Question) {
        self.visit(Link::new(Origin::Example(example), question), false);
    }

    /// Goes back to the last problem of this kind, or else to its first example.
    pub fn switch_to(self, kind: ProblemKind) {
        let last = self.data.memory.with_value(|memory| {
            memory
                .recent
                .iter()
                .rfind(|recent| recent.loaded.scene.kind == kind)
                .map(|recent| recent.link.clone())
        });
        let example = match kind {
            ProblemKind::Route => FIRST_EXAMPLE,
            ProblemKind::Centres => FIRST_CENTRES,
            _ => FIRST_PROGRAM,
        };
        self.visit(last.unwrap_or(Link::new(Origin::Example(example), example.question())), false);
    }

    /// Reopens a stored data set where it was left.
    pub fn open_set(self, id: String) {
        let is_latest = self.begin_visit();
        spawn_local(async move {
            let last_link = sets::last_link(&id).await;
            if !is_latest() {
                return;
            }
            if let Some(link) = last_link {
                return self.visit(link, false);
            }
            let files = sets::load(&id).await;
            if is_latest() {
                self.open_or_fail(files, QuestionFrom::Data);
            }
        });
    }

    pub fn delete_set(self, id: String) {
        spawn_local(async move {
            if !sets::delete(&id).await {
                let message = "The browser did not delete the files. Clear this site's data in its settings.";
                return self.view.error.set(Some(message.into()));
            }
            let is_gone = |loaded: &Loaded| loaded.origin == Origin::Stored(id.clone());
            self.data.memory.update_value(|memory| memory.recent.retain(|recent| !is_gone(&recent.loaded)));
            self.data.sets.set(sets::list().await);
            if let Some(loaded) = self.data.loaded.get_untracked().filter(|loaded| is_gone(loaded)) {
                let sheet = self.view.sheet.get_untracked();
                self.switch_to(loaded.scene.kind);
                self.view.sheet.set(sheet);
            }
        });
    }

    /// `is_address` says that the address already holds the link.
    fn visit(self, link: Link, is_address: bool) {
        let is_latest = self.begin_visit();
        if let Some(loaded) = self.data.recent_named_by(&link) {
            return self.present(loaded, link, !is_address);
        }
        if is_address {
            self.data.loaded.set(None);
        }
        spawn_local(async move {
            let files = files_of(&link).await;
            if is_latest() {
                self.open_or_fail(files, QuestionFrom::Link { link: Box::new(link), is_address });
            }
        });
    }

    fn open_or_fail(self, files: Result<Uploads, String>, question_from: QuestionFrom) {
        match files {
            Ok(uploads) => self.open(uploads, question_from),
            Err(message) => self.fail(message),
        }
    }
}

async fn files_of(link: &Link) -> Result<Uploads, String> {
    let mut uploads = Uploads::default();
    match &link.origin {
        Origin::Browser => return sets::load_unnamed().await,
        Origin::Stored(id) => uploads = sets::load(id).await?,
        Origin::Embedded(data) => {
            if let Some(blob) = browser::blob(data) {
                uploads.add("The link's data".into(), 0, blob);
            }
        }
        Origin::Hosted(paths) => {
            for path in paths {
                let blob = browser::fetch(path).await.map_err(|status| fetch_failure(path, status))?;
                let name = path.rsplit('/').next().unwrap_or(path);
                let name = js_sys::decode_uri_component(name).map_or(name.to_owned(), String::from);
                check_size(&name, &blob)?;
                uploads.add(name, 1, blob);
            }
        }
        _ => {}
    }
    uploads.origin = Some(link.origin.clone());
    uploads.manifest.options = link.reading.clone();
    Ok(uploads)
}

fn fetch_failure(path: &str, status: u16) -> String {
    match status {
        0 => format!("{path}: it could not be fetched. Check the connection, and reload the page."),
        _ => format!("{path}: this site does not have it (status {status}). Ask whoever made the link."),
    }
}
