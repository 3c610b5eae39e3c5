//! JSON laid out for people and for `diff`: one field, or one entry of a long list, to a line.

use serde::Serialize;

/// Writes one object.
pub struct Writer {
    bytes: Vec<u8>,
    /// Whether the innermost open object or list has nothing in it yet.
    empty: bool,
    /// How many objects and lists are open.
    depth: usize,
}

impl Writer {
    pub fn new() -> Self {
        Self { bytes: b"{".to_vec(), empty: true, depth: 1 }
    }

    pub fn field(&mut self, key: &str, value: impl Serialize) -> &mut Self {
        self.key(key);
        self.value(value);
        self
    }

    pub fn optional(&mut self, key: &str, value: Option<impl Serialize>) -> &mut Self {
        match value {
            Some(value) => self.field(key, value),
            None => self,
        }
    }

    /// A list whose entries are each written by `write`, with [`value`](Self::value) or [`object`](Self::object).
    pub fn list<T>(&mut self, key: &str, entries: impl IntoIterator<Item = T>, write: impl Fn(&mut Self, T)) {
        self.key(key);
        self.open(b'[');
        for entry in entries {
            self.separate(true);
            write(self, entry);
        }
        self.close(b']', !self.empty);
    }

    /// A field whose value is an object.
    pub fn nested(&mut self, key: &str, fields: impl FnOnce(&mut Self)) {
        self.key(key);
        self.object(fields);
    }

    pub fn object(&mut self, fields: impl FnOnce(&mut Self)) {
        self.open(b'{');
        fields(self);
        self.close(b'}', false);
    }

    pub fn value(&mut self, value: impl Serialize) {
        serde_json::to_writer(&mut self.bytes, &value).expect("numbers, text and lists are always JSON");
    }

    pub fn finish(mut self) -> String {
        self.bytes.extend(b"\n}\n");
        String::from_utf8(self.bytes).expect("JSON is UTF-8")
    }

    fn key(&mut self, key: &str) {
        self.separate(self.depth == 1);
        self.value(key);
        self.bytes.extend(b": ");
    }

    fn separate(&mut self, new_line: bool) {
        if !std::mem::take(&mut self.empty) {
            self.bytes.extend_from_slice(if new_line { b"," } else { b", " });
        }
        if new_line {
            self.new_line();
        }
    }

    fn new_line(&mut self) {
        self.bytes.push(b'\n');
        self.bytes.extend(std::iter::repeat_n(b' ', 2 * (self.depth / 2 + 1)));
    }

    fn open(&mut self, bracket: u8) {
        self.bytes.push(bracket);
        (self.empty, self.depth) = (true, self.depth + 1);
    }

    fn close(&mut self, bracket: u8, new_line: bool) {
        (self.empty, self.depth) = (false, self.depth - 1);
        if new_line {
            self.new_line();
        }
        self.bytes.push(bracket);
    }
}
