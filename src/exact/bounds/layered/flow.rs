//! The whole fleet as one flow, through a copy of the network for each layer.
//!
//! Layer `h` holds each route from the end of layer `h - 1` up to its last task of layer `h` or an earlier one.

use super::Layers;
use crate::exact::bounds::network::{Link, Network, Port, least};
use crate::model::Node;
use std::collections::BTreeMap;
use std::ops::Range;

/// The layer of a column's end where a vehicle joins or leaves the flow.
pub const OUTSIDE: u8 = u8::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A pass over this arc.
    Deadhead(u32),
    Service(u32),
    Refill,
    /// A turn, or the start or end of a layer.
    Other,
}

/// A variable of the relaxation: how often the fleet takes a step.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub link: Link,
    /// The layers of its tail and its head.
    pub layers: [u8; 2],
    pub role: Role,
    /// Its value, if it is the only option of its choice. Otherwise 0.
    pub fixed: f32,
}

/// Columns whose values add up to a known count, such as the ways to serve one task.
#[derive(Clone, Debug)]
pub struct Choice {
    pub options: Range<usize>,
    pub count: f64,
}

pub struct Flow<'a> {
    pub network: &'a Network<'a>,
    pub layers: &'a Layers,
    /// Those of no choice come first.
    pub columns: Vec<Column>,
    pub choices: Vec<Choice>,
    /// By arc: the columns that serve it.
    pub services: Vec<Range<usize>>,
    /// The layers with tasks, and one for the way home after a last refill.
    pub layer_count: usize,
}

impl<'a> Flow<'a> {
    /// `None` if some task or vehicle has no option, so that the instance has no plan.
    pub fn new(network: &'a Network<'a>, layers: &'a Layers) -> Option<Self> {
        let instance = network.instance;
        let refills_last = layers.returns && instance.refills_last();
        let mut flow = Self {
            network,
            layers,
            columns: Vec::new(),
            choices: Vec::new(),
            services: vec![0..0; instance.arcs().len()],
            layer_count: layers.due.len() + usize::from(refills_last),
        };
        (0..flow.layer_count).for_each(|layer| flow.add_streets(layer));
        if refills_last {
            let last = layers.due.len() as u8 - 1;
            let refills = network.refills.iter().map(|&link| column(link, [last, last + 1], Role::Other));
            flow.columns.extend(refills);
        }
        flow.add_tasks()?;
        flow.add_starts()?;
        flow.add_ends()?;
        Some(flow)
    }

    /// How many columns belong to no choice.
    pub fn unbounded(&self) -> usize {
        self.choices[0].options.start
    }

    /// A vertex is a port in a layer. One more, the last, stands for the outside.
    pub fn vertex_count(&self) -> usize {
        self.layer_count * self.network.port_count() + 1
    }

    /// The vertices that a column leaves and reaches.
    #[inline]
    pub fn vertices(&self, column: &Column) -> [usize; 2] {
        let vertex = |layer: u8, port: Port| match layer {
            OUTSIDE => self.vertex_count() - 1,
            _ => usize::from(layer) * self.network.port_count() + port.index(),
        };
        [vertex(column.layers[0], column.link.tail), vertex(column.layers[1], column.link.head)]
    }

    fn add_streets(&mut self, layer: usize) {
        let (network, layers) = (self.network, self.layers);
        let within = |link, role| column(link, [layer as u8; 2], role);
        for way in network.instance.ways() {
            // A task that has no columns of its own may still be served on the way, which can be quicker.
            let may_serve = layers.is_optional(network.instance.arcs()[way.arc()].class);
            let link = if may_serve { network.pass(way) } else { network.drive(way) };
            if link.cost.is_finite() && link.tail != link.head {
                self.columns.push(within(link, Role::Deadhead(way.arc() as u32)));
            }
        }
        self.columns.extend(network.turns.iter().map(|&link| within(link, Role::Other)));
        self.columns.extend(network.refills.iter().map(|&link| within(link, Role::Refill)));
    }

    fn add_tasks(&mut self) -> Option<()> {
        let (network, layers) = (self.network, self.layers);
        for (arc, task) in network.instance.tasks() {
            let Some(own) = layers.of(task.class) else { continue };
            let first = if layers.ordered { own } else { 0 };
            let options = (first..=own).flat_map(|layer| {
                network
                    .services(arc)
                    .map(move |link| column(link, [layer as u8; 2], Role::Service(arc as u32)))
            });
            self.services[arc] = self.add_choice(options, 1)?;
        }
        Some(())
    }

