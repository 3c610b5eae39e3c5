//! The policy and its training on their own.
