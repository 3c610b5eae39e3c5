//! From an observation to an action.
//!
//! Each kind of annealing has a *schedule*: an action that changes linearly with its progress. That is all of the
//! fixed settings. A policy adds a linear function of what it observes and, if it has one, of a hidden layer.

use super::features::{ACTIONS, Action, FEATURES, Features, adjustments, features};
use crate::neural::archive::{self, Archive};
use crate::neural::tensor::{Fill, Layout, Linear, Span, lanes::add_scaled, relu, relu_backward};
use crate::random::Random;
use crate::search::auto::steering::{Adjustments, Kind, Observation, Steer};
use crate::{Error, Result};
use std::ops::Range;

const KINDS: usize = Kind::ALL.len();
const HIDDEN: usize = 32;

/// What a network's action depends on, besides the kind of annealing and its progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Design {
    /// Nothing.
    Fixed,
    /// Linearly: on the instance and the shape of its routes, on the state of the search, or on both.
    Instance,
    Search,
    Linear,
    /// On both, with a hidden layer besides.
    Hidden,
}

impl Design {
    pub const ALL: [Self; 5] = [Self::Fixed, Self::Instance, Self::Search, Self::Linear, Self::Hidden];

    fn inputs(self) -> Range<usize> {
        match self {
            Self::Fixed => 0..0,
            Self::Instance => 1..19,
            Self::Search => 19..FEATURES,
            Self::Linear | Self::Hidden => 1..FEATURES,
        }
    }
}

#[derive(Debug)]
pub struct Network {
    pub design: Design,
    pub layout: Layout,
    pub parameters: Vec<f32>,
    /// `[kind, action]`: the schedules' actions half-way, and their change for one unit of the first feature.
    pub middle: Span,
    pub slope: Span,
    /// For moves on single tasks, and for scans.
    heads: [Head; 2],
}

#[derive(Debug)]
struct Head {
    direct: Option<Linear>,
    layers: Option<[Linear; 2]>,
}

/// An action, and what its backward pass needs.
pub struct Output {
    pub action: Action,
    hidden: [f32; HIDDEN],
}

impl Network {
    /// It adjusts nothing yet.
    pub fn untrained(design: Design, random: &mut Random) -> Self {
        let (mut layout, inputs) = (Layout::default(), design.inputs().len());
        let [middle, slope] = ["schedule.middle", "schedule.slope"]
            .map(|name| layout.add(name.to_owned(), &[KINDS, ACTIONS], Fill::Constant(0.0)));
        let heads = ["single", "scan"].map(|head| {
            let mut layer =
                |name, shape, scale| Linear::scaled(&mut layout, &format!("{head}.{name}"), shape, scale);
            Head {
                direct: (inputs > 0).then(|| layer("direct", [inputs, ACTIONS], 0.0)),
                layers: (design == Design::Hidden).then(|| {
                    [layer("hidden", [inputs, HIDDEN], 1.7), layer("output", [HIDDEN, ACTIONS], 0.0)]
                }),
            }
        });
        Self { design, parameters: layout.initial_values(random), layout, middle, slope, heads }
    }

    pub fn forward(&self, kind: Kind, features: &Features) -> Output {
        let (parameters, inputs) = (&self.parameters, &features[self.design.inputs()]);
        let (head, mut action, mut hidden) =
            (&self.heads[usize::from(kind.scans())], [0.0; ACTIONS], [0.0; HIDDEN]);
        let schedule =
            self.middle.of(parameters)[row(kind)].iter().zip(&self.slope.of(parameters)[row(kind)]);
        action
            .iter_mut()
            .zip(schedule)
            .for_each(|(action, (middle, slope))| *action = middle + slope * features[0]);
        if let Some(direct) = &head.direct {
            direct.add_row(parameters, inputs, &mut action);
        }
        if let Some([first, second]) = &head.layers {
            first.add_row(parameters, inputs, &mut hidden);
            relu(&mut hidden);
            second.add_row(parameters, &hidden, &mut action);
        }
        Output { action, hidden }
    }

    pub fn backward(
        &self,
        kind: Kind,
        features: &Features,
        output: &Output,
        d_action: &Action,
        gradient: &mut [f32],
    ) {
        let (head, inputs) = (&self.heads[usize::from(kind.scans())], &features[self.design.inputs()]);
        add_scaled(&mut self.middle.of_mut(gradient)[row(kind)], 1.0, d_action);
        add_scaled(&mut self.slope.of_mut(gradient)[row(kind)], features[0], d_action);
        if let Some(direct) = &head.direct {
            direct.backward_to_parameters(inputs, d_action, gradient);
        }
        if let Some([first, second]) = &head.layers {
            let mut d_hidden = [0.0; HIDDEN];
            second.backward(&self.parameters, &output.hidden, d_action, &mut d_hidden, gradient);
            relu_backward(&output.hidden, &mut d_hidden);
            first.backward_to_parameters(inputs, &d_hidden, gradient);
        }
    }
}

/// Where a kind's schedule lies in its tensors.
fn row(kind: Kind) -> Range<usize> {
    kind as usize * ACTIONS..(kind as usize + 1) * ACTIONS
}

impl Steer for Network {
    fn decide(&self, observation: &Observation) -> Adjustments {
        adjustments(&self.forward(observation.situation.kind, &features(observation)).action)
    }
}

impl Network {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        archive::write(
            "steering",
            &[("design", format!("{:?}", self.design))],
            &self.layout,
            &[("", &self.parameters)],
        )
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let archive = Archive::open(bytes, "steering")?;
        let name: String = archive.setting("design")?;
        let design = Design::ALL.into_iter().find(|design| format!("{design:?}") == name);
        let blank = Self::untrained(
            design.ok_or_else(|| Error::input(format!("unknown design {name:?}")))?,
            &mut Random::new(0),
        );
        Ok(Self { parameters: archive.group(&blank.layout, "")?, ..blank })
    }
}
