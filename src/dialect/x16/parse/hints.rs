//! Syntax errors, with what to change.

use crate::dialect::x16::error::Message;
use crate::dialect::x16::keyword::{Keyword, Role};
use crate::dialect::x16::token::Kind;
use crate::ir::BasicError;

pub fn missing(keyword: Keyword) -> BasicError {
    match keyword {
        Keyword::Close => Message::MissingBracket.hint("a `)` is needed here"),
        Keyword::Comma => Message::MissingComma.hint("a comma and another value are needed here"),
        _ => Message::Syntax.hint(format!("`{}` is needed here", keyword.spelling())),
    }
}

pub fn no_value(found: Option<&Kind>) -> BasicError {
    Message::Syntax.hint(match found {
        Some(Kind::Mnemonic(mnemonic)) => reserved(mnemonic.spelling()),
        Some(Kind::Keyword(keyword)) if keyword.is_word() && keyword.role() == Role::Statement => {
            format!("{}. If it starts a statement, put a colon before it", reserved(keyword.spelling()))
        }
        Some(Kind::Keyword(keyword)) if keyword.is_word() => {
            format!("a value is needed here, and {}", reserved(keyword.spelling()))
        }
        _ => "a value is needed here".to_owned(),
    })
}

pub fn reserved(word: &str) -> String {
    format!("`{word}` is a reserved word, so it cannot name a variable")
}

/// A statement starts with something that none can start with.
pub fn no_statement(found: &Kind) -> BasicError {
    match found {
        Kind::Keyword(Keyword::Then) => Message::Syntax.hint("`then` must follow the condition of an `if`"),
        Kind::Keyword(keyword) if keyword.role() == Role::Link => {
            Message::Syntax.hint(format!("a statement cannot start with `{}`", keyword.spelling()))
        }
        Kind::Keyword(keyword) if keyword.is_word() && keyword.role() != Role::Operator => {
            Message::NotPresent.hint(format!("`{}` gives a value: print it or assign it", keyword.name()))
        }
        Kind::Text(_) => Message::Syntax.hint("a statement cannot start with a string: is `print` missing?"),
        _ => Message::NotPresent.hint("a statement cannot start with a number or an operator"),
    }
}

pub fn call_without_proc(word: &str) -> BasicError {
    Message::Syntax.hint(format!("a procedure is called with `proc`, as in `proc {word}()`"))
}

/// A statement starts with a name, but is no assignment.
pub fn no_assignment(word: &str) -> BasicError {
    let starts_with = |keyword: &Keyword| {
        keyword.role() == Role::Statement
            && keyword.spelling().len() > 1
            && word.starts_with(keyword.spelling())
    };
    Message::Syntax.hint(match word {
        "cont" => "there is no `cont`: go on with `goto` and a line number".to_owned(),
        "def" | "sub" | "function" => "a procedure starts with `defproc name()`, in one word".to_owned(),
        "call" => "call a procedure with `proc name()`, and machine code with `a = sys(address)`".to_owned(),
        "color" | "colour" => "text colours are set with `ink` and `paper`".to_owned(),
        "screen" => "the screen is set up with `mode`".to_owned(),
        "randomize" => "there is no seed: call `random()` while waiting for a key instead".to_owned(),
        "on" => "there is no `on`, but `goto` and `gosub` take any expression".to_owned(),
        "do" | "loop" => "loops are `repeat`...`until`, `while`...`wend` and `for`...`next`".to_owned(),
        "elseif" | "elif" => "write `else`, and then another `if` with its own `endif`".to_owned(),
        _ => match Keyword::all().filter(starts_with).max_by_key(|keyword| keyword.spelling().len()) {
            Some(keyword) => {
                format!("`{word}` is one name. If `{}` is meant, put a space after it", keyword.spelling())
            }
            None => {
                format!("`{word}` is no keyword, so it is taken for a variable, which needs `=` and a value")
            }
        },
    })
}
