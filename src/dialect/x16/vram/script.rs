//! The commands of a `vram.txt`.

use std::collections::BTreeMap;
use std::io;

use super::picture::{Picture, PictureError, Pixel};
use super::{ADDRESS_UNIT, FOUR_BIT_PALETTE, IMAGE_ALIGNMENT, IMAGE_COUNT, ImageFormat, Writer};
use crate::machine::vera::{DEFAULT_PALETTE, VRAM_SIZE};

/// What `colour sprite` puts in the last sixteen entries.
const SPRITE_COLOURS: [u16; 16] = [
    0x000, 0xF00, 0x0F0, 0xFF0, 0x00F, 0xF0F, 0x0FF, 0xFFF, 0x000, 0x555, 0xAAA, 0xF80, 0x941, 0x8F0, 0x08F,
    0xFCF,
];

/// A pixel whose alpha is no more than this is transparent.
const FAINTEST: u8 = 64;

/// Why a script was not compiled.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ScriptError {
    line: usize,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("`{0}` is no command: use move, colour, bits, sprite, image, sheet or import")]
    UnknownCommand(String),
    #[error("write it as `{0}`, with numbers in decimal or as $FF")]
    Usage(&'static str),
    #[error("{0}")]
    Invalid(&'static str),
    #[error("{0}: {1}")]
    Unreadable(String, io::Error),
    #[error("{0}: {1}")]
    Picture(String, PictureError),
}

/// A picture that holds a grid of images.
struct Sheet {
    picture: Picture,
    corner: [u32; 2],
    spacing: [u32; 2],
    size: [u32; 2],
}

struct Compiler<'a> {
    read_file: &'a dyn Fn(&str) -> io::Result<Vec<u8>>,
    writer: Writer,
    address: Option<u32>,
    changed_colours: BTreeMap<u8, u16>,
    eight_bit: bool,
    number: u32,
    size: [u32; 2],
    sheet: Option<Sheet>,
}

/// Makes a `.vram` file. `read_file` gives the pictures that the script names.
pub fn compile(
    script: &str,
    read_file: &dyn Fn(&str) -> io::Result<Vec<u8>>,
) -> Result<Vec<u8>, ScriptError> {
    let mut compiler = Compiler {
        read_file,
        writer: Writer::new(),
        address: None,
        changed_colours: BTreeMap::new(),
        eight_bit: false,
        number: 0,
        size: [16, 16],
        sheet: None,
    };
    for (line, text) in (1..).zip(script.lines().map(str::trim)) {
        if !text.is_empty() && !text.starts_with(';') {
            compiler.command(text).map_err(|cause| ScriptError { line, cause })?;
        }
    }
    for (&entry, &rgb) in &compiler.changed_colours {
        compiler.writer.colour(entry, rgb);
    }
    Ok(compiler.writer.finish())
}

