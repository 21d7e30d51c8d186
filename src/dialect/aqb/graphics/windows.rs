//! SCREEN, WINDOW and PALETTE.

use super::frame::Frame;
use super::screen::Screen;
use super::surface::Rectangle;
use super::{Output, Window};
use crate::dialect::aqb::runtime::errors::Code;
use crate::dialect::aqb::runtime::{State, strings};
use crate::dialect::point::Point;
use crate::machine::Rgb;
use crate::vm::{Call, Trap};

const MAX_ID: i32 = 16;
/// What clearing a screen or a window costs, in operations of the VM.
const OPENING_COST: u64 = 500_000;

pub fn check_id(_: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    match call.int(0) {
        0..=MAX_ID => Ok(()),
        _ => Err(Code::WINDOW.because(format!("a window's number is at most {MAX_ID}")).into()),
    }
}

pub fn open_screen(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let screen = Screen::new(call.int(1), call.int(2), call.int(3)).ok_or_else(|| {
        Code::SCREEN.because("a screen is at most 640 by 512 with a depth of 1 to 8, and must fit VERA's 128 kB; lower the depth")
    })?;
    let id = call.int(0);
    state.graphics.open_screen(&mut call.machine, screen, Some(id));
    // A screen can be drawn on without a window.
    state.graphics.open_window(&mut call.machine, 0, None, &Frame::BARE);
    call.spend(OPENING_COST);
    Ok(())
}

pub fn close_screen(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    if state.graphics.screen_id != Some(call.int(0)) {
        return Err(Code::SCREEN.because("no screen with this number is open").into());
    }
    state.graphics.close(&mut call.machine);
    Ok(())
}

pub fn open(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    check_id(state, call)?;
    let corner = Point::new(call.int(3), call.int(4));
    let far = Point::new(call.int(6), call.int(7)) + if call.int(5) != 0 { corner } else { Point::default() };
    let place = (far != Point::new(-1, -1)).then(|| Rectangle::spanning(corner, far));
    let (id, title, flags) = (call.int(0), strings::argument(call, 1).to_vec(), call.int(8));
    state.graphics.open_window(&mut call.machine, id, place, &Frame { title: &title, flags });
    call.spend(OPENING_COST);
    Ok(())
}

fn not_open() -> Trap {
    Code::WINDOW.because("no window with this number is open").into()
}

pub fn close(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let (graphics, id) = (&mut state.graphics, call.int(0));
    let Window { outer, .. } = graphics.windows.remove(&id).ok_or_else(not_open)?;
    Frame::BARE.draw(&mut graphics.shown_screen(&mut call.machine).surface(&mut call.machine, outer));
    call.spend(OPENING_COST);
    match graphics.windows.keys().next_back() {
        Some(&other) if graphics.output == Output::Window(id) => {
            (graphics.active, graphics.output) = (other, Output::Window(other))
        }
        Some(_) => {}
        None if graphics.screen_id.is_some() => graphics.output = Output::Console,
        None => graphics.close(&mut call.machine),
    }
    Ok(())
}

/// Window 1 is the console until a window has that number.
pub fn choose_output(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.graphics.output = match call.int(0) {
        id if state.graphics.windows.contains_key(&id) => Output::Window(id),
        1 => Output::Console,
        _ => return Err(not_open()),
    };
    Ok(())
}

pub fn enquire(state: &mut State, call: &mut Call<'_>) -> Result<i32, Trap> {
    let graphics = &mut state.graphics;
    let screen = graphics.screen.unwrap_or(Screen::WORKBENCH);
    let area = graphics.output_window().map_or(screen.bounds, |window| window.inner);
    Ok(match (call.int(0), graphics.output) {
        (0, _) => graphics.active,
        (1, Output::Window(id)) => id,
        (2, _) => area.width,
        (3, _) => area.height,
        (4, _) => graphics.brush().cursor.x,
        (5, _) => graphics.brush().cursor.y,
        (6, _) => screen.packing.highest_pen.into(),
        (10, _) => graphics.brush().pen.into(),
        (11, _) => graphics.brush().paper.into(),
        (12 | 13, _) => graphics.brush().cell_size(),
        (15, _) => screen.bounds.width,
        (16, _) => screen.bounds.height,
        // The rest are structures of AmigaOS.
        _ => 0,
    })
}

pub fn palette(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let pen = u8::try_from(call.int(0)).map_err(|_| Code::PALETTE.because("pens run from 0 to 255"))?;
    let level = |index| (call.real(index).clamp(0.0, 1.0) * 15.0).round() as u16;
    let colour = Rgb::new(level(1) << 8 | level(2) << 4 | level(3));
    state.graphics.shown_screen(&mut call.machine);
    call.machine.vera.set_colour(pen, colour);
    Ok(())
}
