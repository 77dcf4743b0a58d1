//! Names of places and streets, which come along with the ids and change no answer.

use serde_json::{Value, json};
use surefoot::ColumnChoice;

use super::*;

const TOWNS: &str =
    "City,Country,State,lat,lon\nSalem,US,Oregon,45,-123\nSalem,US,Ohio,41,-81\nAmes,US,Iowa,42,-94\n";

fn saved(instance: &Instance) -> Value {
    serde_json::from_slice(&instance.save(&instance.question()).unwrap()).unwrap()
}

#[test]
fn repeated_names_are_told_apart_by_the_column_that_can_and_keep_their_ids() {
    let instance = read(&[TOWNS]).unwrap();
    let places = &saved(&instance)["sites"]["sites"];
    assert_eq!(places["ids"], json!(["Salem #1", "Salem #2", "Ames"]));
    assert_eq!(places["names"], json!(["Salem, Oregon", "Salem, Ohio", ""]));
    assert_eq!(instance.reading()[0].ignored, ["Country"]);
}

#[test]
fn streets_and_nodes_take_their_names_from_their_tables() {
    let arcs = "from,to,mean,name\n1,2,4,\"['High St', 'Low St']\"\n2,3,5,NaN\n";
    let nodes = "id,state_name,stop_name,x,y\n1,Kent,Quay,0,0\n2,Kent,Mill,1,0\n3,Kent,,2,0\n";
    let file = saved(&read(&[arcs, nodes]).unwrap());
    assert_eq!(file["network"]["nodes"]["names"], json!(["Quay", "Mill", ""]));
    assert_eq!(
        [0, 1].map(|arc| file["network"]["arcs"][arc]["name"].clone()),
        [json!("High St / Low St"), Value::Null]
    );

    let long = "from,to,road,date,minutes\na,b,A1,2026-01-05,4\na,b,A1,2026-01-06,6\n";
    assert_eq!(saved(&read(&[long]).unwrap())["network"]["arcs"][0]["name"], "A1");
}

#[test]
fn a_file_without_names_stays_version_1() {
    let mut options = ReadOptions::default();
    options.columns.push(ColumnChoice::new("name", ""));
    let arcs = [("arcs", &b"from,to,mean,name\n1,2,4,High St\n"[..])];
    assert_eq!(saved(&read_with(&arcs, &options).unwrap())["version"], 1);
    assert_eq!(saved(&read_with(&arcs, &ReadOptions::default()).unwrap())["version"], 2);
}

#[test]
fn a_client_without_demand_goes_to_its_nearest_centre() {
    let towns =
        read(&["id,x,y,demand\nwest,0,0,5\neast,1000,0,5\nnear-west,1,0,0\nnear-east,999,0,0\n"]).unwrap();
    let served = solve(&towns, "k=2 omega=0").assignment;
    assert_eq!([&served["near-west"], &served["near-east"]], ["west", "east"]);
}

#[test]
fn a_demand_tells_the_clients_whatever_the_headers_and_other_columns() {
    let rows = "v1,h1,3,10,A\nv1,h2,4,10,A\nv2,h1,5,20,A\nv2,h2,1,20,A\nv3,h1,5,7,B\nv3,h2,1,7,B\n";
    for header in ["store,dc,km,demand,town", "destination,origin,km,demand,town"] {
        let found = solve(&read(&[&format!("{header}\n{rows}")]).unwrap(), "k=1 omega=0");
        assert_eq!((&found.centres[0][..], found.objective), ("h2", 67.0), "{header}");
    }
}
