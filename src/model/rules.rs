//! The optional rules of a problem by name, so that whatever cannot honour one can refuse it.

use super::{Instance, Objective, UTurnPlaces};
use crate::{Error, Result};

/// Something that an instance may ask for beyond classes, capacities and a fleet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Deadlines,
    Slack,
    CountReturn,
    TotalTime,
    FewestVehicles,
    UTurns,
    Turns,
    Refills,
    RefillLast,
    Shift,
    Ends,
    Used,
    Factors,
    ServedBy,
    ClosedTo,
    Windows,
}

impl Rule {
    pub const ALL: [Self; 16] = [
        Self::Deadlines,
        Self::Slack,
        Self::CountReturn,
        Self::TotalTime,
        Self::FewestVehicles,
        Self::UTurns,
        Self::Turns,
        Self::Refills,
        Self::RefillLast,
        Self::Shift,
        Self::Ends,
        Self::Used,
        Self::Factors,
        Self::ServedBy,
        Self::ClosedTo,
        Self::Windows,
    ];

    /// The fields that state it, as messages give them. A `heading` only matters under a turn rule.
    pub fn name(self) -> &'static str {
        match self {
            Self::Deadlines => "`deadline`",
            Self::Slack => "`slack`",
            Self::CountReturn => "`count_return`",
            Self::TotalTime => "`objective: total_time`",
            Self::FewestVehicles => "`fewest_vehicles`",
            Self::UTurns => "`u_turns`",
            Self::Turns => "`turns`",
            Self::Refills => "`refills`",
            Self::RefillLast => "`refill_last`",
            Self::Shift => "`shift`",
            Self::Ends => "`ends`",
            Self::Used => "`used`",
            Self::Factors => "`drive_factor` and `service_factor`",
            Self::ServedBy => "`served_by`",
            Self::ClosedTo => "`closed_to`",
            Self::Windows => "`earliest` and `latest`",
        }
    }
}

impl Instance {
    /// Whether the rule is stated in a way that can change a plan.
    pub(crate) fn uses(&self, rule: Rule) -> bool {
        let mut fleet = self.fleet.iter();
        let mut class_rules = self.class_rules().iter().filter(|rule| rule.class as usize <= self.classes);
        match rule {
            Rule::Deadlines => class_rules.any(|rule| rule.deadline.is_some()),
            Rule::Slack => class_rules.any(|rule| rule.slack > 0.0),
            Rule::CountReturn => self.counts_return(),
            Rule::TotalTime => self.objective() == Objective::TotalTime,
            Rule::FewestVehicles => self.wants_fewest_vehicles(),
            Rule::UTurns => self.u_turns().allowed != UTurnPlaces::Anywhere || self.u_turns().time > 0.0,
            Rule::Turns => !self.turns().is_empty(),
            Rule::Refills => !self.refills().is_empty(),
            Rule::RefillLast => self.refills_last(),
            Rule::Shift => fleet.any(|own| own.shift.is_finite()),
            Rule::Ends => fleet.any(|own| own.only_end().is_none()),
            Rule::Used => fleet.any(|own| own.used > 0.0),
            Rule::Factors => fleet.any(|own| own.drive_factor != 1.0 || own.service_factor != 1.0),
            Rule::ServedBy => self.tasks().any(|(_, arc)| arc.served_by.is_some()),
            Rule::ClosedTo => fleet.any(|own| !own.closed.is_clear()),
            Rule::Windows => self.tasks().any(|(_, arc)| arc.earliest.is_some() || arc.latest.is_some()),
        }
    }

    /// Whether the time of a deadhead depends on the arc that came before it.
    pub(crate) fn has_turn_rules(&self) -> bool {
        self.uses(Rule::UTurns) || self.uses(Rule::Turns)
    }

    /// The first rule in use that is not among these.
    pub(crate) fn rule_beyond(&self, supported: &[Rule]) -> Option<Rule> {
        Rule::ALL.into_iter().find(|rule| !supported.contains(rule) && self.uses(*rule))
    }

    /// Refuses the instance, in the name of a method, if it uses a rule that is not among these.
    pub(crate) fn require_only(&self, supported: &[Rule], method: impl std::fmt::Display) -> Result<()> {
        self.rule_beyond(supported).map_or(Ok(()), |rule| {
            Err(Error::unsupported(format!(
                "method `{method}` does not support {}; method `auto` does",
                rule.name()
            )))
        })
    }
}
