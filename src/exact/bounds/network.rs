//! The streets and turns as the bounds see them: one network that every vehicle's route is a walk in.
//!
//! Each vehicle has a weight of at most 1, which is lower if it serves more slowly. The *cost* of a step is at
//! most its time, times the weight of whichever vehicle takes it. All times count from the instance's origin.

use super::Spend;
use super::containers::{DisjointSets, Lists};
use super::shifts::Shift;
use crate::exact::effort::Attempt;
use crate::model::{Junctions, Node, ResolvedVehicle, Way};
use crate::{Instance, Objective};
use std::{collections::HashMap, sync::Arc as Shared};

index_type!(
    /// A place in a junction. A node has one, unless turn rules make it matter how a vehicle came or leaves.
    Port
);

/// A step from one port to another.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub tail: Port,
    pub head: Port,
    /// Infinite if no vehicle may take the step.
    pub cost: f64,
}

pub struct Network<'a> {
    pub instance: &'a Instance,
    pub origin: f64,
    /// By port.
    nodes: Vec<Node>,
    /// By way.
    drives: Vec<Link>,
    service_costs: Vec<f64>,
    pub turns: Vec<Link>,
    pub refills: Vec<Link>,
    /// By vehicle.
    pub starts: Vec<Port>,
    pub shifts: Vec<Shift>,
}

/// Vehicles that may enter and serve the same arcs, and their least weighted factors.
struct Profile<'a> {
    vehicle: &'a ResolvedVehicle,
    drive: f64,
    service: f64,
}

impl<'a> Network<'a> {
    pub fn new(instance: &'a Instance, spend: Spend) -> Attempt<Self> {
        let mut network = Self::without_turns(instance);
        if instance.has_turn_rules() {
            network.split_junctions(spend)?;
            network.contract_forced_turns();
        }
        Ok(network)
    }

    /// The network with every turn free, and a port for each node.
    pub fn without_turns(instance: &'a Instance) -> Self {
        let (origin, quickest) =
            (instance.origin(), least(instance.fleet.iter().map(|own| own.service_factor)));
        let shift = |own: &ResolvedVehicle| Shift {
            begins: own.ready - origin,
            ends: own.ready - origin + own.shift * (1.0 + super::MARGIN),
            weight: if instance.objective() == Objective::TotalTime {
                1.0
            } else {
                quickest / own.service_factor
            },
        };
        let shifts: Vec<Shift> = instance.fleet.iter().map(shift).collect();
        let profiles = profiles(instance, &shifts);
        let closed = Link { tail: Port::new(0), head: Port::new(0), cost: f64::INFINITY };
        let mut network = Self {
            instance,
            origin,
            nodes: (0..instance.node_ids.len()).map(Node::new).collect(),
            drives: vec![closed; 2 * instance.arcs().len()],
            service_costs: vec![f64::INFINITY; 2 * instance.arcs().len()],
            turns: Vec::new(),
            refills: Vec::new(),
            starts: instance.fleet.iter().map(|own| Port::new(own.start.index())).collect(),
            shifts,
        };
        for way in instance.ways() {
            let [tail, head] = instance.way_ends(way).map(|node| Port::new(node.index()));
            let time = |serve| instance.arcs()[way.arc()].duration(serve, way.is_reversed());
            let drivers = profiles.iter().filter(|profile| profile.vehicle.may_enter(way.arc()));
            let servers = drivers.clone().filter(|profile| profile.vehicle.may_serve(way.arc()));
            let cost = least(drivers.map(|profile| profile.drive * time(false)));
            network.drives[way.index()] = Link { tail, head, cost };
            network.service_costs[way.index()] = least(servers.map(|profile| profile.service * time(true)));
        }
        let lightest = network.least_weight();
        for site in instance.refills() {
            let port = Port::new(instance.node_of[&site.node].index());
            network.refills.push(Link { tail: port, head: port, cost: lightest * site.time });
        }
        network
    }

    pub fn drive(&self, way: Way) -> Link {
        self.drives[way.index()]
    }

    fn service(&self, way: Way) -> Link {
        Link { cost: self.service_costs[way.index()], ..self.drive(way) }
    }

    /// The cheaper of driving a way and serving it.
    pub fn pass(&self, way: Way) -> Link {
        let (drive, service) = (self.drive(way), self.service(way));
        if self.instance.arcs()[way.arc()].is_required() && service.cost < drive.cost {
            service
        } else {
            drive
        }
    }

    /// The ways in which some vehicle may serve a task.
    pub fn services(&self, arc: usize) -> impl Iterator<Item = Link> + Clone {
        let ways = self.instance.arcs()[arc].directions().iter().map(move |&back| Way::of(arc, back));
        ways.map(|way| self.service(way)).filter(|link| link.cost.is_finite())
    }

    pub fn least_service(&self, arc: usize) -> f64 {
        least(self.services(arc).map(|link| link.cost))
    }

    pub fn least_services(&self, arcs: &[usize]) -> f64 {
        arcs.iter().map(|&arc| self.least_service(arc)).sum()
    }

    /// The steps by which a vehicle may get from one task to another.
    pub fn deadheads(&self) -> impl Iterator<Item = Link> {
        let passes = self.instance.ways().map(|way| self.pass(way)).filter(|link| link.cost.is_finite());
        passes.chain(self.turns.iter().chain(&self.refills).copied())
    }

