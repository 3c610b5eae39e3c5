//! The instance argument and its import options.

use crate::{rules::Rules, terminal};
use hdcarp::{Import, Imported, Instance, Result};
use std::path::PathBuf;

// The values stay text here: `Import::set` parses them, for the command and the C ABI alike.
#[derive(clap::Args)]
#[command(next_help_heading = "Import")]
pub struct Input {
    /// An instance (JSON or .npz), a street map (GeoJSON or OpenStreetMap), a CSV table or a benchmark file
    #[arg(help_heading = None)]
    instance: PathBuf,
    /// The property, column or tag that holds a street's priority
    #[arg(long, value_name = "NAME")]
    class_field: Option<String>,
    /// The class of each priority; streets with any other are not required
    #[arg(long, value_name = "VALUE=CLASS,...", allow_hyphen_values = true)]
    class_map: Option<String>,
    /// A node, or a point near one, longitude first [default: the file's, or the middle of the map]
    #[arg(long, value_name = "NODE|X,Y", allow_hyphen_values = true)]
    depot: Option<String>,
    /// The number of vehicles [default: the file's, or 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    vehicles: Option<String>,
    /// The demand that one vehicle can serve [default: the file's, or unlimited]
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    capacity: Option<String>,
    /// Serve two-way streets once in each direction
    #[arg(long)]
    both_directions: bool,
    /// Leave out, and list, the required streets that cannot be reached
    #[arg(long)]
    skip_unreachable: bool,
    /// Count the drive home as part of the last class
    #[arg(long)]
    count_return: bool,
    /// The driving speed, where no limit is lower [default: the limit up to 80, or 40]
    #[arg(long, value_name = "KM/H", allow_negative_numbers = true)]
    speed: Option<String>,
    /// The speed while serving [default: 25]
    #[arg(long, value_name = "KM/H", allow_negative_numbers = true)]
    service_speed: Option<String>,
    /// The demand of one km of street [default: 1]
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    demand_per_km: Option<String>,
    /// The property, column or tag that holds a street's name
    #[arg(long, value_name = "NAME")]
    name_field: Option<String>,
    /// The property or column that marks one-way streets
    #[arg(long, value_name = "NAME")]
    oneway_field: Option<String>,
    /// What its values allow: forward, backward or both
    #[arg(long, value_name = "VALUE=WAY,...", allow_hyphen_values = true)]
    oneway_map: Option<String>,
    /// What streets allow if they do not say: forward, backward or both
    #[arg(long, value_name = "WAY")]
    direction: Option<String>,
    /// GeoJSON: join line ends that are this close [default: 1]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    snap: Option<String>,
    /// OpenStreetMap: keep private and closed roads
    #[arg(long)]
    ignore_access: bool,
    /// Columns or properties by role: from, to, time, length, service, demand, required, id, ...
    #[arg(long, value_name = "ROLE=NAME,...")]
    columns: Option<String>,
    /// CSV: a second table, with the nodes' id, x and y
    #[arg(long, value_name = "FILE")]
    nodes: Option<String>,
    /// The unit of a length column or of projected coordinates: m, km, ft or mi
    #[arg(long, value_name = "UNIT")]
    length_unit: Option<String>,
    /// The code page of a file that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// CSV: the decimal mark, point or comma, if the numbers leave it open
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,
    #[command(flatten)]
    rules: Rules,
}

impl Input {
    /// Reads the file, and tells on standard error what was assumed or ignored.
    pub fn import(&self) -> Result<Imported> {
        let imported = self.options()?.load(&self.instance)?;
        for note in &imported.notes {
            terminal::note(&format!("note: {note}"));
        }
        Ok(imported)
    }

    pub fn load(&self) -> Result<Instance> {
        Ok(self.import()?.instance)
    }

    fn options(&self) -> Result<Import> {
        let mut import = Import::new()
            .both_directions(self.both_directions)
            .skip_unreachable(self.skip_unreachable)
            .count_return(self.count_return);
        for (name, value) in [
            ("columns", &self.columns),
            ("class-field", &self.class_field),
            ("class-map", &self.class_map),
            ("depot", &self.depot),
            ("vehicles", &self.vehicles),
            ("capacity", &self.capacity),
            ("speed", &self.speed),
            ("service-speed", &self.service_speed),
            ("demand-per-km", &self.demand_per_km),
            ("name-field", &self.name_field),
            ("oneway-field", &self.oneway_field),
            ("oneway-map", &self.oneway_map),
            ("direction", &self.direction),
            ("snap", &self.snap),
            ("ignore-access", &Some(self.ignore_access.to_string())),
            ("nodes", &self.nodes),
            ("length-unit", &self.length_unit),
            ("encoding", &self.encoding),
            ("decimal", &self.decimal),
        ] {
            value.iter().try_for_each(|value| import.set(name, value))?;
        }
        self.rules.set(&mut import)?;
        Ok(import)
    }
}
