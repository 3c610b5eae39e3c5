//! A cutting-plane bound on the cost of all routes up to the end of a class, or up to their ends.
//!
//! `flow` states the linear relaxation and `cuts` its valid inequalities. Each round improves the duals (`lp`),
//! makes a true bound from them (`certify`), and renews the cuts (`separate`).

mod certify;
mod clusters;
mod cuts;
mod flow;
mod layers;
mod lp;
mod separate;
mod support;
mod walk;

pub use layers::Layers;

use super::Spend;
use super::distance::Reach;
use super::network::Network;
use crate::control::Workers;
use crate::exact::effort::Attempt;
use certify::Certifier;
use cuts::Cuts;
use flow::Flow;
use lp::Lp;
use separate::Separator;

/// A generous estimate, with the cuts.
pub const BYTES_PER_COLUMN: usize = 400;
/// With less work than this, the bound would not pass the simpler ones.
pub const LEAST_WORK_PER_COLUMN: usize = 1000;

/// The sweeps of the first round. Later rounds have ever more, since accuracy then gains more than new cuts do.
const FIRST_SWEEPS: usize = 10;
/// The factor by which a round changes the solver's unit, and how far that may get from where it began.
const UNIT_STEP: f64 = 1.4;
const UNIT_RANGE: [f64; 2] = [0.01, 50.0];
/// The rounds end once the later half of them has raised the bound by less than this share.
const LEAST_GAIN: f64 = 5e-4;
/// Rounds are random, and quick in a small network. So before they end they take this many columns in all, within
/// these numbers of rounds.
const LEAST_COLUMNS: usize = 300_000;
const LEAST_ROUNDS: [usize; 2] = [16, 300];

/// Raises `best` to a cost that the fleet's steps within the layers cannot beat, until it is `enough` or stalls.
pub fn raise(
    network: &Network,
    layers: &Layers,
    workers: &Workers,
    enough: f64,
    best: &mut f64,
    spend: Spend,
) -> Attempt<()> {
    let Some(flow) = Flow::new(network, layers) else { return Ok(()) };
    spend(50 * flow.columns.len())?;
    let (mut lp, certifier) = (Lp::new(&flow), Certifier::new(&flow));
    spend(100 * flow.columns.len())?;
    let reach = Reach::new(network, spend)?;
    let mut separator = Separator::new(Cuts::new(&flow, &reach), &reach, &lp);
    let [least_unit, most_unit] = UNIT_RANGE.map(|factor| factor * lp.unit);
    let least_rounds = (LEAST_COLUMNS / flow.columns.len()).clamp(LEAST_ROUNDS[0], LEAST_ROUNDS[1]);
    // By round.
    let mut bests = Vec::new();
    loop {
        let swept = (0..FIRST_SWEEPS + bests.len() * 2 / 3).try_for_each(|_| spend(lp.sweep()));
        let bound = certifier.bound(&lp);
        *best = best.max(bound);
        swept?;
        spend(40 * flow.columns.len())?;
        bests.push(*best);
        let has_stalled = bests.len() >= least_rounds && *best <= bests[bests.len() / 2] * (1.0 + LEAST_GAIN);
        if has_stalled || *best >= enough {
            return Ok(());
        }
        // Values that cost less than the bound break rows, which a larger unit mends sooner. If they cost more,
        // it is the duals that are off.
        let cost: f64 = flow
            .columns
            .iter()
            .zip(&lp.values)
            .map(|(column, &value)| column.link.cost * f64::from(value))
            .sum();
        let unit = if cost < bound { lp.unit * UNIT_STEP } else { lp.unit / UNIT_STEP };
        lp.set_unit(unit.max(least_unit).min(most_unit));
        separator.renew_cuts(&mut lp, workers, spend)?;
    }
}
