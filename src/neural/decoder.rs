//! The pointer decoder: the probabilities of the choices in a trace.
//!
//! ```text
//! context = relu(state W + graph's mean embedding + last token + mean of the choices)    each projected
//! (shift, gate, direct) = context W_q
//! logit   = gate . relu(key + shift + features W_f) + direct . features                  for each choice
//! ```
//!
//! This is additive attention whose keys know the state: a choice's features hold its deadhead from the last
//! stop, and how the other vehicles stand to it. Tokens are projected once, for all the rollouts of a problem.

use super::encoder::{Encoding, EncodingDelta};
use super::tensor::lanes::{LANES, add, add_products, add_scaled, reduce, vectorised};
use super::tensor::{
    Fill, Layout, Linear, Span, View, Write, masked_softmax, multiply, padded, relu, relu_backward, zero,
};
use super::trace::{CHOICE_FEATURES, STATE_FEATURES, Trace};
use bytemuck::{cast_slice, cast_slice_mut};

/// The decoder's width. It is fixed, so that the loop over the choices keeps its rows in registers.
pub const HIDDEN: usize = 32;
/// The shift, the gate and the direct weights.
pub const QUERY: usize = 2 * HIDDEN + CHOICE_FEATURES;

type Row = [f32; HIDDEN];
/// A token's three projections.
type Roles = [Row; 3];
const AS_KEY: usize = 0;
const AS_LAST: usize = 1;
const AS_CHOICE: usize = 2;

#[derive(Debug)]
pub struct Decoder {
    tokens: Linear,
    graph: Linear,
    /// How many of the network's first parameters serve to make the [`Keys`].
    pub embedding_parameters: usize,
    state: Linear,
    query: Linear,
    /// `[CHOICE_FEATURES, HIDDEN]`
    features: Span,
}

/// The projected embeddings of a problem, or the gradient by them.
#[derive(Default)]
pub struct Keys {
    /// `[tokens]` of [`Roles`].
    tokens: Vec<f32>,
    graph: Vec<f32>,
}

impl Keys {
    pub fn reset(&mut self, like: &Self) {
        zero(&mut self.tokens, like.tokens.len());
        zero(&mut self.graph, like.graph.len());
    }
}

/// The decoder's output for a trace, what its backward pass needs, and room for that pass.
#[derive(Default)]
pub struct Pointing {
    /// By choice, and then some padding.
    pub probabilities: Vec<f32>,
    /// By choice.
    pub log_probabilities: Vec<f32>,
    contexts: Vec<f32>,
    queries: Vec<f32>,
    hidden: Vec<f32>,
    d_contexts: Vec<f32>,
}

impl Decoder {
    pub fn new(layout: &mut Layout, width: usize) -> Self {
        // Untrained embeddings are noise, which would drown the features.
        let tokens = Linear::scaled(layout, "decoder.tokens", [width, 3 * HIDDEN], 0.1);
        let graph = Linear::scaled(layout, "decoder.graph", [width, HIDDEN], 0.1);
        Self {
            tokens,
            graph,
            embedding_parameters: layout.size(),
            state: Linear::new(layout, "decoder.state", STATE_FEATURES, HIDDEN),
            query: Linear::new(layout, "decoder.query", HIDDEN, QUERY),
            features: layout.add("decoder.features".into(), &[CHOICE_FEATURES, HIDDEN], Fill::Within(0.4)),
        }
    }

    pub fn project(&self, parameters: &[f32], encoding: &Encoding, keys: &mut Keys) {
        self.tokens.forward(parameters, &encoding.embeddings, &mut keys.tokens);
        self.graph.forward(parameters, &encoding.mean, &mut keys.graph);
    }

    pub fn project_backward(
        &self,
        parameters: &[f32],
        encoding: &Encoding,
        d_keys: &Keys,
        delta: &mut EncodingDelta,
        gradient: &mut [f32],
    ) {
        self.tokens.backward(
            parameters,
            &encoding.embeddings,
            &d_keys.tokens,
            &mut delta.embeddings,
            gradient,
        );
        self.graph.backward(parameters, &encoding.mean, &d_keys.graph, &mut delta.mean, gradient);
    }

