//! Words for the mistakes that newcomers make, and warnings about programs that run but not as meant.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::crunch::Token;
use super::keyword::Keyword;
use super::names::{Name, Role};
use super::profile::Profile;
use super::program::{Line, Program};
use crate::dialect::Diagnostic;
use crate::dialect::listing::row_from_bytes;
use crate::ir::Position;

const SAME_RANDOM_NUMBER: &str = "RND gives the same number every time";

/// The tokens of each stretch of letters, digits and keywords that has no space in it.
fn words(line: &Line, statement: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let is_in_word = |token: &Token| match *token {
        Token::Word(word) => !word.is_symbol(),
        Token::Plain(byte) => byte.is_ascii_alphanumeric() || byte == b'$',
        Token::Verbatim(_) => false,
    };
    let mut end = statement.start;
    let chunks = line.crunched.tokens[statement].chunk_by(move |left, right| {
        is_in_word(left) && is_in_word(right) && !matches!(left, Token::Word(word) if word.has_bracket())
    });
    chunks.filter_map(move |chunk| {
        end += chunk.len();
        is_in_word(&chunk[0]).then(|| end - chunk.len()..end)
    })
}

fn text_of(line: &Line, tokens: &Range<usize>) -> String {
    let columns = &line.crunched.columns;
    row_from_bytes(&line.source[columns[tokens.start]..columns[tokens.end]])
        .trim_end_matches(['(', ' '])
        .into()
}

/// The hint for a name that would be a keyword in capitals.
pub fn for_lower_case(profile: &Profile, text: &str) -> Option<String> {
    let text = text.trim_matches(|character: char| character.is_ascii_digit());
    let is_meant = |word: &Keyword| word.name() != text && word.name().eq_ignore_ascii_case(text);
    let word = profile.vocabulary.all().find(is_meant)?;
    Some(format!("keywords must be in capitals: write {}, not {text}", word.name()))
}

fn for_keyword_inside(line: &Line, word: &Range<usize>) -> Option<String> {
    let tokens = &line.crunched.tokens[word.clone()];
    let keyword = tokens
        .iter()
        .find_map(|token| if let Token::Word(word) = token { Some(word.name()) } else { None })?;
    let name = text_of(line, word);
    (name != keyword && name.starts_with(char::is_alphabetic)).then(|| {
        format!("{name} cannot be a name, as it holds the keyword {keyword}: try {}", name.to_lowercase())
    })
}

/// The likely cause of a syntax error at the token `at`.
pub fn for_syntax_error(
    profile: &Profile,
    line: &Line,
    statement: Range<usize>,
    at: usize,
) -> Option<String> {
    let tokens = &line.crunched.tokens;
    let words: Vec<_> = words(line, statement.clone()).collect();
    if let Some(hint) = words.iter().find_map(|word| for_lower_case(profile, &text_of(line, word))) {
        return Some(hint);
    } else if words.windows(2).any(|pair| text_of(line, &pair[0]) == "GO" && pair[1].start == at) {
        return Some("write GOTO and GOSUB without a space".into());
    }
    let is_crunched = tokens[statement.clone()].windows(2).any(|pair| {
        matches!(pair, [Token::Plain(b'0'..=b'9' | b')'), Token::Word(Keyword::To | Keyword::Then)])
    });
    let is_assigned = |word: &Range<usize>| {
        let next = tokens[word.end..statement.end].iter().find(|&&token| token != Token::Plain(b' '));
        word.start == statement.start && next == Some(&Token::Word(Keyword::Equal))
    };
    let mut suspects = words.iter().filter(|word| !is_crunched && (word.contains(&at) || is_assigned(word)));
    suspects.find_map(|word| for_keyword_inside(line, word)).or_else(|| {
        match tokens[..statement.end].get(at)? {
            Token::Plain(b'%') => {
                Some(profile.pick("there are no integer variables", "an integer's name ends in &").into())
            }
            Token::Plain(b'&') if profile.is_6502() => {
                Some("only eh68k has & variables; hex numbers start with $".into())
            }
            Token::Plain(b'\'') => Some("a comment starts with :REM".into()),
            Token::Plain(b'0'..=b'9') if at == 0 => {
                Some(format!("line numbers end at {}", profile.highest_line))
            }
            _ => None,
        }
    })
}

