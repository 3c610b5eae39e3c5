//! What a driver does at a junction, from the angles between its streets.

/// Up to this many degrees off the course, a way goes straight on.
const STRAIGHT: f64 = 30.0;
/// Up to this it is a slight turn, and a bend that a street may take unannounced.
const SLIGHT: f64 = 55.0;
/// Beyond this it is a sharp turn.
const SHARP: f64 = 135.0;
/// A way is plainly the straight one if every other is at least this much further off the course.
const PLAINLY_STRAIGHTER: f64 = 25.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manoeuvre {
    /// Setting out on this bearing, from the start or a refill.
    Head(f64),
    Straight,
    /// Taking one branch of a fork.
    Keep(Side),
    Bear(Side),
    Turn(Side),
    Sharp(Side),
    UTurn,
    /// Entering a roundabout, or going on round it.
    Roundabout,
    /// Leaving a roundabout by this exit, counted from 1 since entering it.
    Exit(usize),
    /// There are no coordinates to tell.
    Unknown,
}

/// The change from one bearing to another in degrees: right is positive.
pub fn angle(from: f64, to: f64) -> f64 {
    (to - from + 540.0).rem_euclid(360.0) - 180.0
}

fn side(angle: f64) -> Side {
    if angle < 0.0 { Side::Left } else { Side::Right }
}

impl Manoeuvre {
    /// For a way at this angle, at a junction whose other ways on are at those.
    pub fn at(angle: f64, others: &[f64]) -> Self {
        let size = angle.abs();
        let rivals = others.iter().filter(|other| other.abs() < SLIGHT.min(size + PLAINLY_STRAIGHTER));
        match rivals.min_by(|a, b| (*a - angle).abs().total_cmp(&(*b - angle).abs())) {
            _ if size > SHARP => Self::Sharp(side(angle)),
            _ if size > SLIGHT => Self::Turn(side(angle)),
            Some(rival) if size <= STRAIGHT => Self::Keep(side(angle - rival)),
            _ if size > STRAIGHT && !others.is_empty() => Self::Bear(side(angle)),
            _ => Self::Straight,
        }
    }

    /// Whether a driver who is told nothing takes the way at this angle.
    pub fn is_obvious(angle: f64, others: &[f64]) -> bool {
        others.is_empty() || (angle.abs() <= SLIGHT && others.iter().all(|other| other.abs() > angle.abs()))
    }

    /// How an instruction begins.
    pub fn words(self) -> String {
        const COMPASS: [&str; 8] =
            ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
        let to =
            |verb: &str, side: Side| format!("{verb} {}", if side == Side::Left { "left" } else { "right" });
        match self {
            Self::Head(bearing) => {
                format!("Head {}", COMPASS[(bearing / 45.0).round().rem_euclid(8.0) as usize])
            }
            Self::Straight => "Continue".to_owned(),
            Self::Keep(side) => to("Keep", side),
            Self::Bear(side) => to("Bear", side),
            Self::Turn(side) => to("Turn", side),
            Self::Sharp(side) => to("Turn sharp", side),
            Self::UTurn => "U-TURN".to_owned(),
            Self::Roundabout => "Enter the roundabout".to_owned(),
            Self::Exit(number) => format!("Take exit {number}"),
            Self::Unknown => "Follow".to_owned(),
        }
    }

    /// Its name as the symbol of a route point.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Head(_) | Self::Straight => "Straight",
            Self::Keep(Side::Left) | Self::Bear(Side::Left) => "Slight Left",
            Self::Keep(Side::Right) | Self::Bear(Side::Right) => "Slight Right",
            Self::Turn(Side::Left) => "Left",
            Self::Turn(Side::Right) => "Right",
            Self::Sharp(Side::Left) => "Sharp Left",
            Self::Sharp(Side::Right) => "Sharp Right",
            Self::UTurn => "U Turn",
            Self::Roundabout => "Roundabout",
            Self::Exit(_) | Self::Unknown => "Generic",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_other_ways_decide_what_a_small_angle_is_called() {
        let cases: [(f64, &[f64], &str); 8] = [
            (10.0, &[90.0, -90.0], "Continue"),
            (45.0, &[], "Continue"),
            (45.0, &[0.0], "Bear right"),
            (5.0, &[20.0], "Keep left"),
            (-5.0, &[-20.0, 90.0], "Keep right"),
            (0.0, &[40.0], "Continue"),
            (-90.0, &[], "Turn left"),
            (150.0, &[0.0], "Turn sharp right"),
        ];
        for (angle, others, words) in cases {
            assert_eq!(Manoeuvre::at(angle, others).words(), words, "{angle} among {others:?}");
        }
        assert_eq!([angle(350.0, 10.0), angle(-170.0, 170.0)], [20.0, -20.0]);
    }
}
