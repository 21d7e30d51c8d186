//! Damaging good input at random.

use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

/// Values at which something tends to wrap or overflow, and the punctuation of every dialect.
const TROUBLE: &str = "0 -1 1 2 7 255 256 32767 32768 -32768 65535 65536 2147483647 -2147483648 4294967295 \
    99999999999 1E38 1E-38 1E99 .5 &FFFFFFFF &9F20 $FFFF &H7FFFFFFF \"\" \" ( ) , ; : ' # $ % & ! ? @ = - * / ^ [ ] . \\ <> >>";

/// Changes inputs with pieces of other inputs and words of the language.
pub struct Mutator {
    pub random: StdRng,
    corpus: Vec<Vec<u8>>,
    words: Vec<&'static str>,
}

impl Mutator {
    pub fn new(random: StdRng, corpus: Vec<Vec<u8>>, words: impl Iterator<Item = &'static str>) -> Self {
        Self { random, corpus, words: words.collect() }
    }

    /// One of the corpus, by its index, with a few changes.
    pub fn next(&mut self) -> (usize, Vec<u8>) {
        let index = self.random.random_range(0..self.corpus.len());
        let mut bytes = self.corpus[index].clone();
        for _ in 0..1 << self.random.random_range(0..4) {
            self.change(&mut bytes);
        }
        (index, bytes)
    }

    fn change(&mut self, bytes: &mut Vec<u8>) {
        let random = &mut self.random;
        let start = random.random_range(0..=bytes.len());
        let place = match random.random_range(0..5) {
            0 => start..start,
            1 => start..bytes.len().min(start + random.random_range(1..12)),
            2 => run_from(bytes, start, u8::is_ascii_alphabetic),
            _ => run_from(bytes, start, u8::is_ascii_digit),
        };
        let trouble: Vec<_> = TROUBLE.split(' ').collect();
        let new = match random.random_range(0..16) {
            0 => Vec::new(),
            1 | 2 => vec![random.random()],
            3..6 => self.words.choose(random).map_or(Vec::new(), |word| word.as_bytes().to_vec()),
            6..9 => {
                let other = self.corpus.choose(random).unwrap();
                other
                    .iter()
                    .skip(random.random_range(0..=other.len()))
                    .take(random.random_range(1..80))
                    .copied()
                    .collect()
            }
            9 => {
                let piece: Vec<_> = bytes[start..].iter().take(random.random_range(1..12)).copied().collect();
                piece.repeat(1 << random.random_range(1..12))
            }
            _ => trouble.choose(random).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(place, new);
    }
}

/// The first run of some kind of byte from a place on, other than a line's number.
fn run_from(bytes: &[u8], from: usize, is_kind: fn(&u8) -> bool) -> std::ops::Range<usize> {
    let starts =
        |&index: &usize| is_kind(&bytes[index]) && !is_kind(&bytes[index - 1]) && bytes[index - 1] != b'\n';
    let start = (from.max(1)..bytes.len()).find(starts).unwrap_or(from);
    start..start + bytes[start..].iter().take_while(|byte| is_kind(byte)).count()
}
