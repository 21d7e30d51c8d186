//! Colours as a terminal of each depth can show them, and the sequences that select them.

use ratatui::style::{Color, Modifier};

use super::painter::push_decimal;

/// The levels of each channel in the 6x6x6 cube that starts at colour 16.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
const FIRST_CUBE_COLOUR: u8 = 16;
const FIRST_GREY: u8 = 232;

/// The least difference in lightness, out of 255, at which text can be read.
const LEAST_CONTRAST: i16 = 56;

/// The sixteen colours, as the VGA shows them.
const SIXTEEN: [(Color, [u8; 3]); 16] = [
    (Color::Black, [0, 0, 0]),
    (Color::Red, [170, 0, 0]),
    (Color::Green, [0, 170, 0]),
    (Color::Yellow, [170, 130, 0]),
    (Color::Blue, [0, 0, 170]),
    (Color::Magenta, [170, 0, 170]),
    (Color::Cyan, [0, 170, 170]),
    (Color::Gray, [170, 170, 170]),
    (Color::DarkGray, [85, 85, 85]),
    (Color::LightRed, [255, 85, 85]),
    (Color::LightGreen, [85, 255, 85]),
    (Color::LightYellow, [255, 255, 85]),
    (Color::LightBlue, [85, 85, 255]),
    (Color::LightMagenta, [255, 85, 255]),
    (Color::LightCyan, [85, 255, 255]),
    (Color::White, [255, 255, 255]),
];

const MODIFIER_CODES: [(Modifier, &[u8]); 6] = [
    (Modifier::BOLD, b";1"),
    (Modifier::DIM, b";2"),
    (Modifier::ITALIC, b";3"),
    (Modifier::UNDERLINED, b";4"),
    (Modifier::REVERSED, b";7"),
    (Modifier::CROSSED_OUT, b";9"),
];

/// How many colours a terminal has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum ColourDepth {
    /// None, or the user has asked for none.
    None,
    Sixteen,
    /// 256.
    Indexed,
    #[default]
    True,
}

impl ColourDepth {
    /// The nearest colour that there is at this depth.
    pub fn reduce(self, colour: Color) -> Color {
        match (self, colour) {
            (Self::None, _) => Color::Reset,
            (Self::Sixteen, Color::Rgb(red, green, blue)) => nearest_of_sixteen([red, green, blue]),
            (Self::Sixteen, Color::Indexed(index)) => nearest_of_sixteen(indexed_rgb(index)),
            (Self::Indexed, Color::Rgb(red, green, blue)) => {
                Color::Indexed(nearest_index([red, green, blue]))
            }
            _ => colour,
        }
    }
}

/// How unlike two colours look: a squared distance, weighted roughly as the eye weighs the channels.
pub fn distance(one: [u8; 3], other: [u8; 3]) -> u32 {
    let squared = |channel: usize| u32::from(one[channel].abs_diff(other[channel])).pow(2);
    3 * squared(0) + 4 * squared(1) + 2 * squared(2)
}

/// From 0 to 255.
fn lightness([red, green, blue]: [u8; 3]) -> i16 {
    (3 * i16::from(red) + 6 * i16::from(green) + i16::from(blue)) / 10
}

/// Black or white, whichever is easier to read on `paper`.
pub fn contrasting(paper: [u8; 3]) -> [u8; 3] {
    [if lightness(paper) < 128 { 255 } else { 0 }; 3]
}

/// `ink`, made lighter or darker if it could not be read on `paper`.
pub fn legible(ink: [u8; 3], paper: [u8; 3]) -> [u8; 3] {
    let (ink_level, paper_level) = (lightness(ink), lightness(paper));
    if (ink_level - paper_level).abs() >= LEAST_CONTRAST {
        return ink;
    }
    let wanted = paper_level + if paper_level < 128 { LEAST_CONTRAST } else { -2 * LEAST_CONTRAST };
    ink.map(|level| (i16::from(level) + wanted - ink_level).clamp(0, 255) as u8)
}

fn nearest_of_sixteen(rgb: [u8; 3]) -> Color {
    SIXTEEN.iter().min_by_key(|(_, known)| distance(rgb, *known)).map_or(Color::Reset, |(colour, _)| *colour)
}

