//! The cuts. Each takes a set of nodes and a span of layers, and says how often the flow must enter that set.
//!
//! Whether a cut holds is decided here alone. `separate` only suggests sets.

use super::flow::{Column, Flow, Role};
use crate::exact::bounds::MARGIN;
use crate::exact::bounds::containers::Lists;
use crate::exact::bounds::distance::{Needs, Reach};
use crate::model::Node;

/// A higher count would be rounded in `f32`, perhaps upwards.
const HIGHEST_COUNT: f64 = 1e7;

/// Consecutive layers, the last included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub first: u8,
    pub last: u8,
}

impl Span {
    #[inline]
    pub fn contains(self, layer: u8) -> bool {
        self.first <= layer && layer <= self.last
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// A set in which a task is served is entered.
    Connectivity,
    /// A set is entered as often as it is left, so an odd number of crossings needs one more.
    Parity,
    /// Each load that a set needs is brought into it, or taken on at a site within.
    Capacity,
    /// A set is entered by as many vehicles as it takes to serve it in the time that is left on arrival.
    District,
}

/// A row of the relaxation: the values of some columns add up to at least `least`.
pub struct Cut {
    pub columns: Box<[u32]>,
    pub least: f32,
    pub dual: f32,
    /// For how many rounds its dual has been 0.
    pub slack_rounds: u32,
    pub family: Family,
    pub span: Span,
    /// Kept for the families that count loads or vehicles, whose neighbours are worth a search.
    pub set: Vec<Node>,
}

/// Makes the cuts of a flow.
pub struct Cuts<'a> {
    pub flow: &'a Flow<'a>,
    /// By arc.
    needs: Vec<Needs>,
    /// The share of the largest vehicle that a unit of demand takes, less the margin.
    per_demand: f64,
    /// By layer: when it must be over.
    due: Vec<f64>,
    /// By layer and node: the columns that end there, with the layer and node that they come from.
    entering: Lists<(u32, u8, Node)>,
    /// By node: its tasks, and the fixed columns that start or end routes there.
    tasks: Lists<u32>,
    terminals: Lists<u32>,
}

impl<'a> Cuts<'a> {
    pub fn new(flow: &'a Flow<'a>, reach: &Reach) -> Self {
        let (network, instance) = (flow.network, flow.network.instance);
        let nodes = instance.node_ids.len();
        let columns = || flow.columns.iter().zip(0u32..);
        let entering = columns().filter(|(column, _)| usize::from(column.layers[1]) < flow.layer_count);
        let entering = entering.map(|(Column { link, layers, .. }, index)| {
            (
                usize::from(layers[1]) * nodes + network.node(link.head).index(),
                (index, layers[0], network.node(link.tail)),
            )
        });
        let terminals = columns().filter(|(column, _)| column.fixed > 0.0 && column.role == Role::Other);
        let tasks = (0..instance.arcs().len()).filter(|&arc| !flow.services[arc].is_empty());
        let ends = |arc: usize| {
            let [from, to] = instance.ends[arc];
            [Some(from), (to != from).then_some(to)]
                .into_iter()
                .flatten()
                .map(move |node| (node.index(), arc as u32))
        };
        let mut needs = vec![Needs::NONE; instance.arcs().len()];
        tasks.clone().for_each(|arc| needs[arc] = reach.needs(arc));
        let capacity = instance.fleet.iter().map(|own| own.capacity).fold(0.0, f64::max);
        let last_shift_end = network.shifts.iter().map(|shift| shift.ends).fold(0.0, f64::max);
        Self {
            flow,
            needs,
            per_demand: if capacity > 0.0 { (1.0 - MARGIN) / capacity } else { 0.0 },
            due: flow.layers.due.iter().map(|due| due.min(last_shift_end)).collect(),
            entering: Lists::new(flow.layer_count * nodes, entering),
            tasks: Lists::new(nodes, tasks.flat_map(ends)),
            terminals: Lists::new(
                nodes,
                terminals.map(|(column, index)| (network.node(column.link.head).index(), index)),
            ),
        }
    }

    /// What an arc asks of a span: nothing, unless it is a task that must be served within it.
    #[inline]
    pub fn needs(&self, arc: usize, span: Span) -> &Needs {
        let options = &self.flow.columns[self.flow.services[arc].clone()];
        let is_sure =
            options.first().into_iter().chain(options.last()).all(|column| span.contains(column.layers[0]));
        if is_sure { &self.needs[arc] } else { &Needs::NONE }
    }

    /// How many loads some tasks take, before rounding up.
    #[inline]
    pub fn loads(&self, needs: &Needs) -> f64 {
        needs.demand * self.per_demand
    }

