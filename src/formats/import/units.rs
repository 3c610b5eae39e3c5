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

/// A speed such as `50` or `30 mph`, in km/h.
pub fn speed(text: &str) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let factor = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "km/h" | "kmh" | "kph" => 1.0,
        "mph" => MILE / 1000.0,
        "knots" => 1.852,
        _ => return None,
    };
    finite(number).filter(|&number| number > 0.0).map(|number| number * factor)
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
