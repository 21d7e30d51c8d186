//! What a row's pieces show without parsing: its colours, the lines that it names, and its dialect.

use std::ops::Range;

use super::text::{Piece, PieceKind, image, row_pieces, split_number, token};
use crate::dialect::{Highlight, TokenClass};
use crate::machine::cpu::instructions::InstructionSet;

pub fn highlight(row: &[u8]) -> Vec<Highlight> {
    if image::trailer_bytes(row).is_some() {
        return vec![Highlight { columns: 0..row.len(), class: TokenClass::Comment }];
    }
    let indent = row.len() - row.trim_ascii_start().len();
    let number =
        split_number(row).map(|(_, end)| Highlight { columns: indent..end, class: TokenClass::LineNumber });
    let mut highlights: Vec<Highlight> = number.into_iter().collect();
    let mut context = Context::StatementStart;
    for Piece { mut columns, kind } in row_pieces(row).filter(|piece| row[piece.columns.clone()] != *b" ") {
        let (text, after) = (&row[columns.clone()], &row[columns.end..]);
        let class = match (context, kind) {
            (Context::Comment, _) if text != b":" => TokenClass::Comment,
            (Context::Remark, _) => TokenClass::Comment,
            (Context::StatementStart, PieceKind::Name) if mnemonic_length(text, after) > 0 => {
                let end = columns.start + mnemonic_length(text, after);
                highlights.push(Highlight { columns: columns.start..end, class: TokenClass::Mnemonic });
                columns.start = end;
                TokenClass::Name
            }
            (Context::StatementStart, PieceKind::Keyword(token::AND | token::EOR | token::OR)) => {
                TokenClass::Mnemonic
            }
            (Context::StatementStart, PieceKind::Number) if text == b"." => TokenClass::Operator,
            (Context::Routine, PieceKind::Name) => TokenClass::Function,
            _ => class_of(kind, text),
        };
        context = context.after(kind, text);
        match highlights.last_mut() {
            Some(last)
                if last.columns.end == columns.start
                    && continues(&row[last.columns.clone()], last.class, text) =>
            {
                last.columns.end = columns.end;
            }
            _ if columns.is_empty() => {}
            _ => highlights.push(Highlight { columns, class }),
        }
    }
    highlights
}

/// What the pieces so far say about the next. A row is coloured alone, so a mnemonic is told by its
/// shape and not by an open `[`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    StatementStart,
    Label,
    Routine,
    Remark,
    /// The assembler's, which ends at a colon.
    Comment,
    Elsewhere,
}

impl Context {
    fn after(self, kind: PieceKind, text: &[u8]) -> Self {
        match (self, kind, text) {
            (_, PieceKind::Symbol, b":") => Self::StatementStart,
            (Self::Comment, ..) | (_, PieceKind::Symbol, b"\\") => Self::Comment,
            (_, PieceKind::Symbol, b"[") | (Self::Label, PieceKind::Name, _) => Self::StatementStart,
            (Self::StatementStart, _, b".") => Self::Label,
            (_, PieceKind::Keyword(token::PROC | token::FN), _) => Self::Routine,
            (_, PieceKind::Keyword(token::REM), _) => Self::Remark,
            _ => Self::Elsewhere,
        }
    }
}

/// Whether a piece is only the end of what comes before it: a name's suffix, or the last letter of TOP or ORA.
fn continues(before: &[u8], class: TokenClass, text: &[u8]) -> bool {
    matches!(
        (class, before, text),
        (TokenClass::Name, _, b"%" | b"$")
            | (TokenClass::Keyword, b"TO", b"P")
            | (TokenClass::Mnemonic, b"OR", b"A")
    )
}

/// How much of a name that starts a statement is a mnemonic or a directive.
fn mnemonic_length(name: &[u8], after: &[u8]) -> usize {
    let is_assigned = matches!(after.trim_ascii_start().first(), Some(b'='))
        || matches!(after.first(), Some(b'%' | b'$' | b'?' | b'!'))
        || after.starts_with(b"(") && name.len() > 3;
    match name.to_ascii_uppercase().as_slice() {
        _ if is_assigned => 0,
        [b'E', b'Q', b'U', b'B' | b'W' | b'D' | b'S', ..] => 4,
        [b'O', b'P', b'T', ..] => 3,
        upper if upper.get(..3).is_some_and(|mnemonic| InstructionSet::Nmos.has(mnemonic)) => 3,
        _ => 0,
    }
}

