//! OpenStreetMap's PBF format. The fields' numbers are those of its `fileformat.proto` and `osmformat.proto`.

use super::super::{Draft, Import, Notes, limits, quoted};
use super::Map;
use super::tags::Tags;
use super::wire::{damaged, each_field, fields, number, numbers, signed, sums, take};
use crate::model::limits::at_most;
use crate::{Error, Result};
use flate2::bufread::ZlibDecoder;
use std::{borrow::Cow, io::Read};

/// The format's own limit on an inflated block.
const BLOCK_LIMIT: usize = 32 << 20;
/// Blocks hold some 8,000 things, so real tables of strings are far smaller.
const STRING_LIMIT: usize = 1_000_000;

pub fn is_pbf(bytes: &[u8]) -> bool {
    matches!(bytes, [0, 0, _, _, rest @ ..] if rest.starts_with(b"\x0A\x09OSMHeader"))
}

pub fn read(bytes: &[u8], import: &Import, notes: &mut Notes) -> Result<Draft> {
    let (mut map, mut rest, mut inflated) = (Map::new(import)?, bytes, 0);
    while !rest.is_empty() {
        let start = bytes.len() - rest.len();
        let mut next_block = || {
            let length = take(&mut rest, 4)?.iter().fold(0, |length, &byte| length << 8 | u64::from(byte));
            let [kind, size] = fields(take(&mut rest, length)?, [1, 3])?;
            let [raw, raw_size, zlib] =
                fields(take(&mut rest, number(size)?.ok_or_else(damaged)?)?, [1, 2, 3])?;
            let raw_size = usize::try_from(number(raw_size)?.unwrap_or(0)).unwrap_or(usize::MAX);
            at_most("bytes in a block", raw_size.max(raw.len()), BLOCK_LIMIT)?;
            inflated += raw_size;
            limits::check_inflation(bytes.len() - rest.len(), inflated)?;
            let block =
                if raw.is_empty() { Cow::Owned(inflate(zlib, raw_size)?) } else { Cow::Borrowed(raw) };
            match kind {
                b"OSMHeader" => check_features(&block),
                b"OSMData" => read_block(&block, &mut map),
                _ => Ok(()),
            }
        };
        next_block().map_err(|error| error.at(format!("the block at byte {start}")))?;
    }
    map.into_draft(notes)
}

fn inflate(zlib: &[u8], size: usize) -> Result<Vec<u8>> {
    if zlib.is_empty() {
        return Err(Error::unsupported(
            "it is not compressed with zlib; write the file again with osmium's defaults",
        ));
    }
    let mut block = Vec::new();
    match ZlibDecoder::new(zlib).take(size as u64 + 1).read_to_end(&mut block) {
        Ok(length) if length == size => Ok(block),
        _ => Err(damaged()),
    }
}

fn check_features(header: &[u8]) -> Result<()> {
    each_field(header, |field, feature| match (field, feature) {
        (4, b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays") => Ok(()),
        (4, _) => {
            let feature = quoted(&String::from_utf8_lossy(feature));
            Err(Error::unsupported(format!("the file needs the feature {feature}; use a plain extract")))
        }
        _ => Ok(()),
    })
}

/// What the things in a block share.
struct Block<'a> {
    strings: Vec<Cow<'a, str>>,
    /// In nanodegrees, as are the offsets of longitude and latitude.
    granularity: f64,
    offsets: [f64; 2],
}

fn read_block(bytes: &[u8], map: &mut Map) -> Result<()> {
    let [table, granularity, lat_offset, lon_offset] = fields(bytes, [1, 17, 19, 20])?;
    let offset = |field| number(field).map(|offset| offset.unwrap_or(0) as i64 as f64);
    let mut block = Block {
        strings: Vec::new(),
        granularity: number(granularity)?.unwrap_or(100) as f64,
        offsets: [offset(lon_offset)?, offset(lat_offset)?],
    };
    each_field(table, |_, string| {
        block.strings.push(String::from_utf8_lossy(string));
        at_most("strings in a block", block.strings.len(), STRING_LIMIT)
    })?;
    each_field(bytes, |field, group| match field {
        2 => each_field(group, |kind, thing| match kind {
            1 => block.node(thing, map),
            2 => block.nodes(fields(thing, [1, 9, 8])?, map),
            3 => block.way(thing, map),
            _ => Ok(()),
        }),
        _ => Ok(()),
    })
}

impl Block<'_> {
    fn degrees(&self, position: [i64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (self.offsets[axis] + self.granularity * position[axis] as f64) / 1e9)
    }

    fn node(&self, node: &[u8], map: &mut Map) -> Result<()> {
        let [id, lon, lat] =
            fields(node, [1, 9, 8])?.map(|field| number(field)?.map(signed).ok_or_else(damaged));
        map.node(id?, self.degrees([lon?, lat?]))
    }

    /// Parallel lists of differences.
    fn nodes(&self, [ids, lons, lats]: [&[u8]; 3], map: &mut Map) -> Result<()> {
        /// What osmium writes on a way for a node that it could not find.
        const NOWHERE: i64 = i32::MAX as i64;
        let mut positions = sums(lons).zip(sums(lats));
        for id in sums(ids) {
            let (lon, lat) = positions.next().ok_or_else(damaged)?;
            let position = [lon?, lat?];
            if position != [NOWHERE; 2] {
                map.node(id?, self.degrees(position))?;
            }
        }
        Ok(())
    }

    fn way(&self, way: &[u8], map: &mut Map) -> Result<()> {
        let [id, keys, values, nodes, lats, lons] = fields(way, [1, 2, 3, 8, 9, 10])?;
        let string = |index: Result<u64>| {
            let string = usize::try_from(index?).ok().and_then(|index| self.strings.get(index));
            string.map(|string| Cow::Borrowed(&**string)).ok_or_else(damaged)
        };
        let mut tags = Vec::new();
        for (key, value) in numbers(keys).zip(numbers(values)) {
            tags.push((string(key)?, string(value)?));
            at_most("tags", tags.len(), limits::FIELDS)?;
        }
        if !lats.is_empty() {
            self.nodes([nodes, lons, lats], map)?;
        }
        let nodes: Vec<i64> = sums(nodes).take(limits::POINTS + 1).collect::<Result<_>>()?;
        map.way(number(id)?.ok_or_else(damaged)? as i64, &nodes, Tags(&tags))
    }
}