/// The first sixteen are left out, since users redefine them.
fn nearest_index(rgb: [u8; 3]) -> u8 {
    let level = |value: u8| if value < 48 { 0 } else { (value.max(75) - 35) / 40 };
    let cube = FIRST_CUBE_COLOUR + 36 * level(rgb[0]) + 6 * level(rgb[1]) + level(rgb[2]);
    let mean = rgb.into_iter().map(u16::from).sum::<u16>() / 3;
    let grey = FIRST_GREY + (mean.saturating_sub(3) / 10).min(23) as u8;
    if distance(rgb, indexed_rgb(grey)) < distance(rgb, indexed_rgb(cube)) { grey } else { cube }
}

fn indexed_rgb(index: u8) -> [u8; 3] {
    match index {
        ..FIRST_CUBE_COLOUR => SIXTEEN[usize::from(index)].1,
        FIRST_GREY.. => [8 + 10 * (index - FIRST_GREY); 3],
        _ => [36, 6, 1].map(|weight| CUBE_LEVELS[usize::from((index - FIRST_CUBE_COLOUR) / weight % 6)]),
    }
}

/// The colours and attributes that a terminal writes with. The default is the terminal's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pen {
    pub ink: Color,
    pub paper: Color,
    pub modifier: Modifier,
}

impl Pen {
    /// This pen in the colours of a depth. Text stays readable where both would become the same.
    pub fn reduced(self, depth: ColourDepth) -> Self {
        let (mut ink, paper) = (depth.reduce(self.ink), depth.reduce(self.paper));
        if depth == ColourDepth::Sixteen && ink == paper && self.ink != self.paper {
            ink = if paper == Color::DarkGray { Color::Gray } else { Color::DarkGray };
        }
        Self { ink, paper, ..self }
    }

    /// Writes the shortest sequence that changes this pen into `wanted`.
    pub fn change_to(&mut self, wanted: Self, out: &mut Vec<u8>) {
        if *self == wanted {
            return;
        }
        out.push(0x1b);
        let start = out.len();
        if self.modifier != wanted.modifier {
            *self = Self::default();
            out.extend(b";0");
            let set = MODIFIER_CODES.iter().filter(|(modifier, _)| wanted.modifier.contains(*modifier));
            out.extend(set.flat_map(|(_, code)| *code));
        }
        for (base, old, new) in [(30, self.ink, wanted.ink), (40, self.paper, wanted.paper)] {
            if old != new {
                push_colour(base, new, out);
            }
        }
        // Each parameter opens with a semicolon, and the first one's place is the bracket's.
        out[start] = b'[';
        out.push(b'm');
        *self = wanted;
    }
}

fn push_colour(base: u8, colour: Color, out: &mut Vec<u8>) {
    let mut push = |parameters: &[u8]| {
        for &parameter in parameters {
            out.push(b';');
            push_decimal(parameter.into(), out);
        }
    };
    match colour {
        Color::Rgb(red, green, blue) => push(&[base + 8, 2, red, green, blue]),
        Color::Indexed(index) => push(&[base + 8, 5, index]),
        _ => push(&[match SIXTEEN.iter().position(|(named, _)| *named == colour) {
            Some(dark @ ..8) => base + dark as u8,
            Some(bright) => base + 52 + bright as u8,
            None => base + 9,
        }]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_the_240_fixed_colours_reduces_to_itself() {
        for index in FIRST_CUBE_COLOUR..=255 {
            let [red, green, blue] = indexed_rgb(index);
            assert_eq!(ColourDepth::Indexed.reduce(Color::Rgb(red, green, blue)), Color::Indexed(index));
        }
    }

    #[test]
    fn a_pen_writes_only_what_changes_in_codes_of_its_depth() {
        let wanted =
            Pen { ink: Color::Rgb(255, 255, 255), paper: Color::Rgb(0, 0, 170), modifier: Modifier::BOLD };
        let cases = [
            (ColourDepth::True, "\x1b[0;1;38;2;255;255;255;48;2;0;0;170m"),
            (ColourDepth::Indexed, "\x1b[0;1;38;5;231;48;5;19m"),
            (ColourDepth::Sixteen, "\x1b[0;1;97;44m"),
            (ColourDepth::None, "\x1b[0;1m"),
        ];
        for (depth, expected) in cases {
            let (mut pen, mut out) = (Pen::default(), Vec::new());
            pen.change_to(wanted.reduced(depth), &mut out);
            pen.change_to(wanted.reduced(depth), &mut out);
            assert_eq!(String::from_utf8(out).unwrap(), expected);
        }
    }
}
