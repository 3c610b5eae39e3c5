//! The arcs of a file, held to the limits as they come, so that too many never fill the memory.

use crate::model::limits::{ARCS, NODES, TASKS, at_most};
use crate::{Arc, Result};
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

#[derive(Default)]
pub struct Arcs {
    pub list: Vec<Arc>,
    tasks: usize,
    /// The hashes of the nodes of the first `hashed` arcs. A collision only leaves the refusal to validation.
    nodes: HashSet<u64>,
    hashed: usize,
    hasher: RandomState,
}

impl Arcs {
    pub fn push(&mut self, arc: Arc) -> Result<()> {
        self.tasks += usize::from(arc.is_required());
        at_most("required arcs", self.tasks, TASKS)?;
        at_most("arcs", self.list.len() + 1, ARCS)?;
        self.list.push(arc);
        // Fewer arcs cannot have too many nodes, so a real city pays nothing for the count.
        if 2 * self.list.len() > NODES {
            let fresh = &self.list[std::mem::replace(&mut self.hashed, self.list.len())..];
            self.nodes.reserve(2 * fresh.len());
            self.nodes
                .extend(fresh.iter().flat_map(|arc| [&arc.from, &arc.to]).map(|id| self.hasher.hash_one(id)));
        }
        at_most("nodes", self.nodes.len(), NODES)
    }
}
