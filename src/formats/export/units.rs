//! Times and distances as people read them.

use super::text::{figure, tidy};
use crate::{Error, Instance, Result};
use std::str::FromStr;

const MINUTES_PER_DAY: u64 = 24 * 60;
/// A first `ready` from here up is a date, such as Unix time. The seconds of one day stay below it.
const DATED: f64 = 1e5;

/// Minutes since midnight.
#[derive(Clone, Copy, Debug)]
pub struct TimeOfDay(u64);

impl FromStr for TimeOfDay {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.trim().split_once(':').filter(|(_, minutes)| minutes.len() == 2);
        match parts.map(|(hours, minutes)| (hours.parse::<u64>(), minutes.parse::<u64>())) {
            Some((Ok(hours @ 0..24), Ok(minutes @ 0..60))) => Ok(Self(60 * hours + minutes)),
            _ => Err(Error::input(format!("{text:?} is no time of day: write it as 05:30 or 22:00"))),
        }
    }
}

/// How the times of one instance are shown.
#[derive(Clone, Copy)]
pub struct Clock {
    /// The earliest `ready`.
    pub origin: f64,
    /// What people count from: 0, or on a dated clock the origin.
    pub zero: f64,
    /// Whether times are known to be minutes.
    pub in_minutes: bool,
    /// The time of day at `zero`.
    start: Option<TimeOfDay>,
}

impl Clock {
    /// With a `start`, the times are taken to be minutes.
    pub fn new(instance: &Instance, start: Option<TimeOfDay>) -> Self {
        let origin = Some(instance.origin()).filter(|origin| origin.is_finite()).unwrap_or(0.0);
        let zero = if origin >= DATED { origin } else { 0.0 };
        Self { origin, zero, in_minutes: instance.times_in_minutes() || start.is_some(), start }
    }

    /// A time on the instance's own clock, for files that programs read. A date needs more digits.
    pub fn exact(&self, time: f64) -> f64 {
        if self.zero == 0.0 { tidy(time) } else { format!("{time:.14e}").parse().unwrap_or(time) }
    }

    /// The time since `zero`. A class with no arcs is complete at 0 on any clock.
    pub fn elapsed(&self, time: f64) -> f64 {
        (time - self.zero).max(0.0)
    }

    /// A length of time, with its unit if that is known.
    pub fn duration(&self, time: f64) -> String {
        figure(time) + if self.in_minutes { " min" } else { "" }
    }

    /// A time with its unit, and the time of day if that is known.
    pub fn moment(&self, time: f64) -> String {
        let time_of_day = self.time_of_day(time).map(|shown| format!(" ({shown})"));
        self.duration(self.elapsed(time)) + &time_of_day.unwrap_or_default()
    }

    /// The minutes since midnight at `zero`, if a start was given.
    pub fn start(&self) -> Option<u64> {
        self.start.map(|start| start.0)
    }

    /// Such as `05:42`, or `00:10 +1d` on the next day.
    pub fn time_of_day(&self, time: f64) -> Option<String> {
        let minutes = self.start()?.saturating_add(self.whole_minutes(time));
        let (days, minutes) = (minutes / MINUTES_PER_DAY, minutes % MINUTES_PER_DAY);
        let later = if days > 0 { format!(" +{days}d") } else { String::new() };
        Some(format!("{:02}:{:02}{later}", minutes / 60, minutes % 60))
    }

    /// The time of day if it is known, or else hours and minutes, or else a plain number.
    pub fn for_driver(&self, time: f64) -> String {
        let minutes = self.whole_minutes(time);
        self.time_of_day(time).unwrap_or_else(|| match self.in_minutes {
            true => format!("{}:{:02}", minutes / 60, minutes % 60),
            false => figure(self.elapsed(time)),
        })
    }

    fn whole_minutes(&self, time: f64) -> u64 {
        self.elapsed(time).round() as u64
    }

    /// What a reader must know about the times, if anything.
    pub fn explanation(&self) -> Option<String> {
        let unit = self.in_minutes.then(|| "in minutes".to_owned());
        let start = self.time_of_day(self.zero).map(|start| format!("from {start}"));
        let date = (self.zero > 0.0).then(|| format!("counted from the earliest `ready`, {}", self.zero));
        let parts: Vec<String> = [unit, start, date].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("times {}", parts.join(", ")))
    }
}

/// The unit in which people are shown distances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DistanceUnit {
    /// With metres for short distances.
    #[default]
    Kilometres,
    /// With feet for short distances.
    Miles,
}

impl FromStr for DistanceUnit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "km" => Ok(Self::Kilometres),
            "mi" => Ok(Self::Miles),
            _ => Err(Error::input(format!("unknown distance unit {name:?}: use km or mi"))),
        }
    }
}

impl DistanceUnit {
    /// The symbol and the metres of the unit for short distances, and of the unit itself.
    pub fn scale(self) -> [(&'static str, f64); 2] {
        match self {
            Self::Kilometres => [("m", 1.0), ("km", 1000.0)],
            Self::Miles => [("ft", 0.3048), ("mi", 1609.344)],
        }
    }

    /// `km` or `mi`.
    pub fn symbol(self) -> &'static str {
        self.scale()[1].0
    }

    /// A length in this unit.
    pub fn convert(self, metres: f64) -> f64 {
        metres / self.scale()[1].1
    }

    /// As a road sign has it: `40 m`, `850 m` or `1.2 km`.
    pub fn rounded(self, metres: f64) -> String {
        let (symbol, size) = self.scale()[0];
        match metres / size {
            short if short < 10.0 => format!("{short:.0} {symbol}"),
            short if short < 995.0 => format!("{:.0} {symbol}", (short / 10.0).round() * 10.0),
            _ => format!("{:.1} {}", self.convert(metres), self.symbol()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_run_past_midnight_and_count_from_a_date() {
        let clock = Clock { origin: 3e7, zero: 3e7, in_minutes: true, start: "23:30".parse().ok() };
        assert_eq!([29.4, 29.6].map(|time| clock.for_driver(3e7 + time)), ["23:59", "00:00 +1d"]);
        assert_eq!(Clock { start: None, ..clock }.for_driver(3e7 + 65.0), "1:05");
        assert_eq!(clock.exact(1_700_000_000.1 + 0.2), 1_700_000_000.3);
        assert!(
            ["24:00", "5", "5:3", "5:60", "-1:00", ""].iter().all(|text| text.parse::<TimeOfDay>().is_err())
        );
    }

    #[test]
    fn distances_are_rounded_as_on_signs() {
        let rounded = |unit: DistanceUnit| [3.2, 44.0, 996.0].map(|metres| unit.rounded(metres));
        assert_eq!(rounded(DistanceUnit::Kilometres), ["3 m", "40 m", "1.0 km"]);
        assert_eq!(rounded(DistanceUnit::Miles), ["10 ft", "140 ft", "0.6 mi"]);
    }
}
