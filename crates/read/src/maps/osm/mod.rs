//! OpenStreetMap's own files, as a table of the arcs between junctions.

mod arcs;
mod extract;
mod pbf;
mod rules;
mod xml;

use extract::Extract;
use surefoot_model::error::Result;

use crate::document::NetworkFile;
use crate::foreign::MapFormat;
use crate::plan::Travel;
use crate::{Reading, planning};

pub fn read(format: MapFormat, name: &str, bytes: Vec<u8>, reading: &mut Reading) -> Result<NetworkFile> {
    let plan = planning::stated(name, reading.is_first_file, reading.options)?;
    let mut extract = Extract::new(plan.travel.unwrap_or(Travel::Drive));
    match format {
        MapFormat::OsmPbf => pbf::read(&bytes, &mut extract)?,
        _ => xml::read(&bytes, &mut extract)?,
    }
    drop(bytes);
    arcs::of(name, extract, &mut reading.warnings)
}
