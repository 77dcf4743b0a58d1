//! What users stored with a release must open in every later one. Never edit the samples in
//! `tests/stored`: a new format version gets new samples beside them.

use surefoot::internal::Manifest;
use surefoot::{Example, Link, Origin, Role};

use super::*;

/// Each with its optimum, worked by hand.
pub const INSTANCES: [(&str, f64); 8] = [
    (include_str!("../stored/factors-v1.json"), 14.0),
    (include_str!("../stored/dense-v1.json"), 13.0),
    (include_str!("../stored/observations-v1.json"), 11.0),
    (include_str!("../stored/links-v1.json"), 18.0),
    (include_str!("../stored/points-v1.json"), 10.5),
    (include_str!("../stored/rotated-v1.json"), 3.0 + 2.0 * 3.0),
    (include_str!("../stored/shapes-v2.json"), 14.0),
    (include_str!("../stored/names-v2.json"), 11.0),
];

/// Each link's pinned objective, and its fragment.
pub fn links() -> impl Iterator<Item = (f64, &'static str)> {
    include_str!("../stored/links-v1.txt")
        .lines()
        .map(|line| line.split_once(' ').unwrap())
        .map(|(value, link)| (value.parse().unwrap(), link))
}

#[test]
fn stored_files_open_and_round_trip_exactly() {
    for (text, optimum) in INSTANCES {
        let instance = read(&[text]).unwrap();
        assert_close(solve(&instance, "").objective, optimum);
        let written = prepare(&instance, "").save().unwrap();
        let (original, again): (serde_json::Value, serde_json::Value) =
            (serde_json::from_str(text).unwrap(), serde_json::from_slice(&written).unwrap());
        assert!(
            ["version", "network", "sites", "uncertainty"].iter().all(|part| original[part] == again[part]),
            "{again}"
        );
        assert_eq!(
            read_with(&[("again", &written)], &ReadOptions::default()).unwrap().question(),
            instance.question()
        );
    }
}

#[test]
fn every_example_round_trips_to_the_last_bit() {
    for example in [
        Example::City { seed: 3 },
        Example::ThreePaths,
        Example::Grid { size: 7, seed: 3 },
        Example::Towns { seed: 3 },
        Example::Pairs { size: 9, seed: 3 },
    ] {
        let instance = Instance::example(example).unwrap();
        let written = prepare(&instance, "").save().unwrap();
        let again = read_with(&[("again", &written)], &ReadOptions::default()).unwrap();
        assert!(prepare(&again, "").save().unwrap() == written);
        assert_eq!(solve(&again, ""), solve(&instance, ""));
    }
}

#[test]
fn version_1_links_give_their_pinned_answers() {
    for (objective, fragment) in links() {
        let link = Link::parse(fragment).unwrap();
        let instance = match &link.origin {
            Origin::Example(example) => Instance::example(*example),
            Origin::Embedded(data) => read_with(&[("link", data)], &ReadOptions::default()),
            _ => panic!("a stored link needs no browser"),
        };
        assert_close(instance.unwrap().solve(&link.question).unwrap().solution.unwrap().objective, objective);
        assert_eq!(Link::parse(&link.fragment()), Ok(link));
    }
}

#[test]
fn a_version_1_manifest_opens_whole() {
    let text = include_str!("../stored/storage-v1.txt").trim();
    let manifest = Manifest::parse(text).unwrap();
    assert_eq!(manifest.files, [("roads.csv".to_owned(), 1)]);
    assert_eq!((manifest.options.roles[0].1, manifest.options.decimal), (Role::Network, Some(',')));
    assert_eq!(manifest.to_text(), text);
}

#[test]
fn a_version_2_manifest_opens_whole() {
    let text = include_str!("../stored/storage-v2.txt").trim();
    let manifest = Manifest::parse(text).unwrap();
    assert_eq!(manifest.options.conditions, ["mode=auto", "year=2024..2026"]);
    assert_eq!(
        (manifest.options.speeds.as_deref(), &manifest.options.missing[0][..]),
        (Some("km/h"), "-999")
    );
    assert_eq!(manifest.to_text(), text);
}

#[test]
fn later_versions_are_refused_by_name() {
    assert_refused(
        read(&[r#"{"format": "surefoot-instance", "version": 99, "anything": "new"}"#]),
        &["version 99", "later Surefoot"],
    );
    assert_refused(Link::parse("#v=99&anything=new"), &["version \"99\""]);
    assert_refused(Manifest::parse("v=99&anything=new"), &["later version"]);
}

#[test]
fn a_shape_is_exported_in_the_direction_of_travel() {
    let instance = read(&[include_str!("../stored/shapes-v2.json")]).unwrap();
    let geojson = prepare(&instance, "").geojson(&solve(&instance, "")).unwrap();
    assert!(geojson.contains("[[4.0,0.0],[5.0,1.0],[5.0,2.0],[4.0,3.0]]"), "{geojson}");
}
