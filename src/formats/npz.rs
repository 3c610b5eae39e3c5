//! The paper's NumPy archives.

use super::arcs::Arcs;
use super::limits::check_inflation;
use super::npy::{Header, damaged};
use crate::model::limits;
use crate::{Arc, Error, Instance, InstanceBuilder, Result};
use std::io::Cursor;
use zip::{ZipArchive, result::ZipError};

/// Tail, head, demand, class, service and time.
const COLUMNS: usize = 6;

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub fn read(bytes: &[u8]) -> Result<InstanceBuilder> {
    let mut archive =
        Archive { zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, size: bytes.len() };
    if archive.zip.index_for_name("req.npy").is_none() {
        return Err(Error::input("this zip archive has no `req` table, so it is no .npz instance"));
    }
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(whole("M", archive.number("M")?)? as usize).capacity(archive.number("C")?);
    let mut arcs = Arcs::default();
    for (name, what, limit) in [("req", "required arcs", limits::TASKS), ("nonreq", "arcs", limits::ARCS)] {
        let earlier = arcs.list.len();
        let table = archive.array(name, |header| match header.shape[..] {
            [rows, COLUMNS] => limits::at_most(what, rows.saturating_add(earlier), limit),
            _ if header.count() == 0 => Ok(()),
            ref shape => {
                Err(Error::input(format!("its shape is {shape:?}, but it must have {COLUMNS} columns")))
            }
        })?;

        for (index, row) in table.as_chunks().0.iter().enumerate() {
            let place = |error: Error| error.at(format!("arc {} (`{name}`, row {index})", earlier + index));
            arcs.push(arc(row, name == "req").map_err(place)?)?;
        }
    }
    Ok(InstanceBuilder { arcs: arcs.list, ..builder })
}

fn arc(&[tail, head, demand, class, service, time]: &[f64; COLUMNS], required: bool) -> Result<Arc> {
    let arc = Arc::new(whole("tail", tail)?, whole("head", head)?, time);
    if !required {
        return Ok(arc);
    }
    match whole("class", class)? {
        0 => Err(Error::input("`class` is 0, but the classes of required arcs count from 1")),
        class => Ok(arc.class(class.try_into().unwrap_or(u32::MAX)).service(service).demand(demand)),
    }
}

fn whole(field: &str, value: f64) -> Result<u64> {
    /// Above this, floats skip integers.
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    if (0.0..EXACT).contains(&value) && value.fract() == 0.0 {
        return Ok(value as u64);
    }
    Err(Error::input(format!("`{field}` is {value:?}, but must be a whole number, 0 or more")))
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    size: usize,
}

impl Archive<'_> {
    fn number(&mut self, name: &str) -> Result<f64> {
        let numbers = self.array(name, |header| match header.count() {
            1 => Ok(()),
            count => Err(Error::input(format!("it holds {count} numbers, but must hold one"))),
        })?;
        Ok(numbers[0])
    }

    /// An array's numbers, once `admit` has passed its shape.
    fn array(&mut self, name: &str, admit: impl Fn(&Header) -> Result<()>) -> Result<Vec<f64>> {
        let mut read = || {
            let mut entry = self.zip.by_name(&format!("{name}.npy")).map_err(|cause| match cause {
                ZipError::FileNotFound => Error::input("the archive has no such array"),
                cause => damaged(cause),
            })?;
            let header = Header::read(&mut entry)?;
            admit(&header)?;
            check_inflation(self.size, header.count() * size_of::<f64>())?;
            header.numbers(&mut entry)
        };
        read().map_err(|error| error.at(format!("`{name}`")))
    }
}
