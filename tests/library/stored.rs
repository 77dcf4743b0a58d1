//! What users stored with a release must open in every later one. Never edit the samples in
//! `tests/stored`: a new format version gets new samples beside them.

use surefoot::{Example, Link, Origin, Role};
use surefoot_web::StoredSet;

use super::*;

/// Each with its optimum, worked by hand.
pub const INSTANCES: [(&str, f64); 18] = [
    (include_str!("../stored/factors-v1.json"), 14.0),
    (include_str!("../stored/dense-v1.json"), 13.0),
    (include_str!("../stored/observations-v1.json"), 11.0),
    (include_str!("../stored/links-v1.json"), 18.0),
    (include_str!("../stored/points-v1.json"), 10.5),
    (include_str!("../stored/rotated-v1.json"), 3.0 + 2.0 * 3.0),
    (include_str!("../stored/shapes-v2.json"), 14.0),
    (include_str!("../stored/names-v2.json"), 11.0),
    (include_str!("../stored/times-v2.json"), 20.0),
    (include_str!("../stored/terms-v3.json"), 7.0 + 10.0 + 2.0 * 3.0),
    (include_str!("../stored/demand-v3.json"), 2.0 * 2.0 + 3.0 * 5.0 + 2.0),
    (include_str!("../stored/roads-v3.json"), 2.0 * 3.0 + 4.0 + 2.0),
    (include_str!("../stored/rounding-v3.json"), 4.0),
    (include_str!("../stored/free-flow-v4.json"), 30.0 + 2.0),
    (include_str!("../stored/goal-v4.json"), 20.0),
    (include_str!("../stored/map-v5.json"), 4.0 + 2.0 * 1.0),
    (include_str!("../stored/rounding-v6.json"), 2.0),
    (include_str!("../stored/program-v6.json"), 5.0 + 10.0 + 0.5 * 2.0 - 1.0),
];

/// Each link's pinned objective, and its fragment.
pub fn links() -> impl Iterator<Item = (f64, &'static str)> {
    [
        include_str!("../stored/links-v1.txt"),
        include_str!("../stored/links-v3.txt"),
        include_str!("../stored/links-v4.txt"),
        include_str!("../stored/links-v6.txt"),
    ]
    .into_iter()
    .flat_map(str::lines)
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
            ["version", "network", "sites", "program", "uncertainty"]
                .iter()
                .all(|part| original[part] == again[part]),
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
        Example::Shops { seed: 3 },
        Example::Stations { seed: 3 },
        Example::Projects { seed: 3 },
        Example::Coils { seed: 3 },
    ] {
        let instance = Instance::example(example).unwrap();
        let written = prepare(&instance, "").save().unwrap();
        let again = read_with(&[("again", &written)], &ReadOptions::default()).unwrap();
        assert!(prepare(&again, "").save().unwrap() == written);
        assert_eq!(solve(&again, ""), solve(&instance, ""));
    }
}

