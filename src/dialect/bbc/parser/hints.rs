//! Errors whose likely cause can be read from the text.

use super::{Error, token};
use crate::dialect::bbc::text::token::{KEYWORDS, Keyword};
use crate::dialect::bbc::text::{Tokenised, expand, is_name_character};
use crate::ir::BasicError;

/// Statements that came with later versions.
const LATER_STATEMENTS: [&str; 16] = [
    "WHILE",
    "ENDWHILE",
    "CASE",
    "WHEN",
    "OTHERWISE",
    "ENDCASE",
    "ENDIF",
    "SWAP",
    "SYS",
    "WAIT",
    "QUIT",
    "CIRCLE",
    "RECTANGLE",
    "MOUSE",
    "CONT",
    "COLOR",
];

const LONGEST_WORD: usize = 40;

/// The word at an offset, with any keywords in it spelt out.
fn word_at(line: &Tokenised, offset: usize) -> String {
    let rest = line.bytes.get(offset..).unwrap_or_default();
    let text = expand(&rest[..rest.len().min(LONGEST_WORD)]);
    text.into_iter()
        .take_while(|&byte| is_name_character(byte) || matches!(byte, b'$' | b'%'))
        .map(char::from)
        .collect()
}

/// The advice for a name that would be a keyword in capitals.
fn capitals(name: &str) -> Option<String> {
    let upper = name.to_ascii_uppercase();
    let is_meant = |spelling: &str| upper == spelling || spelling == "PROC" && upper.starts_with(spelling);
    let keyword =
        KEYWORDS.iter().map(|keyword| keyword.spelling.trim_end_matches('(')).find(|word| is_meant(word))?;
    Some(if name.starts_with(keyword) {
        format!("no space may come between {keyword} and its bracket")
    } else {
        format!("keywords are written in capitals: {keyword}")
    })
}

/// The advice for a name, such as ATOB, that has run on into a keyword.
fn joined(name: &str) -> Option<String> {
    let keyword = ["THEN", "ELSE", "STEP", "AND", "EOR", "MOD", "DIV", "TO", "OR"]
        .into_iter()
        .find(|word| name.contains(word))?;
    Some(format!("{name} has no value: if {keyword} is meant as a keyword, put a space before it"))
}

pub fn unknown_variable(name: &str) -> BasicError {
    let hint = capitals(name).or_else(|| joined(name));
    Error::NoSuchVariable.with_hint(hint.unwrap_or_else(|| format!("{name} has not been given a value")))
}

pub fn unknown_array(name: &str) -> BasicError {
    Error::Array
        .with_hint(capitals(name).unwrap_or_else(|| format!("{name}() needs a DIM before it is used")))
}

/// A statement starts with a name, at `start`, which has no `=` after it, at `end`.
pub(super) fn mistake(line: &Tokenised, start: usize, end: usize) -> BasicError {
    let word = word_at(line, start);
    let hint = match line.bytes.get(end..) {
        Some([operator @ (b'+' | b'-'), b'=', ..]) => {
            let operator = char::from(*operator);
            Some(format!("BBC BASIC II has no `{operator}=`: write {word}={word}{operator}..."))
        }
        _ if LATER_STATEMENTS.contains(&word.as_str()) => Some(format!("BBC BASIC II has no {word}")),
        _ => capitals(&word),
    };
    hint.map_or(Error::Mistake.into(), |hint| Error::Mistake.with_hint(hint))
}

/// A statement starts with neither a name nor a keyword that can start one.
pub(super) fn no_statement(line: &Tokenised, start: usize) -> BasicError {
    let first = line.bytes.get(start).copied().unwrap_or_default();
    Error::Syntax.with_hint(match Keyword::of(first).map(|keyword| keyword.spelling) {
        Some(command) if (token::AUTO..=token::SAVE).contains(&first) => {
            format!("{command} is a command, which only works first on a typed line")
        }
        Some(keyword) if (token::PTR..=token::HIMEM).contains(&first) => {
            format!("{keyword} can only be set straight after a line number, a colon, THEN or ELSE")
        }
        Some(keyword) => {
            swallowed(line, start).unwrap_or_else(|| format!("no statement starts with {keyword}"))
        }
        None => "a statement starts with a keyword, or with a variable to assign".to_owned(),
    })
}

/// What is at `offset` cannot start a value.
pub(super) fn missing_value(line: &Tokenised, offset: usize) -> BasicError {
    swallowed(line, offset).map_or(Error::NoSuchVariable.into(), |hint| Error::NoSuchVariable.with_hint(hint))
}

/// The advice for a name, such as TOTAL, whose start has been taken for a keyword.
fn swallowed(line: &Tokenised, offset: usize) -> Option<String> {
    let keyword = Keyword::of(*line.bytes.get(offset)?)?.spelling;
    let word = word_at(line, offset);
    (word.len() > keyword.len()).then(|| {
        format!("a name cannot start with the keyword {keyword}: write {}", word.to_ascii_lowercase())
    })
}
