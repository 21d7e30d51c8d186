//! Fitting text into a number of cells.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// `text`, with its end replaced by an ellipsis if it is wider than `width`.
pub fn cut_end(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let mut used = 1;
    let fits = |character: &char| {
        used += character.width().unwrap_or(1);
        used <= width
    };
    text.chars().take_while(fits).chain((width > 0).then_some('…')).collect()
}

/// The lines of `text`, each broken at spaces to fit `width` and keeping its indentation.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let words = paragraph.trim_start();
        let indentation = &paragraph[..paragraph.len() - words.len()];
        let mut line = indentation.to_owned();
        for word in words.split_inclusive(' ') {
            if line.len() > indentation.len() && line.width() + word.trim_end().width() > width {
                lines.push(std::mem::replace(&mut line, indentation.to_owned()).trim_end().to_owned());
            }
            line.push_str(word);
        }
        lines.push(line);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_and_wrapped_by_cells() {
        assert_eq!([cut_end("漢字漢字", 6), cut_end("abc", 3), cut_end("abc", 0)], ["漢字…", "abc", ""]);
        assert_eq!(wrap("one two three\n\n  four five", 7), ["one two", "three", "", "  four", "  five"]);
    }
}
