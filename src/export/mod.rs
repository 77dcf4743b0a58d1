//! Files for other programs.

#[cfg(feature = "text")]
pub mod geojson;
pub mod lp;
pub mod question;
#[cfg(feature = "maps")]
pub mod workbook;
