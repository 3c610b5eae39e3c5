//! The flags for the rules of real operations.

use hdcarp::{Import, Result};

// The values stay text here: `Import::set` parses them, for the command and the C ABI alike.
#[derive(clap::Args)]
#[command(next_help_heading = "Rules (times are in the instance's unit, which is minutes for maps)")]
pub struct Rules {
    /// What to minimise: completion, class by class, or total-time [default: the file's, or completion]
    #[arg(long, value_name = "NAME")]
    objective: Option<String>,
    /// Use as few vehicles as possible, before anything else
    #[arg(long)]
    fewest_vehicles: bool,
    /// A table with a row per vehicle: id, kind, capacity, shift, start, end, weight, ...
    #[arg(long, value_name = "FILE")]
    fleet: Option<String>,
    /// Where U-turns are allowed: anywhere, junctions, dead-ends or nowhere [default: the file's, or anywhere]
    #[arg(long, value_name = "WHERE")]
    u_turns: Option<String>,
    /// The time that a U-turn takes
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    u_turn_time: Option<String>,
    /// The time that a left turn at a junction takes
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    left_turn_time: Option<String>,
    /// The time that a right turn at a junction takes
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    right_turn_time: Option<String>,
    /// A refill site: a node, a point near one, or `depot`; repeat it for more
    #[arg(long = "refill", alias = "refill-site", value_name = "NODE|X,Y", allow_hyphen_values = true)]
    refill_site: Vec<String>,
    /// The time that a refill takes, at any site [default: the file's, or 0]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    refill_time: Option<String>,
    /// Make each vehicle that serves anything refill after its last task
    #[arg(long)]
    refill_last: bool,
    /// The most time from a vehicle's start until it is at its end
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    shift: Option<String>,
    /// The time by which a class must be complete
    #[arg(long, value_name = "CLASS=T,...")]
    deadline: Vec<String>,
    /// The share by which a class may finish after its best time, if that helps later classes
    #[arg(long, value_name = "CLASS=SHARE,...")]
    slack: Vec<String>,
}

impl Rules {
    pub fn set(&self, import: &mut Import) -> Result<()> {
        for (name, values) in [
            ("objective", self.objective.as_slice()),
            ("fewest-vehicles", &[self.fewest_vehicles.to_string()]),
            ("fleet", self.fleet.as_slice()),
            ("u-turns", self.u_turns.as_slice()),
            ("u-turn-time", self.u_turn_time.as_slice()),
            ("left-turn-time", self.left_turn_time.as_slice()),
            ("right-turn-time", self.right_turn_time.as_slice()),
            ("refill", &self.refill_site),
            ("refill-time", self.refill_time.as_slice()),
            ("refill-last", &[self.refill_last.to_string()]),
            ("shift", self.shift.as_slice()),
            ("deadline", &self.deadline),
            ("slack", &self.slack),
        ] {
            values.iter().try_for_each(|value| import.set(name, value))?;
        }
        Ok(())
    }
}
