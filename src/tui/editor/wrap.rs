//! Where each character of a row falls on the screen: tabs, wide characters and wrapping.

use unicode_width::UnicodeWidthChar;

/// A character of a row, placed.
#[derive(Clone, Copy, Debug)]
pub struct Glyph {
    /// What to draw, which is never a control character.
    pub shown: char,
    /// Which of the row's screen lines it is on.
    pub line: usize,
    pub x: usize,
    pub width: usize,
}

/// How rows are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// The width at which rows wrap, if they do.
    pub wrap_width: Option<usize>,
    pub tab_width: usize,
}

impl Measure {
    /// A glyph for each character of `row`, and a blank one for the place after the last.
    pub fn glyphs(self, row: &str) -> Vec<Glyph> {
        let limit = self.wrap_width.map_or(usize::MAX, |width| width.max(4));
        let margin = row.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b' ').count();
        let hanging_indent = (margin + 2).min(limit / 3);
        let mut glyphs: Vec<Glyph> = Vec::with_capacity(row.len() + 1);
        let (mut line, mut x, mut word_start) = (0, 0, 0);
        for character in row.chars().chain([' ']) {
            let (shown, width) = self.appearance(character, x);
            if x + width > limit {
                // The unfinished word moves down too, unless it fills half of the line.
                let word_x = glyphs.get(word_start).filter(|first| first.line == line).map(|first| first.x);
                let moved_from = word_x.filter(|&word_x| word_x > limit / 2);
                line += 1;
                if let Some(word_x) = moved_from {
                    for glyph in &mut glyphs[word_start..] {
                        (glyph.line, glyph.x) = (line, glyph.x - word_x + hanging_indent);
                    }
                }
                x = hanging_indent + moved_from.map_or(0, |word_x| x - word_x);
            }
            glyphs.push(Glyph { shown, line, x, width });
            x += width;
            if matches!(character, ' ' | ':' | ',' | ';') {
                word_start = glyphs.len();
            }
        }
        glyphs
    }

    pub fn line_count(self, row: &str) -> usize {
        match self.wrap_width {
            Some(_) => self.glyphs(row).last().map_or(1, |glyph| glyph.line + 1),
            None => 1,
        }
    }

    /// The column of the character drawn at, or nearest to, `x` on screen line `line` of `row`.
    pub fn column_at(self, row: &str, line: usize, x: usize) -> usize {
        let glyphs = self.glyphs(row);
        let under = glyphs.iter().position(|glyph| glyph.line == line && x < glyph.x + glyph.width);
        under.or_else(|| glyphs.iter().rposition(|glyph| glyph.line <= line)).unwrap_or(0)
    }

    fn appearance(self, character: char, x: usize) -> (char, usize) {
        let invisible = matches!(character, '\u{200b}'..='\u{206f}' | '\u{fe00}'..='\u{feff}');
        match (character, character.width()) {
            ('\t', _) => (' ', self.tab_width - x % self.tab_width),
            ('\0'..='\x1f', _) => (char::from_u32(0x2400 + u32::from(character)).unwrap_or('?'), 1),
            (_, None) => (char::REPLACEMENT_CHARACTER, 1),
            (_, Some(0)) if invisible => ('·', 1),
            (_, Some(width)) => (character, width),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(row: &str, width: usize) -> Vec<String> {
        let measure = Measure { wrap_width: Some(width), tab_width: 4 };
        let mut lines = vec![String::new(); measure.line_count(row)];
        for glyph in measure.glyphs(row) {
            let line = &mut lines[glyph.line];
            *line = format!("{line:width$}{}", glyph.shown, width = glyph.x);
        }
        lines.iter().map(|line| line.trim_end().to_owned()).collect()
    }

    #[test]
    fn rows_wrap_between_words_under_a_hanging_indent() {
        assert_eq!(lines("10 FOR I=1 TO 9:PRINT I", 18), ["10 FOR I=1 TO 9:", "     PRINT I"]);
        assert_eq!(lines("abcdefghijklm", 9), ["abcdefghi", "  jklm"]);
    }

    #[test]
    fn control_characters_are_shown_and_never_sent() {
        assert_eq!(lines("a\tb\x1b\u{9b}\u{202e}", 40), ["a   b␛\u{fffd}·"]);
    }
}
