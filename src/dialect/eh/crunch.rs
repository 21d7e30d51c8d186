//! The tokeniser, which running, LIST, colouring and renumbering share.

use super::keyword::Keyword;
use super::profile::Profile;

/// Stands for a character that could not have been typed, and that would pass for a token.
const UNTYPABLE: u8 = 0x7F;

/// One byte of a stored line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Word(Keyword),
    /// A character of a name or a number, punctuation, a space, or a string's opening quote.
    Plain(u8),
    /// The rest of a string, or the text after REM or DATA.
    Verbatim(u8),
}

/// A line's tokens, without its number.
#[derive(Clone, Debug, Default)]
pub struct Crunched {
    pub tokens: Vec<Token>,
    /// The column at which each token starts, and last the length of the row.
    pub columns: Vec<usize>,
}

/// Reads the digits that `text` starts with, among spaces. Gives the number, held to `u32::MAX`,
/// and where the rest begins.
pub fn line_number(text: impl IntoIterator<Item = u8>) -> Option<(u32, usize)> {
    let (mut number, mut length) = (None, 0);
    for byte in text {
        match byte {
            b' ' => {}
            b'0'..=b'9' => {
                number = Some(number.unwrap_or(0u32).saturating_mul(10).saturating_add((byte - b'0').into()));
            }
            _ => break,
        }
        length += 1;
    }
    Some((number?, length))
}

/// How many bytes the text after a keyword or a quote runs on untouched.
fn verbatim_length(after: Token, rest: &[u8]) -> usize {
    match after {
        Token::Word(Keyword::Rem) => rest.len(),
        Token::Plain(b'"') => {
            rest.iter().position(|&byte| byte == b'"').map_or(rest.len(), |quote| quote + 1)
        }
        Token::Word(Keyword::Data) => {
            let mut quoted = false;
            let goes_on = |&&byte: &&u8| {
                quoted ^= byte == b'"';
                quoted || byte != b':'
            };
            rest.iter().take_while(goes_on).count()
        }
        _ => 0,
    }
}

impl Crunched {
    /// Tokenises a row from the column `start`.
    pub fn new(profile: &Profile, row: &[u8], start: usize) -> Self {
        let mut line = Self::default();
        let (mut at, mut after_name, mut in_hex) = (start, false, false);
        while let Some(&byte) = row.get(at) {
            in_hex &= byte.is_ascii_hexdigit();
            let is_hidden = |word| !profile.is_6502() || matches!(word, Keyword::Dec | Keyword::Def);
            let (token, length) = match profile.vocabulary.at_start_of(&row[at..]) {
                Some((word, length)) if !(in_hex && is_hidden(word)) => (Token::Word(word), length),
                _ if byte == b'?' => (Token::Word(Keyword::Print), 1),
                _ => (Token::Plain(if matches!(byte, 0 | 0x80..) { UNTYPABLE } else { byte }), 1),
            };
            line.push(token, at);
            at += length;
            in_hex = in_hex && token == Token::Plain(byte) || byte == b'$' && !after_name;
            if byte != b' ' {
                after_name = token == Token::Plain(byte) && byte.is_ascii_alphanumeric();
            }
            for &byte in &row[at..at + verbatim_length(token, &row[at..])] {
                line.push(Token::Verbatim(if byte == 0 { UNTYPABLE } else { byte }), at);
                at += 1;
            }
        }
        line.columns.push(row.len());
        line
    }

    fn push(&mut self, token: Token, column: usize) {
        self.tokens.push(token);
        self.columns.push(column);
    }

    /// The line as it lies in memory.
    pub fn bytes(&self, profile: &Profile) -> impl Iterator<Item = u8> {
        self.tokens.iter().map(|&token| match token {
            Token::Word(word) => profile.vocabulary.token(word),
            Token::Plain(byte) | Token::Verbatim(byte) => byte,
        })
    }

    /// A byte for each token, in which a number can be read: keywords but the signs end one.
    pub fn as_number_text(&self) -> Vec<u8> {
        let byte = |&token: &Token| match token {
            Token::Plain(byte) => byte,
            Token::Word(Keyword::Plus) => b'+',
            Token::Word(Keyword::Minus) => b'-',
            Token::Word(_) | Token::Verbatim(_) => UNTYPABLE,
        };
        self.tokens.iter().map(byte).collect()
    }
}

/// Spells out the bytes of a stored line, as LIST does.
pub fn expand(profile: &Profile, mut stored: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    while let Some((&byte, rest)) = stored.split_first() {
        let word = profile.vocabulary.keyword(byte);
        match word {
            Some(word) => text.extend(word.text().bytes()),
            None => text.push(byte),
        }
        let (verbatim, rest) =
            rest.split_at(verbatim_length(word.map_or(Token::Plain(byte), Token::Word), rest));
        text.extend(verbatim);
        stored = rest;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::super::profile::{EH68K, EH6502};
    use super::*;
    use crate::dialect::bench::word_runs;

    fn stored(profile: &Profile, text: &[u8]) -> Vec<u8> {
        Crunched::new(profile, text, 0).bytes(profile).collect()
    }

    #[test]
    fn keywords_are_found_inside_names_but_not_in_strings_or_hex_numbers() {
        assert_eq!(stored(&EH6502, b"SCORE\"OR\"$DEF"), b"SC\xBDE\"OR\"$DEF");
        assert_eq!(stored(&EH6502, b"$FANDX"), b"$F\xBBX");
        assert_eq!(stored(&EH68K, b"$FANDX"), b"$FANDX");
        assert_eq!(stored(&EH68K, b"B$ANDX"), b"B$\xB7X");
    }

    #[test]
    fn a_listed_line_tokenises_to_the_same_bytes() {
        let others: Vec<_> = b"\"\"\"::: $$AEFx19,;()\xA3".chunks(1).collect();
        for profile in [&EH6502, &EH68K] {
            let keywords: Vec<_> = profile.vocabulary.all().map(|word| word.text().as_bytes()).collect();
            for words in word_runs(&keywords, &others) {
                let text = words.concat();
                let bytes = stored(profile, &text);
                assert_eq!(stored(profile, &expand(profile, &bytes)), bytes, "{}", text.escape_ascii());
            }
        }
    }
}