    /// Logits are divided by `temperature`, which is 1 wherever a backward pass follows.
    pub fn forward(
        &self,
        parameters: &[f32],
        keys: &Keys,
        trace: &Trace,
        temperature: f32,
        output: &mut Pointing,
    ) {
        let Pointing { probabilities, log_probabilities: logits, contexts, queries, hidden, .. } = output;
        let roles: &[Roles] = cast_slice(&keys.tokens);
        self.state.forward(parameters, trace.states.as_flattened(), contexts);
        vectorised!({
            for (context, decision) in contexts.as_chunks_mut::<HIDDEN>().0.iter_mut().zip(&trace.decisions) {
                let mut sum = [0.0; HIDDEN];
                for token in &trace.tokens[decision.choices.clone()] {
                    add(&mut sum, &roles[token.index()][AS_CHOICE]);
                }
                add_scaled(context, (decision.choices.len() as f32).recip(), &sum);
                add(context, &roles[decision.last.index()][AS_LAST]);
                add(context, &keys.graph[..HIDDEN]);
            }
        });
        relu(contexts);
        self.query.forward(parameters, contexts, queries);

        let choices = trace.tokens.len();
        hidden.resize(choices * HIDDEN, 0.0);
        logits.resize(choices, 0.0);
        probabilities.resize(choices + LANES, 0.0);
        let features = View::new(trace.features.as_flattened(), CHOICE_FEATURES);
        multiply(features, View::new(self.features.of(parameters), HIDDEN), Write::Replace, hidden, HIDDEN);
        let (hidden, sharpness) = (hidden.as_chunks_mut::<HIDDEN>().0, temperature.recip());
        vectorised!({
            for (query, decision) in queries.as_chunks::<QUERY>().0.iter().zip(&trace.decisions) {
                let (shift, gate, direct) = split(query);
                for choice in decision.choices.clone() {
                    let (key, mut row) = (&roles[trace.tokens[choice].index()][AS_KEY], hidden[choice]);
                    for at in 0..HIDDEN {
                        let sum = row[at] + key[at] + shift[at];
                        row[at] = if sum > 0.0 { sum } else { 0.0 };
                    }
                    let mut sums = [0.0; LANES];
                    add_products(&mut sums, &gate, &row);
                    add_products(&mut sums, &direct, &trace.features[choice]);
                    (hidden[choice], logits[choice]) = (row, sharpness * reduce(sums, |a, b| a + b));
                }
            }
            // A row's padding spills over the next decision's place, which is filled only afterwards.
            for decision in &trace.decisions {
                let logits = &mut logits[decision.choices.clone()];
                let row = &mut probabilities[decision.choices.start..][..padded(logits.len())];
                row[..logits.len()].copy_from_slice(logits);
                let certain = masked_softmax(row, logits.len());
                logits.iter_mut().for_each(|logit| *logit -= certain);
            }
        });
    }

    /// Adds to `d_keys`, and uses up the forward pass's `output`.
    pub fn backward(
        &self,
        parameters: &[f32],
        trace: &Trace,
        output: &mut Pointing,
        d_logits: &[f32],
        d_keys: &mut Keys,
        gradient: &mut [f32],
    ) {
        let Pointing { contexts, queries, hidden, d_contexts, .. } = output;
        let d_roles: &mut [Roles] = cast_slice_mut(&mut d_keys.tokens);
        // Queries and hidden rows are replaced by their gradients.
        let rows = hidden.as_chunks_mut::<HIDDEN>().0;
        vectorised!({
            for (query, decision) in queries.as_chunks_mut::<QUERY>().0.iter_mut().zip(&trace.decisions) {
                let (_, gate, _) = split(query);
                let (mut d_shift, mut d_gate, mut d_direct) = split(&[0.0; QUERY]);
                for choice in decision.choices.clone() {
                    let (delta, mut row) = (d_logits[choice], rows[choice]);
                    add_scaled(&mut d_gate, delta, &row);
                    add_scaled(&mut d_direct, delta, &trace.features[choice]);
                    for at in 0..HIDDEN {
                        row[at] = if row[at] > 0.0 { delta * gate[at] } else { 0.0 };
                    }
                    add(&mut d_shift, &row);
                    add(&mut d_roles[trace.tokens[choice].index()][AS_KEY], &row);
                    rows[choice] = row;
                }
                query[..HIDDEN].copy_from_slice(&d_shift);
                query[HIDDEN..2 * HIDDEN].copy_from_slice(&d_gate);
                query[2 * HIDDEN..].copy_from_slice(&d_direct);
            }
        });
        let features = View::new(trace.features.as_flattened(), CHOICE_FEATURES).transposed();
        multiply(features, View::new(hidden, HIDDEN), Write::Add, self.features.of_mut(gradient), HIDDEN);
        zero(d_contexts, contexts.len());
        self.query.backward(parameters, contexts, queries, d_contexts, gradient);
        relu_backward(contexts, d_contexts);
        self.state.backward_to_parameters(trace.states.as_flattened(), d_contexts, gradient);
        vectorised!({
            for (&delta, decision) in d_contexts.as_chunks::<HIDDEN>().0.iter().zip(&trace.decisions) {
                add(&mut d_keys.graph[..HIDDEN], &delta);
                add(&mut d_roles[decision.last.index()][AS_LAST], &delta);
                let share = (decision.choices.len() as f32).recip();
                for token in &trace.tokens[decision.choices.clone()] {
                    add_scaled(&mut d_roles[token.index()][AS_CHOICE], share, &delta);
                }
            }
        });
    }
}

/// A query's shift, gate and direct weights.
#[inline(always)]
fn split(query: &[f32; QUERY]) -> (Row, Row, [f32; CHOICE_FEATURES]) {
    let (rows, direct) = query.as_chunks::<HIDDEN>();
    (rows[0], rows[1], direct.as_chunks().0[0])
}
