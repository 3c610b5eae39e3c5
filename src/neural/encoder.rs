//! AMAE, the adjacency matrix attention encoder: one embedding per token.

use super::network::Architecture;
use super::scene::{DEPOT_FEATURES, NO_PATH, Scene, TASK_FEATURES, Token};
use super::tensor::lanes::{add, add_scaled};
use super::tensor::{
    Attention, AttentionTape, BatchNorm, Layout, Linear, Moments, padded, relu, relu_backward, zero,
};

/// How many times wider than the model each layer's MLP is.
pub const EXPANSION: usize = 2;
/// The most that D may be, once its mean is 1.
const LARGEST_DISTANCE: f32 = 4.0;

#[derive(Debug)]
pub struct Encoder {
    depot: Linear,
    task: Linear,
    layers: Vec<Layer>,
    attention: Attention,
    distances: bool,
}

#[derive(Debug)]
struct Layer {
    qkv: Linear,
    merge: Linear,
    first_norm: BatchNorm,
    expand: Linear,
    contract: Linear,
    second_norm: BatchNorm,
}

/// What a layer computed, in order. Each has one row per token.
#[derive(Default)]
struct LayerTape {
    input: Vec<f32>,
    qkv: Vec<f32>,
    attention: AttentionTape,
    heads: Vec<f32>,
    first_sum: Vec<f32>,
    middle: Vec<f32>,
    hidden: Vec<f32>,
    second_sum: Vec<f32>,
}

/// The encoder's output, what its backward pass needs, and room for that pass.
#[derive(Default)]
pub struct Encoding {
    /// `[tokens, width]`
    pub embeddings: Vec<f32>,
    /// The mean embedding.
    pub mean: Vec<f32>,
    /// `D / sqrt(d_k)`
    modulation: Vec<f32>,
    layers: Vec<LayerTape>,
    d_inner: Vec<f32>,
    d_scores: Vec<f32>,
    d_qkv: Vec<f32>,
}

/// The gradient of a loss by the encoder's output.
#[derive(Default)]
pub struct EncodingDelta {
    pub embeddings: Vec<f32>,
    pub mean: Vec<f32>,
}

impl EncodingDelta {
    pub fn reset(&mut self, encoding: &Encoding) {
        zero(&mut self.embeddings, encoding.embeddings.len());
        zero(&mut self.mean, encoding.mean.len());
    }
}

impl Encoder {
    pub fn new(layout: &mut Layout, Architecture { width, depth, heads, distances }: Architecture) -> Self {
        let depot = Linear::new(layout, "encoder.depot", DEPOT_FEATURES, width);
        let task = Linear::new(layout, "encoder.task", TASK_FEATURES, width);
        let layer = |index| {
            let name = |part| format!("encoder.{index}.{part}");
            Layer {
                qkv: Linear::new(layout, &name("qkv"), width, 3 * width),
                merge: Linear::new(layout, &name("merge"), width, width),
                first_norm: BatchNorm::new(layout, &name("first_norm"), width),
                expand: Linear::new(layout, &name("expand"), width, EXPANSION * width),
                contract: Linear::new(layout, &name("contract"), EXPANSION * width, width),
                second_norm: BatchNorm::new(layout, &name("second_norm"), width),
            }
        };
        let layers = (0..depth).map(layer).collect();
        Self { depot, task, layers, attention: Attention { width, heads }, distances }
    }

    /// Asks `proceed` between heads, and returns `None` if it says no.
    pub fn forward(
        &self,
        parameters: &[f32],
        scene: &Scene,
        encoding: &mut Encoding,
        proceed: &mut dyn FnMut() -> bool,
    ) -> Option<()> {
        let Encoding { embeddings: x, mean, modulation, layers, .. } = encoding;
        let width = self.attention.width;
        self.modulate(scene, modulation);
        x.resize(scene.tokens() * width, 0.0);
        self.depot.forward_into(parameters, &scene.depot_features, &mut x[..width]);
        self.task.forward_into(parameters, scene.task_features.as_flattened(), &mut x[width..]);
        layers.resize_with(self.layers.len(), LayerTape::default);
        for (layer, tape) in self.layers.iter().zip(layers) {
            std::mem::swap(x, &mut tape.input);
            layer.qkv.forward(parameters, &tape.input, &mut tape.qkv);
            self.attention.forward(&tape.qkv, modulation, &mut tape.attention, &mut tape.heads, proceed)?;
            layer.merge.forward(parameters, &tape.heads, &mut tape.first_sum);
            add(&mut tape.first_sum, &tape.input);
            layer.first_norm.forward(parameters, &tape.first_sum, &mut tape.middle);
            layer.expand.forward(parameters, &tape.middle, &mut tape.hidden);
            relu(&mut tape.hidden);
            layer.contract.forward(parameters, &tape.hidden, &mut tape.second_sum);
            add(&mut tape.second_sum, &tape.middle);
            layer.second_norm.forward(parameters, &tape.second_sum, x);
        }
        zero(mean, width);
        x.chunks_exact(width).for_each(|row| add_scaled(mean, (scene.tokens() as f32).recip(), row));
        Some(())
    }

