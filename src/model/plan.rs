//! A plan: every vehicle's whole drive, and what is known of its quality.

use super::RefillStop;
use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// In what order a vehicle may serve the classes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variant {
    /// Precedence: within a route, the class never goes back to a more urgent one.
    P,
    /// Upgrading: any order.
    #[default]
    U,
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::P => "P",
            Self::U => "U",
        })
    }
}

impl FromStr for Variant {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "P" | "p" => Ok(Self::P),
            "U" | "u" => Ok(Self::U),
            _ => Err(Error::input(format!("unknown variant {name:?}: use P or U"))),
        }
    }
}

/// One pass over one arc.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The index into [`Instance::arcs`](crate::Instance::arcs).
    pub arc: usize,
    /// Whether a two-way arc is driven from its `to` to its `from`.
    pub reversed: bool,
    /// Whether the arc is served, rather than only driven.
    pub serve: bool,
    /// When the vehicle enters the arc.
    pub start: f64,
    /// When it leaves the arc.
    pub end: f64,
}

/// One vehicle's drive.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The demand that it serves.
    pub load: f64,
    /// The whole drive, deadheading and the way home included.
    pub steps: Vec<Step>,
    /// Its stops at refill sites, in order.
    pub refills: Vec<RefillStop>,
}

/// Who serves what, and when. The lists by class start with class 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The order rule that the routes keep.
    pub variant: Variant,
    /// When each class is finished; 0 for a class with no arcs.
    pub completion: Vec<f64>,
    /// All driving, serving, turning, waiting and refilling, the way home included.
    pub total_time: f64,
    /// Under the total-time objective, a total that no plan can beat.
    pub total_time_bound: Option<f64>,
    /// For each class, a time that no plan at least as good on the earlier classes can beat.
    pub lower_bound: Vec<f64>,
    /// How many leading classes are proved optimal.
    pub proved: usize,
    /// If a class has slack, the time that each class was held to while later ones were optimised.
    pub caps: Option<Vec<f64>>,
    /// The arcs left out as unreachable, which nobody serves.
    pub skipped: Vec<usize>,
    /// One route per vehicle, in fleet order.
    pub routes: Vec<Route>,
}
