//! The nodes that an instance names.

use super::{check_point, quantity};
use crate::model::{Matrix, Node, limits};
use crate::{Crs, Error, InstanceBuilder, NodeId, Result};
use std::collections::HashMap;

/// Numbers the nodes in order of appearance, or as a matrix numbers them.
#[derive(Default)]
pub struct Nodes {
    pub ids: Vec<NodeId>,
    pub index: HashMap<NodeId, Node>,
    pub positions: Vec<Option<[f64; 2]>>,
    fixed_by_matrix: bool,
    /// With no arcs there is no network that a name could be checked against.
    has_network: bool,
}

impl Nodes {
    pub fn new(stated: &InstanceBuilder) -> Result<Self> {
        let mut nodes = Self { has_network: !stated.arcs.is_empty(), ..Self::default() };
        let Some(Matrix { side, times }) = &stated.matrix else { return Ok(nodes) };
        limits::at_most("matrix rows", *side, limits::MATRIX_SIDE)?;
        if times.len() != side * side {
            return Err(Error::input(format!("`matrix` has {} times, not {side} by {side}", times.len())));
        }
        for (cell, &time) in times.iter().enumerate() {
            quantity("matrix", time)
                .map_err(|error| error.at(format!("row {}, column {}", cell / side, cell % side)))?;
        }
        for row in 0..*side {
            nodes.add(&row.into())?;
        }
        nodes.fixed_by_matrix = true;
        Ok(nodes)
    }

    pub fn add(&mut self, id: &NodeId) -> Result<Node> {
        if let Some(&node) = self.index.get(id) {
            return Ok(node);
        }
        if self.fixed_by_matrix {
            let (name, rows) = (id.as_str(), self.ids.len());
            return Err(Error::input(format!(
                "unknown node {name:?}: `matrix` has {rows} rows, counted from 0"
            )));
        }
        limits::at_most("nodes", self.ids.len() + 1, limits::NODES)?;
        let node = Node::new(self.ids.len());
        self.ids.push(id.clone());
        self.index.insert(id.clone(), node);
        self.positions.push(None);
        Ok(node)
    }

    /// A node that the instance must already have, named by this field.
    pub fn find(&mut self, field: &str, id: &NodeId) -> Result<Node> {
        match self.index.get(id) {
            Some(&node) => Ok(node),
            None if !self.has_network => self.add(id),
            None => Err(Error::input(format!(
                "`{field}` is the unknown node {:?}: no arc touches it",
                id.as_str()
            ))),
        }
    }

    pub fn place(&mut self, id: &NodeId, point: [f64; 2], crs: Crs) -> Result<()> {
        check_point(point, crs)?;
        let node = self.add(id)?;
        match self.positions[node.index()].replace(point) {
            Some(earlier) if earlier != point => Err(Error::input("it is listed twice, at different points")),
            _ => Ok(()),
        }
    }
}
