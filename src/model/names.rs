//! The words by which files, flags and the C ABI name the values of a setting.

pub struct Names<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy + PartialEq> Names<T> {
    /// `-` may stand for `_`.
    pub fn value(&self, name: &str) -> Option<T> {
        let name = name.replace('-', "_");
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
    }

    pub fn name(&self, value: T) -> Option<&'static str> {
        self.0.iter().find(|(_, known)| *known == value).map(|(name, _)| *name)
    }

    /// Such as `"a" or "b"`, for a message.
    pub fn choices(&self) -> String {
        self.0.iter().map(|(name, _)| format!("{name:?}")).collect::<Vec<_>>().join(" or ")
    }
}