    fn add_starts(&mut self) -> Option<()> {
        let mut counts = BTreeMap::new();
        self.network.starts.iter().for_each(|&start| *counts.entry(start).or_insert(0) += 1);
        // A vehicle that serves nothing needs no last refill.
        let idle = (self.layer_count > self.layers.due.len()).then_some(self.layer_count as u8 - 1);
        for (start, count) in counts {
            self.add_choice([0].into_iter().chain(idle).map(|layer| stay(start, [OUTSIDE, layer])), count)?;
        }
        Some(())
    }

    /// Lets each vehicle go on from one layer to the next, and leave the last.
    fn add_ends(&mut self) -> Option<()> {
        let (network, layers, last) = (self.network, self.layers, self.layers.due.len() - 1);
        let (fleet, home) = (&network.instance.fleet, self.layer_count as u8 - 1);
        for layer in 0..last {
            let transfers =
                self.last_ports(layer).map(|(port, _)| stay(port, [layer as u8, layer as u8 + 1]));
            // A vehicle that starts on its way home passes through none of these layers.
            let idle = (usize::from(home) > last).then_some(stay(Port::new(0), [OUTSIDE; 2]));
            self.add_choice(transfers.chain(idle), fleet.len())?;
        }
        if layers.returns {
            let mut counts: BTreeMap<&[Node], usize> = BTreeMap::new();
            fleet.iter().for_each(|own| *counts.entry(&own.ends).or_insert(0) += 1);
            for (ends, count) in counts {
                let is_end =
                    |&port: &Port| ends.is_empty() || ends.binary_search(&network.node(port)).is_ok();
                self.add_choice(
                    network.ports().filter(is_end).map(|port| stay(port, [home, OUTSIDE])),
                    count,
                )?;
            }
            return Some(());
        }
        // A vehicle that ends with a task of an earlier layer is idle from that layer's due time on, which costs
        // the fleet as much as driving.
        let busy_until = least(network.shifts.iter().map(|shift| shift.ends)).min(layers.not_before);
        let all_begun = network.shifts.iter().map(|shift| shift.begins).fold(0.0, f64::max);
        let weight = network.least_weight();
        let end = |(port, due): (Port, f64)| {
            let cost = weight * (busy_until - due.max(all_begun)).max(0.0);
            column(Link { tail: port, head: port, cost }, [home, OUTSIDE], Role::Other)
        };
        self.add_choice(self.last_ports(last).map(end), fleet.len()).map(drop)
    }

    /// Where a route can be when a layer ends: at its start, or after a task of this layer or an earlier one.
    /// Each port comes with the latest that such a task ends there.
    fn last_ports(&self, layer: usize) -> impl Iterator<Item = (Port, f64)> + use<> {
        let network = self.network;
        let mut latest = vec![f64::NEG_INFINITY; network.port_count()];
        network.starts.iter().for_each(|start| latest[start.index()] = 0.0);
        for (arc, task) in network.instance.tasks() {
            let Some(own) = self.layers.of(task.class).filter(|&own| own <= layer) else { continue };
            for head in network.services(arc).map(|link| link.head.index()) {
                latest[head] = latest[head].max(self.layers.due[own]);
            }
        }
        network.ports().zip(latest).filter(|&(_, latest)| latest >= 0.0)
    }

    fn add_choice(&mut self, options: impl Iterator<Item = Column>, count: usize) -> Option<Range<usize>> {
        let first = self.columns.len();
        self.columns.extend(options);
        let options = first..self.columns.len();
        match &mut self.columns[first..] {
            [] => return None,
            [only] => only.fixed = count as f32,
            _ => {}
        }
        self.choices.push(Choice { options: options.clone(), count: count as f64 });
        Some(options)
    }
}

fn column(link: Link, layers: [u8; 2], role: Role) -> Column {
    Column { link, layers, role, fixed: 0.0 }
}

/// A change of layer at a port.
fn stay(port: Port, layers: [u8; 2]) -> Column {
    column(Link { tail: port, head: port, cost: 0.0 }, layers, Role::Other)
}
