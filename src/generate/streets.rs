//! A strongly connected street network, and pieces of it.

use crate::model::{Graph, Node};
use crate::random::Random;
use crate::{Crs, Error, Instance, Result};
use std::collections::{HashMap, HashSet, VecDeque};

/// One direction of a street.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: Node,
    pub to: Node,
    pub length: f64,
}

/// Every link can be reached from every other.
#[derive(Debug)]
pub struct Streets {
    /// In the order of `from`.
    pub links: Vec<Link>,
    /// By node.
    pub positions: Vec<Option<[f64; 2]>>,
    pub crs: Crs,
}

impl Streets {
    pub fn new(mut links: Vec<Link>, positions: Vec<Option<[f64; 2]>>, crs: Crs) -> Self {
        links.sort_by_key(|link| link.from);
        Self { links, positions, crs }
    }

    /// The strongly connected part of an instance's network that has the most links.
    pub fn of(instance: &Instance) -> Self {
        let graph = Graph::forward(instance);
        let component = graph.components(&graph.backward());
        let part = |node: Node| component[node.index()].index();
        let leaving =
            |from| graph.edges(from).iter().map(move |edge| Link { from, to: edge.node, length: edge.time });
        let mut links: Vec<_> =
            graph.nodes().flat_map(leaving).filter(|link| part(link.from) == part(link.to)).collect();
        let mut sizes = vec![0; graph.node_count()];
        links.iter().for_each(|link| sizes[part(link.from)] += 1);
        let largest = (0..sizes.len()).max_by_key(|&part| sizes[part]);
        links.retain(|link| Some(part(link.from)) == largest);
        Self::new(links, instance.positions.clone(), instance.crs())
    }

    fn leaving(&self, node: Node) -> std::ops::Range<usize> {
        self.links.partition_point(|link| link.from < node)
            ..self.links.partition_point(|link| link.from <= node)
    }

    /// A strongly connected piece around a random node, with its nodes numbered anew in random order.
    ///
    /// It grows breadth first by *ears*: a link that leaves the piece, and the fewest that lead back. Ears
    /// that would take it past `size` wait, and the shortest of them is taken if nothing else is left.
    pub fn piece(&self, size: usize, random: &mut Random) -> Result<Self> {
        if size > self.links.len() {
            return Err(Error::input(format!(
                "{size} arcs are asked for, but the network's largest strongly connected part has {}",
                self.links.len()
            )));
        }
        let centre = random.pick(&self.links).from;
        let (mut nodes, mut inside) = (vec![centre], HashSet::from([centre]));
        let (mut links, mut taken) = (Vec::new(), HashSet::new());
        let (mut frontier, mut waiting): (VecDeque<_>, Vec<_>) = (self.leaving(centre).collect(), Vec::new());
        while links.len() < size {
            let ear = match frontier.pop_front() {
                Some(link) if taken.contains(&link) => continue,
                Some(link) => match self.ear(link, &inside) {
                    ear if links.len() + ear.len() <= size => ear,
                    _ => {
                        waiting.push(link);
                        continue;
                    }
                },
                None => (waiting.iter().filter(|link| !taken.contains(*link)))
                    .map(|&link| self.ear(link, &inside))
                    .min_by_key(Vec::len)
                    .expect("a piece of a strongly connected network has a link left to grow by"),
            };
            for index in ear {
                let link = self.links[index];
                taken.insert(index);
                links.push(link);
                if inside.insert(link.to) {
                    nodes.push(link.to);
                    frontier.extend(self.leaving(link.to));
                }
            }
        }
        random.shuffle(&mut nodes);
        let number: HashMap<Node, Node> =
            nodes.iter().enumerate().map(|(new, &old)| (old, Node::new(new))).collect();
        let links = links.iter().map(|link| Link { from: number[&link.from], to: number[&link.to], ..*link });
        Ok(Self::new(
            links.collect(),
            nodes.iter().map(|node| self.positions[node.index()]).collect(),
            self.crs,
        ))
    }

    /// The link `first`, and the fewest links that lead from it to a node inside.
    fn ear(&self, first: usize, inside: &HashSet<Node>) -> Vec<usize> {
        let (mut queue, mut entered_by) = (VecDeque::from([first]), HashMap::new());
        while let Some(link) = queue.pop_front() {
            let node = self.links[link].to;
            if inside.contains(&node) {
                return std::iter::successors(Some(link), |&link| {
                    entered_by.get(&self.links[link].from).copied()
                })
                .collect();
            }
            if *entered_by.entry(node).or_insert(link) == link {
                queue.extend(self.leaving(node));
            }
        }
        unreachable!("the network is strongly connected")
    }
}
