//! Nodes and arcs.

use super::Names;
use std::fmt;

/// The name of a junction: text or an integer. `7` and `"7"` are the same node.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(Box<str>);

impl NodeId {
    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

macro_rules! node_id_from {
    ($($source:ty),*) => {$(
        impl From<$source> for NodeId {
            fn from(name: $source) -> Self {
                Self(name.to_string().into())
            }
        }
    )*};
}
node_id_from!(&str, String, &String, &NodeId, i32, i64, u32, u64, usize);

/// What an instance's coordinates mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crs {
    /// Positions on a plane, in any unit.
    #[default]
    Plane,
    /// Longitude and latitude in degrees.
    Wgs84,
}

impl Crs {
    pub(crate) const NAMES: Names<Self> = Names(&[("wgs84", Self::Wgs84), ("plane", Self::Plane)]);
}

/// A stretch of street from one node to another. With a class it is required: a *task*.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// The user's own key, shown in messages.
    pub id: Option<String>,
    /// The street's name, shown to drivers.
    pub name: Option<String>,
    /// Where the arc starts.
    pub from: NodeId,
    /// Where the arc ends.
    pub to: NodeId,
    /// The time to drive it without serving it.
    pub time: f64,
    /// The priority, 1 being the most urgent; 0 if the arc is not required.
    pub class: u32,
    /// The time to serve it, driving included; the driving time if absent.
    pub service: Option<f64>,
    /// What serving it takes from a vehicle's capacity.
    pub demand: f64,
    /// Whether it may be driven both ways. It is served once, in either direction.
    pub two_way: bool,
    /// The driving time from `to` to `from`; `time` if absent.
    pub reverse_time: Option<f64>,
    /// The service time from `to` to `from`; `service` if absent.
    pub reverse_service: Option<f64>,
    /// The `[x, y]` points along it, for drawing.
    pub geometry: Vec<[f64; 2]>,
    /// Its length on the ground, in metres, for outputs to show.
    pub length: Option<f64>,
    /// The class that it had before it was left out as unreachable; otherwise 0.
    pub skipped_class: u32,
    /// The kinds or ids of the only vehicles that may serve it; any vehicle may if absent.
    pub served_by: Option<Vec<String>>,
    /// The kinds or ids of the vehicles that may not enter it.
    pub closed_to: Vec<String>,
    /// The time before which its service may not start. A vehicle that is early waits.
    pub earliest: Option<f64>,
    /// The time by which its service must end.
    pub latest: Option<f64>,
}

impl Arc {
    /// A one-way arc that is not required.
    pub fn new(from: impl Into<NodeId>, to: impl Into<NodeId>, time: f64) -> Self {
        Self {
            id: None,
            name: None,
            from: from.into(),
            to: to.into(),
            time,
            class: 0,
            service: None,
            demand: 0.0,
            two_way: false,
            reverse_time: None,
            reverse_service: None,
            geometry: Vec::new(),
            length: None,
            skipped_class: 0,
            served_by: None,
            closed_to: Vec::new(),
            earliest: None,
            latest: None,
        }
    }

    /// Sets the user's own key.
    #[must_use]
    pub fn id(self, id: impl Into<String>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Sets the street's name.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Makes the arc required, with this priority.
    #[must_use]
    pub fn class(self, class: u32) -> Self {
        Self { class, ..self }
    }

    /// Sets the service time.
    #[must_use]
    pub fn service(self, service: f64) -> Self {
        Self { service: Some(service), ..self }
    }

    /// Sets the demand.
    #[must_use]
    pub fn demand(self, demand: f64) -> Self {
        Self { demand, ..self }
    }

    /// Lets the arc be driven and served in either direction.
    #[must_use]
    pub fn two_way(self) -> Self {
        Self { two_way: true, ..self }
    }

    /// Sets the driving time against a two-way arc's direction.
    #[must_use]
    pub fn reverse_time(self, time: f64) -> Self {
        Self { reverse_time: Some(time), ..self }
    }

    /// Sets the service time against a two-way arc's direction.
    #[must_use]
    pub fn reverse_service(self, service: f64) -> Self {
        Self { reverse_service: Some(service), ..self }
    }

    /// Sets its length on the ground, in metres.
    #[must_use]
    pub fn length(self, metres: f64) -> Self {
        Self { length: Some(metres), ..self }
    }

    /// Lets only the vehicles of these kinds or ids serve it.
    #[must_use]
    pub fn served_by(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { served_by: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Keeps the vehicles of these kinds or ids out of it.
    #[must_use]
    pub fn closed_to(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { closed_to: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the time before which its service may not start.
    #[must_use]
    pub fn earliest(self, time: f64) -> Self {
        Self { earliest: Some(time), ..self }
    }

    /// Sets the time by which its service must end.
    #[must_use]
    pub fn latest(self, time: f64) -> Self {
        Self { latest: Some(time), ..self }
    }

    /// How long one pass takes, with the defaults filled in.
    pub fn duration(&self, serve: bool, reversed: bool) -> f64 {
        let driving = self.reverse_time.filter(|_| reversed).unwrap_or(self.time);
        if serve {
            self.reverse_service.filter(|_| reversed).or(self.service).unwrap_or(driving)
        } else {
            driving
        }
    }

    pub(crate) fn is_required(&self) -> bool {
        self.class > 0
    }

    /// The values of `reversed` that a pass may have.
    pub(crate) fn directions(&self) -> &'static [bool] {
        if self.two_way { &[false, true] } else { &[false] }
    }

    /// Leaves a required arc out of the work, and remembers its class.
    pub(crate) fn skip(&mut self) {
        self.skipped_class = std::mem::take(&mut self.class);
    }

    /// How messages name the arc at this index.
    pub(crate) fn label(&self, index: usize) -> String {
        match self.id.as_ref().or(self.name.as_ref()) {
            Some(name) => format!("arc {index} ({name:?})"),
            None => format!("arc {index} ({:?} to {:?})", self.from.as_str(), self.to.as_str()),
        }
    }
}
