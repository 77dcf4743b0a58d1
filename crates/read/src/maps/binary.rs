//! Reads binary data from the front. Each read is checked, so a damaged count can take no memory.

use surefoot_model::error::{Error, Result, error};

pub fn damaged() -> Error {
    error!(Unreadable, "it is cut short or damaged")
}

pub struct Cursor<'a> {
    pub rest: &'a [u8],
    pub is_big_endian: bool,
}

impl<'a> Cursor<'a> {
    pub fn big_endian(rest: &'a [u8]) -> Self {
        Self { rest, is_big_endian: true }
    }

    pub fn little_endian(rest: &'a [u8]) -> Self {
        Self { rest, is_big_endian: false }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(damaged)
    }

    /// Passes over so many bytes.
    pub fn after(mut self, count: usize) -> Result<Self> {
        self.take(count)?;
        Ok(self)
    }

    /// The next bytes, with the most significant first.
    fn ordered<const COUNT: usize>(&mut self) -> Result<[u8; COUNT]> {
        let mut bytes = [0; COUNT];
        bytes.copy_from_slice(self.take(COUNT)?);
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    pub fn u16(&mut self) -> Result<usize> {
        Ok(u16::from_be_bytes(self.ordered()?).into())
    }

    pub fn u32(&mut self) -> Result<usize> {
        Ok(u32::from_be_bytes(self.ordered()?) as usize)
    }

    pub fn f64(&mut self) -> Result<f64> {
        Ok(f64::from_be_bytes(self.ordered()?))
    }

    /// So many points, each of which has `further` numbers after its x and y.
    pub fn points(&mut self, count: usize, further: usize) -> Result<Vec<[f64; 2]>> {
        let mut points = Vec::new();
        for _ in 0..count {
            points.push([self.f64()?, self.f64()?]);
            self.take(8 * further)?;
        }
        Ok(points)
    }
}
