//! What the values of a Parquet column mean, and their cells.

use std::collections::HashMap;
use std::fmt::Write;

use jiff::tz::{Offset, TimeZone};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;

use crate::limits::FILE_BYTES;
use crate::maps::wkb;

const NANOS_A_DAY: i128 = 86_400_000_000_000;
/// A long table repeats its times, and each is written only once.
const MOST_KNOWN_TIMES: usize = 200_000;

/// `nanos` are the nanoseconds in one step of an integer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Meaning {
    Plain,
    Unsigned,
    Decimal {
        scale: i32,
    },
    Date,
    Clock {
        nanos: i128,
    },
    Stamp {
        nanos: i128,
        is_utc: bool,
    },
    Duration {
        nanos: i128,
    },
    Geometry,
    /// Bytes that are no text, such as a UUID.
    Hexadecimal,
}

impl Meaning {
    pub fn of(column: &ColumnDescriptor) -> Self {
        let nanos = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1000,
            TimeUnit::NANOS => 1,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(own)), _) => {
                Self::Stamp { nanos: nanos(&own.unit), is_utc: own.is_adjusted_to_u_t_c }
            }
            (Some(LogicalType::Time(own)), _) => Self::Clock { nanos: nanos(&own.unit) },
            (Some(LogicalType::Geometry(_) | LogicalType::Geography(_)), _) => Self::Geometry,
            (Some(LogicalType::Uuid | LogicalType::Float16), _) | (_, ConvertedType::INTERVAL) => {
                Self::Hexadecimal
            }
            (_, ConvertedType::DECIMAL) => Self::Decimal { scale: column.type_scale() },
            (_, ConvertedType::DATE) => Self::Date,
            (_, ConvertedType::TIME_MILLIS) => Self::Clock { nanos: 1_000_000 },
            (_, ConvertedType::TIME_MICROS) => Self::Clock { nanos: 1000 },
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Stamp { nanos: 1_000_000, is_utc: true },
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Stamp { nanos: 1000, is_utc: true },
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }

    /// A time beyond the calendar stays a number, which its reader then refuses by its row.
    fn text_of_integer(self, value: i128, zone: Option<&TimeZone>) -> String {
        let time = |nanos: i128| {
            let seconds = i64::try_from(nanos.div_euclid(1_000_000_000)).ok()?;
            let since = jiff::SignedDuration::new(seconds, nanos.rem_euclid(1_000_000_000) as i32);
            jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0).checked_add(since).ok()
        };
        let scaled = |nanos: i128| time(value.checked_mul(nanos)?);
        let text = match self {
            Self::Decimal { scale } => format!("{value}e{}", -i64::from(scale))
                .parse::<f64>()
                .ok()
                .filter(|_| scale != 0)
                .map(|own| own.to_string()),
            Self::Date => scaled(NANOS_A_DAY).map(|time| time.date().to_string()),
            Self::Clock { nanos } => scaled(nanos).map(|time| time.time().to_string()),
            Self::Stamp { nanos, is_utc: true } if let Some(zone) = zone => {
                let instant = scaled(nanos).and_then(|time| Offset::UTC.to_timestamp(time).ok());
                instant.map(|instant| instant.display_with_offset(zone.to_offset(instant)).to_string())
            }
            Self::Stamp { nanos, is_utc } => {
                scaled(nanos).map(|time| format!("{time}{}", if is_utc { "Z" } else { "" }))
            }
            Self::Duration { nanos } => Some(format!("{} s", value as f64 * nanos as f64 / 1e9)),
            _ => None,
        };
        text.unwrap_or_else(|| value.to_string())
    }
}

/// One column of a piece.
pub struct Cells {
    meaning: Meaning,
    is_optional: bool,
    /// In which instants are written.
    zone: Option<TimeZone>,
    text: String,
    ends: Vec<usize>,
    /// If it is `Some`, floating-point numbers go here and get no text. NaN is a gap.
    pub numbers: Option<Vec<f64>>,
    known_times: HashMap<i128, String>,
}

impl Cells {
    pub fn new(meaning: Meaning, is_optional: bool, zone: Option<TimeZone>) -> Self {
        Self {
            meaning,
            is_optional,
            zone,
            text: String::new(),
            ends: Vec::new(),
            numbers: None,
            known_times: HashMap::new(),
        }
    }

