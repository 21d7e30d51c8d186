//! What must be known about a whole program before any line of it is parsed.

use std::collections::{HashMap, HashSet};

use super::hints;
use crate::dialect::x16::error::Message;
use crate::dialect::x16::keyword::Keyword;
use crate::dialect::x16::lines::Line;
use crate::dialect::x16::token::{Kind, Name, Token};
use crate::ir::{BasicError, Label, Position, Symbols};

/// The places that a statement can name.
#[derive(Clone, Debug)]
pub struct Outline {
    pub entry: Label,
    /// One for each line, in order.
    pub(super) line_labels: Vec<Label>,
    by_number: HashMap<u32, Label>,
    pub(super) procedures: HashMap<String, Procedure>,
    /// The variables that some `.name` sets.
    pub(super) assembler_labels: HashSet<String>,
}

/// The first definition of a name.
#[derive(Clone, Debug)]
pub(super) struct Procedure {
    pub position: Position,
    pub body: Label,
    pub parameters: Result<Vec<Name>, BasicError>,
}

/// What follows `defproc` at the start of a line.
pub(super) struct Header<'a> {
    pub word: &'a str,
    pub parameters: Result<Vec<Name>, BasicError>,
    /// The index of the token after it, or of the one that is wrong.
    pub end: usize,
}

impl Outline {
    pub fn of(lines: &[Line], symbols: &mut Symbols) -> Self {
        let line_labels: Vec<_> = lines.iter().map(|_| symbols.label()).collect();
        let by_number = lines.iter().map(|line| line.number).zip(line_labels.iter().copied()).collect();
        let mut procedures = HashMap::new();
        for (line, header) in lines.iter().filter_map(|line| Some((line, Header::of(&line.tokens)?))) {
            procedures.entry(header.word.to_owned()).or_insert_with(|| Procedure {
                position: line.position(line.tokens[0].columns.start),
                body: symbols.label(),
                parameters: header.parameters,
            });
        }
        let labels = lines.iter().flat_map(|line| assembler_labels(&line.tokens));
        let assembler_labels = labels.map(str::to_owned).collect();
        Self { entry: symbols.label(), line_labels, by_number, procedures, assembler_labels }
    }

    pub fn line(&self, number: i32) -> Option<Label> {
        self.by_number.get(&u32::try_from(number).ok()?).copied()
    }
}

/// The words that follow a `.`.
pub(super) fn assembler_labels(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.windows(2).filter_map(|pair| match (&pair[0].kind, &pair[1].kind) {
        (Kind::Keyword(Keyword::Dot), Kind::Name(name)) if !name.bracketed => Some(name.word.as_str()),
        _ => None,
    })
}

impl<'a> Header<'a> {
    pub fn of(tokens: &'a [Token]) -> Option<Self> {
        let kind = |index: usize| tokens.get(index).map(|token| &token.kind);
        let is = |index: usize, keyword| kind(index).is_some_and(|kind| kind.is(keyword));
        let Some(Kind::Name(Name { word, bracketed: true })) = kind(1).filter(|_| is(0, Keyword::Defproc))
        else {
            return None;
        };
        let (mut parameters, mut end) = (Vec::new(), 2);
        while !is(end, Keyword::Close) {
            if !parameters.is_empty() && !is(end, Keyword::Comma) {
                return Some(Self { word, parameters: Err(hints::missing(Keyword::Close)), end });
            }
            end += usize::from(!parameters.is_empty());
            let Some(Kind::Name(name @ Name { bracketed: false, .. })) = kind(end) else {
                let error =
                    Message::Syntax.hint("a parameter is a single variable, whose name is no keyword");
                return Some(Self { word, parameters: Err(error), end });
            };
            parameters.push(name.clone());
            end += 1;
        }
        Some(Self { word, parameters: Ok(parameters), end: end + 1 })
    }
}
