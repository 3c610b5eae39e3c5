//! OpenStreetMap data. Each encoding fills a [`Map`], which then becomes a network.

mod network;
mod overpass;
mod pbf;
mod restrictions;
mod roads;
mod tags;
mod wire;
mod xml;

pub use overpass::read as read_overpass;
pub use pbf::{is_pbf, read as read_pbf};
pub use restrictions::ViaWay;
pub use roads::{Roads, is_highway};
pub use tags::{Tag, Tags};
pub use xml::read as read_xml;

use super::records::Role;
use super::sizes::Size;
use super::{Draft, Import, Notes, limits, quoted, units};
use crate::model::limits::{ARCS, at_most};
use crate::{Error, Result};
use network::{Obstacle, Points};
use restrictions::{Member, Restriction};
use roads::Verdict;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// What the data's licence asks maps to show.
pub const CREDIT: &str = "© OpenStreetMap contributors";
/// OpenStreetMap keeps coordinates in whole units, of which a degree has this many.
const UNITS: f64 = 1e7;
/// The position of a deleted node.
const NOWHERE: [i32; 2] = [i32::MAX; 2];

/// One version of a node, way or relation. History files and merged extracts have several of one object.
#[derive(Clone, Copy)]
struct Object {
    id: i64,
    /// 0 if the file does not say.
    version: u32,
    is_deleted: bool,
}

impl Object {
    fn unversioned(id: i64) -> Self {
        Self { id, version: 0, is_deleted: false }
    }
}

/// The latest version of each object of one kind, by id.
struct Latest<T> {
    wanted: BTreeMap<i64, (u32, T)>,
    /// The ids and versions of those that are of no use, but may outdate one that is.
    unwanted: Vec<(i64, u32)>,
}

impl<T> Latest<T> {
    fn new() -> Self {
        Self { wanted: BTreeMap::new(), unwanted: Vec::new() }
    }

    fn add(
        &mut self,
        Object { id, version, is_deleted }: Object,
        value: Option<T>,
        what: &str,
    ) -> Result<()> {
        match value.filter(|_| !is_deleted) {
            Some(value) if self.wanted.get(&id).is_none_or(|known| known.0 < version) => {
                self.wanted.insert(id, (version, value));
            }
            None if version > 1 => self.unwanted.push((id, version)),
            _ => {}
        }
        at_most(what, self.unwanted.len(), limits::POINTS)?;
        at_most(what, self.wanted.len(), ARCS)
    }

    fn into_list(mut self) -> impl Iterator<Item = (i64, T)> {
        for (id, version) in self.unwanted {
            if self.wanted.get(&id).is_some_and(|known| known.0 < version) {
                self.wanted.remove(&id);
            }
        }
        self.wanted.into_iter().map(|(id, (_, value))| (id, value))
    }
}

struct Map<'a> {
    import: &'a Import,
    roads: Roads<'a>,
    /// Every node's id, version, longitude and latitude.
    points: Vec<(i64, Reverse<u32>, [i32; 2])>,
    /// With the version of the node that had it.
    obstacles: Latest<(u32, Obstacle)>,
    ways: Latest<(Verdict, Vec<i64>)>,
    restrictions: Latest<Restriction>,
    /// How many nodes the ways name, and how many members the restrictions.
    references: usize,
}

impl<'a> Map<'a> {
    fn new(import: &'a Import) -> Result<Self> {
        let key = |role| import.fields.get(&role).map(String::as_str);
        Ok(Self {
            import,
            roads: Roads::new(key(Role::Class), key(Role::Name), import)?,
            points: Vec::new(),
            obstacles: Latest::new(),
            ways: Latest::new(),
            restrictions: Latest::new(),
            references: 0,
        })
    }

    /// A node may come without its position, and a position without the node's tags.
    fn node(&mut self, node: Object, position: Option<[f64; 2]>, tags: Tags) -> Result<()> {
        let Object { id, version, is_deleted } = node;
        match position {
            _ if is_deleted => self.points.push((id, Reverse(version), NOWHERE)),
            Some(point) if units::is_on_earth(point) => {
                self.points.push((
                    id,
                    Reverse(version),
                    point.map(|degrees| (degrees * UNITS).round() as i32),
                ));
            }
            Some([lon, lat]) => {
                return Err(Error::input(format!(
                    "node {id}: ({lon:?}, {lat:?}) is no longitude and latitude"
                )));
            }
            None => {}
        }
        at_most("points", self.points.len(), limits::POINTS)?;
        if tags.0.is_empty() {
            return Ok(());
        }
        let obstacle =
            Obstacle { blocks: tags.is_barrier() && !self.import.ignore_access, limit: tags.size_limit() };
        if obstacle.blocks || obstacle.limit != Size::default() {
            self.obstacles.add(node, Some((version, obstacle)), "barriers")?;
        }
        Ok(())
    }

    fn way(&mut self, way: Object, nodes: &[i64], tags: Tags) -> Result<()> {
        let verdict = tags.get("highway").map(|_| self.roads.read(tags)).transpose();
        let verdict = verdict.map_err(|error| error.at(format!("way {}", way.id)))?;
        let mut nodes = if matches!(verdict, Some(Verdict::Road(_))) { nodes.to_vec() } else { Vec::new() };
        self.count_references(nodes.len())?;
        nodes.dedup();
        self.ways.add(way, verdict.map(|verdict| (verdict, nodes)), "ways")
    }

    fn relation(&mut self, relation: Object, members: &[Member], tags: Tags) -> Result<()> {
        let restriction = Restriction::of(members, tags).filter(|_| !self.import.ignore_turn_restrictions);
        self.count_references(if restriction.is_some() { members.len() } else { 0 })?;
        self.restrictions.add(relation, restriction, "turn restrictions")
    }

    fn count_references(&mut self, count: usize) -> Result<()> {
        self.references += count;
        at_most("points", self.references, limits::POINTS)
    }

    fn into_draft(mut self, notes: &mut Notes) -> Result<Draft> {
        self.points.sort_unstable();
        self.points.dedup_by_key(|point| point.0);
        self.points.retain(|point| point.2 != NOWHERE);
        let points = Points::new(self.points, self.obstacles.into_list());
        let mut ways = Vec::new();
        for (id, (verdict, nodes)) in self.ways.into_list() {
            let label = id.to_string();
            let street = self.roads.admit(&label, verdict).map_err(|error| error.at(format!("way {id}")))?;
            if let Some(mut street) = street {
                street.id = Some(label);
                ways.push(network::Way { id, nodes, street });
            }
        }
        let (mut draft, arcs_of_ways) = network::build(&ways, &points, self.import, notes)?;
        self.roads.report(notes)?;
        draft.via_ways =
            restrictions::apply(self.restrictions.into_list(), &arcs_of_ways, &mut draft.builder, notes)?;
        draft.builder.credit = Some(CREDIT.to_owned());
        draft.advice =
            Some("An extract cuts streets off at its edge, so some loss there is usual.".to_owned());
        Ok(draft)
    }
}

/// Overpass reports a query that ran out of time or memory in a remark, after whatever it had found.
fn check_remark(remark: &str) -> Result<()> {
    if remark.contains("error") { Err(incomplete(remark)) } else { Ok(()) }
}

fn incomplete(message: &str) -> Error {
    Error::input(format!("the download is incomplete; the server says {}", quoted(message.trim())))
}