    /// Uses up `delta`.
    pub fn backward(
        &self,
        parameters: &[f32],
        scene: &Scene,
        encoding: &mut Encoding,
        delta: &mut EncodingDelta,
        gradient: &mut [f32],
    ) {
        let Encoding { modulation, layers, d_inner, d_scores, d_qkv, .. } = encoding;
        let (width, dx) = (self.attention.width, &mut delta.embeddings);
        dx.chunks_exact_mut(width)
            .for_each(|row| add_scaled(row, (scene.tokens() as f32).recip(), &delta.mean));
        for (layer, tape) in self.layers.iter().zip(layers).rev() {
            layer.second_norm.backward(parameters, &tape.second_sum, dx, gradient);
            zero(d_inner, tape.hidden.len());
            layer.contract.backward(parameters, &tape.hidden, dx, d_inner, gradient);
            relu_backward(&tape.hidden, d_inner);
            layer.expand.backward(parameters, &tape.middle, d_inner, dx, gradient);
            layer.first_norm.backward(parameters, &tape.first_sum, dx, gradient);
            zero(d_inner, tape.heads.len());
            layer.merge.backward(parameters, &tape.heads, dx, d_inner, gradient);
            self.attention.backward(&tape.qkv, modulation, &tape.attention, d_inner, d_scores, d_qkv);
            layer.qkv.backward(parameters, &tape.input, d_qkv, dx, gradient);
        }
        self.depot.backward_to_parameters(&scene.depot_features, &dx[..width], gradient);
        self.task.backward_to_parameters(scene.task_features.as_flattened(), &dx[width..], gradient);
    }

    fn modulate(&self, scene: &Scene, modulation: &mut Vec<f32>) {
        let (tokens, scale) = (scene.tokens(), (self.attention.head_width() as f32).sqrt().recip());
        let rows = || (0..tokens).map(|token| &scene.row(Token::new(token).into())[..tokens]);
        let paths = rows().flatten().filter(|&&time| time < NO_PATH);
        let (count, sum) = paths.fold((0, 0.0), |(count, sum), &time| (count + 1, sum + f64::from(time)));
        let per_mean = super::scene::ratio(f64::from(count), sum);
        zero(modulation, tokens * padded(tokens));
        for (factors, row) in modulation.chunks_exact_mut(padded(tokens)).zip(rows()) {
            for (factor, time) in factors.iter_mut().zip(row) {
                *factor = scale * if self.distances { (time * per_mean).min(LARGEST_DISTANCE) } else { 1.0 };
            }
        }
    }

    /// What each batch norm saw in a forward pass.
    pub fn moments(&self, encoding: &Encoding) -> Vec<Moments> {
        let inputs = encoding.layers.iter().flat_map(|tape| [&tape.first_sum, &tape.second_sum]);
        inputs.map(|input| Moments::of(input, self.attention.width)).collect()
    }

    /// Moves the running statistics towards those of a batch, given each instance's [`moments`](Self::moments).
    pub fn track<'a>(&self, parameters: &mut [f32], batch: impl Iterator<Item = &'a [Moments]> + Clone) {
        let norms = self.layers.iter().flat_map(|layer| [&layer.first_norm, &layer.second_norm]);
        for (index, norm) in norms.enumerate() {
            let moments =
                batch.clone().map(|moments| &moments[index]).fold(Moments::default(), Moments::merged);
            norm.track(parameters, &moments);
        }
    }
}
