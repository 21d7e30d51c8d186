//! A terminal's keys as the machine's.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::machine::Key;
use crate::tui::terminal::Capabilities;
use crate::workstation::{KeyInput, Workstation};

/// A paste that the keyboard's queue has no room for. None of it has been typed.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("That is too much to type in; paste it into the editor")]
pub struct PasteTooLong;

/// Types on the machine's keyboard, and remembers which keys it holds down there.
#[derive(Default)]
pub struct Typist {
    held: Vec<Key>,
}

impl Typist {
    /// Passes on a key, a paste or the loss of the focus.
    pub fn handle(
        &mut self,
        event: &Event,
        terminal: &Capabilities,
        workstation: &mut Workstation,
    ) -> Result<(), PasteTooLong> {
        match event {
            Event::Key(event) if event.kind == KeyEventKind::Release => self.release(*event, workstation),
            Event::Key(event) => self.press(*event, terminal, workstation),
            Event::Paste(text) => return paste(text, workstation),
            Event::FocusLost => self.release_all(workstation),
            _ => {}
        }
        Ok(())
    }

    pub fn release_all(&mut self, workstation: &mut Workstation) {
        self.held.drain(..).for_each(|key| workstation.key(KeyInput::Release(key)));
    }

    fn press(&mut self, event: KeyEvent, terminal: &Capabilities, workstation: &mut Workstation) {
        let Some(key) = machine_key(event.code) else { return };
        let has = |modifier| event.modifiers.contains(modifier);
        let typed = match key {
            Key::Char(letter @ ('@'..='_' | 'a'..='z')) if has(KeyModifiers::CONTROL) => {
                Key::Char(char::from(letter as u8 & 0x1F))
            }
            _ if has(KeyModifiers::ALT) => return,
            _ => key,
        };
        workstation.key(KeyInput::Type(typed));
        for (modifier, key) in [(KeyModifiers::SHIFT, Key::Shift), (KeyModifiers::CONTROL, Key::Control)] {
            if has(modifier) {
                workstation.key(KeyInput::Tap(key));
            }
        }
        // The protocol reports no release of these three, so that a shell can be used after a crash.
        if terminal.key_releases && !matches!(key, Key::Enter | Key::Tab | Key::Backspace) {
            self.held.retain(|&held| held != key);
            self.held.push(key);
            workstation.key(KeyInput::Press(key));
        } else {
            workstation.key(KeyInput::Tap(key));
        }
    }

    fn release(&mut self, event: KeyEvent, workstation: &mut Workstation) {
        let Some(key) = machine_key(event.code) else { return };
        let is_same = |held: Key| match (held, key) {
            (Key::Char(held), Key::Char(released)) => held.to_lowercase().eq(released.to_lowercase()),
            _ => held == key,
        };
        // If Shift has changed meanwhile, a key comes up as another symbol than it went down as.
        let is_symbol =
            |key: Key| matches!(key, Key::Char(symbol) if !symbol.is_alphabetic() && symbol != ' ');
        let is_stray = is_symbol(key) && !self.held.iter().any(|&held| is_same(held));
        for held in self.held.extract_if(.., |&mut held| is_same(held) || is_stray && is_symbol(held)) {
            workstation.key(KeyInput::Release(held));
        }
    }
}

fn paste(text: &str, workstation: &mut Workstation) -> Result<(), PasteTooLong> {
    if text.chars().count() > workstation.room_for_keys() {
        return Err(PasteTooLong);
    }
    for character in text.chars() {
        workstation.key(KeyInput::Type(match character {
            '\n' => Key::Enter,
            '\t' => Key::Tab,
            _ if character.is_control() => continue,
            _ => Key::Char(character),
        }));
    }
    Ok(())
}

fn machine_key(code: KeyCode) -> Option<Key> {
    Some(match code {
        KeyCode::Char(character) => Key::Char(character),
        KeyCode::Enter => Key::Enter,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Tab => Key::Tab,
        KeyCode::Esc => Key::Escape,
        KeyCode::Delete => Key::Delete,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        _ => return None,
    })
}
