//! The two memories, and the ways to name a place or a value in them.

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

/// The address of a variable, an array or an element. A name in the right case is preferred.
pub fn variable_address(workstation: &Workstation, name: &str) -> Option<u32> {
    let mut candidates = workstation.variables(&[]);
    let stem = |name: &str| name.split(['(', '.']).next().unwrap_or_default().to_ascii_lowercase();
    if let Some(parent) =
        candidates.iter().position(|other| other.has_children && stem(&other.name) == stem(name))
    {
        candidates.extend(workstation.variables(&[parent]));
    }
    let is_like = |other: &str| {
        [other, other.trim_end_matches("()")].iter().any(|other| other.eq_ignore_ascii_case(name))
    };
    candidates.iter().filter(|other| is_like(&other.name)).min_by_key(|other| other.name != name)?.address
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
