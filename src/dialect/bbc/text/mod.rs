//! A program as text: its keywords, its tokenised lines and its file.

pub mod image;
mod program;
pub mod token;
mod tokeniser;

pub use program::{HIGHEST_LINE, Line, Program, row_pieces, split_number};
pub use tokeniser::{Piece, PieceKind, Start, Tokenised, expand, expand_faithfully, is_name_character};
