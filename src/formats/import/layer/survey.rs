//! A layer whose coordinates are understood, and whose node numbers have been held against its lines.

use super::super::classes::canonical;
use super::super::lines::{NodeNumbers, Point};
use super::super::records::{Dialect, Role, is_null, position};
use super::super::{Import, Notes, quoted};
use super::frame::Frame;
use super::{Feature, Layer};
use crate::{Error, InstanceBuilder, Result};
use std::collections::HashMap;

/// Pairs of headings that say that they hold nodes.
const NODE_HEADINGS: &str = "fromnode,tonode fnode,tnode fromnodeid,tonodeid fnodeid,tnodeid startnode,endnode \
    startnodeid,endnodeid nodeidfrom,nodeidto nodefrom,nodeto fromjnct,tojnct fjnctid,tjnctid refinid,nrefinid \
    fromintersectionid,tointersectionid tnidf,tnidt u,v source,target tail,head node1,node2";
/// Pairs that as often hold cross streets, addresses or mileposts.
const VAGUE_HEADINGS: &str = "from,to start,end fromid,toid";

pub struct Survey {
    pub(super) layer: Layer,
    pub(super) frame: Frame,
    /// The columns of the nodes at the ends, if the file has them.
    pub(super) node_columns: Option<[usize; 2]>,
    /// By feature: whether it is drawn from its last node to its first.
    is_backward: Vec<bool>,
}

impl Survey {
    /// `expects_nodes` says that even fields of vague names are likely to hold nodes.
    pub fn new(mut layer: Layer, expects_nodes: bool, import: &Import, notes: &mut Notes) -> Result<Self> {
        if !layer.has_lines() {
            return Err(Error::input("the file has no streets: none of its features is a line"));
        }
        let frame = Frame::settle(&mut layer, import, notes)?;
        let mut survey = Self { layer, frame, node_columns: None, is_backward: Vec::new() };
        survey.find_nodes(expects_nodes, import, notes);
        Ok(survey)
    }

    fn find_nodes(&mut self, expects_nodes: bool, import: &Import, notes: &mut Notes) {
        let headings = &self.layer.headings;
        let is_chosen = [Role::From, Role::To].iter().any(|end| import.fields.contains_key(end));
        let columns = |pair: &str| {
            pair.split_once(',').and_then(|(a, b)| Some([position(headings, a)?, position(headings, b)?]))
        };
        let candidates: Vec<([usize; 2], bool)> = if is_chosen {
            let chosen = Role::From.find(headings, import).zip(Role::To.find(headings, import));
            chosen.map(|pair| (pair.into(), false)).into_iter().collect()
        } else {
            let clear = NODE_HEADINGS.split(' ').filter_map(columns).map(|pair| (pair, false));
            clear
                .chain(VAGUE_HEADINGS.split(' ').filter_map(columns).map(|pair| (pair, !expects_nodes)))
                .collect()
        };
        for (columns, is_strict) in candidates {
            let mut nodes = self.read_nodes(columns);
            let is_backward = nodes.orient();
            if is_chosen || nodes.are_nodes(is_strict) {
                (self.node_columns, self.is_backward) = (Some(columns), is_backward);
                return self.mark_lines(&nodes.numbers);
            }
            let [from, to] = columns.map(|column| quoted(&self.layer.headings[column]));
            notes.push(format!(
                "{from} and {to} do not number the junctions of the lines, so they are ignored"
            ));
        }
    }

    fn read_nodes(&self, columns: [usize; 2]) -> NodeNumbers {
        let layer = &self.layer;
        let (flatten, mut known) = (self.frame.flattener(layer.lines[0].points[0]), HashMap::new());
        let mut number = |feature: &Feature, column| {
            let (name, next) =
                (layer.value(feature, column).filter(|text| !is_null(text))?, known.len() as u32);
            Some(*known.entry(canonical(name)).or_insert(next))
        };
        let numbers =
            layer.features.iter().map(|feature| columns.map(|column| number(feature, column))).collect();
        let ends = |feature: &Feature| {
            let (first, last) =
                (&layer.lines[feature.lines.start].points, &layer.lines[feature.lines.end - 1].points);
            [first[0], last[last.len() - 1]].map(&flatten)
        };
        NodeNumbers { numbers, ends: layer.features.iter().map(ends).collect() }
    }

    fn mark_lines(&mut self, numbers: &[[Option<u32>; 2]]) {
        let is_osmnx = Dialect::of(&self.layer.headings) == Dialect::Osmnx;
        for (at, (feature, &[first, last])) in self.layer.features.iter().zip(numbers).enumerate() {
            let lines = &mut self.layer.lines[feature.lines.clone()];
            lines[0].numbers[0] = first;
            lines[lines.len() - 1].numbers[1] = last;
            // OSMnx's one-way streets run from `u` to `v`, however they are drawn.
            if let ([line], true) = (lines, is_osmnx && self.is_backward[at]) {
                line.points.reverse();
                line.heights.reverse();
                line.numbers.reverse();
                self.is_backward[at] = false;
            }
        }
    }

    /// The headings of the nodes at the ends, if the file has them.
    pub fn node_headings(&self) -> Option<[&str; 2]> {
        self.node_columns.map(|columns| columns.map(|column| &*self.layer.headings[column]))
    }

    /// The points of the feature at this place in the file from its first node to its last, and their length in metres.
    pub fn course(&self, index: usize) -> Option<(Vec<Point>, f64)> {
        let at = self.layer.features.binary_search_by_key(&index, |feature| feature.index).ok()?;
        let lines = &self.layer.lines[self.layer.features[at].lines.clone()];
        let mut points: Vec<Point> = lines.iter().flat_map(|line| &line.points).copied().collect();
        if self.is_backward.get(at) == Some(&true) {
            points.reverse();
        }
        Some((points, self.metres(&self.layer.features[at])))
    }

    pub(super) fn metres(&self, feature: &Feature) -> f64 {
        self.layer.lines[feature.lines.clone()].iter().map(|line| self.frame.metres(&line.points)).sum()
    }

    /// Says in the instance what its coordinates are.
    pub fn describe(&self, builder: &mut InstanceBuilder) {
        self.frame.describe(builder);
    }
}