    /// The ports at which some vehicle may end.
    pub fn end_ports(&self) -> impl Iterator<Item = Port> {
        let fleet = &self.instance.fleet;
        let mut is_end = vec![fleet.iter().any(|own| own.ends.is_empty()); self.instance.node_ids.len()];
        fleet.iter().flat_map(|own| &own.ends).for_each(|end| is_end[end.index()] = true);
        self.ports().filter(move |&port| is_end[self.node(port).index()])
    }

    pub fn least_weight(&self) -> f64 {
        least(self.shifts.iter().map(|shift| shift.weight))
    }

    pub fn port_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn ports(&self) -> impl Iterator<Item = Port> + use<> {
        (0..self.port_count()).map(Port::new)
    }

    #[inline]
    pub fn node(&self, port: Port) -> Node {
        self.nodes[port.index()]
    }

    /// Gives each way its own ports at the junctions where some turn is banned or takes time. The node's first
    /// port remains for a vehicle that may leave in any direction.
    fn split_junctions(&mut self, spend: Spend) -> Attempt<()> {
        let (profiles, lightest) = (profiles(self.instance, &self.shifts), self.least_weight());
        let (instance, junctions) = (self.instance, Junctions::new(self.instance));
        let arriving = instance.ways().map(|way| (instance.way_ends(way)[1].index(), way));
        let arrivals = Lists::new(instance.node_ids.len(), arriving);
        let mut leaves_freely = vec![false; instance.node_ids.len()];
        let unheaded = instance.fleet.iter().filter(|own| own.heading.is_none()).map(|own| own.start.index());
        unheaded
            .chain(self.refills.iter().map(|site| site.head.index()))
            .for_each(|at| leaves_freely[at] = true);
        let sites: HashMap<Port, f64> = self.refills.iter().map(|site| (site.head, site.cost)).collect();
        for node in (0..instance.node_ids.len()).map(Node::new) {
            let (befores, afters) = (arrivals.of(node.index()), junctions.exits(node));
            spend(100 * profiles.len() * befores.len() * afters.len())?;
            let cost = |before, after| {
                let times = profiles.iter().filter_map(|own| junctions.turn_time(before, after, own.vehicle));
                times.map(|time| lightest * time).reduce(f64::min)
            };
            if befores.iter().all(|&before| afters.iter().all(|&after| cost(before, after) == Some(0.0))) {
                continue;
            }
            let centre = Port::new(node.index());
            for &after in afters {
                let head = self.add_port(node);
                self.drives[after.index()].tail = head;
                self.turns.extend(leaves_freely[node.index()].then_some(Link {
                    tail: centre,
                    head,
                    cost: 0.0,
                }));
            }
            for &before in befores {
                let tail = self.add_port(node);
                self.drives[before.index()].head = tail;
                self.refills.extend(sites.get(&centre).map(|&cost| Link { tail, head: centre, cost }));
                for &after in afters {
                    let head = self.drives[after.index()].tail;
                    self.turns.extend(cost(before, after).map(|cost| Link { tail, head, cost }));
                }
            }
        }
        for (start, own) in self.starts.iter_mut().zip(&instance.fleet) {
            *start = own.heading.map_or(*start, |way| self.drives[way.index()].head);
        }
        Ok(())
    }

    fn add_port(&mut self, node: Node) -> Port {
        self.nodes.push(node);
        Port::new(self.nodes.len() - 1)
    }

    /// Joins the ports of a free turn that is the only way out of the one, or the only way into the other.
    fn contract_forced_turns(&mut self) {
        let (mut exits, mut entries) = (vec![0; self.nodes.len()], vec![0; self.nodes.len()]);
        for link in self.turns.iter().chain(&self.refills) {
            exits[link.tail.index()] += 1;
            entries[link.head.index()] += 1;
        }
        let mut sets = DisjointSets::new(self.nodes.len());
        for turn in self.turns.iter().filter(|turn| turn.cost == 0.0) {
            if exits[turn.tail.index()] == 1 || entries[turn.head.index()] == 1 {
                sets.join(turn.tail.index(), turn.head.index());
            }
        }
        let (mut renamed, old_nodes) = (vec![None; self.nodes.len()], std::mem::take(&mut self.nodes));
        let links = self.drives.iter_mut().chain(&mut self.turns).chain(&mut self.refills);
        for port in links.flat_map(|link| [&mut link.tail, &mut link.head]).chain(&mut self.starts) {
            *port = *renamed[sets.find(port.index())].get_or_insert_with(|| {
                self.nodes.push(old_nodes[port.index()]);
                Port::new(self.nodes.len() - 1)
            });
        }
        self.turns.retain(|turn| turn.tail != turn.head);
    }
}

fn profiles<'a>(instance: &'a Instance, shifts: &[Shift]) -> Vec<Profile<'a>> {
    let (mut profiles, mut known) = (Vec::new(), HashMap::new());
    for (vehicle, Shift { weight, .. }) in instance.fleet.iter().zip(shifts) {
        let (drive, service) = (weight * vehicle.drive_factor, weight * vehicle.service_factor);
        let index =
            *known.entry([&vehicle.closed, &vehicle.barred].map(Shared::as_ptr)).or_insert_with(|| {
                profiles.push(Profile { vehicle, drive, service });
                profiles.len() - 1
            });
        let profile = &mut profiles[index];
        (profile.drive, profile.service) = (profile.drive.min(drive), profile.service.min(service));
    }
    profiles
}

/// Infinite if there are no values.
pub fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}
