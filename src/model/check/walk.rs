//! Moving each vehicle along its route.

use crate::model::tolerance::{self, Clock};
use crate::model::{Junctions, Node, ResolvedVehicle, Way};
use crate::{Instance, NodeId, RefillStop, Result, Route, Step, Variant};
use fixedbitset::FixedBitSet;
use std::collections::HashMap;

/// What the routes so far have done.
pub struct Walk<'a> {
    instance: &'a Instance,
    variant: Variant,
    clock: Clock,
    /// Absent if every turn is free.
    junctions: Option<Junctions<'a>>,
    refill_times: HashMap<&'a NodeId, f64>,
    pub served: FixedBitSet,
    pub completion: Vec<f64>,
    pub total_time: f64,
}

/// One vehicle, part of the way along its route.
struct State<'a> {
    own: &'a ResolvedVehicle,
    node: Node,
    time: f64,
    /// The way that its next turn is from.
    heading: Option<Way>,
    /// The capacity used since its last refill.
    used: f64,
    load: f64,
    latest_class: u32,
    served_since_refill: bool,
}

impl<'a> Walk<'a> {
    pub fn new(instance: &'a Instance, variant: Variant) -> Self {
        Self {
            instance,
            variant,
            clock: instance.clock(),
            junctions: instance.has_turn_rules().then(|| Junctions::new(instance)),
            refill_times: instance.refills().iter().map(|site| (&site.node, site.time)).collect(),
            served: FixedBitSet::with_capacity(instance.arcs().len()),
            completion: vec![0.0; instance.classes()],
            total_time: 0.0,
        }
    }

    pub fn route(&mut self, route: &Route, own: &ResolvedVehicle) -> Result<()> {
        let mut state = State {
            own,
            node: own.start,
            time: own.ready,
            heading: own.heading,
            used: own.used,
            load: 0.0,
            latest_class: 0,
            served_since_refill: own.must_refill,
        };
        let mut stops = route.refills.iter().enumerate().peekable();
        for number in 0..=route.steps.len() {
            while let Some((index, stop)) = stops.next_if(|(_, stop)| stop.after == number) {
                self.refill(&mut state, stop).map_err(|error| error.at(format!("refill {index}")))?;
            }
            let Some(step) = route.steps.get(number) else { break };
            require!(step.arc < self.instance.arcs().len(), "step {number}: there is no arc {}", step.arc);
            let arc = &self.instance.arcs()[step.arc];
            self.step(&mut state, step)
                .map_err(|error| error.at(format!("step {number}, {}", arc.label(step.arc))))?;
        }
        require!(stops.peek().is_none(), "its refills are out of order, or past its last step");
        self.finish(state, route)
    }

    fn refill(&self, state: &mut State, stop: &RefillStop) -> Result<()> {
        let (site, duration) = (stop.node.as_str(), self.refill_times.get(&stop.node).copied());
        require!(duration.is_some(), "{site:?} is not a refill site");
        self.reach(state, self.instance.node_of[&stop.node], "refills")?;
        self.require_now(state, "start", stop.start)?;
        state.time += duration.unwrap_or_default();
        (state.used, state.heading, state.served_since_refill) = (0.0, None, false);
        self.require_now(state, "end", stop.end)
    }

    fn step(&mut self, state: &mut State, step: &Step) -> Result<()> {
        let (own, arc) = (state.own, &self.instance.arcs()[step.arc]);
        require!(arc.two_way || !step.reversed, "wrong way on a one-way arc");
        require!(own.may_enter(step.arc), "the arc is closed to this vehicle");
        require!(
            step.serve || self.instance.matrix().is_none(),
            "with a `matrix`, a plan lists serving steps only"
        );
        let way = Way::of(step.arc, step.reversed);
        let [from, to] = self.instance.way_ends(way);
        self.reach(state, from, "starts")?;
        self.turn(state, way)?;
        if step.serve {
            state.time = state.time.max(arc.earliest.unwrap_or(0.0));
        }
        self.require_now(state, "start", step.start)?;
        let factor = if step.serve { own.service_factor } else { own.drive_factor };
        state.time += arc.duration(step.serve, step.reversed) * factor;
        self.require_now(state, "end", step.end)?;
        (state.node, state.heading) = (to, Some(way));
        if step.serve { self.serve(state, step) } else { Ok(()) }
    }

