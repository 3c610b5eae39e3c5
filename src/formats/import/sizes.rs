//! The sizes of vehicles, and the streets that they close.

use super::Notes;
use crate::model::limits::{VEHICLES, at_most};
use crate::{Error, InstanceBuilder, Result, Vehicle};
use std::collections::BTreeSet;

/// The kind of the vehicles whose size is given by flag, since an arc can be closed only to a name.
const COMMON_KIND: &str = "lorry";

/// A vehicle's size, or the most that a street admits. Weights are in tonnes, and lengths in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub weight: Option<f64>,
    pub height: Option<f64>,
    pub width: Option<f64>,
}

impl Size {
    fn parts(self) -> [Option<f64>; 3] {
        [self.weight, self.height, self.width]
    }

    /// The lower of two limits, in each respect.
    pub fn least(self, other: Self) -> Self {
        let [weight, height, width] =
            [0, 1, 2].map(|part| [self, other].iter().filter_map(|size| size.parts()[part]).reduce(f64::min));
        Self { weight, height, width }
    }

    fn exceeds(self, limit: Self) -> bool {
        self.parts()
            .into_iter()
            .zip(limit.parts())
            .any(|(own, most)| own.zip(most).is_some_and(|(own, most)| own > most))
    }
}

/// Closes arcs to the vehicles that exceed their limits.
///
/// `named` has the sizes of a fleet table, by kind or id. `common` is the size of every vehicle of a plain fleet.
pub fn close_streets(
    builder: &mut InstanceBuilder,
    limits: &[(usize, Size)],
    named: &[(String, Size)],
    common: Size,
    notes: &mut Notes,
) -> Result<()> {
    let mut sizes = named.to_vec();
    if common != Size::default() {
        if !builder.fleet.listed.is_empty() {
            return Err(Error::input(
                "with --fleet, give the weight, height and width as columns of its table",
            ));
        }
        let count = std::mem::take(&mut builder.fleet.plain);
        at_most("vehicles", count, VEHICLES)?;
        builder.fleet.listed = vec![Vehicle::new().kind(COMMON_KIND); count];
        sizes.push((COMMON_KIND.to_owned(), common));
    }
    let limited: BTreeSet<usize> = limits.iter().map(|&(arc, _)| arc).collect();
    let mut closed = BTreeSet::new();
    for &(arc, limit) in limits {
        let closed_to = &mut builder.arcs[arc].closed_to;
        closed_to.extend(sizes.iter().filter(|(_, size)| size.exceeds(limit)).map(|(name, _)| name.clone()));
        closed_to.sort_unstable();
        closed_to.dedup();
        closed.extend(sizes.iter().any(|(_, size)| size.exceeds(limit)).then_some(arc));
    }
    let (limited, closed) = (limited.len(), closed.len());
    if !sizes.is_empty() && (limited > 0 || named.is_empty()) {
        notes.push(format!(
            "arcs with a limit on weight, height or width: {limited}, of which {closed} keep a vehicle out"
        ));
    } else if limited > 0 {
        notes.push(format!(
            "arcs whose limit on weight, height or width is ignored: {limited}; set --weight, --height or --width"
        ));
    }
    Ok(())
}
