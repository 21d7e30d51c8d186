//! Text that has been cut or copied. It is also offered to the terminal's own clipboard.

/// Terminals ignore a longer sequence, or choke on it.
const LONGEST_OFFER: usize = 74_000;

const BASE_64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

#[derive(Default)]
pub struct Clipboard {
    text: String,
    is_new: bool,
}

impl Clipboard {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn set(&mut self, text: String) {
        (self.is_new, self.text) = (text.len() <= LONGEST_OFFER, text);
    }

    /// The OSC 52 sequence that hands newly copied text to the terminal.
    pub fn take_offer(&mut self) -> Option<Vec<u8>> {
        std::mem::take(&mut self.is_new).then(|| {
            let mut sequence = b"\x1b]52;c;".to_vec();
            for group in self.text.as_bytes().chunks(3) {
                let bits = (0..3).fold(0, |bits, at| bits << 8 | usize::from(*group.get(at).unwrap_or(&0)));
                let digit =
                    |at: usize| if at <= group.len() { BASE_64[bits >> (18 - 6 * at) & 63] } else { b'=' };
                sequence.extend((0..4).map(digit));
            }
            sequence.extend(b"\x1b\\");
            sequence
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copied_text_is_offered_once_in_base_64() {
        let mut clipboard = Clipboard::default();
        clipboard.set("10 END\n".into());
        assert_eq!(clipboard.take_offer().unwrap(), b"\x1b]52;c;MTAgRU5ECg==\x1b\\");
        assert_eq!(clipboard.take_offer(), None);
    }
}
