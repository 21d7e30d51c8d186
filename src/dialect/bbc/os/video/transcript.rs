//! The VDU stream as the machine's transcript, which becomes standard output.

use super::mirror::Look;
use super::mode::{Layout, Mode};
use super::palette::style;
use super::teletext::{self, Decoder};
use super::text::Text;
use crate::machine::text::Style;
use crate::machine::{Machine, TextEvent};

#[derive(Clone, Debug, Default)]
pub struct Transcript {
    /// Where a terminal that follows the transcript has its cursor. It is known from a CLS or a
    /// TAB(x,y) until the screen scrolls, and meanwhile text is sent to its place.
    cursor: Option<(u8, u8)>,
    /// What the teletext codes so far in this line have chosen, if there have been any.
    teletext: Option<Decoder>,
    in_line: bool,
}

impl Transcript {
    /// Characters that fit in the row from the text cursor on.
    pub fn add(
        &mut self,
        machine: &mut Machine,
        mode: &Mode,
        text: &Text,
        look: Look<'_>,
        characters: &[u8],
    ) {
        let (column, row) = text.cursor();
        if let Some(cursor) = &mut self.cursor {
            if *cursor != (column, row) {
                machine.text.transcribe(TextEvent::MoveTo { column: column.into(), row: row.into() });
            }
            *cursor = (column.saturating_add(characters.len() as u8), row);
        }
        self.in_line = true;
        if mode.layout == Layout::Teletext && (self.teletext.is_some() || !characters.is_ascii()) {
            return self.add_teletext(machine, characters);
        } else if mode.layout != Layout::Teletext {
            let (ink, paper) =
                (look.palette.physical(text.foreground), look.palette.physical(text.background));
            machine.text.set_style(style(ink, paper));
        }
        for &code in characters {
            let character = match code {
                0..128 => code.into(),
                _ if mode.is_atom() => super::font::atom_character(super::font::atom_code(code)).0,
                _ => look.font.character(&machine.ram, code),
            };
            machine.text.transcribe_character(character);
        }
    }

    fn add_teletext(&mut self, machine: &mut Machine, characters: &[u8]) {
        let decoder = self.teletext.get_or_insert_with(|| Decoder::new(false));
        for &character in characters {
            let cell = decoder.cell(teletext::code_for(character));
            let is_ascii = character.is_ascii() && matches!(cell.shape, teletext::Shape::Character(_));
            machine.text.set_style(style(cell.foreground, cell.background));
            machine.text.transcribe_character(if is_ascii {
                character.into()
            } else {
                cell.shape.character()
            });
        }
    }

    pub fn new_line(&mut self, machine: &mut Machine) {
        self.leave_row(machine);
        self.in_line = false;
        self.cursor = self.cursor.map(|(_, row)| (0, row.saturating_add(1)));
        machine.text.transcribe(TextEvent::NewLine);
    }

    pub fn carriage_return(&mut self, machine: &mut Machine) {
        if std::mem::take(&mut self.in_line) {
            self.leave_row(machine);
            self.cursor = self.cursor.map(|(_, row)| (0, row));
            machine.text.transcribe(TextEvent::Return);
        }
    }

    pub fn rub_out(&mut self, machine: &mut Machine) {
        self.cursor = self.cursor.map(|(column, row)| (column.saturating_sub(1), row));
        machine.text.transcribe(TextEvent::RubOut);
    }

    pub fn clear(&mut self, machine: &mut Machine) {
        self.leave_row(machine);
        self.cursor = Some((0, 0));
        machine.text.transcribe(TextEvent::Clear);
    }

    /// The program has put the cursor somewhere.
    pub fn jump(&mut self, machine: &mut Machine) {
        self.leave_row(machine);
        self.cursor = Some((u8::MAX, u8::MAX));
    }

    pub fn lose_place(&mut self) {
        self.cursor = None;
    }

    /// Teletext colours end with their row.
    pub fn leave_row(&mut self, machine: &mut Machine) {
        self.teletext = None;
        machine.text.set_style(Style::default());
    }
}
