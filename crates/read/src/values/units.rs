//! Units of time, length, speed and money.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Time,
    Length,
    Speed,
    Money,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub symbol: &'static str,
    pub dimension: Dimension,
    /// In seconds, metres, or metres an hour.
    size: f64,
}

const fn unit(symbol: &'static str, dimension: Dimension, size: f64) -> Unit {
    Unit { symbol, dimension, size }
}

pub const SECONDS: Unit = unit("s", Dimension::Time, 1.0);
pub const MINUTES: Unit = unit("min", Dimension::Time, 60.0);
pub const METRES: Unit = unit("m", Dimension::Length, 1.0);
pub const KILOMETRES: Unit = unit("km", Dimension::Length, 1000.0);
pub const FEET: Unit = unit("ft", Dimension::Length, 0.3048);
pub const MILES: Unit = unit("mi", Dimension::Length, 1609.344);
pub const KM_PER_HOUR: Unit = unit("km/h", Dimension::Speed, 1000.0);
pub const MILES_PER_HOUR: Unit = unit("mph", Dimension::Speed, 1609.344);

const SPELLINGS: [(Unit, &str); 15] = [
    (unit("ms", Dimension::Time, 0.001), "ms millis milliseconds"),
    (SECONDS, "s sec secs second seconds sek sekunden secondes segundos"),
    (MINUTES, "min mins minute minutes minuten minutos"),
    (unit("h", Dimension::Time, 3600.0), "h h:mm hh:mm hr hrs hour hours stunden heures horas"),
    (unit("d", Dimension::Time, 86_400.0), "days"),
    (METRES, "m meter meters metre metres"),
    (KILOMETRES, "km kms kilometer kilometers kilometre kilometres"),
    (FEET, "ft foot feet"),
    (MILES, "mi mile miles"),
    (KM_PER_HOUR, "km/h km/hr kmh kph kmph kmhr"),
    (MILES_PER_HOUR, "mph mi/h mi/hr"),
    (unit("m/s", Dimension::Speed, 3600.0), "m/s m/sec mps"),
    (unit("EUR", Dimension::Money, 1.0), "eur euro euros €"),
    (unit("USD", Dimension::Money, 1.0), "usd dollars $"),
    (unit("GBP", Dimension::Money, 1.0), "gbp £"),
];

impl Unit {
    /// Also in brackets, after "in", or with a full stop.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_matches(['(', ')', '[', ']', '.', ' ']);
        let text = text.strip_prefix("in ").unwrap_or(text);
        // A variance's unit is that of its sd.
        let text = text.trim_end_matches("^2").trim_end_matches('²');
        // A wide table has thousands of numbers and dates for headers.
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        // The search for a `char` is slow to start, and these words are short.
        let is_it = |spellings: &str| {
            spellings
                .as_bytes()
                .split(|&byte| byte == b' ')
                .any(|known| known.eq_ignore_ascii_case(text.as_bytes()))
        };
        SPELLINGS.iter().find(|entry| is_it(entry.1)).map(|entry| entry.0)
    }

    /// `None` if the two measure different things.
    pub fn convert(self, value: f64, to: Self) -> Option<f64> {
        let is_convertible = self.dimension == to.dimension && self.dimension != Dimension::Money;
        if self == to { Some(value) } else { is_convertible.then(|| value * self.size / to.size) }
    }

    /// What a mix of units like this one is converted to.
    pub fn usual(self) -> Self {
        match self.dimension {
            Dimension::Time => MINUTES,
            Dimension::Length => KILOMETRES,
            Dimension::Speed | Dimension::Money => self,
        }
    }

    /// The minutes that one of this length takes at one of that speed.
    pub fn minutes_at(self, speed: Self) -> f64 {
        60.0 * self.size / speed.size
    }
}

#[test]
fn units_convert_within_their_dimension_only() {
    let of = |text| Unit::parse(text).unwrap();
    assert_eq!(of("[Sec]").convert(90.0, MINUTES), Some(1.5));
    assert_eq!(of("in miles").convert(1.0, FEET), Some(5280.0));
    assert_eq!(of("km").convert(1.0, SECONDS), None);
    assert_eq!(of("€").convert(1.0, of("usd")), None);
    assert_eq!(METRES.minutes_at(of("m/s")), 1.0 / 60.0);
}
