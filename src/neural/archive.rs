//! Safetensors files of `f32` tensors, with settings in their metadata.
//!
//! The settings are `name=value` lines under one key, since the order of several keys would vary from run to
//! run, and equal models should be equal files.

use super::tensor::Layout;
use crate::{Error, ErrorKind, Result};
use safetensors::tensor::{Metadata, TensorView};
use safetensors::{Dtype, SafeTensors};
use std::str::FromStr;

const KEY: &str = "hdcarp";
const FORMAT: u32 = 1;

/// Writes one copy of the layout's tensors for each of `groups`: a prefix for their names, and their values.
pub fn write(
    kind: &str,
    settings: &[(&str, String)],
    layout: &Layout,
    groups: &[(&str, &[f32])],
) -> Result<Vec<u8>> {
    let entries = || groups.iter().flat_map(|group| layout.entries().iter().map(move |entry| (group, entry)));
    let bytes: Vec<Vec<u8>> = entries()
        .map(|((_, values), entry)| {
            entry.span.of(values).iter().flat_map(|value| value.to_le_bytes()).collect()
        })
        .collect();
    let tensors = entries().zip(&bytes).map(|(((prefix, _), entry), bytes)| {
        Ok((format!("{prefix}{}", entry.name), TensorView::new(Dtype::F32, entry.shape.clone(), bytes)?))
    });
    let lines = settings.iter().map(|(name, value)| format!("{name}={value}\n"));
    let metadata =
        [(KEY.to_owned(), lines.fold(format!("kind={kind}\nformat={FORMAT}\n"), |text, line| text + &line))];
    (tensors.collect::<Result<Vec<_>, _>>())
        .and_then(|tensors| safetensors::serialize(tensors, Some(metadata.into_iter().collect())))
        .map_err(|cause| Error::new(ErrorKind::Internal, format!("cannot store the {kind}: {cause}")))
}

pub struct Archive<'a> {
    metadata: Metadata,
    data: &'a [u8],
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], kind: &str) -> Result<Self> {
        // This also checks that the tensors' places match their shapes, and fill the rest of the file.
        let (header, metadata) = SafeTensors::read_metadata(bytes)
            .map_err(|cause| Error::input(format!("not a safetensors file, or one cut short ({cause})")))?;
        let archive = Self { metadata, data: &bytes[size_of::<u64>() + header..] };
        match archive.values("kind").next() {
            Some(found) if found == kind => {}
            Some(found) => return Err(Error::input(format!("it holds a {found:?}, not a {kind:?}"))),
            None => return Err(Error::input(format!("this safetensors file is not an hdcarp {kind}"))),
        }
        match archive.setting::<u32>("format")? {
            FORMAT => Ok(archive),
            other => {
                Err(Error::input(format!("it has format {other}, and this version reads format {FORMAT}")))
            }
        }
    }

    /// Every value that a setting is given, in order.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        let text = self.metadata.metadata().as_ref().and_then(|map| map.get(KEY)).map_or("", String::as_str);
        text.lines().filter_map(move |line| line.strip_prefix(name)?.strip_prefix('='))
    }

    pub fn setting<T: FromStr>(&self, name: &str) -> Result<T> {
        let text =
            self.values(name).next().ok_or_else(|| Error::input(format!("setting `{name}` is missing")))?;
        text.parse().map_err(|_| Error::input(format!("setting `{name}` cannot be {text:?}")))
    }

    pub fn tensor_count(&self) -> usize {
        self.metadata.tensors().len()
    }

    /// The flat vector of the tensors whose names have this prefix.
    pub fn group(&self, layout: &Layout, prefix: &str) -> Result<Vec<f32>> {
        let mut values = vec![0.0; layout.size()];
        for entry in layout.entries() {
            let name = format!("{prefix}{}", entry.name);
            let fault = |what: &str| Error::input(format!("tensor `{name}` {what}"));
            let info = self.metadata.info(&name).ok_or_else(|| fault("is missing"))?;
            if info.dtype != Dtype::F32 || info.shape != entry.shape {
                return Err(fault(&format!(
                    "is {} {:?}, but must be F32 {:?}",
                    info.dtype, info.shape, entry.shape
                )));
            }
            let (tensor, (start, end)) = (entry.span.of_mut(&mut values), info.data_offsets);
            for (value, &bytes) in tensor.iter_mut().zip(self.data[start..end].as_chunks().0) {
                *value = f32::from_le_bytes(bytes);
            }
            let is_valid = |value: f32| value.is_finite() && (value >= 0.0 || !name.ends_with("variance"));
            if let Some(index) = tensor.iter().position(|&value| !is_valid(value)) {
                return Err(fault(&format!("holds {} at index {index}", tensor[index])));
            }
        }
        Ok(values)
    }
}
