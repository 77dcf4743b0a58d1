//! A question as further columns of an exported table, so that the table says what it answers.

use surefoot_model::geography::OSM_CREDIT;
use surefoot_model::network::Edit;
use surefoot_model::question::Question;

use crate::instance::Profile;

/// These settings have a column each. All others share the column `settings`.
const OWN_COLUMNS: [&str; 5] = ["unit", "model", "confidence", "omega", "guarantee"];
/// Every row repeats the settings, so a longer list is only counted.
const LONGEST_LIST: usize = 20;

/// Each column's header and value. The headers are the same for every question about the same data.
pub fn question_columns(question: &Question, profile: &Profile) -> Vec<(&'static str, String)> {
    let mut columns = Vec::new();
    for key in OWN_COLUMNS {
        // An Ω overrules the confidence, which would then mislead.
        let is_overruled = key == "confidence" && question.omega.is_some();
        columns.push((key, if is_overruled { String::new() } else { question.get(key) }));
    }
    columns.push(("settings", other_settings(question)));
    if profile.is_osm {
        columns.push(("spread", if profile.assumes_spread(question) { "assumed" } else { "" }.to_owned()));
        columns.push(("attribution", OSM_CREDIT.to_owned()));
    }
    columns
}

/// The settings that differ from their defaults, as in `k=3; max-cost=10`.
fn other_settings(question: &Question) -> String {
    let default = Question::default();
    let mut settings = Vec::new();
    for &key in Question::KEYS {
        let values = question.texts(key);
        if OWN_COLUMNS.contains(&key) || values == default.texts(key) {
            continue;
        }
        if values.len() > LONGEST_LIST {
            settings.push(format!("{key}=({} entries)", values.len()));
        } else if key == "assignment" {
            settings.push(format!("{key}={}", values.join(",").replace('\t', ":")));
        } else if key == "edit" {
            settings.extend(question.edits.iter().flat_map(edit_settings));
        } else {
            settings.push(format!("{key}={}", values.join(",")));
        }
    }
    settings.join("; ")
}

fn edit_settings(edit: &Edit) -> Vec<String> {
    let mut settings = Vec::new();
    if let Some(mean) = edit.mean {
        settings.push(format!("set-mean={}={mean}", edit.arc));
    }
    if let Some(sd) = edit.sd {
        settings.push(format!("set-sd={}={sd}", edit.arc));
    }
    if edit.closed {
        settings.push(format!("close={}", edit.arc));
    }
    settings
}
