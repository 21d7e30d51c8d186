//! What a row's tokens show without parsing: its colours, the lines that it names, and its dialect.

use std::ops::Range;

use super::crunch::{Token, line_number};
use super::keyword::Keyword;
use super::profile::Profile;
use super::program::Line;
use crate::dialect::listing::row_to_bytes;
use crate::dialect::{Highlight, Listing, TokenClass};

/// The class of the tokens from `at` on, and how many they are. `number_text` is the whole line's.
fn classify(profile: &Profile, tokens: &[Token], number_text: &[u8], at: usize) -> (TokenClass, usize) {
    let run =
        |belongs: fn(Token) -> bool| 1 + tokens[at + 1..].iter().take_while(|&&token| belongs(token)).count();
    let with_verbatim = || run(|token| matches!(token, Token::Verbatim(_)));
    match tokens[at] {
        Token::Word(Keyword::Rem) => (TokenClass::Comment, with_verbatim()),
        Token::Word(word) if word.is_symbol() => (TokenClass::Operator, 1),
        Token::Word(word) if word.is_function() => (TokenClass::Function, 1),
        Token::Word(_) => (TokenClass::Keyword, 1),
        Token::Verbatim(_) | Token::Plain(b'"') => (TokenClass::Text, with_verbatim()),
        Token::Plain(b'0'..=b'9' | b'.' | b'$' | b'%') => {
            let number = &number_text[at..][..(profile.numbers.read)(&number_text[at..]).length.max(1)];
            (TokenClass::Number, number.trim_ascii_end().len())
        }
        Token::Plain(letter) if letter.is_ascii_alphabetic() => {
            let letters = run(|token| matches!(token, Token::Plain(byte) if byte.is_ascii_alphanumeric()));
            let suffixes: &[u8] = profile.pick(b"$", b"$&");
            let has_suffix = number_text.get(at + letters).is_some_and(|next| suffixes.contains(next));
            (TokenClass::Name, letters + usize::from(has_suffix))
        }
        Token::Plain(b' ' | b'(' | b')' | b',' | b';' | b':') => (TokenClass::Operator, 1),
        Token::Plain(_) => (TokenClass::Invalid, 1),
    }
}

pub fn highlight(profile: &Profile, row: &str) -> Vec<Highlight> {
    let line = Line::new(profile, row_to_bytes(row), None);
    let (tokens, columns, number_text) =
        (&line.crunched.tokens, &line.crunched.columns, line.crunched.as_number_text());
    let mut highlights = Vec::new();
    let mut push = |columns: Range<usize>, class| {
        let text = &line.source[columns.clone()];
        let start = columns.end - text.trim_ascii_start().len();
        let columns = start..start + text.trim_ascii().len();
        highlights.extend((!columns.is_empty()).then_some(Highlight { columns, class }));
    };
    push(0..columns[0], TokenClass::LineNumber);
    let mut at = 0;
    while at < tokens.len() {
        let (class, count) = classify(profile, tokens, &number_text, at);
        let end = columns[at + count];
        if matches!(tokens[at], Token::Word(word) if word.has_bracket()) {
            push(columns[at]..end - 1, class);
            push(end - 1..end, TokenClass::Operator);
        } else {
            push(columns[at]..end, class);
        }
        at += count;
    }
    highlights
}

pub fn line_references(profile: &Profile, row: &str) -> Vec<Range<usize>> {
    use Keyword::{Else, Gosub, Goto, Irq, Nmi, Restore, Run, Then};
    let line = Line::new(profile, row_to_bytes(row), None).crunched;
    let number_text = line.as_number_text();
    let mut references = Vec::new();
    for (index, token) in line.tokens.iter().enumerate() {
        let Token::Word(word @ (Goto | Gosub | Then | Else | Restore | Run | Irq | Nmi)) = token else {
            continue;
        };
        let mut at = index + 1;
        while let Some((_, length)) = line_number(number_text[at..].iter().copied()) {
            let digits = &number_text[at..at + length];
            let start = at + length - digits.trim_ascii_start().len();
            references.push(line.columns[start]..line.columns[start + digits.trim_ascii().len()]);
            at += length + 1;
            if !matches!(word, Goto | Gosub) || number_text.get(at - 1) != Some(&b',') {
                break;
            }
        }
    }
    references
}

pub fn evidence(profile: &Profile, listing: &Listing) -> u32 {
    use Keyword as K;
    let (mut signs, mut is_numbered) = (std::collections::HashMap::new(), false);
    for (_, source) in listing.program_rows() {
        let line = Line::new(profile, source, None);
        is_numbered |= line.number.is_some();
        let padded = [&[Token::Plain(b':')], &line.crunched.tokens[..], &[Token::Plain(b':'); 2]].concat();
        for window in padded.windows(4) {
            let is_letter = |token| matches!(token, Token::Plain(byte) if byte.is_ascii_alphabetic());
            let stands_alone = !is_letter(window[0]) && !is_letter(window[2]);
            let (sign, weight) = match window[1..] {
                [Token::Word(K::Rnd), Token::Plain(b'0'), Token::Plain(b')')] => ("RND(0)", 5),
                [Token::Plain(b'&'), Token::Word(K::Equal), _]
                    if is_letter(window[0]) && !profile.is_6502() =>
                {
                    ("&", 10)
                }
                [Token::Word(word), ..] if stands_alone || word.has_bracket() => (word.name(), weight(word)),
                _ => continue,
            };
            signs.insert(sign, weight);
        }
    }
    // A listing for another Microsoft BASIC fares better on the 6502, which needs no DIM.
    if is_numbered {
        signs.values().sum::<u32>() + u32::from(profile.is_6502() && signs.values().any(|&weight| weight > 0))
    } else {
        0
    }
}

fn weight(word: Keyword) -> u32 {
    use Keyword as K;
    match word {
        K::Off => 0,
        _ if word.only_in().is_some() => 10,
        K::BitSet | K::BitClr | K::BitTst | K::TwoPi | K::Sadd | K::Null => 10,
        K::Inc | K::Dec | K::Doke | K::Deek | K::Do | K::Loop | K::Bin | K::Swap => 3,
        K::Tab | K::Spc | K::Def | K::Gosub | K::Stop | K::Sqr | K::Atn | K::Data | K::Fre => 1,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::super::profile::{EH68K, EH6502};
    use super::*;

    #[test]
    fn a_keyword_inside_a_name_shows_in_the_colours() {
        let row = "10 SCORE=SIN (1E-3):REM \"£\"";
        let text =
            |columns: Range<usize>| row.chars().take(columns.end).skip(columns.start).collect::<String>();
        let pieces: Vec<_> = highlight(&EH6502, row).into_iter().map(|piece| text(piece.columns)).collect();
        assert_eq!(pieces, ["10", "SC", "OR", "E", "=", "SIN", "(", "1E-3", ")", ":", "REM \"£\""]);
    }

    #[test]
    fn only_numbers_that_name_lines_are_references() {
        let row = "5 IF X=1THEN20 ELSE ON X GOSUB 30, 4 0:RESTORE 50:?\"GOTO 60\",70";
        let numbers: Vec<_> = line_references(&EH68K, row).into_iter().map(|columns| &row[columns]).collect();
        assert_eq!(numbers, ["20", "30", "4 0", "50"]);
    }
}