#[test]
fn stored_links_give_their_pinned_answers() {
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
fn version_2_links_keep_their_data_their_reading_and_their_analyses() {
    let lines: Vec<&str> = include_str!("../stored/links-v2.txt").lines().collect();
    let links: Vec<Link> = lines.iter().map(|line| Link::parse(line).unwrap()).collect();
    let analyses = links[0].analyses;
    assert_eq!([analyses.deadline, analyses.trade_off, analyses.back_test], [7.5, 5.0, 0.75].map(Some));
    assert_eq!(links[1].origin, Origin::Stored("0a1b2c3d4e5f".into()));
    assert_eq!(
        (links[1].reading.days.as_deref(), &links[1].reading.columns[0].header[..]),
        (Some("mon..fri"), "zeit")
    );
    assert_eq!(links[2].origin, Origin::Hosted(vec!["data/links.csv".into(), "data/days.csv".into()]));
    lines.iter().zip(&links).for_each(|(line, link)| assert_eq!(line[1..], link.fragment()));
    assert_refused(Link::parse(lines[2].rsplit_once('&').unwrap().0), &["1 of its 2 files"]);
}

#[test]
fn a_link_takes_a_later_version_only_where_it_must() {
    for (pairs, version) in [
        ("example=towns&open=Depot+A", 1),
        ("example=towns&exclude=Depot+A", 3),
        ("example=shops", 3),
        ("example=shops&capacity-confidence=0.9", 4),
        ("example=towns&goal=worst", 4),
        ("example=stations", 4),
        ("file=a.csv&column=weight%0Aa.csv%0Apeople", 2),
        ("file=a.csv&column=capacity%0Aa.csv%0Abeds", 3),
        ("file=a.csv&role=nodes%0Aa.csv", 2),
        ("file=a.csv&role=sites%0Aa.csv", 3),
        ("file=a.csv&column=free-flow%0Aa.csv%0Anight", 4),
        ("example=coils", 6),
        ("file=a.tsp&plan=rounding%3Ddown", 6),
        ("example=grid&step=away", 6),
        ("file=a.csv&role=sds%0Aa.csv", 6),
    ] {
        let written = Link::parse(&format!("v=3&{pairs}")).unwrap().fragment();
        assert!(written.starts_with(&format!("v={version}&")), "{written}");
    }
}

#[test]
fn a_link_names_no_file_on_another_site() {
    for path in [
        "https://example.org/a.csv",
        "//example.org/a.csv",
        "+//example.org",
        "/%09/example.org",
        "%5C%5Cexample.org",
    ] {
        assert_refused(Link::parse(&format!("v=2&file={path}")), &["not a path on this site"]);
    }
}

#[test]
fn a_version_3_data_set_opens_whole() {
    let text = include_str!("../stored/storage-v3.txt").trim();
    let set = StoredSet::parse(text).unwrap();
    assert_eq!((&set.name[..], set.keys.len(), set.manifest.files[1].1), ("Rush hour", 2, 2));
    assert_eq!(set.to_text(), text);
}

fn assert_survives_migration(manifest: surefoot_web::Manifest) {
    let set = StoredSet { manifest, ..StoredSet::default() };
    assert_eq!(StoredSet::parse(&set.to_text()), Ok(set));
}

#[test]
fn a_version_1_manifest_opens_whole() {
    let text = include_str!("../stored/storage-v1.txt").trim();
    let manifest = StoredSet::parse(text).unwrap().manifest;
    assert_eq!(manifest.files, [("roads.csv".to_owned(), 1)]);
    assert_eq!((manifest.options.roles[0].1, manifest.options.decimal), (Role::Network, Some(',')));
    assert_survives_migration(manifest);
}

#[test]
fn a_version_2_manifest_opens_whole() {
    let text = include_str!("../stored/storage-v2.txt").trim();
    let manifest = StoredSet::parse(text).unwrap().manifest;
    assert_eq!(manifest.options.conditions, ["mode=auto", "year=2024..2026"]);
    assert_eq!(
        (manifest.options.speeds.as_deref(), &manifest.options.missing[0][..]),
        (Some("km/h"), "-999")
    );
    assert_survives_migration(manifest);
}

#[test]
fn later_versions_are_refused_by_name() {
    assert_refused(
        read(&[r#"{"format": "surefoot-instance", "version": 99, "anything": "new"}"#]),
        &["version 99", "later Surefoot"],
    );
    assert_refused(Link::parse("#v=99&anything=new"), &["version \"99\""]);
    assert_refused(StoredSet::parse("v=99&anything=new"), &["later version"]);
}

#[test]
fn a_shape_is_exported_in_the_direction_of_travel() {
    let instance = read(&[include_str!("../stored/shapes-v2.json")]).unwrap();
    let geojson = prepare(&instance, "").geojson(&solve(&instance, "")).unwrap();
    assert!(geojson.contains("[[4.0,0.0],[5.0,1.0],[5.0,2.0],[4.0,3.0]]"), "{geojson}");
}

#[test]
fn a_link_and_a_set_with_a_plan_open_whole() {
    let text = include_str!("../stored/links-v5.txt").trim();
    let link = Link::parse(text).unwrap();
    assert_eq!(link.reading.plan, ["points.csv:range=B3:F"]);
    assert_eq!(
        (link.reading.time_zone.as_deref(), &link.reading.columns[0].role[..]),
        (Some("Europe/Paris"), "lat,lon")
    );
    assert_eq!(link.fragment(), text[1..]);

    let text = include_str!("../stored/storage-v4.txt").trim();
    let set = StoredSet::parse(text).unwrap();
    assert_eq!(set.manifest.options.plan, ["orders.csv:repeats=sum"]);
    assert_eq!(set.to_text(), text);
}

#[test]
fn a_version_1_recipe_reads_a_later_file() {
    let april = "Export 4,2025\nleg,date,am_minutes,pm_minutes,note\nA - B,2025-04-03,5,10,\nA - B,2025-04-04,5,14,rain\nA - B,2025-04-05,5,99,\n";
    let recipe = include_str!("../stored/recipe-v1.json");
    let instance =
        texts(&[("april.csv", april)], |options| options.recipe = Some(recipe.to_owned())).unwrap();
    assert_close(least_mean(&instance, "from=B to=A"), 12.0);
}
