//! What the writers of all formats read: the plan's drives, with their places, units and figures.

use super::Export;
use super::legs::{Drive, metres};
use super::shapes::Shapes;
use super::units::{Clock, DistanceUnit};
use crate::model::{Junctions, Node};
use crate::{Arc, Instance, Plan};

pub struct View<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    pub shapes: Shapes<'a>,
    pub junctions: Junctions<'a>,
    /// Those of the vehicles that are shown.
    pub drives: Vec<Drive>,
    pub clock: Clock,
    pub distance_unit: DistanceUnit,
    /// The routes driven today, if the plan is compared with them.
    pub present: Option<Box<View<'a>>>,
}

impl<'a> View<'a> {
    pub fn new(export: &Export<'a>) -> Self {
        let &Export { instance, plan, only, start_time, distance_unit, present } = export;
        let (shapes, junctions) = (Shapes::new(instance), Junctions::new(instance));
        let shown = only.map_or(0..plan.routes.len(), |vehicle| vehicle..vehicle + 1);
        let drive = |vehicle| Drive::new(instance, vehicle, &plan.routes[vehicle], &junctions, &shapes);
        let drives = shown.map(drive).collect();
        // The comparison is of whole fleets, so one vehicle's view leaves it out.
        let present = present.filter(|_| only.is_none()).map(|(instance, plan)| {
            Box::new(Self::new(&Export { instance, plan, present: None, ..*export }))
        });
        let clock = Clock::new(instance, start_time);
        Self { instance, plan, shapes, junctions, drives, clock, distance_unit, present }
    }

    pub fn title(&self) -> &'a str {
        self.instance.name().unwrap_or("Route plan")
    }

    /// The line that anything drawn from this instance's map must carry.
    pub fn credit(&self) -> Option<String> {
        self.instance.credit().map(|credit| format!("Map data {credit}"))
    }

    /// The arcs that nobody serves. The instance says which: a plan file need not list them.
    pub fn skipped(&self) -> impl Iterator<Item = (usize, &'a Arc)> {
        self.instance.arcs().iter().enumerate().filter(|(_, arc)| arc.skipped_class > 0)
    }

    /// The nodes where the shown vehicles start or end.
    pub fn bases(&self) -> Vec<Node> {
        let ends = |drive: &Drive| [self.instance.fleet[drive.vehicle].start, drive.end];
        let mut nodes: Vec<Node> = self.drives.iter().flat_map(ends).collect();
        nodes.sort();
        nodes.dedup();
        nodes
    }

    pub fn refill_sites(&self) -> impl Iterator<Item = Node> {
        self.instance.refills().iter().map(|site| self.instance.node_of[&site.node])
    }

    pub fn node_name(&self, node: Node) -> &'a str {
        self.instance.node_id(node).as_str()
    }

    /// All that the shown vehicles drive, if they move and every leg's length is known.
    pub fn metres(&self) -> Option<f64> {
        metres(self.drives.iter().flat_map(|drive| &drive.legs)).filter(|&metres| metres > 0.0)
    }
}
