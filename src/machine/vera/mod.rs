//! VERA, the Commander X16's video and sound chip.
//!
//! A program reaches it through 32 registers. The system's own drivers may also set its memory and
//! its parts directly, which leaves the data ports alone.

mod layers;
mod palette;
mod registers;
mod render;
mod scan;
mod sprites;
mod voice;

pub use layers::Layer;
pub use palette::{DEFAULT_PALETTE, Rgb};
pub use registers::follows_the_scan;
pub use render::{Composer, Frame};
pub use scan::Interrupts;
pub use sprites::Sprite;
pub use voice::{Voice, Waveform};

use registers::Port;
use scan::Scan;

pub const VRAM_SIZE: usize = 0x2_0000;

/// Where the top of VRAM feeds the 16 voices, the 256 colours and the 128 sprites.
pub const VOICES: u32 = 0x1_F9C0;
pub const PALETTE: u32 = 0x1_FA00;
pub const SPRITES: u32 = 0x1_FC00;

pub const VOICE_COUNT: usize = 16;
pub const SPRITE_COUNT: usize = 128;

pub type Vram = [u8; VRAM_SIZE];

/// The index in VRAM of an address, which wraps.
#[inline]
fn wrapped(address: usize) -> usize {
    address & (VRAM_SIZE - 1)
}

#[derive(Clone)]
pub struct Vera {
    vram: Box<Vram>,
    palette: [Rgb; 256],
    ports: [Port; 2],
    control: u8,
    composer: Composer,
    layers: [Layer; 2],
    /// The PCM and SPI registers, which only read back.
    unused: [u8; 5],
    scan: Scan,
    revision: u64,
    poked: bool,
}

impl Default for Vera {
    fn default() -> Self {
        let vram = vec![0; VRAM_SIZE].into_boxed_slice();
        Self {
            vram: vram.try_into().expect("the length is VRAM's"),
            palette: DEFAULT_PALETTE,
            ports: Default::default(),
            control: 0,
            composer: Composer::AT_RESET,
            layers: Default::default(),
            unused: [0; 5],
            scan: Scan::default(),
            revision: 0,
            poked: false,
        }
    }
}

impl Vera {
    /// Rises whenever the picture may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn vram(&self) -> &Vram {
        &self.vram
    }

    #[inline]
    pub fn read_vram(&self, address: u32) -> u8 {
        self.vram[wrapped(address as usize)]
    }

    #[inline]
    pub fn write_vram(&mut self, address: u32, byte: u8) {
        let index = wrapped(address as usize);
        self.revision += u64::from(self.vram[index] != byte);
        self.vram[index] = byte;
        if let Some(colour) = self.palette.get_mut(index.wrapping_sub(PALETTE as usize) / 2) {
            let mut bytes = colour.bits().to_le_bytes();
            bytes[index % 2] = byte;
            *colour = Rgb::new(u16::from_le_bytes(bytes));
            self.revision += 1;
        }
    }

    #[inline]
    pub fn write_vram_bytes(&mut self, start: u32, bytes: &[u8]) {
        let index = start as usize;
        match self.picture_memory().get_mut(index..index + bytes.len()) {
            Some(memory) => memory.copy_from_slice(bytes),
            None => {
                (0..).zip(bytes).for_each(|(offset, &byte)| self.write_vram(start.wrapping_add(offset), byte))
            }
        }
    }

    /// All of VRAM below [`VOICES`], for drawing in bulk.
    #[inline]
    pub fn picture_memory(&mut self) -> &mut [u8] {
        self.revision += 1;
        &mut self.vram[..VOICES as usize]
    }

    /// Whether a program has written to the picture's memory or palette through a data port.
    pub(super) fn is_poked(&self) -> bool {
        self.poked
    }

    pub fn forget_pokes(&mut self) {
        self.poked = false;
    }

    pub fn palette(&self) -> &[Rgb; 256] {
        &self.palette
    }

    pub fn set_colour(&mut self, index: u8, colour: Rgb) {
        self.write_vram_bytes(PALETTE + u32::from(index) * 2, &colour.bits().to_le_bytes());
    }

    pub fn composer(&self) -> Composer {
        self.composer
    }

    pub fn set_composer(&mut self, composer: Composer) {
        self.revision += u64::from(self.composer != composer);
        self.composer = composer;
    }

    /// Layer 0 or 1.
    pub fn layer(&self, index: usize) -> Layer {
        self.layers[index % 2]
    }

    pub fn set_layer(&mut self, index: usize, layer: Layer) {
        self.revision += u64::from(self.layer(index) != layer);
        self.layers[index % 2] = layer;
    }

    pub fn sprite(&self, index: usize) -> Sprite {
        Sprite(self.vram[SPRITES as usize..].as_chunks().0[index % SPRITE_COUNT])
    }

    pub fn voices(&self) -> [Voice; VOICE_COUNT] {
        std::array::from_fn(|index| Voice(self.vram[VOICES as usize..].as_chunks().0[index]))
    }

    pub fn set_voice(&mut self, index: usize, voice: Voice) {
        self.vram[VOICES as usize..].as_chunks_mut().0[index % VOICE_COUNT] = voice.0;
    }
}
