//! What the dialect's tokeniser says about a row: its colours, and the keyword at a column.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::theme::Theme;
use crate::dialect::{DialectId, KeywordHelp, TokenClass};

/// The columns of each token of `row`, with its style.
pub fn colours(dialect: DialectId, row: &str, theme: &Theme) -> Vec<(Range<usize>, Style)> {
    let style = |class| match class {
        TokenClass::LineNumber => theme.label,
        TokenClass::Keyword => theme.keyword,
        TokenClass::Function | TokenClass::Mnemonic => theme.function,
        TokenClass::Name => Style::new(),
        TokenClass::Number => theme.number,
        TokenClass::Text => theme.string,
        TokenClass::Comment => theme.comment,
        TokenClass::Operator => theme.operator,
        TokenClass::Invalid => theme.error,
    };
    dialect.dialect().highlight(row).into_iter().map(|token| (token.columns, style(token.class))).collect()
}

/// A row as a line in its colours.
pub fn coloured(dialect: DialectId, row: &str, theme: &Theme) -> Line<'static> {
    let colours = colours(dialect, row, theme);
    let style_at =
        |column| colours.iter().find(|(columns, _)| columns.contains(&column)).map(|found| found.1);
    let styled: Vec<_> = row.chars().enumerate().map(|(column, shown)| (shown, style_at(column))).collect();
    let span = |run: &[(char, Option<Style>)]| {
        Span::styled(run.iter().map(|(shown, _)| shown).collect::<String>(), run[0].1.unwrap_or_default())
    };
    styled.chunk_by(|left, right| left.1 == right.1).map(span).collect()
}

/// The columns of the token at `column`, or of the rest of the row if none is there.
pub fn token_columns(dialect: DialectId, row: &str, column: usize) -> Range<usize> {
    let token = dialect.dialect().highlight(row).into_iter().find(|token| token.columns.end > column);
    token.map_or(column..column + 1, |token| token.columns.start.max(column)..token.columns.end)
}

/// The keyword that the cursor is on, or else the nearest one before it on the row, or else the next.
pub fn keyword_at(dialect: DialectId, row: &str, column: usize) -> Option<KeywordHelp> {
    let keywords = dialect.dialect().keywords();
    let mut found: Vec<(Range<usize>, KeywordHelp)> = Vec::new();
    for token in dialect.dialect().highlight(row) {
        let rest: String = row.chars().skip(token.columns.start).take(32).collect();
        let word = rest.chars().take(token.columns.len()).take_while(char::is_ascii_alphabetic).count();
        let fits = |keyword: &&KeywordHelp| {
            let opens =
                rest.get(..keyword.name.len()).is_some_and(|it| it.eq_ignore_ascii_case(keyword.name));
            opens && (token.class != TokenClass::Name || keyword.name.len() >= word.max(token.columns.len()))
        };
        let continues = found.last().is_some_and(|(columns, _)| columns.contains(&token.columns.start));
        if !continues && !matches!(token.class, TokenClass::Text | TokenClass::Number) {
            let longest = keywords.iter().filter(fits).max_by_key(|keyword| keyword.name.len());
            let start = token.columns.start;
            found.extend(longest.map(|keyword| (start..start + keyword.name.len(), *keyword)));
        }
    }
    let is_word = |keyword: &KeywordHelp| keyword.name.contains(char::is_alphabetic);
    found.retain(|(columns, keyword)| columns.contains(&column) || is_word(keyword));
    let before = found.iter().rfind(|(columns, _)| columns.start <= column);
    before.or(found.first()).map(|(_, keyword)| *keyword)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_keyword_at_the_cursor_is_found_by_the_dialects_own_tokens() {
        let name = |dialect, marked: &str| {
            let found = keyword_at(dialect, &marked.replace('|', ""), marked.find('|').unwrap());
            found.map(|keyword| keyword.name.to_uppercase())
        };
        assert_eq!(name(DialectId::Bbc, "10FORI=1TO9:PRINTL|EFT$(A$,I)").unwrap(), "LEFT$");
        assert_eq!(name(DialectId::Bbc, "|10 PRINT \"GOTO\"").unwrap(), "PRINT");
        assert_eq!(name(DialectId::X16, "print \"got|o\"").unwrap(), "PRINT");
        assert_eq!(name(DialectId::X16, "prin|ter"), None);
    }
}
