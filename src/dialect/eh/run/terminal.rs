//! BASIC's idea of its terminal: the column, the width and the tab stops, and PRINT.

use super::super::error::Error;
use super::Basic;
use super::screen::Screen;
use crate::machine::{LineEvent, LineRules, Machine};
use crate::vm::{Call, Trap, Value};

const LINE_RULES: LineRules = LineRules { max_length: 255, keeps_leading_spaces: false };

/// What printing a character costs us, in operations, and the originals, in cycles.
const CHARACTER_OPERATIONS: u64 = 8;
const CHARACTER_CYCLES: u64 = 100;

#[derive(Clone)]
pub struct Terminal {
    pub screen: Screen,
    pub column: u32,
    /// 0 for lines that never wrap.
    width: u32,
    tab_size: u32,
    /// How many zero bytes follow a carriage return. They show nothing, but take time.
    nulls: u32,
    pub has_prompted: bool,
}

impl Default for Terminal {
    fn default() -> Self {
        Self { screen: Screen::default(), column: 0, width: 80, tab_size: 14, nulls: 0, has_prompted: false }
    }
}

impl Terminal {
    pub fn put(&mut self, machine: &mut Machine, byte: u8) {
        if byte == b'\r' {
            self.column = 0;
        } else if byte >= b' ' {
            if self.width > 0 && self.column >= self.width {
                self.end_line(machine);
            }
            self.column = self.column.saturating_add(1);
        }
        self.screen.show(machine, byte);
    }

    pub fn print(&mut self, machine: &mut Machine, text: &[u8]) {
        text.iter().for_each(|&byte| self.put(machine, byte));
    }

    pub fn end_line(&mut self, machine: &mut Machine) {
        self.column = 0;
        machine.new_line();
    }

    /// Prints text whose lines end in CR LF.
    pub fn print_lines(&mut self, machine: &mut Machine, text: &[u8]) {
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            match line.strip_suffix(b"\r\n") {
                Some(line) => {
                    self.print(machine, line);
                    self.end_line(machine);
                }
                None => self.print(machine, line),
            }
        }
    }

    /// Edits and echoes a line with the keys that are waiting, and gives it once it is entered.
    pub fn read_line(&mut self, machine: &mut Machine) -> Option<Vec<u8>> {
        loop {
            match machine.edit_line(LINE_RULES)? {
                LineEvent::Typed(byte) => self.put(machine, byte),
                LineEvent::Erased => self.rub_out(machine),
                LineEvent::Entered(line) => {
                    self.end_line(machine);
                    return Some(line);
                }
            }
        }
    }

    fn rub_out(&mut self, machine: &mut Machine) {
        if self.column == 0 && self.width > 0 {
            // Back over the place where the echo wrapped.
            self.column = self.width;
            let (columns, row) = (machine.text.grid.columns(), machine.text.grid.cursor().1);
            machine.text.grid.set_cursor((self.width as usize - 1) % columns + 1, row.saturating_sub(1));
        }
        self.column = self.column.saturating_sub(1);
        machine.rub_out();
    }
}

impl Basic {
    pub(super) fn write(&mut self, call: &mut Call<'_>, text: &[u8]) {
        self.terminal.print(&mut call.machine, text);
        charge_for_printing(call, text.len());
    }

    fn pad(&mut self, call: &mut Call<'_>, count: u32) -> Result<(), Trap> {
        self.write(call, &[b' '; 255][..count.min(255) as usize]);
        Ok(())
    }

    pub fn print_text(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        self.write(call, call.text(0));
        Ok(())
    }

    pub fn print_value(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        let text = match call.value(0) {
            Value::Text(_) => return self.print_text(call),
            Value::Int(value) => (self.profile.numbers.print)(value.into()),
            Value::Real(value) => (self.profile.numbers.print)(value),
        };
        let Terminal { column, width, .. } = self.terminal;
        if self.profile.is_6502() && width > 0 && text.len() as u32 > width.saturating_sub(column) {
            self.print_line_end(call)?;
        }
        self.write(call, text.as_bytes());
        Ok(())
    }

    pub fn print_line_end(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        self.terminal.end_line(&mut call.machine);
        charge_for_printing(call, 2 + self.terminal.nulls as usize);
        // The screen may have scrolled.
        call.spend(200);
        Ok(())
    }

    pub fn print_comma(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        let Terminal { column, width, tab_size, .. } = self.terminal;
        if width > 0 && column >= width - width % tab_size - tab_size {
            return self.print_line_end(call);
        }
        self.pad(call, tab_size - column % tab_size)
    }

    pub fn print_tab(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        self.pad(call, (call.int(0) as u32).saturating_sub(self.terminal.column))
    }

    pub fn print_spaces(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        self.pad(call, call.int(0) as u32)
    }

    /// POS.
    pub fn column(&mut self, _: &mut Call<'_>) -> Result<f64, Trap> {
        Ok(self.terminal.column.min(1 << 24).into())
    }

    pub fn set_nulls(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        self.terminal.nulls = call.int(0) as u32;
        Ok(())
    }

    pub fn set_width(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        let terminal = &mut self.terminal;
        terminal.width = match u32::try_from(call.int(0)).unwrap_or(terminal.width) {
            1..16 => return Err(Error::FunctionCall.hint("the width must be 0, or from 16 to 255").into()),
            width => width,
        };
        let widest_tab = terminal.width.wrapping_sub(1).min(127);
        terminal.tab_size = terminal.tab_size.min(widest_tab);
        match u32::try_from(call.int(1)).unwrap_or(terminal.tab_size) {
            size if (2..=widest_tab).contains(&size) => terminal.tab_size = size,
            _ => {
                return Err(Error::FunctionCall
                    .hint(format!("the tab size must be from 2 to {widest_tab}"))
                    .into());
            }
        }
        Ok(())
    }
}

pub(super) fn charge_for_printing(call: &mut Call<'_>, characters: usize) {
    call.spend(CHARACTER_OPERATIONS * characters as u64);
    call.charge_cycles(CHARACTER_CYCLES * characters as u64);
}
