//! Protocol Buffers' wire format, read in place so that no length in a file decides an allocation.

use crate::{Error, Result};

pub fn damaged() -> Error {
    Error::input("the PBF data is damaged or cut short")
}

/// Takes `count` bytes off the front.
pub fn take<'a>(bytes: &mut &'a [u8], count: u64) -> Result<&'a [u8]> {
    usize::try_from(count).ok().and_then(|count| bytes.split_off(..count)).ok_or_else(damaged)
}

fn varint(bytes: &mut &[u8]) -> Result<u64> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = bytes.split_off_first().ok_or_else(damaged)?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte & 0x80 == 0 {
            return Ok(value);
        }
    }
    Err(damaged())
}

/// Undoes the zigzag coding of a `sint64`.
pub fn signed(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// Visits the number and the bytes of each field. Those of a varint are its own encoding, so one number and
/// a packed list of them read alike.
pub fn each_field<'a>(
    mut message: &'a [u8],
    mut visit: impl FnMut(u64, &'a [u8]) -> Result<()>,
) -> Result<()> {
    while !message.is_empty() {
        let key = varint(&mut message)?;
        let length = match key & 7 {
            0 => 1 + message.iter().take_while(|&byte| byte & 0x80 != 0).count() as u64,
            1 => 8,
            2 => varint(&mut message)?,
            5 => 4,
            _ => return Err(damaged()),
        };
        visit(key >> 3, take(&mut message, length)?)?;
    }
    Ok(())
}

/// The fields of these numbers, none of which may come twice. An absent one is empty.
pub fn fields<const N: usize>(message: &[u8], numbers: [u64; N]) -> Result<[&[u8]; N]> {
    let mut found: [&[u8]; N] = [&[]; N];
    each_field(message, |number, bytes| match numbers.iter().position(|&wanted| wanted == number) {
        Some(at) if !std::mem::replace(&mut found[at], bytes).is_empty() => Err(damaged()),
        _ => Ok(()),
    })?;
    Ok(found)
}

/// The numbers of a packed list.
pub fn numbers(mut bytes: &[u8]) -> impl Iterator<Item = Result<u64>> {
    std::iter::from_fn(move || (!bytes.is_empty()).then(|| varint(&mut bytes)))
}

/// The number in a field, if it is there.
pub fn number(bytes: &[u8]) -> Result<Option<u64>> {
    numbers(bytes).next().transpose()
}

/// The running sums of a packed list of signed differences.
pub fn sums(bytes: &[u8]) -> impl Iterator<Item = Result<i64>> {
    let mut sum = 0i64;
    numbers(bytes).map(move |step| {
        sum = sum.checked_add(signed(step?)).ok_or_else(damaged)?;
        Ok(sum)
    })
}
