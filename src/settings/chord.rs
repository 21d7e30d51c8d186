//! A key with its modifiers, as the settings spell it: `ctrl-s`, `shift-f9`, `alt-left`.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("Ctrl", KeyModifiers::CONTROL), ("Alt", KeyModifiers::ALT), ("Shift", KeyModifiers::SHIFT)];

const NAMED_KEYS: [(&str, KeyCode); 15] = [
    ("Enter", KeyCode::Enter),
    ("Tab", KeyCode::Tab),
    ("Esc", KeyCode::Esc),
    ("Space", KeyCode::Char(' ')),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
];

/// A key and the modifiers held with it. Letters are lower case, with Shift as a modifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    code: KeyCode,
    modifiers: KeyModifiers,
}

impl Chord {
    /// Whether this is ordinary typing, which no action may take away.
    fn types_a_character(self) -> bool {
        matches!(self.code, KeyCode::Char(_)) && (self.modifiers - KeyModifiers::SHIFT).is_empty()
    }
}

impl From<KeyEvent> for Chord {
    fn from(key: KeyEvent) -> Self {
        let modifiers = key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT | KeyModifiers::SHIFT);
        match key.code {
            KeyCode::BackTab => Self { code: KeyCode::Tab, modifiers: modifiers | KeyModifiers::SHIFT },
            KeyCode::Char(letter) => Self { code: KeyCode::Char(letter.to_ascii_lowercase()), modifiers },
            code => Self { code, modifiers },
        }
    }
}

impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut rest, mut modifiers) = (text, KeyModifiers::NONE);
        while let Some((word, tail)) = rest.split_once(['-', '+'])
            && let Some((_, modifier)) = MODIFIERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))
        {
            modifiers |= *modifier;
            rest = tail;
        }
        let code = key_code(rest).ok_or_else(|| {
            format!("\"{text}\" is not a key; keys look like \"f5\", \"ctrl-s\" or \"alt-shift-left\"")
        })?;
        let chord = Self { code, modifiers };
        if chord.types_a_character() {
            return Err(format!("\"{text}\" is needed for typing; add ctrl- or alt-"));
        }
        Ok(chord)
    }
}

fn key_code(name: &str) -> Option<KeyCode> {
    if let Ok(character) = name.parse::<char>() {
        return Some(KeyCode::Char(character.to_ascii_lowercase()));
    }
    let function = name.strip_prefix(['f', 'F']).and_then(|number| number.parse().ok());
    let named = NAMED_KEYS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    function.filter(|number| (1..=24).contains(number)).map(KeyCode::F).or(named.map(|(_, code)| *code))
}

impl fmt::Display for Chord {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, _) in MODIFIERS.iter().filter(|(_, modifier)| self.modifiers.contains(*modifier)) {
            write!(formatter, "{name}-")?;
        }
        match (NAMED_KEYS.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => formatter.write_str(name),
            (None, KeyCode::Char(character)) => write!(formatter, "{}", character.to_ascii_uppercase()),
            (None, code) => write!(formatter, "{code}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_are_read_in_any_case_and_shown_in_one() {
        let cases =
            [("ctrl+s", "Ctrl-S"), ("SHIFT-alt-left", "Alt-Shift-Left"), ("f12", "F12"), ("alt--", "Alt--")];
        for (written, shown) in cases {
            assert_eq!(written.parse::<Chord>().unwrap().to_string(), shown);
        }
    }

    #[test]
    fn nonsense_and_plain_typing_are_refused() {
        for written in ["", "ctrl-", "hyper-x", "f99", "x", "shift-x", "space"] {
            assert!(written.parse::<Chord>().is_err(), "{written}");
        }
    }
}
