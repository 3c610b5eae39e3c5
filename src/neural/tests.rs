//! The encoder and decoder against plain twins in `f64`, and the masks against the rules.

use super::decoder::{HIDDEN, Keys, Pointing};
use super::encoder::Encoding;
use super::episode::Episode;
use super::network::{Architecture, Network};
use super::sampler::{Draw, Policy, Sampler};
use super::scene::{DEPOT, Scene, Token};
use super::tensor::lanes::add_scaled;
use super::tensor::tests::noise;
use super::trace::{Record, Trace};
use crate::paths::{Problem, Sequences};
use crate::random::Random;
use crate::routes::{Route, Score};
use crate::testing::Shape;
use crate::{Arc, Generator, Instance, Recipe, Variant};

/// A small network in which no bias is 0 and no gain or variance is 1.
pub fn small_network(seed: u64) -> Network {
    let (random, shape) =
        (&mut Random::new(seed), Architecture { width: 12, depth: 2, heads: 3, distances: true });
    let mut network = Network::untrained(shape, random).unwrap();
    let shake = noise(network.parameters.len(), random);
    add_scaled(&mut network.parameters, 0.1, &shake);
    network
}

fn read(network: &Network, problem: &Problem) -> (Scene, Encoding, Keys) {
    let (scene, mut encoding, mut keys) =
        (Scene::new(problem, &mut || true).unwrap(), Encoding::default(), Keys::default());
    network.read(&scene, &mut encoding, &mut keys, &mut || true).unwrap();
    (scene, encoding, keys)
}

type Row = Vec<f64>;

fn wide(values: &[f32]) -> Row {
    values.iter().map(|&value| value.into()).collect()
}

fn plus(a: &[f64], b: &[f64]) -> Row {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn rectified(x: &[f64]) -> Row {
    x.iter().map(|x| x.max(0.0)).collect()
}

fn softmax(logits: &[f64]) -> Row {
    logits.iter().map(|logit| logit.exp() / logits.iter().map(|other| other.exp()).sum::<f64>()).collect()
}

fn mean(rows: &[Row]) -> Row {
    (0..rows[0].len()).map(|at| rows.iter().map(|row| row[at]).sum::<f64>() / rows.len() as f64).collect()
}

#[track_caller]
fn assert_close(found: &[f32], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (&found, expected) in found.iter().zip(expected) {
        assert!((f64::from(found) - expected).abs() < 3e-5, "{found}, not {expected}");
    }
}

/// The model's formulas one row at a time, from its tensors' names.
struct Twin<'a>(&'a Network);

