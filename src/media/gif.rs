//! Recording the picture as an animated GIF.

use std::io::{self, Write};
use std::time::Duration;

use crate::machine::{Frame, Vera};

/// Delays are in hundredths of a second, and viewers slow down any below two.
const SHORTEST_DELAY: u128 = 2;

/// How long the last picture stays before the animation starts again.
const LAST_DELAY: u128 = 100;

/// A GIF being written. A picture is held back until the next one tells how long it lasted.
pub struct GifRecorder<W: Write> {
    encoder: gif::Encoder<W>,
    /// The picture that viewers have on show by the end of what has been written.
    written: Option<Frame>,
    /// The latest picture, and the hundredth at which it appeared.
    held: Option<(Frame, u128)>,
    revision: Option<u64>,
}

impl<W: Write> GifRecorder<W> {
    pub fn new(writer: W) -> io::Result<Self> {
        let mut encoder = gif::Encoder::new(writer, Frame::WIDTH as u16, Frame::HEIGHT as u16, &[])
            .map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self { encoder, written: None, held: None, revision: None })
    }

    /// Offers the picture at a moment of machine time. It costs little unless the picture has changed.
    pub fn record(&mut self, vera: &Vera, now: Duration) -> io::Result<()> {
        let hundredth = now.as_millis() / 10;
        let is_early =
            self.held.as_ref().is_some_and(|(_, since)| hundredth.abs_diff(*since) < SHORTEST_DELAY);
        if is_early || self.revision == Some(vera.revision()) { Ok(()) } else { self.take(vera, hundredth) }
    }

    /// Ends the animation with the picture as it stands.
    pub fn finish(mut self, vera: &Vera, now: Duration) -> io::Result<W> {
        let hundredth = now.as_millis() / 10;
        self.take(vera, hundredth)?;
        self.write_held(hundredth + LAST_DELAY)?;
        let mut writer = self.encoder.into_inner().map_err(io::Error::other)?;
        writer.flush()?;
        Ok(writer)
    }

    /// What has been written so far.
    pub fn writer(&self) -> &W {
        self.encoder.get_ref()
    }

    fn take(&mut self, vera: &Vera, hundredth: u128) -> io::Result<()> {
        self.revision = Some(vera.revision());
        let mut frame = Frame::default();
        vera.render(&mut frame);
        if self.held.as_ref().is_none_or(|(held, _)| *held != frame) {
            self.write_held(hundredth)?;
            self.held = Some((frame, hundredth));
        }
        Ok(())
    }

    /// Writes the band of rows in which the held picture differs from the one before.
    fn write_held(&mut self, until: u128) -> io::Result<()> {
        let Some((frame, since)) = self.held.take() else { return Ok(()) };
        let before = self.written.as_ref().filter(|written| written.palette == frame.palette);
        let differs = |&row: &usize| {
            let pixels = row * Frame::WIDTH..(row + 1) * Frame::WIDTH;
            before.is_none_or(|before| before.pixels[pixels.clone()] != frame.pixels[pixels])
        };
        let top = (0..Frame::HEIGHT).find(differs).unwrap_or(0);
        let bottom = (0..Frame::HEIGHT).rfind(differs).unwrap_or(0) + 1;
        let band = gif::Frame {
            delay: until.saturating_sub(since).clamp(SHORTEST_DELAY, u16::MAX.into()) as u16,
            top: top as u16,
            width: Frame::WIDTH as u16,
            height: (bottom - top) as u16,
            palette: Some(super::palette_bytes(&frame)),
            buffer: frame.pixels[top * Frame::WIDTH..bottom * Frame::WIDTH].into(),
            ..gif::Frame::default()
        };
        self.encoder.write_frame(&band).map_err(io::Error::other)?;
        self.written = Some(frame);
        Ok(())
    }
}
