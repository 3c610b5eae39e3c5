//! Routes as flat arrays with prefix times and loads, the routes that moves would make, and the objective.

mod breaks;
mod directions;
mod joined;
mod piece;
mod refills;
mod route;
mod score;
mod segment;
mod soonest;
mod stop;

pub(crate) use directions::choose_directions;
pub(crate) use joined::{Extended, Joined};
pub(crate) use refills::{best_site, place_refills};
pub(crate) use route::Route;
pub(crate) use score::{Score, Times};
pub(crate) use segment::{Segment, Timed, Totals, excess, larger};
pub(crate) use soonest::soonest_visits;
pub(crate) use stop::Stop;
