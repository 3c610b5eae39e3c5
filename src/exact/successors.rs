//! The transitions that are worth trying from a state at a time.
//!
//! Many labels of an enumeration are at one state at about the same time. So the bound on each transition is looked
//! up once for the earliest of them, and holds for the others.

use super::duals::{BUCKETS, Buckets, Dual, Duals};
use super::relaxation::Relaxation;
use super::set::Set;
use super::state_graph::{StateGraph, StateId};

#[derive(Clone, Copy, Default)]
struct Successor {
    /// No route gains more by way of it.
    gain: Dual,
    task: u8,
    /// Among the state's transitions.
    index: u32,
}

/// The successors of one state that are in time from `time` on.
#[derive(Clone, Copy)]
struct List {
    time: f64,
    first: usize,
    len: usize,
}

pub struct Successors<'s> {
    graph: &'s StateGraph,
    duals: Option<&'s Duals>,
    buckets: Buckets,
    /// By state.
    limits: Vec<f64>,
    /// `[state][bucket]`: the index of its list plus one, or 0.
    list_of: Vec<u32>,
    lists: Vec<List>,
    successors: Vec<Successor>,
    /// The answer to the last question.
    open: Vec<u32>,
}

impl<'s> Successors<'s> {
    pub fn new(relaxation: &Relaxation, graph: &'s StateGraph, duals: Option<&'s Duals>) -> Self {
        let (buckets, limits) = (Buckets::new(relaxation), graph.limits(relaxation));
        let list_of = vec![0; graph.states.len() * BUCKETS];
        let open = vec![0; graph.next.iter().map(Vec::len).max().unwrap_or(0)];
        Self { graph, duals, buckets, limits, list_of, lists: Vec::new(), successors: Vec::new(), open }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.successors[..]) + size_of_val(&self.lists[..]) + size_of_val(&self.list_of[..])
    }

    /// The indices of a state's transitions that include all that are in time, serve a new task, and might gain the
    /// `needed` profit. The work done is added to `work`.
    #[inline]
    pub fn open(&mut self, state: StateId, time: f64, served: Set, needed: Dual, work: &mut usize) -> &[u32] {
        let List { first, len, .. } = self.list(state, time, work);
        // No branch could be predicted here, so each index is written, and only then counted or not.
        let (open, mut count) = (&mut self.open[..], 0);
        for successor in &self.successors[first..][..len] {
            open[count] = successor.index;
            count += usize::from((successor.gain >= needed) & (served >> successor.task & 1 == 0));
        }
        *work += len;
        &open[..count]
    }

    #[inline]
    fn list(&mut self, state: StateId, time: f64, work: &mut usize) -> List {
        let steps = &self.graph.next[state.index()];
        let slot = &mut self.list_of[state.index() * BUCKETS + self.buckets.of(time)];
        if *slot == 0 {
            self.lists.push(List { time: f64::INFINITY, first: self.successors.len(), len: 0 });
            self.successors.resize(self.successors.len() + steps.len(), Successor::default());
            *slot = self.lists.len() as u32;
        }
        let list = &mut self.lists[*slot as usize - 1];
        if time < list.time {
            let (successors, mut len) = (&mut self.successors[list.first..], 0);
            for (step, index) in steps.iter().zip(0..) {
                let gain = self.duals.map_or(0, |duals| duals.most_gain(step.state, time + step.time));
                successors[len] = Successor { gain, task: step.task, index };
                len += usize::from(time + step.time <= self.limits[step.state.index()]);
            }
            (list.time, list.len) = (time, len);
            *work += 5 * steps.len();
        }
        *list
    }
}
