//! Fonts and the measures of text. There is one font, and the handle of a size is its scale.

use super::drawing::Coordinates;
use crate::dialect::aqb::runtime::{State, strings};
use crate::ir::IntFormat;
use crate::vm::{Call, Trap};

const MAX_SCALE: i32 = 16;

pub fn locate(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let place = Coordinates::read(call, 0);
    let cell = state.graphics.draw(call, |_, brush| {
        brush.cursor = place.after(brush.cursor);
        brush.cell()
    })?;
    state.move_console_cursor(call, Some(cell.y), Some(cell.x));
    Ok(())
}

/// The Amiga's large fonts are narrower than they are tall, so a size is rounded down.
pub fn font(_: &mut State, call: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(((call.int(1) + 2) / 18 + 1).clamp(1, MAX_SCALE))
}

pub fn choose_font(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let (scale, brush) = (call.int(0).clamp(1, MAX_SCALE), state.graphics.brush());
    let top = brush.cells(1).corner.y;
    brush.font_scale = scale;
    // Text at the top stays in view.
    brush.cursor.y -= brush.cells(1).corner.y.min(0) - top.min(0);
    Ok(())
}

pub fn choose_style(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.graphics.brush().style = call.int(0) as u8;
    Ok(())
}

pub fn style(state: &mut State, _: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(state.graphics.brush().style.into())
}

pub fn width(state: &mut State, call: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(state.graphics.brush().cells(strings::argument(call, 0).len()).width.min(i16::MAX.into()))
}

pub fn extent(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    for (index, size) in [(1, width(state, call)?), (2, state.graphics.brush().cell_size())] {
        let address = call.int(index) as u32;
        call.write_int(address, IntFormat::I16, size);
    }
    Ok(())
}
