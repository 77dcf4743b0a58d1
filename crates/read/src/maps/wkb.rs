//! Geometries in well-known binary, as ISO 13249 and PostGIS write it.

use surefoot_model::error::{Result, bail};

use super::binary::{Cursor, damaged};
use super::layer::Shape;
use crate::values::geometry::Ring;

const MOST_DEPTH: usize = 4;
/// PostGIS's flags for a z, an m and the code of a system. ISO adds thousands to the kind instead.
const HAS_Z: usize = 1 << 31;
const HAS_M: usize = 1 << 30;
const HAS_SYSTEM: usize = 1 << 29;

/// The geometry as a table's cell.
pub fn text(bytes: &[u8]) -> Result<String> {
    let mut shape = Shape::default();
    add(&mut Cursor::big_endian(bytes), 0, &mut shape)?;
    Ok(shape.into_text())
}

fn add(input: &mut Cursor, depth: usize, shape: &mut Shape) -> Result<()> {
    input.is_big_endian = input.byte()? == 0;
    let code = input.u32()?;
    let kind = code % HAS_SYSTEM;
    let further =
        usize::from(code & HAS_Z != 0) + usize::from(code & HAS_M != 0) + (kind / 1000).min(3).div_ceil(2);
    if code & HAS_SYSTEM != 0 {
        input.take(4)?;
    }
    let line = |input: &mut Cursor| {
        let count = input.u32()?;
        input.points(count, further)
    };
    match kind % 1000 {
        1 => shape.points.extend(input.points(1, further)?),
        2 => shape.lines.push(line(input)?),
        3 => {
            for ring in 0..input.u32()? {
                shape.rings.push(Ring { points: line(input)?, is_hole: ring > 0 });
            }
        }
        // Collections, and the curves and surfaces that only gather other geometries.
        4..=7 | 9 | 11 | 12 if depth < MOST_DEPTH => {
            for _ in 0..input.u32()? {
                add(input, depth + 1, shape)?;
            }
        }
        8 | 10 => bail!(Unreadable, "its geometry is curved: convert the layer to straight segments"),
        _ => return Err(damaged()),
    }
    Ok(())
}
