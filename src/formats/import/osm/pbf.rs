//! OpenStreetMap's PBF format. The fields' numbers are those of its `fileformat.proto` and `osmformat.proto`.

use super::super::{Draft, Import, Notes, limits, quoted};
use super::wire::{damaged, each_field, fields, number, numbers, signed, sums, take};
use super::{Map, Member, Object, Tag, Tags};
use crate::model::limits::at_most;
use crate::{Error, Result};
use flate2::bufread::ZlibDecoder;
use std::{borrow::Cow, io::Read};

/// The format's own limit on an inflated block.
const BLOCK_LIMIT: usize = 32 << 20;
/// Blocks hold some 8,000 things, so real tables of strings are far smaller.
const STRING_LIMIT: usize = 1_000_000;
/// OpenStreetMap allows 255 characters in a key or value.
const STRING_BYTES: usize = 255 * 4;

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
        (4, b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays" | b"HistoricalInformation") => Ok(()),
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
        // Any number of tags may share a string, so a long one would be read over and over.
        block.strings.push(String::from_utf8_lossy(&string[..string.len().min(STRING_BYTES)]));
        at_most("strings in a block", block.strings.len(), STRING_LIMIT)
    })?;
    each_field(bytes, |field, group| match field {
        2 => each_field(group, |kind, thing| match kind {
            1 => block.node(thing, map),
            2 => block.dense_nodes(thing, map),
            3 => block.way(thing, map),
            4 => block.relation(thing, map),
            _ => Ok(()),
        }),
        _ => Ok(()),
    })
}

/// An object's identity, from its id and the `version` and `visible` of its `Info`.
fn object(id: i64, version: Option<u64>, visible: Option<u64>) -> Object {
    Object {
        id,
        version: version.and_then(|n| n.try_into().ok()).unwrap_or(0),
        is_deleted: visible == Some(0),
    }
}

fn with_info(id: i64, info: &[u8]) -> Result<Object> {
    let [version, visible] = fields(info, [1, 6])?;
    Ok(object(id, number(version)?, number(visible)?))
}

impl Block<'_> {
    fn degrees(&self, position: [i64; 2]) -> Option<[f64; 2]> {
        /// What osmium writes for a node that it could not find.
        const NOWHERE: i64 = i32::MAX as i64;
        let degrees = |axis: usize| (self.offsets[axis] + self.granularity * position[axis] as f64) / 1e9;
        (position != [NOWHERE; 2]).then(|| [0, 1].map(degrees))
    }

    /// From parallel lists of differences.
    fn positions(&self, lons: &[u8], lats: &[u8]) -> impl Iterator<Item = Result<Option<[f64; 2]>>> {
        sums(lons).zip(sums(lats)).map(|(lon, lat)| Ok(self.degrees([lon?, lat?])))
    }

    fn string(&self, index: Result<u64>) -> Result<&str> {
        let string = usize::try_from(index?).ok().and_then(|index| self.strings.get(index));
        string.map(|string| &**string).ok_or_else(damaged)
    }

    /// From pairs of indices into the table of strings.
    fn tags(&self, pairs: impl Iterator<Item = (Result<u64>, Result<u64>)>) -> Result<Vec<Tag<'_>>> {
        let mut tags = Vec::new();
        for (key, value) in pairs {
            tags.push((self.string(key)?.into(), self.string(value)?.into()));
            at_most("tags", tags.len(), limits::FIELDS)?;
        }
        Ok(tags)
    }

    fn node(&self, node: &[u8], map: &mut Map) -> Result<()> {
        let [id, keys, values, info, lon, lat] = fields(node, [1, 2, 3, 4, 9, 8])?;
        let [id, lon, lat] = [id, lon, lat].map(|field| number(field)?.map(signed).ok_or_else(damaged));
        let tags = self.tags(numbers(keys).zip(numbers(values)))?;
        map.node(with_info(id?, info)?, self.degrees([lon?, lat?]), Tags(&tags))
    }

    fn dense_nodes(&self, nodes: &[u8], map: &mut Map) -> Result<()> {
        let [ids, info, lats, lons, keys_and_values] = fields(nodes, [1, 5, 8, 9, 10])?;
        let [mut versions, mut visible] = fields(info, [1, 6])?.map(numbers);
        let (mut positions, mut strings) = (self.positions(lons, lats), numbers(keys_and_values));
        for id in sums(ids) {
            let node = object(id?, versions.next().transpose()?, visible.next().transpose()?);
            // A key of 0 ends each node's tags.
            let tags = self.tags(std::iter::from_fn(|| {
                let key = strings.next().filter(|key| !matches!(key, Ok(0)))?;
                Some((key, strings.next().unwrap_or_else(|| Err(damaged()))))
            }))?;
            map.node(node, positions.next().ok_or_else(damaged)??, Tags(&tags))?;
        }
        Ok(())
    }

    fn way(&self, way: &[u8], map: &mut Map) -> Result<()> {
        let [id, keys, values, info, nodes, lats, lons] = fields(way, [1, 2, 3, 4, 8, 9, 10])?;
        let nodes: Vec<i64> = sums(nodes).take(limits::POINTS + 1).collect::<Result<_>>()?;
        let mut positions = self.positions(lons, lats);
        for &node in nodes.iter().filter(|_| !lats.is_empty()) {
            map.node(Object::unversioned(node), positions.next().ok_or_else(damaged)??, Tags(&[]))?;
        }
        let tags = self.tags(numbers(keys).zip(numbers(values)))?;
        map.way(with_info(number(id)?.ok_or_else(damaged)? as i64, info)?, &nodes, Tags(&tags))
    }

    fn relation(&self, relation: &[u8], map: &mut Map) -> Result<()> {
        let [id, keys, values, info, roles, ids, kinds] = fields(relation, [1, 2, 3, 4, 8, 9, 10])?;
        let mut members = Vec::new();
        for ((role, id), kind) in numbers(roles).zip(sums(ids)).zip(numbers(kinds)) {
            let kind = ["node", "way"].get(kind? as usize).unwrap_or(&"relation");
            members.extend(Member::new(kind, id?, self.string(role)?));
        }
        let tags = self.tags(numbers(keys).zip(numbers(values)))?;
        map.relation(with_info(number(id)?.ok_or_else(damaged)? as i64, info)?, &members, Tags(&tags))
    }
}