impl Twin<'_> {
    fn tensor(&self, name: &str) -> Row {
        let entry = self.0.layout.entries().iter().find(|entry| entry.name == name).unwrap();
        wide(entry.span.of(&self.0.parameters))
    }

    fn product(&self, name: &str, x: &[f64]) -> Row {
        let weight = self.tensor(name);
        let outputs = weight.len() / x.len();
        (0..outputs).map(|to| (0..x.len()).map(|from| x[from] * weight[from * outputs + to]).sum()).collect()
    }

    fn linear(&self, name: &str, x: &[f64]) -> Row {
        plus(&self.product(&format!("{name}.weight"), x), &self.tensor(&format!("{name}.bias")))
    }

    fn norm(&self, name: &str, x: &[f64]) -> Row {
        let [gain, bias, mean, variance] =
            ["gain", "bias", "mean", "variance"].map(|part| self.tensor(&format!("{name}.{part}")));
        (0..x.len())
            .map(|at| gain[at] * (x[at] - mean[at]) / (variance[at] + 1e-5).sqrt() + bias[at])
            .collect()
    }

    fn encode(&self, scene: &Scene) -> Vec<Row> {
        let (Architecture { width, depth, heads, distances }, tokens) = (self.0.architecture, scene.tokens());
        let times: Vec<Row> = (0..tokens).map(|from| wide(scene.row(Token::new(from).into()))).collect();
        let mean_time = times.concat().iter().sum::<f64>() / (tokens * tokens) as f64;
        let d = |from: usize, to: usize| if distances { (times[from][to] / mean_time).min(4.0) } else { 1.0 };
        let mut x = vec![self.linear("encoder.depot", &wide(&scene.depot_features))];
        x.extend(scene.task_features.iter().map(|features| self.linear("encoder.task", &wide(features))));
        for layer in 0..depth {
            let (name, size) = (|part: &str| format!("encoder.{layer}.{part}"), width / heads);
            let qkv: Vec<Row> = x.iter().map(|x| self.linear(&name("qkv"), x)).collect();
            let part =
                |token: usize, part: usize, head: usize| &qkv[token][part * width + head * size..][..size];
            for (from, x) in x.iter_mut().enumerate() {
                let mut joined = Vec::new();
                for head in 0..heads {
                    let score =
                        |to| dot(part(from, 0, head), part(to, 1, head)) / (size as f64).sqrt() * d(from, to);
                    let weights = softmax(&(0..tokens).map(score).collect::<Row>());
                    joined
                        .extend((0..size).map(|at| {
                            (0..tokens).map(|to| weights[to] * part(to, 2, head)[at]).sum::<f64>()
                        }));
                }
                let y = self.norm(&name("first_norm"), &plus(x, &self.linear(&name("merge"), &joined)));
                let mlp = self.linear(&name("contract"), &rectified(&self.linear(&name("expand"), &y)));
                *x = self.norm(&name("second_norm"), &plus(&y, &mlp));
            }
        }
        x
    }

    /// The probabilities of all the trace's choices.
    fn decode(&self, embeddings: &[Row], trace: &Trace) -> Row {
        let role = |token: Token, role: usize| {
            self.linear("decoder.tokens", &embeddings[token.index()])[role * HIDDEN..][..HIDDEN].to_vec()
        };
        let decisions = trace.decisions.iter().zip(&trace.states).map(|(decision, state)| {
            let choices: Vec<Row> =
                decision.choices.clone().map(|choice| role(trace.tokens[choice], 2)).collect();
            let parts =
                [self.linear("decoder.graph", &mean(embeddings)), role(decision.last, 1), mean(&choices)];
            let context =
                parts.iter().fold(self.linear("decoder.state", &wide(state)), |sum, part| plus(&sum, part));
            let query = self.linear("decoder.query", &rectified(&context));
            let logit = |choice: usize| {
                let features = wide(&trace.features[choice]);
                let key = plus(&role(trace.tokens[choice], 0), &self.product("decoder.features", &features));
                dot(&query[HIDDEN..], &rectified(&plus(&key, &query))) + dot(&query[2 * HIDDEN..], &features)
            };
            softmax(&decision.choices.clone().map(logit).collect::<Row>())
        });
        decisions.flatten().collect()
    }
}

#[test]
fn the_encoder_and_decoder_equal_their_twins() {
    for (seed, tasks, distances) in [(0, 3, true), (1, 20, true), (2, 12, false)] {
        let instance =
            Shape { two_way: true, classes: 1 + seed as u32 % 2, ..Shape::plain(tasks, 2) }.instance(seed);
        let (problem, small) = (Problem::plain(&instance, Variant::P).unwrap(), small_network(seed));
        let blank = Network::blank(Architecture { distances, ..small.architecture }).unwrap();
        let network = &Network { parameters: small.parameters, ..blank };
        let (scene, encoding, keys) = read(network, &problem);
        let embeddings = Twin(network).encode(&scene);
        assert_close(&encoding.embeddings, &embeddings.concat());
        assert_close(&encoding.mean, &mean(&embeddings));

        let (policy, mut records) =
            (Policy { network, problem: &problem, scene: &scene, keys: &keys }, [Record::default()]);
        let draw = Draw { plans: 1, greedy_first: true, temperature: 1.0 };
        Sampler::default().decode(policy, draw, &mut Random::new(0), &mut records, &mut || true).unwrap();
        let ([Record { trace, taken, .. }], mut pointing) = (records, Pointing::default());
        network.decoder.forward(&network.parameters, &keys, &trace, 1.0, &mut pointing);
        let shares = Twin(network).decode(&embeddings, &trace);
        assert_close(&pointing.probabilities[..trace.tokens.len()], &shares);
        assert_close(&pointing.log_probabilities, &shares.iter().map(|share| share.ln()).collect::<Row>());
        for (decision, taken) in trace.decisions.iter().zip(taken) {
            assert!(
                decision.choices.clone().all(|choice| shares[choice] <= shares[taken] + 1e-5),
                "greedy takes the likeliest"
            );
        }
    }
}

