//! The machine's picture and sound in the host's forms: files and the sound device.

mod gif;
mod png;
mod speaker;
mod synthesiser;
mod wav;

pub use self::gif::GifRecorder;
pub use self::png::encode_png;
pub use speaker::Speaker;
pub use synthesiser::Stretch;
pub use wav::WavRecorder;

use crate::machine::Frame;

/// A frame's palette as red, green and blue bytes.
fn palette_bytes(frame: &Frame) -> Vec<u8> {
    frame.palette.iter().flat_map(|colour| colour.channels()).collect()
}
