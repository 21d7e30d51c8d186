//! The `.vram` files that `vload` reads, and the compiler that makes them from a `vram.txt`.

mod picture;
mod script;

pub use script::compile;

use crate::machine::Rgb;

/// How many images the table that `vload` fills has room for.
pub const IMAGE_COUNT: usize = 64;

/// An image starts at a multiple of this.
pub const IMAGE_ALIGNMENT: u32 = 32;

/// The palette entry that a four-bit pixel of 0 would have.
pub const FOUR_BIT_PALETTE: u8 = 240;

const ADDRESS_UNIT: u32 = 64;
const HEADER: [u8; 2] = [0xFF, 0xFF];
const PLAIN: u8 = 0x08;
const CODED: u8 = 0x09;
const COLOUR: u8 = 0x0F;
const IMAGE: u8 = 0x20;
const END: u8 = 0x80;
const RUN: u8 = 0xC0;

/// The most bytes in one coded block or run.
pub const LONGEST_BLOCK: usize = 63;

/// An image's size and depth, as the bits `bhhww`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ImageFormat(u8);

impl ImageFormat {
    /// `None` unless each side is 8, 16, 32 or 64.
    fn new(width: u32, height: u32, eight_bit: bool) -> Option<Self> {
        let code = |side| (0..4).find(|code| 8 << code == side);
        Some(Self(u8::from(eight_bit) << 4 | code(height)? << 2 | code(width)?))
    }

    pub fn width(self) -> u32 {
        8 << (self.0 & 3)
    }

    pub fn height(self) -> u32 {
        8 << (self.0 >> 2 & 3)
    }

    pub fn is_eight_bit(self) -> bool {
        self.0 & 0x10 != 0
    }

    /// The size as it stands in the last of a sprite's attributes.
    pub fn size_bits(self) -> u8 {
        self.0 << 4
    }
}

/// One step of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Address(u32),
    Colour(u8, Rgb),
    /// The image with this number starts at the next aligned address.
    Image(u8, ImageFormat),
    Copy(&'a [u8]),
    /// A byte, and how many times to write it.
    Fill(u8, usize),
}

/// A file that ends too soon, or holds something that is no command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not a .vram file, or it is damaged")]
pub struct Damaged;

/// The commands of a file. Stop at the first error. `coded` carries over from file to file.
pub fn read<'a>(file: &'a [u8], coded: &'a mut bool) -> impl Iterator<Item = Result<Command<'a>, Damaged>> {
    let mut rest = file.get(HEADER.len()..).unwrap_or_default();
    std::iter::from_fn(move || next_command(&mut rest, coded).transpose())
}

fn next_command<'a>(rest: &mut &'a [u8], coded: &mut bool) -> Result<Option<Command<'a>>, Damaged> {
    let mut take = |count: usize| rest.split_off(..count).ok_or(Damaged);
    let mut first = take(1)?[0];
    while matches!(first, PLAIN | CODED) {
        (*coded, first) = (first == CODED, take(1)?[0]);
    }
    Ok(Some(match first {
        ..PLAIN => Command::Address(u32::from(u16::from_be_bytes([first, take(1)?[0]])) * ADDRESS_UNIT),
        COLOUR => Command::Colour(take(1)?[0], Rgb::new(u16::from_le_bytes([take(1)?[0], take(1)?[0]]))),
        IMAGE..0x40 => Command::Image(take(1)?[0], ImageFormat(first - IMAGE)),
        END => return Ok(None),
        RUN.. if *coded => Command::Fill(take(1)?[0], (first - RUN).into()),
        0x81.. => Command::Copy(take((first - END).into())?),
        _ => return Err(Damaged),
    }))
}

/// Builds a file whose data is run-length coded.
struct Writer {
    file: Vec<u8>,
}

impl Writer {
    fn new() -> Self {
        Self { file: HEADER.to_vec() }
    }

    fn address(&mut self, address: u32) {
        self.file.extend(((address / ADDRESS_UNIT) as u16).to_be_bytes());
    }

    fn colour(&mut self, entry: u8, rgb: u16) {
        self.file.extend([COLOUR, entry].into_iter().chain(rgb.to_le_bytes()));
    }

    fn image(&mut self, number: u8, format: ImageFormat, data: &[u8]) {
        self.file.extend([IMAGE + format.0, number, CODED]);
        let mut literal = Vec::new();
        for run in data.chunk_by(u8::eq).flat_map(|run| run.chunks(LONGEST_BLOCK)) {
            if run.len() > 2 {
                self.literal(&std::mem::take(&mut literal));
                self.file.extend([RUN + run.len() as u8, run[0]]);
            } else {
                literal.extend(run);
            }
        }
        self.literal(&literal);
    }

    fn literal(&mut self, bytes: &[u8]) {
        for block in bytes.chunks(LONGEST_BLOCK) {
            self.file.push(END + block.len() as u8);
            self.file.extend(block);
        }
    }

    fn finish(mut self) -> Vec<u8> {
        self.file.push(END);
        self.file
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The data bytes of a file.
    pub fn data_of(file: &[u8]) -> Vec<u8> {
        let bytes = |command: Command<'_>| match command {
            Command::Copy(bytes) => bytes.to_vec(),
            Command::Fill(byte, count) => vec![byte; count],
            _ => Vec::new(),
        };
        read(file, &mut false).map(Result::unwrap).flat_map(bytes).collect()
    }

    #[test]
    fn coded_data_reads_back_and_a_cut_file_is_refused() {
        let runs = (1..=140_u8).flat_map(|length| vec![length; length.into()]);
        let data: Vec<u8> = runs.chain(0..=255).collect();
        let mut writer = Writer::new();
        writer.image(0, ImageFormat::default(), &data);
        let file = writer.finish();
        assert!(file.len() < data.len() / 10);
        assert_eq!(data_of(&file), data);
        assert!(
            (0..file.len()).all(|length| read(&file[..length], &mut false).any(|command| command.is_err()))
        );
    }
}
