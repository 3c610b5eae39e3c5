//! Quick proofs that an instance has no feasible plan. Each names its cause.

mod reach;
mod timing;
mod totals;

use super::Instance;
use crate::{Error, Result};
use reach::Rules;

/// How many arcs a message names for one cause.
const NAMED: usize = 5;

/// Why no vehicle can serve a required arc, even if it serves nothing else.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// It is out of reach under these rules, and not under fewer.
    Reach(Rules),
    /// Its service cannot end before this time, which is after its window.
    Window(f64),
    /// It takes a shift of at least this length.
    Shift(f64),
}

/// The required arcs that no vehicle can serve, in order, each with the cause.
#[derive(Default)]
pub struct LostTasks(Vec<(usize, Cause)>);

impl LostTasks {
    pub fn arcs(&self) -> Vec<usize> {
        self.0.iter().map(|(arc, _)| *arc).collect()
    }

    /// The arcs that the streets themselves cut off, and the rest, which a rule does.
    #[cfg(feature = "import")]
    pub fn split(self) -> (Vec<usize>, Self) {
        let (disconnected, rest) =
            self.0.into_iter().partition(|(_, cause)| *cause == Cause::Reach(Rules::Streets));
        (Self(disconnected).arcs(), Self(rest))
    }

    /// A sentence for each cause.
    pub fn describe(&self, instance: &Instance) -> String {
        let mut by_cause: Vec<(&str, Vec<(usize, Cause)>)> = Vec::new();
        for &(arc, cause) in &self.0 {
            match by_cause.iter_mut().find(|(phrase, _)| *phrase == cause.phrase()) {
                Some((_, arcs)) => arcs.push((arc, cause)),
                None => by_cause.push((cause.phrase(), vec![(arc, cause)])),
            }
        }
        let sentences = by_cause.iter().map(|(phrase, arcs)| {
            let named: Vec<_> =
                arcs.iter().take(NAMED).map(|&(arc, cause)| cause.example(instance, arc)).collect();
            let more = if arcs.len() > NAMED { ", and more" } else { "" };
            format!(
                "{} of {} required arcs {phrase}: {}{more}",
                arcs.len(),
                instance.tasks().count(),
                named.join(", ")
            )
        });
        sentences.collect::<Vec<_>>().join("; ")
    }
}

impl Cause {
    fn phrase(self) -> &'static str {
        match self {
            Self::Reach(Rules::Streets) => "cannot be reached from a vehicle's start, or left for its end",
            Self::Reach(Rules::Access) => {
                "cannot be reached and left by any vehicle that `served_by` and `closed_to` permit"
            }
            Self::Reach(Rules::Turns) => "are cut off by the turn rules",
            Self::Reach(Rules::RefillLast) => "have no refill site on any way home, as `refill_last` asks",
            Self::Window(_) => "have a window that cannot be met",
            Self::Shift(_) => "do not fit in any vehicle's shift, which is too short",
        }
    }

    fn example(self, instance: &Instance, index: usize) -> String {
        let arc = &instance.arcs()[index];
        let label = arc.label(index);
        match (self, arc.latest) {
            (Self::Window(end), Some(latest)) => {
                format!("{label} ends at {} or later, and its `latest` is {latest}", rounded(end))
            }
            (Self::Shift(length), _) => format!("{label} needs a shift of {} or more", rounded(length)),
            _ => label,
        }
    }
}

/// A sum of times without the noise in its last digits.
fn rounded(time: f64) -> f64 {
    (time * 1e6).round() / 1e6
}

impl Instance {
    /// Fails if the instance is infeasible for a reason that needs no search.
    pub(crate) fn screen(&self) -> Result<()> {
        let lost = self.lost_tasks()?;
        if !lost.0.is_empty() {
            return Err(Error::infeasible(lost.describe(self)));
        }
        totals::check_demand(self)?;
        totals::check_shifts(self)
    }

    /// The required arcs that no vehicle can take in, in time, on the way from its start to its end.
    /// Fails if a vehicle has no such way at all.
    pub(crate) fn lost_tasks(&self) -> Result<LostTasks> {
        let mut lost = reach::out_of_reach(self)?;
        let is_in_reach = |arc: &usize| lost.binary_search_by_key(arc, |(arc, _)| *arc).is_err();
        let late = timing::out_of_time(self, self.tasks().map(|(arc, _)| arc).filter(is_in_reach))?;
        lost.extend(late);
        lost.sort_by_key(|(arc, _)| *arc);
        Ok(LostTasks(lost))
    }

    /// The indices of the refill sites that no vehicle can visit on the way from its start to its end.
    pub(crate) fn refills_out_of_reach(&self) -> Vec<usize> {
        reach::unusable_sites(self)
    }
}
