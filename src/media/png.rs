//! Screenshots.

use std::io;

use crate::machine::Frame;

/// The bytes of a PNG file.
pub fn encode_png(frame: &Frame) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, Frame::WIDTH as u32, Frame::HEIGHT as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(super::palette_bytes(frame));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&frame.pixels)?;
    writer.finish()?;
    Ok(bytes)
}