#[test]
fn reordering_the_tasks_reorders_the_embeddings() {
    let (network, instance) =
        (small_network(4), Generator::new(Recipe::Paper).tasks(25).generate(4).unwrap());
    let mut order: Vec<usize> = (0..instance.arcs().len()).collect();
    Random::new(4).shuffle(&mut order);
    let mut builder = instance.to_builder();
    builder.arcs = order.iter().map(|&arc| instance.arcs()[arc].clone()).collect();
    let shuffled = builder.build().unwrap();
    let [first, second] =
        [&instance, &shuffled].map(|instance| Problem::plain(instance, Variant::U).unwrap());
    let [before, after] = [&first, &second].map(|problem| read(&network, problem).1.embeddings);
    let row = |embeddings: &[f32], token: usize| embeddings[token * 12..][..12].to_vec();
    assert_close(&row(&after, 0), &wide(&row(&before, 0)));
    for task in second.tasks() {
        let same = first.tasks().find(|&other| first.arc(other) == order[second.arc(task)]).unwrap();
        assert_close(&row(&after, 1 + task.index()), &wide(&row(&before, 1 + same.index())));
    }
    assert!(before.iter().zip(&after).any(|(a, b)| (a - b).abs() > 0.1), "the order did change");
}

/// Plays an episode by random choices, and shows `inspect` each decision with the episode before it.
fn play(problem: &Problem, seed: u64, mut inspect: impl FnMut(&Episode, &Scene, &Trace)) -> Sequences {
    let (scene, mut random, mut trace) =
        (Scene::new(problem, &mut || true).unwrap(), Random::new(seed), Trace::default());
    let mut episode = Episode::new(problem, &scene);
    while episode.pose(&mut trace) {
        inspect(&episode, &scene, &trace);
        episode.take(random.pick(&trace.tokens));
        trace.clear();
    }
    episode.into_sequences()
}

#[test]
fn masks_offer_only_legal_steps_and_every_task_is_served_once() {
    let (mut choices, mut dead_ends) = (0, 0);
    for seed in 0..200 {
        let instance = Shape { tasks: 2 + seed as usize % 14, ..Shape::mixed(seed) }.instance(seed);
        let problem = &Problem::plain(&instance, Variant::P).unwrap();
        let plan = play(problem, seed, |episode, scene, trace| {
            let (vehicle, plan) = episode.turn();
            assert!(
                trace.features.as_flattened().iter().chain(&trace.states[0]).all(|value| value.abs() <= 4.0)
            );
            let route = Route::new(problem, vehicle, &plan[vehicle]);
            for visit in
                trace.tokens.iter().filter(|&&token| token != DEPOT).map(|&token| scene.job(token).visit)
            {
                let pass = problem.pass(visit);
                assert!(plan.iter().flatten().all(|served| served.task() != visit.task()));
                assert!(pass.two_way || !visit.is_reversed());
                assert!(route.stops()[route.len()].level() <= pass.level());
                assert!(route.load() + pass.demand <= route.vehicle.capacity);
                choices += 1;
            }
        });
        let mut served: Vec<_> = plan.iter().flatten().map(|visit| visit.task()).collect();
        served.sort();
        assert_eq!((served, plan.len()), (problem.tasks().collect(), problem.vehicles.len()));
        assert!(plan.iter().all(|route| route.is_sorted_by_key(|visit| problem.level(visit.task()))));
        dead_ends += usize::from(!Score::of_sequences(problem, &plan).is_feasible());
    }
    assert!(choices > 3000 && (1..100).contains(&dead_ends), "{choices} choices, {dead_ends} dead ends");
}

#[test]
fn masks_keep_each_vehicle_on_its_own_island() {
    let mut builder = Instance::builder();
    for island in ["north", "south"] {
        builder.vehicle(crate::Vehicle::new().start(island).end(island));
        for length in 1..4 {
            builder.arc(Arc::new(island, island, length.into()).class(1));
        }
    }
    let instance = builder.build().unwrap();
    let problem = Problem::plain(&instance, Variant::U).unwrap();
    for seed in 0..20 {
        assert!(Score::of_sequences(&problem, &play(&problem, seed, |_, _, _| {})).is_feasible());
    }
}
