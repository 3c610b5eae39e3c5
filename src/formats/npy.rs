//! One NumPy array of numbers, in version 1, 2 or 3 of the `.npy` format.

use super::text;
use crate::{Error, Result};
use std::io::{self, Read};

/// NumPy's own limit on a header's length.
const HEADER_LIMIT: usize = 10_000;

/// What precedes an array's data.
pub struct Header {
    pub shape: Vec<usize>,
    fortran_order: bool,
    big_endian: bool,
    /// Bytes per number.
    width: usize,
    /// From a number's little-endian bits.
    convert: fn(u64) -> f64,
}

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the archive is damaged or cut short ({cause})"))
}

/// Memory grows with the bytes that arrive, never with the count that the file claims.
fn take(source: &mut impl Read, count: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if source.take(count as u64).read_to_end(&mut bytes).map_err(damaged)? < count {
        return Err(damaged(io::ErrorKind::UnexpectedEof));
    }
    Ok(bytes)
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}

impl Header {
    pub fn read(source: &mut impl Read) -> Result<Self> {
        let length_bytes = match take(source, 8)?.strip_prefix(b"\x93NUMPY") {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            Some([major, _]) => return Err(Error::unsupported(format!("unknown .npy version {major}"))),
            _ => return Err(Error::input("it is not a NumPy array")),
        };
        let length = little_endian(&take(source, length_bytes)?) as usize;
        crate::model::limits::at_most("bytes in the header", length, HEADER_LIMIT)?;
        let header = String::from_utf8_lossy(&take(source, length)?).replace('"', "'").replace(' ', "");
        Self::parse(&header).ok_or_else(|| {
            let header = text::excerpt(header.trim(), 100);
            Error::input(format!("it is not an array of integers or of 4- or 8-byte floats: {header:?}"))
        })
    }

    /// From a Python dictionary without spaces.
    fn parse(header: &str) -> Option<Self> {
        let between = |before: &str, after: char| Some(header.split_once(before)?.1.split_once(after)?.0);
        let (order, code) = between("'descr':'", '\'')?.split_at_checked(1)?;
        let convert: fn(u64) -> f64 = match code {
            "f8" => f64::from_bits,
            "f4" => |bits| f32::from_bits(bits as u32).into(),
            "i8" => |bits| bits as i64 as f64,
            "i4" => |bits| (bits as i32).into(),
            "i2" => |bits| (bits as i16).into(),
            "i1" => |bits| (bits as i8).into(),
            "u1" | "u2" | "u4" | "u8" => |bits| bits as f64,
            _ => return None,
        };
        let sides = between("'shape':(", ')')?.split_terminator(',');
        Some(Self {
            // Python 2 wrote its long integers with an L.
            shape: sides.map(|side| side.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?,
            fortran_order: header.split_once("'fortran_order':")?.1.starts_with("True"),
            big_endian: ["<", "|", ">"].contains(&order).then_some(order == ">")?,
            width: code[1..].parse().ok()?,
            convert,
        })
    }

    pub fn count(&self) -> usize {
        self.shape.iter().fold(1, |count, &side| count.saturating_mul(side))
    }

    /// The numbers that follow the header, row by row. The caller has bounded [`count`](Self::count).
    pub fn numbers(&self, source: &mut impl Read) -> Result<Vec<f64>> {
        let count = self.count();
        let mut bytes = take(source, count * self.width)?;
        // Reading to the end is also what verifies an archive's checksum.
        if source.read(&mut [0]).map_err(damaged)? > 0 {
            return Err(Error::input(format!("it holds more than the {count} numbers of its shape")));
        }
        if self.big_endian {
            bytes.chunks_exact_mut(self.width).for_each(<[u8]>::reverse);
        }
        let stored_at = |cell: usize| match self.shape[..] {
            [rows, columns] if self.fortran_order => cell % columns * rows + cell / columns,
            _ => cell,
        };
        let number = |at: usize| (self.convert)(little_endian(&bytes[at * self.width..][..self.width]));
        Ok((0..count).map(stored_at).map(number).collect())
    }
}
