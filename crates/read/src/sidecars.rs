//! A shapefile is several files with one stem. Only their names tell which belong together.

use crate::Input;

/// The attributes, the coordinate system and the encoding, and then indexes and notes.
const ENDINGS: [&str; 11] = ["dbf", "prj", "cpg", "shx", "sbn", "sbx", "qix", "qpj", "qmd", "shp.xml", "fix"];

/// Whether the file of this name is a part of that shapefile.
pub fn belongs_to(name: &str, shapefile: &str) -> bool {
    let (name, shapefile) = (name.to_lowercase(), shapefile.to_lowercase());
    let ending = shapefile.strip_suffix("shp").and_then(|stem| name.strip_prefix(stem));
    ending.is_some_and(|ending| ENDINGS.contains(&ending))
}

/// Gives each shapefile its parts. The inputs that remain keep their positions.
pub(crate) fn attach(inputs: Vec<Input>) -> Vec<(usize, Input)> {
    let is_shapefile = |input: &&Input| input.name.to_lowercase().ends_with(".shp");
    let shapefiles: Vec<String> =
        inputs.iter().filter(is_shapefile).map(|input| input.name.clone()).collect();
    let is_part =
        |input: &Input| input.role.is_none() && shapefiles.iter().any(|own| belongs_to(&input.name, own));
    let (parts, mut others): (Vec<_>, Vec<_>) =
        inputs.into_iter().enumerate().partition(|(_, input)| is_part(input));
    for (_, input) in &mut others {
        let own = parts.iter().filter(|(_, part)| belongs_to(&part.name, &input.name));
        input.sidecars.extend(own.map(|(_, part)| part.clone()));
    }
    others
}
