//! Text rebuilt from tokens, as `list` shows it.

use super::keyword::{Keyword, Mnemonic};
use super::token::{Kind, Name, Token, is_short_if, tokenise};

const NUMBER_WIDTH: usize = 6;
const INDENT_STEP: i32 = 2;

/// Keeps a program with many unclosed structures from growing without bound when it is listed.
const DEEPEST_INDENT: i32 = 240;

/// Where spaces go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// Between words and numbers only, as on the original.
    Listed,
    /// Also wherever the text would otherwise read back as other tokens.
    Faithful,
}

/// Lists one line after another, following their indentation.
#[derive(Clone, Debug)]
pub struct Lister {
    spacing: Spacing,
    indent: i32,
}

impl Lister {
    pub fn new(spacing: Spacing) -> Self {
        Self { spacing, indent: 0 }
    }

    pub fn line(&mut self, number: u32, tokens: &[Token]) -> Vec<u8> {
        let (openers, closers) = count_structures(tokens);
        self.indent -= closers * INDENT_STEP;
        let width = NUMBER_WIDTH - 1 + self.indent.clamp(0, DEEPEST_INDENT) as usize;
        self.indent = (self.indent + openers * INDENT_STEP).max(0);

        let mut text = format!("{number:<width$} ").into_bytes();
        let mut previous: Option<(&Kind, Vec<u8>)> = None;
        for Token { kind, .. } in tokens {
            let names_procedure = previous
                .as_ref()
                .is_some_and(|(kind, _)| kind.is(Keyword::Proc) || kind.is(Keyword::Defproc));
            let spelling = spell(kind, names_procedure);
            if previous.is_some_and(|(_, before)| self.needs_space(&before, kind, &spelling)) {
                text.push(b' ');
            }
            text.extend(&spelling);
            previous = Some((kind, spelling));
        }
        text
    }

    fn needs_space(&self, before: &[u8], kind: &Kind, after: &[u8]) -> bool {
        let ends_as_word = before != b"." && before.last().is_some_and(|&last| is_in_word(last));
        let starts_as_word =
            matches!(kind, Kind::Float(_)) || after.first().is_some_and(u8::is_ascii_alphanumeric);
        let merges = || {
            let joined = tokenise(&[before, after].concat(), 0);
            joined.first().is_some_and(|first| first.columns.end > before.len())
        };
        ends_as_word && starts_as_word || self.spacing == Spacing::Faithful && merges()
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_')
}

/// How many structures a line opens, and how many it closes.
fn count_structures(tokens: &[Token]) -> (i32, i32) {
    use Keyword::{Defproc, Endif, Endproc, For, If, Next, Repeat, Until, Wend, While};
    let (mut openers, mut closers) = (0, 0);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind.keyword() {
            Some(If) => {
                openers += 1;
                closers += i32::from(is_short_if(&tokens[index + 1..]));
            }
            Some(Repeat | While | For | Defproc) => openers += 1,
            Some(Until | Wend | Next | Endif | Endproc) => closers += 1,
            _ => {}
        }
    }
    (openers, closers)
}

fn spell(kind: &Kind, names_procedure: bool) -> Vec<u8> {
    match kind {
        Kind::Keyword(keyword) => keyword.spelling().into(),
        Kind::Mnemonic(mnemonic) => mnemonic.spelling().into(),
        Kind::Name(name) => {
            let mark = if !names_procedure && is_reserved(name) { "%" } else { "" };
            format!("{}{mark}{}", name.word, if name.bracketed { "(" } else { "" }).into()
        }
        Kind::Decimal(value) => value.to_string().into(),
        Kind::Hex(value) => format!("&{value:x}").into(),
        Kind::Float(text) => text.as_str().into(),
        Kind::Text(text) => [b"\"", &text[..], b"\""].concat(),
        Kind::Comment(text) => text.clone(),
        Kind::Invalid(_) => b"?".into(),
    }
}

/// Whether only its `%` tells this name from a keyword.
fn is_reserved(name: &Name) -> bool {
    let word = name.word.as_bytes();
    Keyword::find(word).is_some()
        || Mnemonic::find(word).is_some()
        || name.bracketed && Keyword::find(&[word, b"("].concat()).is_some()
}
