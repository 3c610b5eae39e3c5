//! The options that state the rules of real operations, for any format.

mod fleet;
mod places;
mod route_table;
mod turn_times;
mod turning_places;

pub use fleet::FleetTable;

use super::options::pairs;
use super::street::yes_or_no;
use super::{Notes, finite, not_a, quoted, some_of};
use crate::model::Names;
use crate::{ClassRule, Error, Instance, InstanceBuilder, Objective, Refill, Result, UTurnPlaces};
use places::Places;
use std::path::PathBuf;

/// How many nodes a note names.
const NAMED: usize = 10;

/// What is absent stays as the file has it.
#[derive(Clone, Debug, Default)]
pub struct RuleOptions {
    objective: Option<Objective>,
    fewest_vehicles: bool,
    u_turns: Option<UTurnPlaces>,
    u_turn_time: Option<f64>,
    left_turn_time: Option<f64>,
    right_turn_time: Option<f64>,
    /// As [`Places::find`] reads them.
    refills: Vec<String>,
    refill_time: Option<f64>,
    refill_last: bool,
    shift: Option<f64>,
    deadlines: Vec<(u32, f64)>,
    slacks: Vec<(u32, f64)>,
    pub fleet: Option<PathBuf>,
}

impl RuleOptions {
    /// Sets the option of this name, and tells whether there is one.
    pub fn set(&mut self, name: &str, value: &str) -> Result<bool> {
        let switch = || yes_or_no(value.trim()).ok_or_else(|| not_a("true or false", value));
        match name {
            "objective" => self.objective = Some(named(value, &Objective::NAMES)?),
            "u-turns" => self.u_turns = Some(named(value, &UTurnPlaces::NAMES)?),
            "fewest-vehicles" => self.fewest_vehicles = switch()?,
            "u-turn-time" => self.u_turn_time = Some(amount(value)?),
            "left-turn-time" => self.left_turn_time = Some(amount(value)?),
            "right-turn-time" => self.right_turn_time = Some(amount(value)?),
            "refill" | "refill-site" => self.refills.push(value.to_owned()),
            "refill-time" => self.refill_time = Some(amount(value)?),
            "refill-last" => self.refill_last = switch()?,
            "shift" => self.shift = Some(amount(value)?),
            "deadline" => self.deadlines.extend(by_class(value, "CLASS=TIME")?),
            "slack" => self.slacks.extend(by_class(value, "CLASS=SHARE")?),
            "fleet" => self.fleet = Some(value.into()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Applies the options that need no network, before the instance is first built.
    pub fn state(&self, builder: &mut InstanceBuilder, fleet: &FleetTable, notes: &mut Notes) {
        fleet.state(builder, notes);
        builder.objective = self.objective.unwrap_or(builder.objective);
        builder.fewest_vehicles |= self.fewest_vehicles;
        builder.u_turns.allowed = self.u_turns.unwrap_or(builder.u_turns.allowed);
        builder.u_turns.time = self.u_turn_time.unwrap_or(builder.u_turns.time);
        builder.shift = self.shift.or(builder.shift);
        if self.shift.is_some() && builder.fleet.listed.iter().any(|vehicle| vehicle.shift.is_some()) {
            notes.push("--shift leaves the vehicles that state their own as they are".into());
        }
        for &(class, deadline) in &self.deadlines {
            class_rule(builder, class).deadline = Some(deadline);
        }
        for &(class, slack) in &self.slacks {
            class_rule(builder, class).slack = slack;
        }
    }

    /// Applies the options that need the network and the depot.
    pub fn place(&self, mut instance: Instance, fleet: &FleetTable, notes: &mut Notes) -> Result<Instance> {
        let times_turns = self.left_turn_time.or(self.right_turn_time).is_some();
        let has_refills = !self.refills.is_empty() || self.refill_time.is_some() || self.refill_last;
        if times_turns || has_refills || self.fleet.is_some() {
            let mut places = Places::new(&instance);
            let vehicles = fleet.vehicles(&mut places, notes)?;
            let sites = self.sites(&instance, &mut places, notes)?;
            let [left, right] = [self.left_turn_time, self.right_turn_time].map(|time| time.unwrap_or(0.0));
            let turns =
                if times_turns { turn_times::by_side(&instance, left, right, notes)? } else { Vec::new() };
            let mut builder = instance.stated;
            builder.fleet.listed = vehicles.unwrap_or(builder.fleet.listed);
            builder.turns.extend(turns);
            builder.refills = sites;
            builder.refill_last |= self.refill_last;
            instance = builder.into_instance()?;
        }
        if self.u_turns.is_some_and(|allowed| allowed != UTurnPlaces::Anywhere) {
            instance = allow_needed_u_turns(instance, notes)?;
        }
        self.report(&instance, notes);
        Ok(instance)
    }

    /// The file's refill sites and those of the options.
    fn sites(&self, instance: &Instance, places: &mut Places, notes: &mut Notes) -> Result<Vec<Refill>> {
        let mut sites = instance.refills().to_vec();
        for asked in &self.refills {
            let node = places.find(asked, "a refill site", notes).map_err(|error| error.at("--refill"))?;
            if sites.iter().all(|site| site.node != node) {
                sites.push(Refill::new(node));
            }
        }
        for (flag, is_set) in
            [("--refill-time", self.refill_time.is_some()), ("--refill-last", self.refill_last)]
        {
            if is_set && sites.is_empty() {
                return Err(Error::input(format!("{flag} needs a refill site: set --refill")));
            }
        }
        sites.iter_mut().for_each(|site| site.time = self.refill_time.unwrap_or(site.time));
        Ok(sites)
    }

    /// Notes the rules, of the file or of the options, that cannot change a plan.
    fn report(&self, instance: &Instance, notes: &mut Notes) {
        let unusable = instance.refills_out_of_reach();
        if !unusable.is_empty() {
            let nodes = unusable.iter().map(|&site| quoted(instance.refills()[site].node.as_str()));
            notes
                .warn(format!("refill sites that no vehicle can reach and leave: {}", some_of(nodes, NAMED)));
        }
        if !self.refills.is_empty()
            && !instance.refills_last()
            && instance.fleet.iter().all(|own| own.capacity.is_infinite())
        {
            notes.warn("no vehicle has a capacity, so none needs a refill; set --capacity".into());
        }
        for (flag, rules) in [("--deadline", &self.deadlines), ("--slack", &self.slacks)] {
            for (class, _) in
                rules.iter().filter(|(class, _)| instance.tasks().all(|(_, arc)| arc.class != *class))
            {
                notes.warn(format!("{flag} has no effect on class {class}, which has no streets"));
            }
        }
    }
}

fn allow_needed_u_turns(instance: Instance, notes: &mut Notes) -> Result<Instance> {
    let needed: Vec<_> =
        turning_places::needed(&instance).into_iter().map(|node| instance.node_id(node).clone()).collect();
    if needed.is_empty() {
        return Ok(instance);
    }
    let named = needed.iter().map(|id| match instance.position(id) {
        Some([x, y]) => format!("{} at {x:.5},{y:.5}", quoted(id.as_str())),
        None => quoted(id.as_str()),
    });
    notes.warn(format!(
        "--u-turns would cut streets off, so U-turns are also allowed at {}: {}",
        if needed.len() == 1 { "1 node".into() } else { format!("{} nodes", needed.len()) },
        some_of(named, NAMED)
    ));
    let mut builder = instance.stated;
    builder.u_turns.at.extend(needed);
    builder.into_instance()
}

fn named<T: Copy + PartialEq>(value: &str, names: &Names<T>) -> Result<T> {
    let word = value.trim().to_ascii_lowercase();
    names.value(&word).ok_or_else(|| not_a(&names.choices().replace('_', "-"), value))
}

fn amount(value: &str) -> Result<f64> {
    finite(value).filter(|&number| number >= 0.0).ok_or_else(|| not_a("a number, 0 or more", value))
}

fn by_class(list: &str, form: &str) -> Result<Vec<(u32, f64)>> {
    pairs(list, form, |class, value| {
        let number = class.parse().ok().filter(|&class| class > 0);
        Ok((number.ok_or_else(|| not_a("a class: 1, 2 and so on", class))?, amount(value)?))
    })
}

fn class_rule(builder: &mut InstanceBuilder, class: u32) -> &mut ClassRule {
    let index = builder.rules.iter().position(|rule| rule.class == class).unwrap_or_else(|| {
        builder.rules.push(ClassRule::new(class));
        builder.rules.len() - 1
    });
    &mut builder.rules[index]
}
