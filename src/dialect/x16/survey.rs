//! What the tokens alone say about a text: its colours, its line references and its dialect.

use std::collections::BTreeSet;
use std::ops::Range;

use super::keyword::{Keyword, Role};
use super::lines::{Lines, Row};
use super::token::{Kind, Token};
use crate::dialect::listing::row_to_bytes;
use crate::dialect::{Highlight, Listing, TokenClass};

pub fn highlight(row: &str) -> Vec<Highlight> {
    let bytes = row_to_bytes(row);
    let Some(row) = Row::read(&bytes) else {
        return vec![Highlight { columns: 0..bytes.len(), class: TokenClass::Comment }];
    };
    let mut highlights: Vec<_> = row
        .number
        .into_iter()
        .map(|(_, columns)| Highlight { columns, class: TokenClass::LineNumber })
        .collect();
    let mut starts_statement = true;
    for token in &row.tokens {
        let mut columns = token.columns.clone();
        let class = match class_of(token) {
            TokenClass::Keyword if starts_statement && token.kind.is(Keyword::And) => TokenClass::Mnemonic,
            class => class,
        };
        let has_bracket =
            matches!(class, TokenClass::Function | TokenClass::Name) && bytes[columns.end - 1] == b'(';
        columns.end -= usize::from(has_bracket);
        let bracket = Highlight { columns: columns.end..token.columns.end, class: TokenClass::Operator };
        highlights.push(Highlight { columns, class });
        highlights.extend(has_bracket.then_some(bracket));
        starts_statement = matches!(token.kind.keyword(), Some(Keyword::Colon | Keyword::Then));
    }
    highlights
}

fn class_of(token: &Token) -> TokenClass {
    match token.kind {
        _ if token.in_comment => TokenClass::Comment,
        Kind::Keyword(keyword) if !keyword.is_word() => TokenClass::Operator,
        Kind::Keyword(keyword) if matches!(keyword.role(), Role::Function | Role::Constant) => {
            TokenClass::Function
        }
        Kind::Keyword(_) => TokenClass::Keyword,
        Kind::Mnemonic(_) => TokenClass::Mnemonic,
        Kind::Name(_) => TokenClass::Name,
        Kind::Decimal(_) | Kind::Hex(_) | Kind::Float(_) => TokenClass::Number,
        Kind::Text(_) => TokenClass::Text,
        Kind::Comment(_) => TokenClass::Comment,
        Kind::Invalid(_) => TokenClass::Invalid,
    }
}

/// The numbers straight after `goto`, `gosub` and `then`, and those of `list`.
pub fn line_references(row: &str) -> Vec<Range<usize>> {
    let mut references = Vec::new();
    let mut after = None;
    for token in Row::read(&row_to_bytes(row)).map(|row| row.tokens).unwrap_or_default() {
        let is_number = matches!(token.kind, Kind::Decimal(_));
        if is_number && matches!(after, Some(Keyword::Goto | Keyword::Gosub | Keyword::Then | Keyword::List))
        {
            references.push(token.columns);
        }
        if after != Some(Keyword::List) || !(is_number || token.kind.is(Keyword::Comma)) {
            after = token.kind.keyword();
        }
    }
    references
}

/// Something that few other BASICs have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    Keyword(Keyword),
    Assembler,
    DottedName,
    LowerCaseKeyword,
    NoLineNumber,
}

impl Sign {
    fn weight(self) -> u32 {
        use Keyword::*;
        match self {
            Self::Keyword(Proc | Defproc | Vload | Vpoke | Vdoke | Vpeek | Vdeek | Xemu | Isval | Event) => {
                10
            }
            Self::Keyword(SpriteX | SpriteY | JoyX | JoyY | JoyB | Playing) => 10,
            Self::Keyword(
                Random | Alloc | Upper | Lower | Sys | Hit | Sprite | Rect | Ink | Paper | Clock,
            ) => 4,
            Self::Keyword(Endif | Timer | Get | Float | Image | Frame)
            | Self::Assembler
            | Self::DottedName => 2,
            Self::LowerCaseKeyword | Self::NoLineNumber => 1,
            Self::Keyword(_) => 0,
        }
    }
}

pub fn evidence(listing: &Listing) -> u32 {
    let mut signs = BTreeSet::new();
    for line in Lines::of(listing).lines {
        let row = row_to_bytes(listing.row(line.row).unwrap_or_default());
        signs.extend(line.implied.then_some(Sign::NoLineNumber));
        for (index, token) in line.tokens.iter().enumerate() {
            let next = line.tokens.get(index + 1).map(|token| &token.kind);
            // Another dialect may use any of these words as a variable, or have it in unquoted data.
            let stands_alone =
                next.is_none_or(|next| matches!(next.keyword(), Some(Keyword::Equal | Keyword::Comma)));
            signs.extend(match &token.kind {
                Kind::Keyword(Keyword::Data) => break,
                Kind::Keyword(Keyword::Proc | Keyword::Defproc) if !matches!(next, Some(Kind::Name(name)) if name.bracketed) => None,
                Kind::Keyword(keyword) if !stands_alone || *keyword == Keyword::Endif => Some(Sign::Keyword(*keyword)),
                Kind::Mnemonic(_) if line.implied && !stands_alone => Some(Sign::Assembler),
                Kind::Name(name) if name.word.contains('.') && line.implied => Some(Sign::DottedName),
                _ => None,
            });
            let in_lower_case = token.kind.is_boundary() && row[token.columns.start].is_ascii_lowercase();
            signs.extend(in_lower_case.then_some(Sign::LowerCaseKeyword));
        }
    }
    signs.into_iter().map(Sign::weight).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_coloured_token_by_token() {
        use TokenClass::*;
        let classes: Vec<_> =
            highlight("10 and #len(a$) ' note").into_iter().map(|part| part.class).collect();
        assert_eq!(
            classes,
            [LineNumber, Mnemonic, Operator, Function, Operator, Name, Operator, Comment, Comment]
        );
    }

    #[test]
    fn only_numbers_that_name_lines_are_references() {
        let row = "5 if a=1 then 20:gosub 30:list 40,50:print 60 rem goto 70";
        let references: Vec<_> = line_references(row).into_iter().map(|columns| &row[columns]).collect();
        assert_eq!(references, ["20", "30", "40", "50"]);
    }

    #[test]
    fn procedures_are_a_sure_sign_and_a_classic_listing_has_none() {
        assert!(evidence(&Listing::from_text("proc draw(1)")) >= 10);
        assert_eq!(evidence(&Listing::from_text("10 PROCdraw(1):INK=2\n20 DATA SPRITE ONE")), 0);
    }
}
