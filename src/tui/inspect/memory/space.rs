//! The two memories, and the ways to name a place or a value in them.

use crate::dialect::Variable;
use crate::machine::vera::VRAM_SIZE;
use crate::workstation::Workstation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Cpu,
    Video,
}

impl Space {
    pub fn last_address(self, workstation: &Workstation) -> u32 {
        match self {
            Self::Cpu => workstation.machine().address_mask(),
            Self::Video => VRAM_SIZE as u32 - 1,
        }
    }

    /// How many hex digits its addresses have.
    pub fn digits(self, workstation: &Workstation) -> usize {
        self.last_address(workstation).ilog(16) as usize + 1
    }

    pub fn peek(self, workstation: &Workstation, address: u32) -> u8 {
        match self {
            Self::Cpu => workstation.peek(address),
            Self::Video => workstation.picture().read_vram(address),
        }
    }

    pub fn poke(self, workstation: &mut Workstation, address: u32, byte: u8) {
        match self {
            Self::Cpu => workstation.poke(address, byte),
            Self::Video => workstation.poke_vram(address, byte),
        }
    }
}

/// A number in hex, with or without any dialect's prefix for that.
pub fn hex(text: &str) -> Option<u32> {
    let text = text.to_ascii_lowercase();
    let digits = ["$", "&h", "&", "0x"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(&text);
    u32::from_str_radix(digits, 16).ok()
}

/// Bytes in hex with spaces between them, or text in quotes.
pub fn bytes(text: &str) -> Option<Vec<u8>> {
    match text.strip_prefix('"') {
        Some(text) => {
            text.strip_suffix('"').unwrap_or(text).chars().map(|letter| letter.try_into().ok()).collect()
        }
        None => text.split_whitespace().map(|number| hex(number)?.try_into().ok()).collect(),
    }
}

/// The address of a variable, an array, an element or a field. A name in the right case is preferred.
pub fn variable_address(workstation: &Workstation, name: &str) -> Option<u32> {
    let (wanted, mut path) = (name.to_ascii_lowercase(), Vec::new());
    let stem = |variable: &Variable| variable.name.trim_end_matches("()").to_ascii_lowercase();
    // Each step down takes up some of the name, so there are no more steps than characters.
    while path.len() < name.len() {
        let listed = workstation.variables(&path);
        let alike = listed.iter().filter(|variable| stem(variable) == wanted.trim_end_matches("()"));
        if let Some(found) = alike.min_by_key(|variable| variable.name != name) {
            return found.address;
        }
        let holds_it = |variable: &Variable| {
            variable.has_children
                && wanted.strip_prefix(&stem(variable)).is_some_and(|rest| rest.starts_with(['(', '.', '-']))
        };
        path.push(listed.iter().position(holds_it)?);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_hex_or_quoted_text() {
        assert_eq!(bytes("a9 $0 &FF 0x10 &h7"), Some(vec![0xA9, 0, 0xFF, 0x10, 7]));
        assert_eq!(bytes("\"é !\""), Some(vec![0xE9, b' ', b'!']));
        assert_eq!(["100", "zz", "\"漢\""].map(bytes), [None, None, None]);
    }
}
