//! Random instances, by the paper's recipe or by that of its published files.

mod grid;
mod streets;

use crate::model::limits::{self, at_most};
use crate::random::Random;
use crate::{Arc, Error, Instance, Result};
use std::{fmt, str::FromStr};
use streets::{Link, Streets};

/// How a [`Generator`] draws times, demands and the capacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recipe {
    /// As in the paper's text: an arc's time is its length over the longest, serving it takes twice that, and
    /// its demand is half its time plus a half.
    #[default]
    Paper,
    /// As in the paper's published files: times are uniform in (0, 1), service times in (1, 2), and demands
    /// are whole numbers from 1 to 9. Since times ignore the map, nodes get no coordinates.
    Published,
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Paper => "paper",
            Self::Published => "published",
        })
    }
}

impl FromStr for Recipe {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let recipe = [Self::Paper, Self::Published].into_iter().find(|recipe| recipe.to_string() == name);
        recipe.ok_or_else(|| Error::input(format!("unknown recipe {name:?}: use paper or published")))
    }
}

/// Makes feasible random instances on strongly connected pieces of a street network.
///
/// ```
/// use hdcarp::{Generator, Recipe};
///
/// let instance = Generator::new(Recipe::Published).tasks(20).vehicles(2).generate(7)?;
/// assert_eq!(instance.arcs().iter().filter(|arc| arc.class > 0).count(), 20);
/// # Ok::<(), hdcarp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    recipe: Recipe,
    arcs: Option<usize>,
    tasks: Option<usize>,
    vehicles: usize,
    classes: usize,
    streets: Option<std::sync::Arc<Streets>>,
}

impl Generator {
    /// A generator for 5 vehicles and 3 classes, on made-up streets.
    pub fn new(recipe: Recipe) -> Self {
        Self { recipe, arcs: None, tasks: None, vehicles: 5, classes: 3, streets: None }
    }

    /// Sets the number of arcs: by default 100, or 4 for every 3 tasks if that is more. A piece gets a few
    /// more where it could not be strongly connected otherwise.
    pub fn arcs(self, arcs: usize) -> Self {
        Self { arcs: Some(arcs), ..self }
    }

    /// Sets the number of required arcs. By default it is 75% of fewer than 80 arcs; of more, it is 60 to 70
    /// in the paper's recipe and 60 in the published one.
    pub fn tasks(self, tasks: usize) -> Self {
        Self { tasks: Some(tasks), ..self }
    }

    /// Sets the number of vehicles.
    pub fn vehicles(self, vehicles: usize) -> Self {
        Self { vehicles, ..self }
    }

    /// Sets the number of classes that tasks are drawn from, uniformly.
    pub fn classes(self, classes: usize) -> Self {
        Self { classes, ..self }
    }

    /// Cuts the pieces from the largest strongly connected part of this instance's network. Its driving
    /// times stand for lengths, and a two-way arc counts as two arcs.
    pub fn network(self, instance: &Instance) -> Self {
        Self { streets: Some(Streets::of(instance).into()), ..self }
    }

    /// The instance of this seed.
    ///
    /// # Errors
    /// `InvalidInput` if a size is 0 or the sizes do not fit each other or the network, or `TooLarge`.
    pub fn generate(&self, seed: u64) -> Result<Instance> {
        let arcs = self.checked_arcs()?;
        let random = &mut Random::new(seed);
        let piece = match &self.streets {
            Some(streets) => streets.piece(arcs, random)?,
            None => grid::town(arcs, random).piece(arcs, random)?,
        };
        let tasks = self.tasks.unwrap_or_else(|| match self.recipe {
            _ if arcs < 80 => (3 * arcs / 4).max(1),
            Recipe::Paper => 60 + random.below(11),
            Recipe::Published => 60,
        });
        let mut builder = Instance::builder();
        builder.name(format!("{} recipe, seed {seed}", self.recipe)).depot(0).vehicles(self.vehicles);
        if self.recipe == Recipe::Paper {
            builder.crs(piece.crs);
            for (node, [x, y]) in
                piece.positions.iter().enumerate().filter_map(|(node, at)| Some((node, (*at)?)))
            {
                builder.node(node, x, y);
            }
        }
        let mut links = piece.links;
        random.shuffle(&mut links);
        let longest = links.iter().map(|link| link.length).fold(f64::MIN_POSITIVE, f64::max);
        let mut demands = Vec::with_capacity(tasks);
        for Link { from, to, length } in links {
            let (time, service, demand) = match self.recipe {
                Recipe::Paper => (length / longest, 2.0 * length / longest, 0.5 * length / longest + 0.5),
                Recipe::Published => (random.unit(), 1.0 + random.unit(), (1 + random.below(9)) as f64),
            };
            let mut arc = Arc::new(from.index(), to.index(), time);
            if demands.len() < tasks {
                arc = arc.class(1 + random.below(self.classes) as u32).service(service).demand(demand);
                demands.push(demand);
            }
            builder.arc(arc);
        }
        builder.capacity(self.capacity(&demands, random).max(packed_load(demands, self.vehicles)));
        builder.into_instance()
    }

    /// The number of arcs, once all sizes are found sound.
    fn checked_arcs(&self) -> Result<usize> {
        let tasks = self.tasks.unwrap_or(1);
        let arcs = self.arcs.unwrap_or(tasks.saturating_add(tasks.div_ceil(3)).max(100));
        for (name, count, limit) in [
            ("tasks", tasks, limits::TASKS),
            ("arcs", arcs, limits::NODES),
            ("vehicles", self.vehicles, limits::VEHICLES),
            ("classes", self.classes, limits::CLASSES),
        ] {
            at_most(name, count, limit)?;
            if count == 0 {
                return Err(Error::input(format!("`{name}` must be at least 1")));
            }
        }
        if tasks > arcs {
            return Err(Error::input(format!("{tasks} tasks do not fit on {arcs} arcs")));
        }
        Ok(arcs)
    }

    fn capacity(&self, demands: &[f64], random: &mut Random) -> f64 {
        match (self.recipe, demands.len(), self.vehicles) {
            (Recipe::Paper, ..) => demands.iter().map(|demand| demand / 3.0 + 0.5).sum(),
            (Recipe::Published, 20, 2) => 150.0,
            (Recipe::Published, 60, 5) => 86.0,
            (Recipe::Published, _, vehicles) => {
                let fill = 0.3 + 0.6 * random.unit();
                (demands.iter().sum::<f64>() / vehicles as f64 / fill).ceil()
            }
        }
    }
}

/// A capacity that is sure to suffice: the heaviest load once each demand, largest first, has gone to the
/// lightest vehicle.
fn packed_load(mut demands: Vec<f64>, vehicles: usize) -> f64 {
    use std::cmp::Reverse;
    demands.sort_by(|a, b| b.total_cmp(a));
    // Loads are never negative, so their bits are in order.
    let mut loads = std::collections::BinaryHeap::from(vec![Reverse(0); vehicles]);
    for demand in demands {
        if let Some(mut lightest) = loads.peek_mut() {
            lightest.0 = (f64::from_bits(lightest.0) + demand).to_bits();
        }
    }
    loads.into_iter().map(|load| f64::from_bits(load.0)).fold(0.0, f64::max)
}
