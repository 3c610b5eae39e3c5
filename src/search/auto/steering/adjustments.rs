//! The factors that a policy puts on the settings.

use super::MoveKind;
use crate::search::auto::multilevel;
use crate::search::auto::settings::{Mix, Odds};
use std::ops::{Index, IndexMut};

/// A setting that can be adjusted. Where it is a chance, its odds are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// How often each [`MoveKind`] is drawn.
    RelocateShort,
    RelocateLong,
    SpliceLoop,
    ExchangeTails,
    Cross,
    Reverse,
    Refill,
    Ruin,
    /// The size of a ruin.
    StringLength,
    Strings,
    /// How strongly a move's first cut leans to deadheads.
    FirstCut,
    /// How far afield its next cut may be: at any deadhead or, in a scan, at a higher temperature.
    NextCut,
    Temperature,
    /// That of a quadratic tardiness, or the spread of soft capacities.
    Width,
    /// The price of an overload, and of a route's time while a level is in focus.
    Overload,
    Busy,
    /// The blocks that a cycle starts with, or the share of an annealing in which capacities are only soft. The
    /// first decision settles it.
    FirstPhase,
    /// That a relocation goes into any deadhead, and otherwise to the best of a few neighbours.
    IntoDeadhead,
    ShortestDetour,
    /// That a ruin's next string lies anywhere.
    FarStrings,
    /// The blocks in a group of routes that is scanned.
    GroupSize,
}

impl Parameter {
    pub const COUNT: usize = Self::GroupSize as usize + 1;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Adjustments(pub [f64; Parameter::COUNT]);

impl Default for Adjustments {
    fn default() -> Self {
        Self([1.0; Parameter::COUNT])
    }
}

impl Index<Parameter> for Adjustments {
    type Output = f64;

    fn index(&self, parameter: Parameter) -> &f64 {
        &self.0[parameter as usize]
    }
}

impl IndexMut<MoveKind> for Adjustments {
    fn index_mut(&mut self, kind: MoveKind) -> &mut f64 {
        &mut self.0[kind as usize]
    }
}

impl Index<MoveKind> for Adjustments {
    type Output = f64;

    fn index(&self, kind: MoveKind) -> &f64 {
        &self.0[kind as usize]
    }
}

impl Adjustments {
    /// A chance, with its odds adjusted.
    pub fn chance(&self, parameter: Parameter, chance: f64) -> f64 {
        with_odds(chance, self[parameter])
    }

    pub(in crate::search::auto) fn mix(&self, mix: Mix) -> Mix {
        let count =
            |count: usize, parameter: Parameter| ((count as f64 * self[parameter]).round() as usize).max(2);
        Mix {
            ruin_share: self.chance(Parameter::Ruin, mix.ruin_share),
            longest_string: count(mix.longest_string, Parameter::StringLength),
            most_strings: count(mix.most_strings, Parameter::Strings),
            far_strings: self.chance(Parameter::FarStrings, mix.far_strings),
            ..mix
        }
    }

    /// Those of the moves on single tasks.
    pub(in crate::search::auto) fn odds(&self, odds: &Odds) -> Odds {
        use Parameter::*;
        // One draw leads to these four, and the routes of its two cuts decide between them.
        let two_cuts = (self[RelocateLong] + self[SpliceLoop] + self[ExchangeTails] + self[Cross]) / 4.0;
        let [relocate_short, reverse] =
            shares([(odds.relocate_short, self[RelocateShort]), (odds.reverse, self[Reverse])], two_cuts);
        let [exchange_tails, exchange_levels, exchange_short] = shares(
            [
                (odds.exchange_tails, self[ExchangeTails]),
                (odds.exchange_levels, self[ExchangeTails]),
                (odds.exchange_short, 1.0),
            ],
            self[Cross],
        );
        Odds {
            from_deadhead: self.chance(FirstCut, odds.from_deadhead),
            partner_deadhead: self.chance(NextCut, odds.partner_deadhead),
            into_deadhead: self.chance(IntoDeadhead, odds.into_deadhead),
            shortest_detour: self.chance(ShortestDetour, odds.shortest_detour),
            refill: self.chance(Refill, odds.refill),
            relocate_short,
            reverse,
            splice_loop: with_odds(odds.splice_loop, self[SpliceLoop] / self[RelocateLong]),
            exchange_tails,
            exchange_levels,
            exchange_short,
            ..*odds
        }
    }

    /// Those of the moves that scan.
    pub(in crate::search::auto) fn scan_odds(&self, odds: &multilevel::Odds) -> multilevel::Odds {
        use Parameter::*;
        let [relocate_short, relocate_long, splice_loop, exchange_tails] = shares(
            [
                (odds.relocate_short, self[RelocateShort]),
                (odds.relocate_long, self[RelocateLong]),
                (odds.splice_loop, self[SpliceLoop]),
                (odds.exchange_tails, self[ExchangeTails]),
            ],
            self[Cross],
        );
        multilevel::Odds {
            first_cut_tries: 1 + ((odds.first_cut_tries - 1) as f64 * self[FirstCut]).round() as usize,
            reverse: self.chance(Reverse, odds.reverse),
            relocate_short,
            relocate_long,
            splice_loop,
            exchange_tails,
            partner_heat: odds.partner_heat * self[NextCut].sqrt() as f32,
        }
    }
}

fn with_odds(chance: f64, factor: f64) -> f64 {
    shares([(chance, factor)], 1.0)[0]
}

/// Some shares of a whole, each weighted by its factor. What they leave of it is weighted by `rest`.
fn shares<const N: usize>(parts: [(f64, f64); N], rest: f64) -> [f64; N] {
    let whole = rest + parts.iter().map(|(share, factor)| share * (factor - rest)).sum::<f64>();
    parts.map(|(share, factor)| share * factor / whole)
}
