//! Finding the depot's node.

use super::units::{distance, is_on_earth};
use super::{Notes, finite, pieces, quoted};
use crate::formats::projection::Globe;
use crate::model::Node;
use crate::{Crs, Error, Instance, InstanceBuilder, NodeId, Result};

/// How many metres further off the depot may be put, to be on the main network rather than on a stub.
const DETOUR: f64 = 200.0;
/// A depot within this many metres of a map is plausible, however small the map.
const OUTSKIRTS: f64 = 10_000.0;

/// Builds the instance with its depot at the node or near the point that is `asked`, or else in the middle.
pub fn place(mut builder: InstanceBuilder, asked: Option<&str>, notes: &mut Notes) -> Result<Instance> {
    let is_node =
        |id: &&str| builder.arcs.iter().any(|arc| arc.from.as_str() == *id || arc.to.as_str() == *id);
    let point = asked.filter(|text| !is_node(text)).and_then(|text| {
        let (x, y) = text.split_once(',')?;
        Some([finite(x)?, finite(y)?])
    });
    if let (Some(node), None) = (asked, point) {
        builder.depot(node);
        return builder.into_instance();
    }
    // The network can be examined only as an instance, for which any depot will do.
    builder.depot =
        Some(builder.arcs.first().ok_or_else(|| Error::input("--depot: there are no arcs"))?.from.clone());
    let network = builder.into_instance()?;
    let depot = match point {
        Some(point) => near(&network, point, "the depot", notes).map_err(|error| error.at("--depot"))?,
        None => middle(&network, notes),
    };
    InstanceBuilder { depot: Some(depot), ..network.stated }.into_instance()
}

fn placed(network: &Instance, nodes: &[Node]) -> Vec<(Node, [f64; 2])> {
    nodes.iter().filter_map(|&node| Some((node, network.positions[node.index()]?))).collect()
}

fn nearest(crs: Crs, nodes: &[(Node, [f64; 2])], point: [f64; 2]) -> Option<(Node, f64)> {
    nodes.iter().map(|&(node, at)| (node, distance(crs, at, point))).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The junction near a point. `what` is how the note names it.
///
/// On a projected map the point may be in the map's own coordinates, or be a longitude and latitude.
pub fn near(network: &Instance, given: [f64; 2], what: &str, notes: &mut Notes) -> Result<NodeId> {
    let (crs, globe) = (network.crs(), Globe::of(network));
    let all = placed(network, network.ends.as_flattened());
    let &(_, [x, y]) =
        all.first().ok_or_else(|| Error::input("the file's nodes have no coordinates, so name a node"))?;
    // Metres in a unit of `distance`, if that is known.
    let metres = globe.as_ref().map(|globe| globe.unit().unwrap_or(1.0));
    let outskirts = metres.map_or(0.0, |metres| OUTSKIRTS / metres);
    let extent = all.iter().map(|&(_, at)| distance(crs, at, [x, y])).fold(outskirts, f64::max);
    let projected = globe.as_ref().filter(|_| is_on_earth(given)).and_then(|globe| globe.project(given));
    let readings = projected.into_iter().chain((crs == Crs::Plane).then_some(given));
    let mut found = readings.filter_map(|point| Some((point, nearest(crs, &all, point)?)));
    let Some((point, closest)) = found.find(|(_, closest)| closest.1 <= 2.0 * extent) else {
        let order = match globe.and_then(|globe| globe.lon_lat([x, y])) {
            _ if crs == Crs::Wgs84 => "longitude first".into(),
            Some([lon, lat]) => {
                format!("in the file's own coordinates, or {lon:.5},{lat:.5} with longitude first")
            }
            None => "in the file's own coordinates; for longitude and latitude, set --crs".into(),
        };
        return Err(Error::input(format!(
            "the point is far from the map, which is around {x},{y} ({order})"
        )));
    };
    let detour = if Some(point) == projected { DETOUR / metres.unwrap_or(1.0) } else { 0.0 };
    let unit = if metres.is_some() { " m" } else { "" };
    let on_main = nearest(crs, &placed(network, &pieces::main_nodes(network)), point);
    let (node, gap) = on_main.filter(|main| main.1 <= closest.1 + detour).unwrap_or(closest);
    let id = network.node_id(node);
    let gap = gap * metres.unwrap_or(1.0);
    notes.push(format!("{what} is node {}, {gap:.0}{unit} from the point given", quoted(id.as_str())));
    Ok(id.clone())
}

fn middle(network: &Instance, notes: &mut Notes) -> NodeId {
    let main = pieces::main_nodes(network);
    let points = placed(network, &main);
    let mean = [0, 1].map(|axis| points.iter().map(|(_, at)| at[axis]).sum::<f64>() / points.len() as f64);
    let node = nearest(network.crs(), &points, mean).map_or(main[0], |(node, _)| node);
    let id = network.node_id(node);
    let place =
        network.position(id).map_or(String::new(), |[x, y]| format!(", in the middle at {x:.5},{y:.5}"));
    notes.push(format!("the depot is node {}{place}; set --depot to move it", quoted(id.as_str())));
    id.clone()
}
