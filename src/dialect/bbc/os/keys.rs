//! The keyboard: GET, INKEY, typed lines, Escape and the joystick.

use std::time::Duration;

use super::{Os, centiseconds};
use crate::ir::Fault;
use crate::machine::{Key, LineEvent, LineRules, Machine};
use crate::vm::{Trap, Wait};

const LONGEST_LINE: usize = 238;
const DELETE: u8 = 127;
/// The pound sign in Latin-1, and on an Acorn keyboard.
const LATIN_POUND: u8 = 0xA3;
const POUND: u8 = b'`';

/// An INKEY that would wait longer than this is no pause, and gives up once input has ended.
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

/// The keyboard's matrix, which numbers its keys in rows of sixteen. `\0` marks a key that makes no
/// character. A PC has the colon on the semicolon's key, so its apostrophe stands in as well.
const MATRIX: [&[u8]; 8] = [
    b"",
    b"q345\08\0-^",
    b"\0wet7i90_",
    b"12dr6uop[",
    b"\0axfyjk@:",
    b"\0scghnl;]",
    b"\0z vbm,./",
    b"\0\0\0\0\0\0\0\0\\",
];

/// Whether the key with this number in the matrix is down.
pub(super) fn is_held(machine: &mut Machine, number: u8) -> bool {
    let key = match number {
        0 => Key::Shift,
        1 => Key::Control,
        25 => Key::Left,
        41 => Key::Down,
        57 => Key::Up,
        72 if machine.keyboard.is_held(Key::Char('\'')) => return true,
        73 => Key::Enter,
        89 => Key::Backspace,
        96 => Key::Tab,
        105 => Key::End,
        112 => Key::Escape,
        121 => Key::Right,
        _ => {
            let code = MATRIX.get(usize::from(number >> 4)).and_then(|row| row.get(usize::from(number & 15)));
            Key::Char(code.map_or('\0', |&code| code.into()))
        }
    };
    machine.keyboard.is_held(key) && key != Key::Char('\0')
}

fn code_of(key: Key) -> Option<u8> {
    match key {
        Key::Backspace => Some(DELETE),
        Key::End => Some(135),
        Key::Left => Some(136),
        Key::Right => Some(137),
        Key::Down => Some(138),
        Key::Up => Some(139),
        Key::Char('£') => Some(POUND),
        _ => key.code(),
    }
}

/// The key that gives a code.
pub(super) fn key_for(code: u8) -> Key {
    match code {
        b'\r' => Key::Enter,
        DELETE => Key::Backspace,
        _ => Key::Char(code.into()),
    }
}

impl Os {
    pub fn get(&mut self, machine: &mut Machine) -> Result<u8, Trap> {
        self.next_code(machine)?.ok_or_else(|| self.pause(machine, Wait::Key))
    }

    /// A negative argument asks whether a key is down, and -256 which system this is.
    pub fn inkey(&mut self, machine: &mut Machine, argument: i32) -> Result<i32, Trap> {
        let Ok(limit) = u16::try_from(argument as i16) else {
            return Ok(-i32::from(argument as u8 == 0 || is_held(machine, !argument as u8)));
        };
        let (now, limit) = (machine.now(), centiseconds(limit));
        let deadline = self.deadline.take().unwrap_or(now + limit);
        if let Some(code) = self.next_code(machine)? {
            return Ok(code.into());
        } else if now >= deadline || (limit > LONGEST_PAUSE && machine.keyboard.input_ended()) {
            return Ok(-1);
        }
        self.deadline = Some(deadline);
        Err(self.pause(machine, Wait::KeyOrUntil(deadline.min(now + Duration::from_secs(1)))))
    }

    pub fn read_line(&mut self, machine: &mut Machine) -> Result<Vec<u8>, Trap> {
        self.read_line_of(machine, LONGEST_LINE)
    }

    pub(super) fn read_line_of(&mut self, machine: &mut Machine, max_length: usize) -> Result<Vec<u8>, Trap> {
        let acorn = |code| if code == LATIN_POUND { POUND } else { code };
        loop {
            self.check_escape(machine)?;
            let event = machine.edit_line(LineRules { max_length, keeps_leading_spaces: true });
            self.typing = event.is_none();
            match event {
                None => return Err(self.pause(machine, Wait::Key)),
                Some(LineEvent::Typed(code)) => self.write(machine, acorn(code)),
                Some(LineEvent::Erased) => self.write(machine, DELETE),
                Some(LineEvent::Entered(line)) => {
                    self.new_line(machine);
                    return Ok(line.into_iter().map(acorn).collect());
                }
            }
        }
    }

    /// Channel 0 gives the buttons, 1 to 4 the joysticks, and negative ones the state of a buffer.
    pub fn adval(&mut self, machine: &mut Machine, channel: i32) -> i32 {
        /// Left and up read high.
        fn axis(direction: i8) -> i32 {
            (32_760 - 32_760 * i32::from(direction)) & !15
        }
        machine.note_idle_poll();
        match channel as i8 {
            0 => i32::from(machine.keyboard.joystick().buttons.contains(&true)),
            1 => axis(machine.keyboard.joystick().x),
            2 => axis(machine.keyboard.joystick().y),
            3 | 4 => axis(0),
            -1 => machine.keyboard.has_key().into(),
            // A note takes three bytes.
            buffer @ -8..=-5 => 3 * self.sound.room(usize::from((buffer + 5).unsigned_abs())) as i32,
            _ => 0,
        }
    }

    fn next_code(&mut self, machine: &mut Machine) -> Result<Option<u8>, Fault> {
        self.check_escape(machine)?;
        Ok(std::iter::from_fn(|| machine.keyboard.next_key()).find_map(code_of))
    }

    /// An Escape that was piped in acts when its turn comes.
    fn check_escape(&self, machine: &mut Machine) -> Result<(), Fault> {
        if machine.keyboard.peek_key() == Some(Key::Escape) && super::calls::escape_is_enabled(machine) {
            machine.keyboard.next_key();
            return Err(Fault::Break);
        }
        Ok(())
    }
}