fn class_of(kind: PieceKind, text: &[u8]) -> TokenClass {
    match kind {
        PieceKind::Keyword(token::REM) => TokenClass::Comment,
        PieceKind::Keyword(token::TO | token::NOT) => TokenClass::Keyword,
        PieceKind::Keyword(token::SPC | token::TAB | token::OPENIN..=token::EOF) => TokenClass::Function,
        PieceKind::Keyword(_) => TokenClass::Keyword,
        PieceKind::Reference(_) => TokenClass::LineNumber,
        PieceKind::Name => TokenClass::Name,
        PieceKind::Number => TokenClass::Number,
        PieceKind::Quoted if text.len() < 2 || !text.ends_with(b"\"") => TokenClass::Invalid,
        PieceKind::Quoted | PieceKind::Rest => TokenClass::Text,
        PieceKind::Symbol if text == b"\\" => TokenClass::Comment,
        PieceKind::Symbol if text == b"@" => TokenClass::Name,
        PieceKind::Symbol => TokenClass::Operator,
    }
}

pub fn line_references(row: &[u8]) -> Vec<Range<usize>> {
    let references = row_pieces(row).filter(|piece| matches!(piece.kind, PieceKind::Reference(_)));
    references.map(|piece| piece.columns).collect()
}

/// How much of a row no other dialect would have.
pub fn evidence(row: &[u8]) -> u32 {
    let weigh = |Piece { columns, kind }| {
        let (text, after) = (&row[columns.clone()], &row[columns.end..]);
        match kind {
            PieceKind::Keyword(token::VDU | token::GCOL | token::COLOUR | token::ENVELOPE | token::OSCLI) => {
                10
            }
            PieceKind::Keyword(token::OPENIN | token::OPENOUT | token::OPENUP | token::ADVAL) => 10,
            PieceKind::Keyword(token::PROC) if after.first().is_some_and(|&next| next != b' ') => 10,
            PieceKind::Keyword(token::MODE | token::REPORT | token::EVAL | token::GET_TEXT) => 5,
            PieceKind::Keyword(token::DIV | token::MOVE | token::DRAW | token::SET_TIME | token::ENDPROC) => {
                3
            }
            PieceKind::Keyword(token::REPEAT | token::PLOT | token::LN | token::TRUE | token::FALSE) => 1,
            PieceKind::Keyword(_) if text.ends_with(b".") => 3,
            PieceKind::Rest if text.starts_with(b"*FX") => 10,
            PieceKind::Symbol if text == b"@" && after.starts_with(b"%") => 10,
            PieceKind::Symbol if text == b"[" && after.trim_ascii_start().starts_with(b"OPT") => 10,
            PieceKind::Symbol if text == b"~" => 2,
            PieceKind::Number if text.len() > 1 && text[0] == b'&' => 1,
            _ => 0,
        }
    };
    row_pieces(row).map(weigh).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coloured(row: &str, class: TokenClass) -> Vec<&str> {
        let wanted = highlight(row.as_bytes()).into_iter().filter(|highlight| highlight.class == class);
        wanted.map(|highlight| &row[highlight.columns]).collect()
    }

    #[test]
    fn packed_and_abbreviated_keywords_are_found() {
        let row = "10 FORI%=1TO3:P.a$:GOTO20:REM FOR";
        assert_eq!(coloured(row, TokenClass::Keyword), ["FOR", "TO", "P.", "GOTO"]);
        assert_eq!(coloured(row, TokenClass::Name), ["I%", "a$"]);
        assert_eq!(coloured(row, TokenClass::LineNumber), ["10", "20"]);
    }

    #[test]
    fn mnemonics_are_told_from_variables() {
        let row = "tax=1:[OPT 2:.loop LDAtext,X \\ AND so on:ORA #1:RTS";
        assert_eq!(coloured(row, TokenClass::Mnemonic), ["OPT", "LDA", "ORA", "RTS"]);
    }
}
