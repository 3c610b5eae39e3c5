//! Routes joined from pieces.
pub struct Piece;
pub struct Joined;
