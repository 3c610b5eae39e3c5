//! The crate's one error type.

use std::fmt;

/// What went wrong, for callers that act on it. [`Error`]'s message has the cause and the place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An instance, file or option is malformed.
    InvalidInput,
    /// A file could not be read or written.
    Io,
    /// The input is above a documented limit, or would need more memory than allowed.
    TooLarge,
    /// This method, processor or build does not offer what was asked for.
    Unsupported,
    /// It is proved that no feasible plan exists.
    Infeasible,
    /// The search ended without a feasible plan, though one may exist.
    NoPlanFound,
    /// The solve was cancelled before it had a plan.
    Cancelled,
    /// A plan breaks a rule of its instance, or misreports a figure.
    InvalidPlan,
    /// A fault in this library.
    Internal,
}

/// A failure, with a message for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error of the given kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn infeasible(reason: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Infeasible, format!("no feasible plan exists (proved): {reason}"))
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "stopped before a first plan was found; one may still exist")
    }

    /// Puts the place, such as a file or an arc, in front of the message.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
