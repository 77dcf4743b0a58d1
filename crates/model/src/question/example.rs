//! The generated examples, each with a question.

use serde::{Deserialize, Serialize};

use super::Question;
use crate::error::{Error, bail, ensure, quoted};
use crate::sites::Goal;
use crate::{Data, generate, limits};

/// A generated instance. The same one gives the same data on every platform and in every release.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Example {
    /// A synthetic city on a river, with observed travel times.
    City {
        /// Chooses the streets and the traffic.
        seed: u64,
    },
    /// The thesis's three-path graph, with its three scenarios.
    ThreePaths,
    /// The thesis's grid with a random covariance.
    Grid {
        /// Nodes along each side.
        size: usize,
        /// Chooses the costs.
        seed: u64,
    },
    /// Synthetic towns and depots, with observed travel times.
    Towns {
        /// Chooses the places and the traffic.
        seed: u64,
    },
    /// The thesis's random distances between points, with a random covariance.
    Pairs {
        /// The number of points.
        size: usize,
        /// Chooses the costs.
        seed: u64,
    },
    /// Synthetic shops with observed demand, and warehouses with capacities and opening costs.
    Shops {
        /// Chooses the places and the weather.
        seed: u64,
    },
    /// Synthetic sites for ambulance stations in the river city, with the people to be reached.
    Stations {
        /// Chooses the streets, the traffic and the people.
        seed: u64,
    },
    /// A model that picks synthetic projects under a budget, with scenarios of their returns.
    Projects {
        /// Chooses the projects and the markets.
        seed: u64,
    },
    /// A model that assigns synthetic metal coils to orders, with observed costs of scrap.
    Coils {
        /// Chooses the coils and the orders.
        seed: u64,
    },
}

impl Example {
    /// The example of this name. A size or seed that is not given takes its default.
    pub fn named(name: &str, size: Option<usize>, seed: Option<u64>) -> Result<Self, Error> {
        let seed = seed.unwrap_or(1);
        Ok(match name {
            "city" => Self::City { seed },
            "three-paths" => Self::ThreePaths,
            "grid" => Self::Grid { size: size.unwrap_or(10), seed },
            "towns" => Self::Towns { seed },
            "pairs" => Self::Pairs { size: size.unwrap_or(13), seed },
            "shops" => Self::Shops { seed },
            "stations" => Self::Stations { seed },
            "projects" => Self::Projects { seed },
            "coils" => Self::Coils { seed },
            _ => bail!(
                InvalidQuestion,
                "there is no example {}; the examples are city, three-paths, grid, towns, pairs, shops, stations, projects and coils",
                quoted(name)
            ),
        })
    }

    /// The name, size and seed.
    pub fn parts(self) -> (&'static str, Option<usize>, Option<u64>) {
        match self {
            Self::City { seed } => ("city", None, Some(seed)),
            Self::ThreePaths => ("three-paths", None, None),
            Self::Grid { size, seed } => ("grid", Some(size), Some(seed)),
            Self::Towns { seed } => ("towns", None, Some(seed)),
            Self::Pairs { size, seed } => ("pairs", Some(size), Some(seed)),
            Self::Shops { seed } => ("shops", None, Some(seed)),
            Self::Stations { seed } => ("stations", None, Some(seed)),
            Self::Projects { seed } => ("projects", None, Some(seed)),
            Self::Coils { seed } => ("coils", None, Some(seed)),
        }
    }

    /// The example as the plain files that a user would bring, each with its name.
    pub fn tables(self) -> Result<Vec<(&'static str, Vec<u8>)>, Error> {
        generate::tables::write(&self.data()?)
    }

    /// Generates the data. Fails if the size is out of range.
    #[doc(hidden)]
    pub fn data(self) -> Result<Data, Error> {
        Ok(match self {
            Self::City { .. } | Self::ThreePaths | Self::Grid { .. } => return self.network(),
            Self::Towns { seed } => Data::Sites(generate::towns(seed)),
            Self::Shops { seed } => Data::Sites(generate::shops(seed)),
            Self::Stations { seed } => Data::Sites(generate::stations(seed)),
            Self::Projects { seed } => Data::Program(generate::projects(seed)),
            Self::Coils { seed } => Data::Program(generate::coils(seed)),
            Self::Pairs { size, seed } => {
                Data::Sites(generate::pairs(checked(size, limits::PAIRS_SIZE)?, seed))
            }
        })
    }

    /// The same for the examples of routes alone, so that the page's first worker need not hold the others.
    #[doc(hidden)]
    pub fn network(self) -> Result<Data, Error> {
        Ok(Data::Network(match self {
            Self::City { seed } => generate::city(seed),
            Self::ThreePaths => generate::three_paths(),
            Self::Grid { size, seed } => generate::grid(checked(size, limits::GRID_SIZE)?, seed),
            _ => bail!(Other, "the example is no network"),
        }))
    }

    /// A few words for people.
    pub fn title(self) -> String {
        match self {
            Self::City { .. } => "River city (synthetic)".into(),
            Self::ThreePaths => "The thesis's three paths".into(),
            Self::Grid { size, .. } => format!("The thesis's {size} × {size} grid (generated)"),
            Self::Towns { .. } => "Towns and depots (synthetic)".into(),
            Self::Pairs { size, .. } => format!("The thesis's {size} random points (generated)"),
            Self::Shops { .. } => "Shops and warehouses (synthetic)".into(),
            Self::Projects { .. } => "Projects under a budget (synthetic)".into(),
            Self::Coils { .. } => "Metal coils for orders (synthetic)".into(),
            Self::Stations { .. } => "Ambulance stations (synthetic)".into(),
        }
    }

    /// The question that the example opens with.
    pub fn question(self) -> Question {
        let trip = |from: &str, to: &str| Question {
            from: Some(from.into()),
            to: Some(to.into()),
            ..Question::default()
        };
        let minutes = Some("min".to_owned());
        match self {
            Self::City { .. } => Question { unit: minutes, ..trip("A6", "P5") },
            Self::ThreePaths => trip("a", "e"),
            Self::Grid { size, .. } => {
                Question { omega: Some(1.0), ..trip("1", &(size as u128).pow(2).to_string()) }
            }
            Self::Towns { .. } => Question { k: Some(3), unit: minutes, ..Question::default() },
            Self::Pairs { .. } => Question { k: Some(2), omega: Some(1.0), ..Question::default() },
            Self::Stations { .. } => Question {
                goal: Goal::Cover,
                k: Some(4),
                reach: Some(8.0),
                confidence: 0.9,
                unit: minutes,
                ..Question::default()
            },
            Self::Projects { .. } => Question { unit: Some("k€".into()), ..Question::default() },
            Self::Coils { .. } => Question { unit: Some("€".into()), ..Question::default() },
            Self::Shops { .. } => Question { unit: Some("km".into()), ..Question::default() },
        }
    }
}

fn checked(size: usize, limit: usize) -> Result<usize, Error> {
    ensure!(
        (2..=limit).contains(&size),
        InvalidQuestion,
        "the size is {size}, but must be from 2 to {limit}"
    );
    Ok(size)
}
