//! The moves and temperatures of each kind of annealing. `docs/search.md` says which a tuner chose.

use crate::search::auto::settings::{Mix, Odds};
use crate::search::auto::stage::{Aim, Stage};

/// How one kind of annealing draws its moves, and cools.
#[derive(Clone, Debug)]
pub struct Regime {
    pub mix: Mix,
    /// What the share of ruin and recreate is multiplied by. It changes linearly, since the share may be 0.
    pub ruin_factor: [f64; 2],
    /// Under total time it is in typical driving times of a task, since service takes as long in every plan.
    pub temperature: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct Regimes {
    /// While a level is in focus.
    pub level: Regime,
    /// After multilevel annealing, and for total time with every level held.
    pub polish: Regime,
    /// Under total time: with hard capacities in a plain problem, and with soft ones.
    pub plain_total_time: Regime,
    pub soft: Regime,
    /// Under total time with further rules, such as refills, and while a feasible plan is sought.
    pub total_time: Regime,
}

impl Regimes {
    /// `is_polish` says that the stage's districts are settled.
    pub fn of(&self, stage: &Stage, is_polish: bool, has_soft_capacities: bool) -> &Regime {
        match stage.aim {
            Aim::Level(_) if !is_polish => &self.level,
            _ if !stage.is_about_total_time() => &self.polish,
            Aim::TotalTime if has_soft_capacities => &self.soft,
            Aim::TotalTime if stage.context.problem.is_plain => &self.plain_total_time,
            _ => &self.total_time,
        }
    }
}

impl Default for Regimes {
    fn default() -> Self {
        Self {
            level: LEVEL,
            polish: POLISH,
            plain_total_time: PLAIN_TOTAL_TIME,
            soft: SOFT,
            total_time: TOTAL_TIME,
        }
    }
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
            refill: 0.035,
            relocate_short: 0.18,
            reverse: 0.05,
            splice_loop: 0.1,
            exchange_tails: 0.38,
            exchange_levels: 0.25,
            exchange_short: 0.06,
            ..Odds::BROAD
        },
        ruin_share: 0.9,
        most_strings: 6,
        longest_string: 8,
        far_strings: 0.16,
        ..LEVEL.mix
    },
    ruin_factor: [1.0, 1.0],
    temperature: [0.3, 0.019],
};

const PLAIN_TOTAL_TIME: Regime = Regime {
    mix: Mix {
        odds: Odds {
            from_deadhead: 0.88,
            partner_deadhead: 0.06,
            into_deadhead: 0.025,
            shortest_detour: 0.95,
            refill: 0.012,
            relocate_short: 0.23,
            reverse: 0.012,
            splice_loop: 0.15,
            exchange_tails: 0.56,
            exchange_levels: 0.37,
            exchange_short: 0.035,
            ..Odds::BROAD
        },
        ruin_share: 0.9,
        most_strings: 2,
        longest_string: 7,
        far_strings: 0.003,
        ..TOTAL_TIME.mix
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
            refill: 0.0,
            relocate_short: 0.2,
            reverse: 0.035,
            splice_loop: 0.09,
            exchange_tails: 0.42,
            exchange_levels: 0.28,
            exchange_short: 0.15,
            ..Odds::BROAD
        },
        ruin_share: 0.95,
        most_strings: 10,
        longest_string: 4,
        far_strings: 0.005,
        ..TOTAL_TIME.mix
    },
    ruin_factor: [1.0, 1.0],
    temperature: [0.62, 0.014],
};

const TOTAL_TIME: Regime = Regime {
    mix: Mix {
        odds: Odds::BROAD,
        ruin_share: 0.75,
        most_strings: 6,
        longest_string: 5,
        far_strings: 0.02,
        blink_halvings: 5,
        replace_refills: 0.0,
        other_levels: 1.0,
    },
    ruin_factor: [1.0, 1.0],
    temperature: [0.5, 0.025],
};

#[cfg(test)]
mod tests {
    use super::*;

    /// One draw chooses among several moves, and the last has what the others leave.
    #[test]
    fn the_odds_of_every_regime_leave_each_move_a_chance() {
        for Regime { mix, ruin_factor, .. } in [LEVEL, POLISH, PLAIN_TOTAL_TIME, SOFT, TOTAL_TIME] {
            assert!(mix.odds.relocate_short + mix.odds.reverse < 1.0);
            assert!(mix.odds.exchange_tails + mix.odds.exchange_levels + mix.odds.exchange_short < 1.0);
            assert!(ruin_factor.iter().all(|factor| factor * mix.ruin_share < 1.0) && mix.most_strings >= 2);
        }
    }
}
