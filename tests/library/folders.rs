//! The files of a folder or a zip: each is read, named in a warning, or holds no data.

use std::io::{Cursor, Write};

use super::*;

const ARCS: (&str, &[u8]) = ("arcs.csv", b"id,from,to,mean,sd\np,a,b,10,1\nq,a,c,4,1\nr,c,b,4,1\n");
const DAYS: &[u8] = b"day,p,q,r\n1,10,4,4\n2,11,50,4\n3,10,4,4\n";

fn folder(files: &[(&str, &[u8])]) -> Input {
    Input::folder("f", files.iter().map(|(name, bytes)| Input::new(format!("f/{name}"), *bytes)).collect())
}

fn zipped(files: &[(&str, &[u8])]) -> Input {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    Input::new("f", archive.finish().unwrap().into_inner())
}

/// The least mean from a to b, and the warnings of the reading.
fn outcome(inputs: Vec<Input>) -> (f64, String) {
    let instance = Instance::read(inputs, &ReadOptions::default()).unwrap();
    let warnings: Vec<String> = instance.doubts().iter().map(ToString::to_string).collect();
    (solve(&instance, "from=a to=b omega=0").objective, warnings.join("\n"))
}

#[test]
fn data_under_an_unusual_name_is_read() {
    for name in ["days.dat", "readme_days.csv", "~days.csv", "licensed_sites.csv", "licence_holders.txt"] {
        for pack in [folder, zipped] {
            assert_close(outcome(vec![pack(&[ARCS, (name, DAYS)])]).0, 31.0 / 3.0);
        }
    }
}

#[test]
fn what_could_be_data_and_is_not_used_is_named() {
    for pack in [folder, zipped] {
        let (mean, warnings) = outcome(vec![pack(&[
            ARCS,
            ("days.feather", b"ARROW1\0\0"),
            ("arcs.csv.bak", ARCS.1),
            ("config", b"{}"),
        ])]);
        assert_close(mean, 8.0);
        for part in ["f/days.feather", "read_feather", "f/arcs.csv.bak", "f/config"] {
            assert!(warnings.contains(part), "{warnings}");
        }
    }
    let only_arrow = zipped(&[("days.feather", b"ARROW1\0\0")]);
    assert_refused(Instance::read(vec![only_arrow], &ReadOptions::default()), &["f/days.feather", "Arrow"]);
    let nested =
        Input::folder("f", vec![Input::new("f/arcs.csv", ARCS.1), Input::folder("f/2024", Vec::new())]);
    assert!(outcome(vec![nested]).1.contains("f/2024"));

    let samples = folder(&[("days.csv", DAYS), ("places.csv", b"id,x,y\na,0,0\nb,1,1\n")]);
    let inputs = vec![Input::new(ARCS.0, ARCS.1), samples.with_role(surefoot::Role::Samples)];
    assert!(outcome(inputs).1.contains("f/places.csv is not used"));
}

#[test]
fn notes_pictures_and_hidden_files_stay_quiet() {
    let names = [
        "README",
        "readme.txt",
        "LICENSE-APACHE-2.0.txt",
        "Licence.md",
        ".days.csv",
        "~$days.xlsx",
        ".git/HEAD",
        "map.png",
    ];
    let mut files = vec![ARCS];
    files.extend(names.map(|name| (name, DAYS)));
    for pack in [folder, zipped] {
        assert_eq!(outcome(vec![pack(&files)]), (8.0, String::new()));
    }
}
