//! The CPU's registers, and memory as 65C02 instructions.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::machine::Model;
use crate::machine::cpu::instructions::disassemble;
use crate::tui::theme::Theme;
use crate::workstation::Workstation;

/// Reading on from this far back nearly always falls into step with the real instructions.
const RUN_UP: u16 = 24;

fn bytes_at(workstation: &Workstation, address: u16) -> [u8; 3] {
    [0, 1, 2].map(|offset| workstation.peek(address.wrapping_add(offset).into()))
}

fn next(workstation: &Workstation, address: u16) -> u16 {
    address.wrapping_add(disassemble(address, bytes_at(workstation, address)).1 as u16)
}

fn previous(workstation: &Workstation, address: u16) -> u16 {
    let ending_here = |back: u16| {
        let starts =
            std::iter::successors(Some(address.wrapping_sub(back)), |&start| Some(next(workstation, start)));
        starts.take(back.into()).find(|&start| next(workstation, start) == address)
    };
    (1..=RUN_UP).rev().find_map(ending_here).unwrap_or(address.wrapping_sub(1))
}

/// The address that is this many instructions on, or back.
pub fn moved(workstation: &Workstation, address: u16, instructions: isize) -> u16 {
    let step = if instructions < 0 { previous } else { next };
    (0..instructions.unsigned_abs()).fold(address, |address, _| step(workstation, address))
}

pub fn program_counter(workstation: &Workstation) -> u32 {
    let machine = workstation.machine();
    match machine.model() {
        Model::Mos65C02 => machine.mos6502.pc.into(),
        Model::M68000 { .. } => machine.m68000.pc & machine.address_mask(),
    }
}

pub fn draw(start: u16, area: Rect, buffer: &mut Buffer, workstation: &Workstation, theme: &Theme) {
    let mut lines = vec![Line::from(" ")];
    for register in registers(workstation, theme) {
        match lines.last_mut().filter(|line| line.width() + register.width() <= area.width.into()) {
            Some(line) => line.extend(register),
            None => lines.push([Span::raw(" ")].into_iter().chain(register).collect()),
        }
    }
    if workstation.machine().model() == Model::Mos65C02 {
        let starts = std::iter::successors(Some(start), |&address| Some(next(workstation, address)));
        lines.extend(starts.take(area.height.into()).map(|address| instruction(workstation, address, theme)));
    } else {
        lines.push(Line::styled(" 68000 code is not disassembled", theme.dim));
    }
    lines.into_iter().zip(area.rows()).for_each(|(line, row)| line.render(row, buffer));
}

fn instruction(workstation: &Workstation, address: u16, theme: &Theme) -> Line<'static> {
    let bytes = bytes_at(workstation, address);
    let (text, length) = disassemble(address, bytes);
    let (mnemonic, operand) = text.split_once(' ').unwrap_or((&text, ""));
    let hex: String = bytes[..length].iter().map(|byte| format!("{byte:02X} ")).collect();
    let is_next = address == workstation.machine().mos6502.pc;
    Line::from(vec![
        Span::styled(if is_next { "▶" } else { " " }, theme.accent),
        Span::styled(format!("{address:04X}  "), theme.label),
        Span::styled(format!("{hex:<10}"), theme.dim),
        Span::styled(format!("{mnemonic} "), theme.keyword),
        Span::styled(operand.to_owned(), theme.number),
    ])
}

/// Each register with its name, and last the flags.
fn registers(workstation: &Workstation, theme: &Theme) -> Vec<Line<'static>> {
    let register = |name: &str, value: u32, digits: usize| {
        Line::from(vec![
            Span::styled(format!("{name} "), theme.dim),
            Span::raw(format!("{value:0digits$X}  ")),
        ])
    };
    let flags = |names: &str, bits: u16| -> Line<'static> {
        let style = |bit: usize| if bits >> bit & 1 == 1 { theme.accent } else { theme.dim };
        let named = names.chars().zip((0..names.len()).rev()).filter(|&(name, _)| name != '-');
        let shown =
            |name: char, bit: usize| if bits >> bit & 1 == 1 { name } else { name.to_ascii_lowercase() };
        named.map(|(name, bit)| Span::styled(shown(name, bit).to_string(), style(bit))).collect()
    };
    let machine = workstation.machine();
    if machine.model() == Model::Mos65C02 {
        let cpu = machine.mos6502;
        let bytes = [("A", cpu.a), ("X", cpu.x), ("Y", cpu.y), ("SP", cpu.sp)];
        let bytes = bytes.map(|(name, value)| register(name, value.into(), 2));
        [register("PC", cpu.pc.into(), 4)]
            .into_iter()
            .chain(bytes)
            .chain([flags("NV--DIZC", cpu.status.into())])
            .collect()
    } else {
        let cpu = machine.m68000;
        let bank = |letter: char, values: [u32; 8]| {
            (0..).zip(values).map(move |(number, value)| register(&format!("{letter}{number}"), value, 8))
        };
        bank('D', cpu.d)
            .chain(bank('A', cpu.a))
            .chain([register("PC", cpu.pc, 8), flags("S--------XNZVC", cpu.status)])
            .collect()
    }
}
