//! stub
use std::time::Duration;
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Enter,
    Backspace,
    Tab,
    Escape,
}
#[derive(Clone, Debug)]
pub enum TextEvent {
    Text(String),
    NewLine,
    Bell,
}
#[derive(Clone)]
pub struct Disk;
impl Disk {
    pub fn new(_: std::path::PathBuf) -> Self {
        Disk
    }
    pub fn set_rehearsal(&mut self, _: bool) {}
}
#[derive(Clone, Default)]
pub struct Frame;
#[derive(Clone)]
pub struct Vera;
impl Vera {
    pub fn render(&self, _: &mut Frame) {}
}
#[derive(Clone)]
pub struct Kb;
impl Kb {
    pub fn type_key(&mut self, _: Key) {}
    pub fn press(&mut self, _: Key) {}
    pub fn release(&mut self, _: Key) {}
    pub fn tap(&mut self, _: Key) {}
    pub fn end_input(&mut self) {}
    pub fn clear_queue(&mut self) {}
    pub fn has_room(&self) -> bool {
        true
    }
    pub fn has_key(&self) -> bool {
        true
    }
    pub fn input_ended(&self) -> bool {
        true
    }
}
#[derive(Clone)]
pub struct Tx;
impl Tx {
    pub fn take_output(&mut self) -> Vec<TextEvent> {
        vec![]
    }
    pub fn pending_output(&self) -> usize {
        0
    }
    pub fn cursor_column(&self) -> usize {
        0
    }
}
#[derive(Clone)]
pub struct Machine {
    pub ram: Box<[u8]>,
    pub vera: Vera,
    pub text: Tx,
    pub keyboard: Kb,
    pub disk: Disk,
}
impl Machine {
    pub fn address_mask(&self) -> u32 {
        0
    }
    pub fn is_big_endian(&self) -> bool {
        true
    }
    pub fn io_range(&self) -> std::ops::Range<u32> {
        0..1
    }
    pub fn read(&mut self, _: u32) -> u8 {
        0
    }
    pub fn peek(&self, _: u32) -> u8 {
        0
    }
    pub fn write(&mut self, _: u32, _: u8) {}
    pub fn now(&self) -> Duration {
        Duration::ZERO
    }
    pub fn advance(&mut self, _: Duration) {}
    pub fn take_idle_polls(&mut self) -> u32 {
        0
    }
    pub fn is_sounding(&self) -> bool {
        true
    }
    pub fn has_graphics(&self) -> bool {
        true
    }
    pub fn typed_line(&self) -> &[u8] {
        &[]
    }
    pub fn cancel_line(&mut self) {}
    pub fn new_line(&mut self) {}
    pub fn set_calendar(&mut self, _: jiff::civil::DateTime) {}
}
