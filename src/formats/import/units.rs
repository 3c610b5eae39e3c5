//! Units of length and speed, and distances between points.

use super::finite;
use crate::Crs;

/// The Earth's mean radius, in metres.
pub const EARTH_RADIUS: f64 = 6_371_008.8;
const MILE: f64 = 1609.344;

pub fn metres_in(unit: &str) -> Option<f64> {
    match unit.trim().to_ascii_lowercase().as_str() {
        "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
        "km" | "kilometres" | "kilometers" => Some(1000.0),
        "ft" | "foot" | "feet" => Some(0.3048),
        "mi" | "mile" | "miles" => Some(MILE),
        _ => None,
    }
}

/// In km/h.
pub fn speed_unit(unit: &str) -> Option<f64> {
    match unit.trim().to_ascii_lowercase().as_str() {
        "km/h" | "kmh" | "kph" | "kmph" => Some(1.0),
        "mph" => Some(MILE / 1000.0),
        "knots" => Some(1.852),
        _ => None,
    }
}

/// What precedes the unit that a folded heading such as `speedmph` ends in, and that unit in km/h.
pub fn split_speed_unit(heading: &str) -> Option<(&str, f64)> {
    let split = |unit| Some((heading.strip_suffix(unit)?, speed_unit(unit)?));
    ["kmph", "kmh", "kph", "mph"].into_iter().find_map(split)
}

/// A number above 0, and the unit after it.
fn measure(text: &str) -> Option<(f64, &str)> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    Some((finite(number).filter(|&number| number > 0.0)?, unit.trim()))
}

/// A speed such as `30 mph`, in km/h. A bare number is in units of `usual` km/h.
pub fn speed(text: &str, usual: f64) -> Option<f64> {
    let (number, unit) = measure(text)?;
    Some(number * if unit.is_empty() { usual } else { speed_unit(unit)? })
}

/// A weight such as `7.5`, `3500 kg`, `10 st` (short tons) or `8000 lbs`, in tonnes.
pub fn tonnes(text: &str) -> Option<f64> {
    const POUND: f64 = 0.453_592_37e-3;
    let text = text.replace(',', ".");
    let (number, unit) = measure(&text)?;
    match unit.to_ascii_lowercase().as_str() {
        "" | "t" => Some(number),
        "kg" => Some(number / 1000.0),
        "st" => Some(number * 2000.0 * POUND),
        "lt" => Some(number * 2240.0 * POUND),
        "lb" | "lbs" => Some(number * POUND),
        _ => None,
    }
}

/// A height or width such as `3.5`, `12 ft` or `12'6"`, in metres.
pub fn metres(text: &str) -> Option<f64> {
    let text = text.replace(',', ".");
    if let Some((feet, inches)) = text.split_once('\'') {
        let inches = inches.trim_end_matches(['"', '\'']).trim();
        let inches = if inches.is_empty() { 0.0 } else { finite(inches)? };
        return Some((measure(feet)?.0 + inches / 12.0) * metres_in("ft")?);
    }
    let (number, unit) = measure(&text)?;
    Some(number * if unit.is_empty() { 1.0 } else { metres_in(unit)? })
}

/// Hours and minutes, and perhaps seconds, such as `1:30`, in minutes.
pub fn moment(text: &str) -> Option<f64> {
    let (hours, rest) = text.trim().split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let part = |text: &str| text.parse::<u8>().ok().filter(|&part| part < 60).map(f64::from);
    Some(f64::from(hours.parse::<u16>().ok()?) * 60.0 + part(minutes)? + part(seconds)? / 60.0)
}

/// Metres along a great circle, or the plane's own units.
pub fn distance(crs: Crs, a: [f64; 2], b: [f64; 2]) -> f64 {
    if crs == Crs::Plane {
        return (a[0] - b[0]).hypot(a[1] - b[1]);
    }
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let shrink = a[1].to_radians().cos() * b[1].to_radians().cos();
    2.0 * EARTH_RADIUS * (haversine(a[1] - b[1]) + shrink * haversine(a[0] - b[0])).sqrt().min(1.0).asin()
}

pub fn length(crs: Crs, points: &[[f64; 2]]) -> f64 {
    points.windows(2).map(|pair| distance(crs, pair[0], pair[1])).sum()
}

pub fn is_on_earth([longitude, latitude]: [f64; 2]) -> bool {
    longitude.abs() <= 180.0 && latitude.abs() <= 90.0
}