    pub fn cell(&self, row: usize) -> &str {
        &self.text[if row == 0 { 0 } else { self.ends[row - 1] }..self.ends[row]]
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    /// Adds exactly so many rows.
    pub fn read(&mut self, reader: &mut ColumnReader, rows: usize) -> Result<()> {
        let is_unsigned = self.meaning == Meaning::Unsigned;
        match reader {
            ColumnReader::BoolColumnReader(reader) => {
                self.add(reader, rows, |cells, value| cells.write(value))
            }
            ColumnReader::Int32ColumnReader(reader) => self.add(reader, rows, |cells, &value| {
                cells.integer(if is_unsigned { value.cast_unsigned().into() } else { value.into() })
            }),
            ColumnReader::Int64ColumnReader(reader) => self.add(reader, rows, |cells, &value| {
                cells.integer(if is_unsigned { value.cast_unsigned().into() } else { value.into() })
            }),
            ColumnReader::Int96ColumnReader(reader) => {
                self.meaning = Meaning::Stamp { nanos: 1000, is_utc: self.zone.is_some() };
                self.add(reader, rows, |cells, value| cells.integer(value.to_micros().into()))
            }
            ColumnReader::FloatColumnReader(reader) => {
                self.add(reader, rows, |cells, &value| cells.real(value.into()))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                self.add(reader, rows, |cells, &value| cells.real(value))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.add(reader, rows, |cells, value| cells.bytes(value.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.add(reader, rows, |cells, value| cells.bytes(value.data()))
            }
        }
    }

    fn add<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        rows: usize,
        write: impl Fn(&mut Self, &T::T) -> Result<()>,
    ) -> Result<()> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        let (found, ..) =
            reader.read_records(rows, self.is_optional.then_some(&mut levels), None, &mut values)?;
        if found != rows {
            return Err(ParquetError::General("a column has too few rows".to_owned()));
        }
        let mut values = values.iter();
        for row in 0..rows {
            if levels.get(row) != Some(&0)
                && let Some(value) = values.next()
            {
                write(self, value)?;
            }
            self.ends.push(self.text.len());
            if let Some(numbers) = &mut self.numbers {
                numbers.resize(self.ends.len(), f64::NAN);
            }
            // One long text of a dictionary can stand in every row.
            if self.text.len() > FILE_BYTES / 4 {
                return Err(ParquetError::General("its texts unpack to more than the limit".to_owned()));
            }
        }
        Ok(())
    }

    fn write(&mut self, value: impl std::fmt::Display) -> Result<()> {
        _ = write!(self.text, "{value}");
        Ok(())
    }

    fn real(&mut self, value: f64) -> Result<()> {
        match &mut self.numbers {
            _ if value.is_nan() => {}
            Some(numbers) => numbers.push(value),
            None => return self.write(value),
        }
        Ok(())
    }

    fn integer(&mut self, value: i128) -> Result<()> {
        if matches!(self.meaning, Meaning::Plain | Meaning::Unsigned) {
            return if let Ok(small) = i64::try_from(value) { self.write(small) } else { self.write(value) };
        }
        if self.known_times.len() > MOST_KNOWN_TIMES {
            self.known_times.clear();
        }
        self.text += self
            .known_times
            .entry(value)
            .or_insert_with(|| self.meaning.text_of_integer(value, self.zone.as_ref()));
        Ok(())
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        match (self.meaning, str::from_utf8(bytes)) {
            (Meaning::Geometry, _) => {
                self.text += &wkb::text(bytes)
                    .map_err(|error| ParquetError::General(format!("a geometry: {error}")))?;
            }
            (Meaning::Decimal { .. }, _) => {
                let sign = if bytes.first().is_some_and(|&byte| byte >= 0x80) { -1 } else { 0 };
                self.integer(bytes.iter().fold(sign, |value, &byte| value << 8 | i128::from(byte)))?;
            }
            (Meaning::Plain, Ok(text)) => self.text += text,
            _ => {
                // The mark keeps digits from passing for a number.
                self.text += "0x";
                bytes.iter().try_for_each(|byte| self.write(format_args!("{byte:02x}")))?;
            }
        }
        Ok(())
    }
}
