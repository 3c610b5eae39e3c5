//! The instance argument and its import options.

use crate::{rules::Rules, terminal};
use hdcarp::{Import, Imported, Result};
use std::path::PathBuf;

// The values stay text here: `Import::set` parses them, for the command and the C ABI alike.
#[derive(clap::Args)]
#[command(next_help_heading = "Import")]
pub struct Input {
    /// An instance (JSON or .npz), a street map (GeoJSON, shapefile, KML, TopoJSON, Esri JSON or
    /// OpenStreetMap), a CSV table or a benchmark file
    #[arg(help_heading = None)]
    instance: PathBuf,
    /// The property, column or tag that holds a street's priority
    #[arg(long, value_name = "NAME")]
    class_field: Option<String>,
    /// The class of each priority; streets with any other are not required, unless * stands for them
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
    /// Serve each lane of each direction, from OpenStreetMap's tags or a field of lanes
    #[arg(long)]
    lanes: bool,
    /// A benchmark's own objective, dump sites, shift and fleet
    #[arg(long)]
    as_published: bool,
    /// The vehicles' weight: streets with a lower limit in OpenStreetMap's tags are closed
    #[arg(long, value_name = "TONNES", allow_negative_numbers = true)]
    weight: Option<String>,
    /// Their height, likewise
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    height: Option<String>,
    /// Their width, likewise
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    width: Option<String>,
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
    /// The unit of a field of speed limits: kmh or mph [default: its heading's, or kmh]
    #[arg(long, value_name = "UNIT")]
    speed_unit: Option<String>,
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
    /// Maps: join line ends that are this close [default: 1]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    snap: Option<String>,
    /// Maps: join lines only at their ends, and split none
    #[arg(long)]
    ends_only: bool,
    /// OpenStreetMap: keep private and closed roads, and pass barriers
    #[arg(long)]
    ignore_access: bool,
    /// OpenStreetMap: allow the turns that its restrictions forbid
    #[arg(long)]
    ignore_turn_restrictions: bool,
    /// The coordinate system, if the file names none or a wrong one
    #[arg(long, value_name = "EPSG:N")]
    crs: Option<String>,
    /// Which layer to read of a zip archive or TopoJSON file that has several
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Columns or properties by role: from, to, time, length, speed, lanes, served_by, closed_to,
    /// earliest, latest, geometry, ...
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
        self.import_with(&self.options()?)
    }

    /// Like [`import`](Self::import), for an instance that will be saved and may be mended before it is solved.
    pub fn import_to_save(&self) -> Result<Imported> {
        let mut import = self.options()?;
        import.set("keep-stranded", "true")?;
        self.import_with(&import)
    }

    fn import_with(&self, import: &Import) -> Result<Imported> {
        let imported = import.load(&self.instance)?;
        for note in &imported.notes {
            terminal::note(&format!("note: {note}"));
        }
        Ok(imported)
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
            ("ignore-turn-restrictions", &Some(self.ignore_turn_restrictions.to_string())),
            ("ends-only", &Some(self.ends_only.to_string())),
            ("lanes", &Some(self.lanes.to_string())),
            ("as-published", &Some(self.as_published.to_string())),
            ("weight", &self.weight),
            ("height", &self.height),
            ("width", &self.width),
            ("speed-unit", &self.speed_unit),
            ("crs", &self.crs),
            ("layer", &self.layer),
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