    /// A matrix takes the vehicle to the node. On a network it must already be there.
    fn reach(&self, state: &mut State, node: Node, verb: &str) -> Result<()> {
        if let Some(matrix) = self.instance.matrix() {
            state.time += matrix.time(state.node, node) * state.own.drive_factor;
            state.node = node;
        }
        require!(
            node == state.node,
            "{verb} at {:?}, but the vehicle is at {:?}",
            self.name(node),
            self.name(state.node)
        );
        Ok(())
    }

    fn turn(&self, state: &mut State, into: Way) -> Result<()> {
        let Some((junctions, before)) = self.junctions.as_ref().zip(state.heading) else { return Ok(()) };
        let time = junctions.turn_time(before, into, state.own);
        require!(
            time.is_some(),
            "the {} at {:?} from {} is forbidden",
            if junctions.is_u_turn(before, into) { "U-turn" } else { "turn" },
            self.name(state.node),
            self.instance.arcs()[before.arc()].label(before.arc())
        );
        state.time += time.unwrap_or_default();
        Ok(())
    }

    fn serve(&mut self, state: &mut State, step: &Step) -> Result<()> {
        let (own, arc) = (state.own, &self.instance.arcs()[step.arc]);
        require!(arc.is_required(), "served, but not required");
        require!(!self.served.put(step.arc), "served twice");
        require!(own.may_serve(step.arc), "its `served_by` does not name this vehicle");
        require!(
            self.variant == Variant::U || arc.class >= state.latest_class,
            "class {} follows class {} in variant P",
            arc.class,
            state.latest_class
        );
        let (time, latest) = (state.time, arc.latest.unwrap_or(f64::INFINITY));
        require!(self.clock.is_by(time, latest), "served until {time}, but its window closes at {latest}");
        (state.used, state.load) = (state.used + arc.demand, state.load + arc.demand);
        require!(
            tolerance::fits(state.used, own.capacity),
            "the load {} is over the capacity {}",
            state.used,
            own.capacity
        );
        (state.latest_class, state.served_since_refill) = (arc.class, true);
        let completion = &mut self.completion[arc.class as usize - 1];
        *completion = completion.max(step.end);
        Ok(())
    }

    fn finish(&mut self, state: State, route: &Route) -> Result<()> {
        let (instance, own) = (self.instance, state.own);
        let (end, transfer) = instance.transfer_home(own, state.node);
        let home = state.time + transfer;
        require!(
            own.may_end_at(end),
            "ends at {:?}, not {}",
            self.name(end),
            own.ends.iter().map(|&end| format!("{:?}", self.name(end))).collect::<Vec<_>>().join(" or ")
        );
        require!(
            self.clock.is_by(home, own.ready + own.shift),
            "it takes {}, which is longer than the shift {}",
            home - own.ready,
            own.shift
        );
        require!(!(instance.refills_last() && state.served_since_refill), "no refill follows its last task");
        require!(tolerance::close(route.load, state.load), "`load` is {}, not {}", state.load, route.load);
        self.total_time += home - own.ready;
        let moves = !route.steps.is_empty() || own.start != end;
        if let Some(last) = self.completion.last_mut().filter(|_| instance.counts_return() && moves) {
            *last = last.max(home);
        }
        Ok(())
    }

    fn require_now(&self, state: &State, field: &str, reported: f64) -> Result<()> {
        require!(self.clock.is_at(reported, state.time), "`{field}` is {}, not {reported}", state.time);
        Ok(())
    }

    fn name(&self, node: Node) -> &str {
        self.instance.node_id(node).as_str()
    }
}
