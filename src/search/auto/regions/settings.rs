//! The numbers that shape the search of large instances, in the units of [the others](crate::search::auto::settings).
//! `docs/search.md` says which of them a tuner chose.

use super::Perturbation;
use crate::search::auto::settings::{Mix, Odds};

#[derive(Clone, Debug)]
pub struct Settings {
    /// While a level is in focus.
    pub level: Regime,
    /// After multilevel annealing, and for total time with every level held.
    pub polish: Regime,
    /// Under total time or while a feasible plan is sought, with hard capacities and with soft ones.
    pub total_time: Regime,
    pub soft: Regime,
    /// Ruin and recreate has its full share on routes of up to so many tasks, and none above so many tasks in
    /// all. Under windows it has this share at the least.
    pub short_route_tasks: f64,
    pub most_ruined_tasks: usize,
    pub window_ruin_share: f64,
    /// About how many tasks a group of routes holds, under total time.
    pub group_tasks: usize,
    /// Routes of different groups cannot trade, so an annealing has at least about this many rounds.
    pub rounds: u64,
    /// What penalties are multiplied by after a round in which their limit is broken, and after one in which not.
    pub adaptation: [f64; 2],
    /// Under windows: the weight of time on the move, as a share of that of all time.
    pub moving: [f64; 2],
    /// Under total time with no refills: the least that the price of an overload is multiplied by. An overload there
    /// is seldom worked off, and keeps every better plan from counting.
    pub least_overload: f64,
    pub relaxation: Relaxation,
    /// The price of ending a level after its cap. Many long routes are seldom all in time at once by chance, so
    /// it is prohibitive.
    pub past_cap: f64,
    /// The widths of the two targets, as shares of the best time.
    pub below_best: [f64; 2],
    pub above_mean: [f64; 2],
    /// The weight of busy time under the target below the best.
    pub busy_below_best: f64,
    /// The share of a level's completion time that one deadhead must take for its end to count as far.
    pub far: f64,
    pub restarts: Restarts,
    /// Past this much work for each pair of tasks, another annealing gains more than a slower one.
    pub most_work_per_pair: u64,
    /// No annealing is cut shorter than this for that reason.
    pub least_long_work: u64,
    /// The share of the schedule, counted from its end, that follows multilevel annealing.
    pub polish_depth: f64,
}

/// How one kind of annealing draws its moves, and cools.
#[derive(Clone, Debug)]
pub struct Regime {
    pub mix: Mix,
    /// What the share of ruin and recreate is multiplied by. It changes linearly, since the share may be 0.
    pub ruin_factor: [f64; 2],
    /// Under total time it is in typical driving times of a task, since service takes as long in every plan.
    pub temperature: [f64; 2],
}

/// Short annealings from perturbed plans.
#[derive(Clone, Debug)]
pub struct Restarts {
    /// The work of one is this much for each task of the level, and this much more.
    pub work_per_task: u64,
    pub least_work: u64,
    /// They are made if the budget would pay for so many, and then take this share of it. With less, one long
    /// annealing does better.
    pub fewest: u64,
    pub share: f64,
    /// What each draws from. A heat multiplies the first temperature.
    pub perturbations: [Perturbation; 4],
    pub heats: [f64; 3],
    /// The share that have the target below the best: without a far district, and with one.
    pub best_share: [f64; 2],
    /// The next start from a result that is at most this share later than the best.
    pub tolerance: f64,
}

/// Soft capacities. An overload of one *spread* costs half the temperature.
#[derive(Clone, Debug)]
pub struct Relaxation {
    /// With fewer tasks on a route, packing them matters more than shifting load does.
    pub least_route_tasks: usize,
    /// The first spread in mean demands, unless the soft capacities would then lie more than this share below the
    /// true ones; and the last spread, as a share of the first.
    pub spread: f64,
    pub most_soft_share: f64,
    pub last_spread: f64,
    /// How many spreads below its capacity a load is aimed, and the share of a miss that one round corrects.
    pub margin: f64,
    pub step: f64,
    /// The shares of the budget from which more vehicles may be used, and overloads have a price of their own.
    pub more_vehicles_from: f64,
    pub soft_until: f64,
    /// That price from then on, as a multiple of the mean first multiplier or of one temperature per spread.
    pub overload_price: [f64; 2],
    /// From this share of the budget on, it is multiplied by this after each round that ends with an overload.
    pub firm_from: f64,
    pub firm_rise: f64,
    /// No plan is feasible for most of such an annealing. So one with hard capacities comes first, with this share
    /// of the budget, and is the only one unless there is this much work for each task.
    pub hard_share: f64,
    pub least_work_per_task: u64,
}

const LEVEL: Regime = Regime {
    mix: Mix {
        odds: Odds::BROAD,
        ruin_share: 0.9,
        most_strings: 6,
        longest_string: 6,
        far_strings: 0.2,
        blink_halvings: 5,
        replace_refills: 0.0,
        other_levels: 0.1,
    },
    ruin_factor: [1.0, 1.0],
    temperature: [1.5, 0.06],
};

