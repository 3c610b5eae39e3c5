//! The nodes that options and fleet tables name.

use super::super::{Notes, depot, finite, quoted};
use crate::{Error, Instance, NodeId, Result};
use std::collections::HashMap;

/// Remembers its answers, so that a point shared by many vehicles is looked up and noted once.
pub struct Places<'a> {
    network: &'a Instance,
    points: HashMap<String, NodeId>,
}

impl<'a> Places<'a> {
    pub fn new(network: &'a Instance) -> Self {
        Self { network, points: HashMap::new() }
    }

    pub fn has_node(&self, id: &str) -> bool {
        self.network.node_of.contains_key(&NodeId::from(id))
    }

    /// The node with this id; failing that, the depot for `depot`, or the junction near `X,Y`.
    pub fn find(&mut self, asked: &str, what: &str, notes: &mut Notes) -> Result<NodeId> {
        if self.has_node(asked) {
            return Ok(asked.into());
        }
        let known = self.network.depot().filter(|_| asked.eq_ignore_ascii_case("depot"));
        if let Some(node) = known.or(self.points.get(asked)) {
            return Ok(node.clone());
        }
        let point = asked.split_once(',').and_then(|(x, y)| Some([finite(x)?, finite(y)?]));
        let point = point.ok_or_else(|| {
            Error::input(format!("{} is an unknown node, and not a point of the form X,Y", quoted(asked)))
        })?;
        let node = depot::near(self.network, point, what, notes)?;
        self.points.insert(asked.to_owned(), node.clone());
        Ok(node)
    }
}
