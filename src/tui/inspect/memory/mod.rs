//! The memory pane: RAM and VRAM in hex, and machine code with the registers.

mod code;
mod dump;
mod space;

use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

use super::entry::{ENTRY_HINTS, Entry, Typed};
use super::list::{plain_key, rows_moved};
use super::tabs::{Page, Tabs};
use super::{Hints, Inspector, Request};
use crate::machine::Model;
use crate::tui::dialog::Field;
use crate::tui::session::Canvas;
use crate::tui::theme::Theme;
use crate::workstation::Workstation;
use dump::Dump;
use space::Space;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum View {
    #[default]
    Ram,
    Vram,
    /// It starts at the cursor of RAM.
    Code,
}

impl Page for View {
    const ALL: &[(Self, &str)] = &[(Self::Ram, "RAM"), (Self::Vram, "VRAM"), (Self::Code, "Code")];
}

#[derive(Clone, Copy)]
enum Purpose {
    GoTo,
    Write,
}

pub struct MemoryPane {
    tabs: Tabs<View>,
    ram: Dump,
    vram: Dump,
    entry: Entry<Purpose>,
    page_height: u16,
    /// Until the user moves it, the view of RAM seeks the variables.
    is_placed: bool,
}

impl Default for MemoryPane {
    fn default() -> Self {
        let (ram, vram) = (Dump::new(Space::Cpu), Dump::new(Space::Video));
        Self { tabs: Tabs::default(), ram, vram, entry: Entry::default(), page_height: 0, is_placed: false }
    }
}

impl MemoryPane {
    /// Shows an address of the CPU's memory.
    pub fn go_to(&mut self, address: u32) {
        (self.tabs.page, self.is_placed) = (View::Ram, true);
        self.ram.go_to(address);
    }

    fn dump(&mut self) -> &mut Dump {
        if self.tabs.page == View::Vram { &mut self.vram } else { &mut self.ram }
    }

    /// A variable comes before a number that is spelt like it.
    fn seek(&mut self, text: &str, workstation: &Workstation) -> Result<(), String> {
        let last = self.dump().space.last_address(workstation);
        match (space::variable_address(workstation, text), space::hex(text)) {
            (Some(address), _) if self.tabs.page != View::Vram => self.ram.go_to(address),
            (_, Some(address)) if address <= last => self.dump().go_to(address),
            (Some(address), _) => self.go_to(address),
            (_, Some(_)) => return Err(format!("The last address is ${last:X}")),
            (None, None) => return Err(format!("{text} is no variable or hex address")),
        }
        Ok(())
    }

    fn write(&mut self, text: &str, workstation: &mut Workstation) -> Result<(), String> {
        let bytes = space::bytes(text).ok_or("Type bytes from 00 to FF, or \"text\"")?;
        let dump = self.dump();
        for (address, byte) in (dump.cursor..=dump.space.last_address(workstation)).zip(bytes) {
            dump.space.poke(workstation, address, byte);
        }
        Ok(())
    }

    fn act(&mut self, event: &Event, workstation: &Workstation) {
        match (plain_key(event), self.tabs.page) {
            (Some(KeyCode::Char('g' | 'G')), _) => {
                self.entry.ask(Purpose::GoTo, "Go to", Field::new("", "hex address or variable"));
            }
            (Some(KeyCode::Enter), _) => {
                let Dump { space, cursor, .. } = *self.dump();
                let field =
                    Field::new(&format!("{:02X}", space.peek(workstation, cursor)), "hex bytes or \"text\"");
                self.entry.ask(Purpose::Write, &format!("${cursor:04X} ="), field);
            }
            (Some(KeyCode::Char('p' | 'P')), View::Ram | View::Code) => {
                self.ram.go_to(code::program_counter(workstation))
            }
            (_, View::Code) => {
                if let Some(rows) = rows_moved(event, self.page_height)
                    .filter(|_| workstation.machine().model() == Model::Mos65C02)
                {
                    self.ram.cursor = code::moved(workstation, self.ram.cursor as u16, rows).into();
                }
            }
            _ => self.dump().handle(event, workstation),
        }
    }
}

impl Inspector for MemoryPane {
    fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        area: Rect,
        workstation: &Workstation,
        theme: &Theme,
        focused: bool,
    ) {
        if !self.is_placed {
            let first = workstation.variables(&[]).iter().filter_map(|variable| variable.address).min();
            first.into_iter().for_each(|address| self.go_to(address));
        }
        canvas.buffer.set_style(area, theme.text);
        let Dump { space, cursor, .. } = *self.dump();
        let cursor = cursor.min(space.last_address(workstation));
        let note = format!("${cursor:04X} = {}", space.peek(workstation, cursor));
        let area =
            self.tabs.draw(if self.tabs.page == View::Code { "" } else { &note }, area, canvas.buffer, theme);
        let area = self.entry.draw(canvas, area, theme, focused);
        self.page_height = area.height.saturating_sub(2);
        match self.tabs.page {
            View::Code => code::draw(cursor as u16, area, canvas.buffer, workstation, theme),
            View::Ram | View::Vram => self.dump().draw(canvas, area, workstation, theme),
        }
    }

    fn handle(&mut self, event: &Event, workstation: &mut Workstation) -> Option<Request> {
        self.is_placed = true;
        match self.entry.handle(event) {
            Typed::Answer(purpose, text) => {
                let result = match purpose {
                    _ if text.is_empty() => Ok(()),
                    Purpose::GoTo => self.seek(&text, workstation),
                    Purpose::Write => self.write(&text, workstation),
                };
                self.entry.settle(result);
            }
            Typed::Unused if !self.tabs.handle(event) => self.act(event, workstation),
            Typed::Used | Typed::Unused => {}
        }
        None
    }

    fn hints(&self) -> Hints {
        match self.tabs.page {
            _ if self.entry.is_open() => ENTRY_HINTS,
            View::Ram => &[("Tab", "VRAM"), ("G", "Go to"), ("Enter", "Edit")],
            View::Vram => &[("Tab", "Code"), ("G", "Go to"), ("Enter", "Edit")],
            View::Code => &[("Tab", "RAM"), ("G", "Go to"), ("P", "PC"), ("Enter", "Edit")],
        }
    }
}