const POLISH: Regime = Regime {
    mix: Mix {
        odds: Odds {
            from_deadhead: 0.95,
            partner_deadhead: 0.17,
            into_deadhead: 0.16,
            shortest_detour: 0.72,
            detour_tries: 5,
            refill: 0.035,
            relocate_short: 0.18,
            reverse: 0.05,
            reverse_short: 0.3,
            splice_loop: 0.1,
            exchange_tails: 0.38,
            exchange_levels: 0.25,
            exchange_short: 0.06,
            meeting_tries: 8,
        },
        ruin_share: 0.9,
        most_strings: 6,
        longest_string: 8,
        far_strings: 0.16,
        blink_halvings: 5,
        replace_refills: 0.0,
        other_levels: 0.1,
    },
    ruin_factor: [1.0, 1.0],
    temperature: [0.3, 0.019],
};

const TOTAL_TIME: Regime = Regime {
    mix: Mix {
        odds: Odds {
            from_deadhead: 0.88,
            partner_deadhead: 0.06,
            into_deadhead: 0.025,
            shortest_detour: 0.95,
            detour_tries: 5,
            refill: 0.012,
            relocate_short: 0.23,
            reverse: 0.012,
            reverse_short: 0.3,
            splice_loop: 0.15,
            exchange_tails: 0.56,
            exchange_levels: 0.37,
            exchange_short: 0.035,
            meeting_tries: 8,
        },
        ruin_share: 0.9,
        most_strings: 2,
        longest_string: 7,
        far_strings: 0.003,
        blink_halvings: 5,
        replace_refills: 0.0,
        other_levels: 1.0,
    },
    ruin_factor: [0.33, 1.0],
    temperature: [0.75, 0.037],
};

const SOFT: Regime = Regime {
    mix: Mix {
        odds: Odds {
            from_deadhead: 0.92,
            partner_deadhead: 0.027,
            into_deadhead: 0.02,
            shortest_detour: 0.85,
            detour_tries: 5,
            refill: 0.0,
            relocate_short: 0.2,
            reverse: 0.035,
            reverse_short: 0.3,
            splice_loop: 0.09,
            exchange_tails: 0.42,
            exchange_levels: 0.28,
            exchange_short: 0.15,
            meeting_tries: 8,
        },
        ruin_share: 0.95,
        most_strings: 10,
        longest_string: 4,
        far_strings: 0.005,
        blink_halvings: 5,
        replace_refills: 0.0,
        other_levels: 1.0,
    },
    ruin_factor: [1.0, 1.0],
    temperature: [0.62, 0.014],
};

impl Default for Settings {
    fn default() -> Self {
        Self {
            level: LEVEL,
            polish: POLISH,
            total_time: TOTAL_TIME,
            soft: SOFT,
            short_route_tasks: 10.0,
            most_ruined_tasks: 1200,
            window_ruin_share: 0.2,
            group_tasks: 2000,
            rounds: 200,
            adaptation: [1.2, 0.95],
            past_cap: 1e5,
            least_overload: 16.0,
            moving: [1.0, 0.05],
            relaxation: Relaxation {
                least_route_tasks: 14,
                spread: 0.47,
                most_soft_share: 0.15,
                last_spread: 0.4,
                margin: 0.3,
                step: 0.3,
                more_vehicles_from: 0.5,
                soft_until: 0.45,
                firm_from: 0.85,
                firm_rise: 2.0,
                hard_share: 0.06,
                least_work_per_task: 100,
                overload_price: [1.1, 1600.0],
            },
            below_best: [0.06, 0.005],
            above_mean: [1.5, 0.007],
            busy_below_best: 0.5,
            far: 0.6,
            restarts: Restarts {
                work_per_task: 400,
                least_work: 50_000,
                fewest: 250,
                share: 0.5,
                perturbations: [
                    Perturbation::None,
                    Perturbation::SplitSome,
                    Perturbation::SplitAll,
                    Perturbation::Reassign,
                ],
                heats: [0.4, 0.8, 1.6],
                best_share: [0.3, 0.6],
                tolerance: 0.002,
            },
            most_work_per_pair: 60,
            least_long_work: 1_000_000,
            polish_depth: 0.4,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One draw chooses among several moves, and the last has what the others leave.
    #[test]
    fn the_odds_of_every_regime_leave_each_move_a_chance() {
        for Regime { mix, ruin_factor, .. } in [LEVEL, POLISH, TOTAL_TIME, SOFT] {
            assert!(mix.odds.relocate_short + mix.odds.reverse < 1.0);
            assert!(mix.odds.exchange_tails + mix.odds.exchange_levels + mix.odds.exchange_short < 1.0);
            assert!(ruin_factor.iter().all(|factor| factor * mix.ruin_share < 1.0) && mix.most_strings >= 2);
        }
    }
}
