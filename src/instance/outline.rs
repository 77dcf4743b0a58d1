//! What a map shows behind a solution.

use serde::Serialize;
use surefoot_model::Data;
use surefoot_model::error::Error;
use surefoot_model::network::{Network, Road};
use surefoot_model::sites::Links;

use super::Instance;

/// The places and roads of an instance, as far as they have positions.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// Positions are longitude and latitude in degrees.
    pub geographic: bool,
    /// The id and the position of each node, or of each site.
    pub places: Vec<(String, [f64; 2])>,
    /// The points along each road.
    pub roads: Vec<Vec<[f64; 2]>>,
}

fn lines(network: &Network) -> Vec<Vec<[f64; 2]>> {
    let line = |road: &Road| {
        let [from, to] = [road.from, road.to].map(|node| network.nodes.positions[node]);
        Some([&[from?][..], &road.via, &[to?]].concat())
    };
    network.roads.iter().filter_map(line).collect()
}

impl Instance {
    /// The background of a map.
    pub fn outline(&self) -> Outline {
        let (places, roads) = match &*self.data {
            Data::Network(network) => (&network.nodes, lines(network)),
            Data::Sites(sites) => match &sites.links {
                Links::Roads(roads) => (&sites.sites, lines(&roads.network)),
                _ => (&sites.sites, Vec::new()),
            },
            Data::Program(_) => (self.data.places(), Vec::new()),
        };
        let placed =
            places.ids.iter().zip(&places.positions).filter_map(|(id, at)| Some((id.clone(), (*at)?)));
        Outline { geographic: places.geographic, places: placed.collect(), roads }
    }

    /// The same in the coordinates of the exported GeoJSON.
    #[doc(hidden)]
    pub fn exported_outline(&self) -> Result<Outline, Error> {
        let (places, mut outline) = (self.data.places(), self.outline());
        let positions = outline.places.iter_mut().map(|(_, position)| position);
        for point in positions.chain(outline.roads.iter_mut().flatten()) {
            *point = places.for_export(*point)?;
        }
        Ok(Outline { geographic: places.has_known_system(), ..outline })
    }

    /// Whether exports are in degrees.
    #[doc(hidden)]
    pub fn has_known_system(&self) -> bool {
        self.data.places().has_known_system()
    }
}
