//! The whole model: its settings, its parts and its parameters.

use super::critic::Critic;
use super::decoder::{Decoder, Keys};
use super::encoder::{Encoder, Encoding};
use super::scene::Scene;
use super::tensor::Layout;
use crate::random::Random;
use crate::{Error, Result};

/// The settings that are stored with the weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Architecture {
    pub width: usize,
    pub depth: usize,
    pub heads: usize,
    /// Whether attention scores are multiplied by D.
    pub distances: bool,
}

impl Default for Architecture {
    fn default() -> Self {
        Self { width: 32, depth: 2, heads: 2, distances: true }
    }
}

#[derive(Debug)]
pub struct Network {
    pub architecture: Architecture,
    pub layout: Layout,
    pub encoder: Encoder,
    pub decoder: Decoder,
    pub critic: Critic,
    pub parameters: Vec<f32>,
}

impl Network {
    /// A network whose parameters are all zero.
    pub fn blank(architecture: Architecture) -> Result<Self> {
        let Architecture { width, depth, heads, .. } = architecture;
        within("width", width, 1, 512)?;
        within("depth", depth, 1, 24)?;
        within("heads", heads, 1, 32)?;
        if !width.is_multiple_of(heads) {
            return Err(Error::input(format!("`width` is {width}, which {heads} heads cannot share evenly")));
        }
        let mut layout = Layout::default();
        let encoder = Encoder::new(&mut layout, architecture);
        let (decoder, critic) = (Decoder::new(&mut layout, width), Critic::new(&mut layout, width));
        Ok(Self { architecture, parameters: vec![0.0; layout.size()], layout, encoder, decoder, critic })
    }

    pub fn untrained(architecture: Architecture, random: &mut Random) -> Result<Self> {
        let blank = Self::blank(architecture)?;
        Ok(Self { parameters: blank.layout.initial_values(random), ..blank })
    }

    /// A network like this one, with the given parameters.
    pub fn with(&self, parameters: &[f32]) -> Result<Self> {
        Ok(Self { parameters: parameters.to_vec(), ..Self::blank(self.architecture)? })
    }

    /// Runs the encoder and projects its output for the decoder. `None` if `proceed` ended it.
    pub fn read(
        &self,
        scene: &Scene,
        encoding: &mut Encoding,
        keys: &mut Keys,
        proceed: &mut dyn FnMut() -> bool,
    ) -> Option<()> {
        self.encoder.forward(&self.parameters, scene, encoding, proceed)?;
        self.decoder.project(&self.parameters, encoding, keys);
        Some(())
    }
}

/// Refuses a setting that is out of its range.
pub fn within<T: PartialOrd + std::fmt::Display>(name: &str, value: T, least: T, most: T) -> Result<()> {
    if least <= value && value <= most {
        return Ok(());
    }
    Err(Error::input(format!("`{name}` is {value}, but must be from {least} to {most}")))
}