/// A name such as SCORE reads as two others with an operator between them.
pub fn for_undefined_variable(line: &Line, column: usize) -> Option<String> {
    let (tokens, start) =
        (&line.crunched.tokens, line.crunched.columns.partition_point(|&each| each < column));
    let end = start + tokens.get(start..)?.iter().take_while(|&&token| token != Token::Plain(b':')).count();
    let mut names = words(line, start..end).filter(|word| matches!(tokens[word.start], Token::Plain(_)));
    names.find_map(|word| for_keyword_inside(line, &word))
}

/// The warning that may explain an error: one about its row, or one about RND, which does harm far off.
pub fn from_warnings(warnings: &[Diagnostic], error: Position) -> Option<String> {
    let hint = |warning: &Diagnostic| warning.hint.clone().unwrap_or_default();
    if let Some(near) = warnings.iter().find(|warning| warning.position.is_some_and(|at| at.row == error.row))
    {
        return Some(format!("{}: {}", near.message, hint(near)));
    }
    let far = warnings.iter().find(|warning| warning.message == SAME_RANDOM_NUMBER)?;
    Some(format!("{SAME_RANDOM_NUMBER} in line {}: {}", far.position?.line?, hint(far)))
}

/// What the parser notices on its way through a program.
#[derive(Default)]
pub struct Remarks {
    warnings: Vec<Diagnostic>,
    spellings: HashSet<(Name, Role)>,
    /// By the part that counts.
    first_spellings: HashMap<(Name, Role), Name>,
    /// The calls of RND with a constant that is not 0.
    seedings: Vec<Position>,
    draws_random_numbers: bool,
}

impl Remarks {
    pub fn note_name(&mut self, profile: &Profile, name: &Name, role: Role, position: Position) {
        if !self.spellings.insert((name.clone(), role)) {
            return;
        }
        let first =
            self.first_spellings.entry((name.significant(profile), role)).or_insert_with(|| name.clone());
        if first != name {
            let hint = format!("only the first {} characters of a name count", profile.pick("two", "four"));
            let message = format!("{name} is the same variable as {first}");
            self.warnings.push(Diagnostic::warning(message, position).with_hint(hint));
        }
        let written = name.to_string();
        let is_meant = |word: Keyword| word.has_bracket() && word.name().eq_ignore_ascii_case(&written);
        if role == Role::Array && profile.vocabulary.all().any(is_meant) {
            let warning = Diagnostic::warning(format!("{name}() is an array, not the function"), position);
            self.warnings.push(Diagnostic { hint: for_lower_case(profile, &written), ..warning });
        }
    }

    /// `seed` is RND's argument, if that is a constant.
    pub fn note_random(&mut self, seed: Option<f64>, position: Option<Position>) {
        match seed {
            Some(0.0) | None => self.draws_random_numbers = true,
            Some(_) => self.seedings.extend(position),
        }
    }

    pub fn into_warnings(mut self, program: &Program) -> Vec<Diagnostic> {
        let mut warn = |position: Option<Position>, message: &str, hint: &str| {
            self.warnings
                .extend(position.map(|position| Diagnostic::warning(message, position).with_hint(hint)));
        };
        for &position in self.seedings.iter().filter(|_| !self.draws_random_numbers) {
            warn(
                Some(position),
                SAME_RANDOM_NUMBER,
                "RND(0) is the next number, and any other argument is a seed",
            );
        }
        for line in &program.replaced {
            warn(
                line.position(0),
                "this line is never run",
                "a later line has the same number, and replaces it",
            );
        }
        for line in program.direct_lines.iter().filter(|_| !program.lines.is_empty()) {
            if line.crunched.tokens.iter().find(|&&token| token != Token::Plain(b' '))
                != Some(&Token::Word(Keyword::Rem))
            {
                warn(
                    line.position(0),
                    "this line has no number",
                    "it is carried out at once, before the program runs",
                );
            }
        }
        self.warnings
    }
}
