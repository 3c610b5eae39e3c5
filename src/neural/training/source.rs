//! Where training and validation instances come from.

use super::Training;
use super::settings::MAX_TASKS;
use crate::neural::network::within;
use crate::random::Random;
use crate::{Error, Generator, Instance, Recipe, Result, Variant};
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// Every run validates on the same instances, so that their curves can be compared.
const VALIDATION_SEED: u64 = 0x76_616c_6964;

/// An instance that is chosen but not yet built, so that any thread can build it.
#[derive(Clone)]
pub struct Case<'a> {
    origin: Origin<'a>,
    pub variant: Variant,
    pub tasks: usize,
    /// For the instance, and for its rollouts.
    pub seed: u64,
}

#[derive(Clone)]
enum Origin<'a> {
    Generated(Generator),
    Given(&'a Instance),
}

impl<'a> Case<'a> {
    fn given(instance: &'a Instance, variant: Variant, seed: u64) -> Self {
        Self { origin: Origin::Given(instance), variant, tasks: instance.tasks().count(), seed }
    }

    pub fn instance(&self) -> Result<Cow<'a, Instance>> {
        match &self.origin {
            Origin::Generated(generator) => generator.generate(!self.seed).map(Cow::Owned),
            Origin::Given(instance) => Ok(Cow::Borrowed(instance)),
        }
    }
}

pub struct Source<'a> {
    settings: &'a Training,
    /// The user's instances to train on; empty if they are generated.
    examples: Vec<&'a Instance>,
    pub validation: Vec<Case<'a>>,
}

impl<'a> Source<'a> {
    pub fn new(settings: &'a Training) -> Result<Self> {
        let random = &mut Random::new(VALIDATION_SEED);
        let mut source = Self { settings, examples: Vec::new(), validation: Vec::new() };
        let Some(examples) = &settings.examples else {
            source.validation = (0..settings.validation).map(|_| source.draw(random)).collect();
            return Ok(source);
        };
        if examples.is_empty() {
            return Err(Error::input("there are no examples to train on"));
        }
        for (index, example) in examples.iter().enumerate() {
            let name = example.name().map_or(String::new(), |name| format!(" ({name:?})"));
            within("tasks", example.tasks().count(), 1, MAX_TASKS)
                .and_then(|()| example.screen())
                .map_err(|error| Error::input(format!("example {index}{name}: {error}")))?;
        }
        source.examples = examples.iter().collect();
        random.shuffle(&mut source.examples);
        let held_out = match examples.len() / 10 {
            0 => source.examples.clone(),
            tenth => source.examples.split_off(examples.len() - tenth.min(settings.validation)),
        };
        let cases = held_out.into_iter().zip([Variant::U, Variant::P].into_iter().cycle());
        source.validation =
            cases.map(|(instance, variant)| Case::given(instance, variant, random.bits())).collect();
        Ok(source)
    }

    /// A batch depends on the seed and its number alone, so a checkpoint needs no generator's state.
    pub fn batch(&self, number: u64) -> Vec<Case<'a>> {
        let random = &mut Random::new(Random::new(self.settings.seed).bits().wrapping_add(number));
        let mut cases: Vec<_> = (0..self.settings.batch).map(|_| self.draw(random)).collect();
        // With the largest first, threads finish together.
        cases.sort_by_key(|case| std::cmp::Reverse(case.tasks));
        cases
    }

    fn draw(&self, random: &mut Random) -> Case<'a> {
        let (variant, seed) = (random.pick(&[Variant::P, Variant::U]), random.bits());
        if !self.examples.is_empty() {
            return Case::given(random.pick(&self.examples), variant, seed);
        }
        let recipe = random.pick(&[Recipe::Paper, Recipe::Published]);
        let mut among =
            |range: &RangeInclusive<usize>| range.start() + random.below(range.end() - range.start() + 1);
        let (tasks, vehicles) = (among(&self.settings.tasks), among(&self.settings.vehicles));
        let arcs = among(&(tasks + tasks / 5..=(2 * tasks).max(200)));
        let generator = Generator::new(recipe).arcs(arcs).tasks(tasks).vehicles(vehicles);
        Case { origin: Origin::Generated(generator), variant, tasks, seed }
    }
}

/// Tells one list of examples from another, by their number and an FNV-1a hash of their figures.
pub fn fingerprint(examples: &[Instance]) -> String {
    let figures = examples.iter().flat_map(|example| {
        let arcs = example
            .arcs()
            .iter()
            .map(|arc| [arc.time, arc.duration(true, false), arc.demand, arc.class.into()]);
        arcs.flatten().chain(example.fleet.iter().flat_map(|trainers| [trainers.ready, trainers.capacity]))
    });
    let hash = (figures.flat_map(f64::to_le_bytes)).fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{} with hash {hash:016x}", examples.len())
}