    /// How many vehicles some tasks take, before rounding up, if they are to be done by the span's due time.
    #[inline]
    pub fn vehicles(&self, needs: &Needs, span: Span) -> f64 {
        let last = usize::from(span.last);
        let returns = self.flow.layers.returns && last + 1 == self.due.len();
        let time = self.due[last] - needs.out - if returns { needs.home } else { 0.0 };
        if time > 0.0 { needs.work / time } else { 0.0 }
    }

    /// The cut of a family on a set. Where there is a choice of tasks, it takes those that `values` serve most.
    /// `inside` is by node, and all false before and after.
    pub fn build(
        &self,
        family: Family,
        span: Span,
        set: Vec<Node>,
        values: &[f32],
        inside: &mut [bool],
    ) -> Cut {
        set.iter().for_each(|node| inside[node.index()] = true);
        let (mut least, assumed) = self.entries(family, span, &set, values, inside);
        let (flow, mut columns) = (self.flow, Vec::new());
        // Each of the tasks that the count rests on takes one off it if it is served in another layer.
        for options in assumed.into_iter().map(|arc| flow.services[arc].clone()) {
            let elsewhere = options.filter(|&index| !span.contains(flow.columns[index].layers[0]));
            columns.extend(elsewhere.map(|index| index as u32));
        }
        for (layer, node) in
            (span.first..=span.last).flat_map(|layer| set.iter().map(move |node| (layer, node)))
        {
            for &(index, from_layer, from) in
                self.entering.of(usize::from(layer) * inside.len() + node.index())
            {
                let brings_a_load =
                    || family == Family::Capacity && flow.columns[index as usize].role == Role::Refill;
                if !(span.contains(from_layer) && inside[from.index()]) || brings_a_load() {
                    columns.push(index);
                }
            }
        }
        set.iter().for_each(|node| inside[node.index()] = false);
        columns.retain(|&index| {
            least -= f64::from(flow.columns[index as usize].fixed);
            flow.columns[index as usize].fixed == 0.0
        });
        let set = if matches!(family, Family::Capacity | Family::District) { set } else { Vec::new() };
        Cut { columns: columns.into(), least: least as f32, dual: 0.0, slack_rounds: 0, family, span, set }
    }

    /// How often the set is entered if some tasks are served within the span, and those tasks.
    fn entries(
        &self,
        family: Family,
        span: Span,
        set: &[Node],
        values: &[f32],
        inside: &[bool],
    ) -> (f64, Vec<usize>) {
        let (flow, ends) = (self.flow, &self.flow.network.instance.ends);
        let is_inside = |node: Node| inside[node.index()];
        let touching = set.iter().flat_map(|&node| {
            let tasks = self.tasks.of(node.index()).iter().map(|&arc| arc as usize);
            tasks.filter(move |&arc| ends[arc][0] == node || !is_inside(ends[arc][0]))
        });
        let served = |arc: usize| -> f32 {
            let within =
                flow.services[arc].clone().filter(|&index| span.contains(flow.columns[index].layers[0]));
            within.map(|index| values[index]).sum()
        };
        match family {
            Family::Connectivity => {
                let is_sure = |&arc: &usize| self.needs(arc, span).out.is_finite();
                let task = touching
                    .clone()
                    .find(is_sure)
                    .or_else(|| touching.max_by(|&a, &b| served(a).total_cmp(&served(b))));
                task.map_or((0.0, Vec::new()), |arc| (1.0, vec![arc]))
            }
            Family::Parity => {
                let crosses = |arc: usize| is_inside(ends[arc][0]) != is_inside(ends[arc][1]);
                let crossing: Vec<usize> =
                    touching.filter(|&arc| crosses(arc) && served(arc) > 0.5).collect();
                let terminals = set.iter().flat_map(|node| self.terminals.of(node.index()));
                let terminals = terminals.map(|&index| &flow.columns[index as usize]);
                let routes = terminals
                    .filter(|column| span.contains(column.layers[0]) != span.contains(column.layers[1]));
                let crossings =
                    crossing.len() as f64 + routes.map(|column| f64::from(column.fixed)).sum::<f64>();
                ((crossings / 2.0).ceil(), crossing)
            }
            Family::Capacity | Family::District => {
                let mut needs = Needs::NONE;
                touching.for_each(|arc| needs.add(self.needs(arc, span)));
                let count =
                    if family == Family::Capacity { self.loads(&needs) } else { self.vehicles(&needs, span) };
                (count.ceil().min(HIGHEST_COUNT), Vec::new())
            }
        }
    }
}
