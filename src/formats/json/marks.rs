//! The skeleton of JSON text, which may be malformed.

/// The brackets, commas and colons outside strings, with their offsets.
pub fn of(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut bytes = text.bytes().enumerate();
    std::iter::from_fn(move || {
        loop {
            match bytes.next()? {
                mark @ (_, b'{' | b'}' | b'[' | b']' | b',' | b':') => return Some(mark),
                (_, b'"') => {
                    while bytes.find(|(_, byte)| matches!(byte, b'"' | b'\\'))?.1 == b'\\' {
                        bytes.next();
                    }
                }
                _ => {}
            }
        }
    })
}
