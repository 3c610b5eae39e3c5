//! OpenStreetMap data. Each encoding fills a [`Map`], which then becomes a network.

mod overpass;
mod pbf;
mod tags;
mod wire;
mod xml;

pub use overpass::read as read_overpass;
pub use pbf::{is_pbf, read as read_pbf};
pub use xml::read as read_xml;

use super::street::Street;
use super::{Draft, Import, Notes, Source, limits, some_of, units};
use crate::formats::arcs::Arcs;
use crate::model::limits::{ARCS, at_most};
use crate::{Arc, Crs, Error, InstanceBuilder, Result};
use std::collections::HashSet;
use tags::{Rules, Tags};

/// OpenStreetMap keeps coordinates in whole units, of which a degree has this many.
const UNITS: f64 = 1e7;

struct Map<'a> {
    import: &'a Import,
    rules: Rules<'a>,
    /// Every node's id, longitude and latitude.
    points: Vec<(i64, [i32; 2])>,
    ways: Vec<Way>,
    way_ids: HashSet<i64>,
    way_points: usize,
}

struct Way {
    id: i64,
    nodes: Vec<i64>,
    street: Street,
}

impl<'a> Map<'a> {
    fn new(import: &'a Import) -> Result<Self> {
        let rules = Rules::new(import)?;
        Ok(Self {
            import,
            rules,
            points: Vec::new(),
            ways: Vec::new(),
            way_ids: HashSet::new(),
            way_points: 0,
        })
    }

    fn node(&mut self, id: i64, point: [f64; 2]) -> Result<()> {
        if !units::is_on_earth(point) {
            let [lon, lat] = point;
            return Err(Error::input(format!("node {id}: ({lon:?}, {lat:?}) is no longitude and latitude")));
        }
        at_most("points", self.points.len() + 1, limits::POINTS)?;
        self.points.push((id, point.map(|degrees| (degrees * UNITS).round() as i32)));
        Ok(())
    }

    fn way(&mut self, id: i64, nodes: &[i64], tags: Tags) -> Result<()> {
        // Overlapping queries and merged extracts repeat ways.
        if tags.get("highway").is_none() || !self.way_ids.insert(id) {
            return Ok(());
        }
        at_most("ways", self.way_ids.len(), ARCS)?;
        if let Some(street) = self.rules.street(id, tags).map_err(|error| error.at(format!("way {id}")))? {
            self.way_points += nodes.len();
            at_most("points", self.way_points, limits::POINTS)?;
            let mut nodes = nodes.to_vec();
            nodes.dedup();
            self.ways.push(Way { id, nodes, street });
        }
        Ok(())
    }

    fn into_draft(mut self, notes: &mut Notes) -> Result<Draft> {
        self.points.sort_unstable();
        self.points.dedup_by_key(|(id, _)| *id);
        self.ways.sort_by_key(|way| way.id);
        let (runs, cut_off) = self.runs();
        if runs.is_empty() {
            return Err(Error::input(if self.ways.is_empty() {
                "the file has no streets: no way has a `highway` tag that a vehicle may use"
            } else {
                "the file has ways but not their nodes; end an Overpass query with `(._;>;); out;` or `out geom;`"
            }));
        }
        if !cut_off.is_empty() {
            let (count, which) = (cut_off.len(), some_of(cut_off.iter().map(i64::to_string), 5));
            notes.push(format!(
                "ways that leave the extract, and are kept as far as it goes: {count} ({which})"
            ));
        }
        let builder = self.network(&runs)?;
        self.rules.report(notes)?;
        let advice = "An extract cuts streets off at its edge, so some loss there is usual.".to_owned();
        Ok(Draft { advice: Some(advice), ..Draft::new(Source::Osm, builder) })
    }

    /// The parts of ways whose nodes are all in the file, as indices into `points`; and the ways that lack some.
    fn runs(&self) -> (Vec<(&Street, Vec<usize>)>, Vec<i64>) {
        let (mut runs, mut cut_off) = (Vec::new(), Vec::new());
        for way in &self.ways {
            let find = |id: &i64| self.points.binary_search_by_key(id, |point| point.0).ok();
            let found: Vec<Option<usize>> = way.nodes.iter().map(find).collect();
            if found.len() < 2 || found.contains(&None) {
                cut_off.push(way.id);
            }
            let whole = found.split(Option::is_none).filter(|run| run.len() > 1);
            runs.extend(whole.map(|run| (&way.street, run.iter().flatten().copied().collect())));
        }
        (runs, cut_off)
    }

    /// Splits the runs at the nodes that they share.
    fn network(&self, runs: &[(&Street, Vec<usize>)]) -> Result<InstanceBuilder> {
        let mut uses = vec![0u8; self.points.len()];
        for (_, run) in runs {
            for &point in run.iter().chain([&run[0], &run[run.len() - 1]]) {
                uses[point] = uses[point].saturating_add(1);
            }
        }
        let id = |point: usize| self.points[point].0.into();
        let degrees = |point: usize| self.points[point].1.map(|units| f64::from(units) / UNITS);
        let mut arcs = Arcs::default();
        for (street, run) in runs {
            let mut start = 0;
            for end in (1..run.len()).filter(|&end| uses[run[end]] > 1) {
                let geometry: Vec<_> = run[start..=end].iter().map(|&point| degrees(point)).collect();
                let arc = street.arc(
                    [id(run[start]), id(run[end])],
                    units::length(Crs::Wgs84, &geometry),
                    self.import,
                );
                arcs.push_street(Arc { geometry, ..arc }, street.direction)?;
                start = end;
            }
        }
        let nodes = (0..uses.len()).filter(|&point| uses[point] > 1).map(|point| (id(point), degrees(point)));
        Ok(InstanceBuilder {
            arcs: arcs.list,
            nodes: nodes.collect(),
            crs: Crs::Wgs84,
            ..InstanceBuilder::default()
        })
    }
}

/// Overpass reports a query that ran out of time or memory in a remark, after whatever it had found.
fn check_remark(remark: &str) -> Result<()> {
    if remark.contains("error") {
        return Err(Error::input(format!(
            "the download is incomplete; Overpass says {}",
            super::quoted(remark.trim())
        )));
    }
    Ok(())
}
