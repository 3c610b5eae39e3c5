//! The swap scans on their own.