fn numbers<const COUNT: usize>(text: &str, usage: &'static str) -> Result<[u32; COUNT], Cause> {
    let number =
        |text: &str| text.strip_prefix('$').map_or_else(|| text.parse(), |hex| u32::from_str_radix(hex, 16));
    let numbers: Option<Vec<u32>> = text.split(',').map(|text| number(text.trim()).ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or(Cause::Usage(usage))
}

fn require(condition: bool, otherwise: &'static str) -> Result<(), Cause> {
    if condition { Ok(()) } else { Err(Cause::Invalid(otherwise)) }
}

impl Compiler<'_> {
    fn command(&mut self, text: &str) -> Result<(), Cause> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim();
        match word.to_ascii_lowercase().as_str() {
            "move" => {
                let [address] = numbers(rest, "move address")?;
                let is_valid = address % ADDRESS_UNIT == 0 && address < VRAM_SIZE as u32;
                require(is_valid, "the address must be a multiple of 64, and below $20000")?;
                self.writer.address(address);
                self.address = Some(address);
            }
            "colour" | "color" if rest.eq_ignore_ascii_case("sprite") => {
                self.changed_colours.extend((FOUR_BIT_PALETTE..=u8::MAX).zip(SPRITE_COLOURS));
            }
            "colour" | "color" => {
                let [entry, rgb] = numbers(rest, "colour entry,rgb")?;
                require(entry <= 0xFF && rgb <= 0xFFF, "an entry is at most 255, and a colour at most $FFF")?;
                self.changed_colours.insert(entry as u8, rgb as u16);
            }
            "bits" => {
                let [bits] = numbers(rest, "bits n")?;
                require(matches!(bits, 4 | 8), "an image has 4 or 8 bits a pixel")?;
                self.eight_bit = bits == 8;
            }
            "sprite" => {
                let [number, width, height] = numbers(rest, "sprite number,width,height")?;
                (self.number, self.size) = (number, [width, height]);
                self.format()?;
            }
            "image" if rest.is_empty() => return Err(Cause::Usage("image file")),
            "image" => self.add(&self.picture(rest)?)?,
            "sheet" => {
                let (file, rest) = rest.split_once(',').unwrap_or_default();
                let [x, y, across, down, width, height] = numbers(rest, "sheet file,x,y,dx,dy,width,height")?;
                let picture = self.picture(file.trim())?;
                self.sheet =
                    Some(Sheet { picture, corner: [x, y], spacing: [across, down], size: [width, height] });
            }
            "import" => self.import(numbers(rest, "import x,y,across,down")?)?,
            _ => return Err(Cause::UnknownCommand(word.to_owned())),
        }
        Ok(())
    }

    /// A name is tried in lower case first, as the format has it, and then as it is written.
    fn picture(&self, name: &str) -> Result<Picture, Cause> {
        let file = (self.read_file)(&name.to_lowercase()).or_else(|_| (self.read_file)(name));
        let file = file.map_err(|error| Cause::Unreadable(name.to_owned(), error))?;
        Picture::decode(&file).map_err(|error| Cause::Picture(name.to_owned(), error))
    }

    fn import(&mut self, [x, y, across, down]: [u32; 4]) -> Result<(), Cause> {
        require(across > 0, "at least one cell across must be imported")?;
        for row in y..y.saturating_add(down) {
            for column in x..x.saturating_add(across) {
                let sheet =
                    self.sheet.as_ref().ok_or(Cause::Invalid("a `sheet` must come before `import`"))?;
                let edge = |axis: usize, cells: u32| {
                    sheet.corner[axis].saturating_add(cells.saturating_mul(sheet.spacing[axis]))
                };
                let cell = sheet.picture.cell(edge(0, column), edge(1, row), sheet.size[0], sheet.size[1]);
                self.add(&cell.ok_or(Cause::Invalid("a cell lies outside the sheet"))?)?;
            }
        }
        Ok(())
    }

    fn format(&self) -> Result<ImageFormat, Cause> {
        require(self.number < IMAGE_COUNT as u32, "image numbers run from 0 to 63")?;
        let format = ImageFormat::new(self.size[0], self.size[1], self.eight_bit);
        format.ok_or(Cause::Invalid("an image's width and height are each 8, 16, 32 or 64"))
    }

    fn add(&mut self, picture: &Picture) -> Result<(), Cause> {
        let format = self.format()?;
        let address = self.address.ok_or(Cause::Invalid("a `move` must say where the images go"))?;
        let pixels = picture.fitted(format.width(), format.height()).pixels;
        let mut data: Vec<u8> = pixels.into_iter().map(|pixel| self.nearest_entry(pixel)).collect();
        if !self.eight_bit {
            data = data.chunks(2).map(|pair| pair[0] << 4 | pair[1] & 15).collect();
        }
        let end = address.next_multiple_of(IMAGE_ALIGNMENT) + data.len() as u32;
        require(end <= VRAM_SIZE as u32, "the images run past the end of video memory")?;
        self.writer.image(self.number as u8, format, &data);
        (self.address, self.number) = (Some(end), self.number + 1);
        Ok(())
    }

    fn nearest_entry(&self, [red, green, blue, alpha]: Pixel) -> u8 {
        let distance = |&entry: &u8| -> u32 {
            let rgb = self
                .changed_colours
                .get(&entry)
                .copied()
                .unwrap_or(DEFAULT_PALETTE[usize::from(entry)].bits());
            let apart =
                |(channel, shift): (u8, u32)| u32::from((channel >> 4).abs_diff((rgb >> shift) as u8 & 15));
            [(red, 8), (green, 4), (blue, 0)].into_iter().map(|channel| apart(channel).pow(2)).sum()
        };
        let first = if self.eight_bit { 1 } else { FOUR_BIT_PALETTE + 1 };
        (first..=u8::MAX).filter(|_| alpha > FAINTEST).min_by_key(distance).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::data_of;
    use super::super::{Command, read};
    use super::*;

    /// Two cells of 8 by 8: one red with a faint first column, and one nearly white.
    fn sheet(name: &str) -> io::Result<Vec<u8>> {
        let pixel = |index| match index % 16 {
            0 => [255, 0, 0, FAINTEST],
            1..8 => [255, 0, 0, FAINTEST + 1],
            _ => [240, 250, 235, 255],
        };
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 16, 8);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header()?.write_image_data(&(0..128).flat_map(pixel).collect::<Vec<_>>())?;
        if name == "sheet.png" { Ok(file) } else { Err(io::ErrorKind::NotFound.into()) }
    }

    #[test]
    fn cells_become_images_in_the_nearest_colours() {
        let script = "; art\nMOVE $4000\ncolour sprite\nsprite 5,8,8\nsheet Sheet.PNG,0,0,8,8,8,8\n\
                      import 0,0,1,1\nbits 8\nimport 1,0,1,1";
        let file = compile(script, &sheet).unwrap();
        assert_eq!(data_of(&file), [[0x01, 0x11, 0x11, 0x11].repeat(8), vec![1; 64]].concat());
        let coded = &mut false;
        let commands: Vec<_> = read(&file, coded).map(Result::unwrap).collect();
        assert_eq!(commands[..2], [Command::Address(0x4000), Command::Image(5, ImageFormat(0))]);
        assert!(commands.contains(&Command::Image(6, ImageFormat(0x10))));
        assert_eq!(commands.last(), Some(&Command::Colour(255, crate::machine::Rgb::new(0xFCF))));
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        for (script, expected) in [
            ("\nimage sheet.png", "line 2: a `move` must"),
            ("move 100", "line 1: the address must be a multiple of 64"),
            ("move 0\nimage absent.png", "line 2: absent.png: "),
            ("sprite 0,12,8", "line 1: an image's width"),
            ("move 0\nsprite 63,8,8\nimage sheet.png\nimage sheet.png", "line 4: image numbers"),
            ("move 0\nsheet sheet.png,0,0,8,8,8,8\nimport 0,0,3,1", "line 3: a cell lies outside"),
            ("colour 1", "line 1: write it as `colour entry,rgb`"),
        ] {
            let message = compile(script, &sheet).unwrap_err().to_string();
            assert!(message.starts_with(expected), "{message}");
        }
    }
}
