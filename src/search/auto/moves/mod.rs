//! The moves. All but ruin and recreate cut a few links and join the pieces another way, and are priced in a time
//! that does not depend on how long the pieces are.

mod exchange;
pub(super) mod insertion;
mod refill;
mod relocate;
mod reverse;
mod rewrite;
mod ruin_recreate;
mod sampling;
mod scan;
mod splice_loop;

pub use ruin_recreate::{Ruins, insert_all, ruin_and_recreate};
pub use scan::Scan;

use super::annealer::Annealer;
use super::settings::Odds;
use exchange::Exchange;
use refill::ChangeRefill;
use relocate::Relocate;
use reverse::Reverse;
use splice_loop::SpliceLoop;

/// Draws one move that joins pieces, and makes it if it costs less than `allowance` more. `None` if the draw came
/// to nothing.
#[inline]
pub fn relink<const RULES: bool>(annealer: &mut Annealer, allowance: f64) -> Option<bool> {
    let Odds { from_deadhead, refill, relocate_short, reverse, splice_loop, .. } = annealer.mix.odds;
    let problem = annealer.problem;
    let a =
        if annealer.random.chance(from_deadhead) { annealer.deadhead_cut()? } else { annealer.seed_cut()? };
    if RULES && problem.has_refills() && annealer.random.chance(refill) {
        return ChangeRefill::draw(annealer, a)?.attempt(annealer, allowance);
    }
    let draw = annealer.random.unit();
    if draw < relocate_short {
        let b = annealer.nearby(a);
        return Relocate::draw(annealer, a, b)?.attempt::<RULES>(annealer, allowance);
    }
    if problem.has_two_way && draw > 1.0 - reverse {
        return Reverse::draw(annealer, a)?.attempt::<RULES>(annealer, allowance);
    }
    let b = annealer.partner(a)?;
    if a.route != b.route {
        Exchange::draw(annealer, a, b)?.attempt::<RULES>(annealer, allowance)
    } else if annealer.random.chance(splice_loop) {
        SpliceLoop::draw(annealer, a, b)?.attempt::<RULES>(annealer, allowance)
    } else {
        Relocate::draw(annealer, a, b)?.attempt::<RULES>(annealer, allowance)
    }
}
