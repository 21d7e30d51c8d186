//! Screens, windows and bitmaps, and drawing on them.

pub mod bitmaps;
mod brush;
pub mod drawing;
mod frame;
pub mod lettering;
mod screen;
mod shapes;
mod surface;
pub mod windows;

use std::collections::BTreeMap;

pub use screen::show_console;

use crate::dialect::point::Point;
use crate::machine::{Machine, MouseReport};
use crate::vm::{Core, Trap};
use brush::Brush;
use frame::Frame;
use screen::Screen;
use surface::{Rectangle, Surface};

/// Where drawing and text go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Output {
    #[default]
    Console,
    Window(i32),
    Bitmap(u32),
}

#[derive(Clone, Debug)]
struct Window {
    /// On the screen, with its border.
    outer: Rectangle,
    /// What the program draws on.
    inner: Rectangle,
    brush: Brush,
}

#[derive(Clone, Debug, Default)]
pub struct Graphics {
    /// What is on show, unless the console is.
    screen: Option<Screen>,
    /// The number that SCREEN gave it.
    screen_id: Option<i32>,
    windows: BTreeMap<i32, Window>,
    /// The window that was opened last.
    active: i32,
    output: Output,
    /// The brush of the console or of the output bitmap.
    loose_brush: Brush,
    /// What AREA has gathered.
    corners: Vec<Point>,
}

impl Graphics {
    /// Whether text is drawn anywhere but on the console.
    pub fn has_output(&self) -> bool {
        self.output != Output::Console
    }

    pub fn output_bitmap(&self) -> Option<u32> {
        if let Output::Bitmap(bitmap) = self.output { Some(bitmap) } else { None }
    }

    pub fn active_window(&self) -> i32 {
        self.active
    }

    fn output_window(&self) -> Option<&Window> {
        if let Output::Window(id) = self.output { self.windows.get(&id) } else { None }
    }

    pub fn brush(&mut self) -> &mut Brush {
        let window = if let Output::Window(id) = self.output { self.windows.get_mut(&id) } else { None };
        window.map_or(&mut self.loose_brush, |window| &mut window.brush)
    }

    fn colour_console(&mut self, machine: &mut Machine) {
        if !self.has_output() {
            machine.set_text_colours(self.loose_brush.pen, self.loose_brush.paper);
        }
    }

    /// Where the mouse is in the output window.
    pub fn point_under(&self, mouse: MouseReport) -> Point {
        let pixel =
            self.screen.unwrap_or(Screen::WORKBENCH).pixel_at(Point::new(mouse.x.into(), mouse.y.into()));
        pixel - self.output_window().map(|window| window.inner.corner).unwrap_or_default()
    }

    /// Works on the output. If that is the console, a window is opened first.
    pub fn draw<T>(
        &mut self,
        core: &mut Core,
        act: impl FnOnce(&mut Surface<'_>, &mut Brush) -> T,
    ) -> Result<T, Trap> {
        if !self.has_output() {
            let brush = self.loose_brush.clone();
            self.open_window(&mut core.machine, 1, None, &Frame::BARE);
            *self.brush() = brush;
        }
        let mut surface = match self.output_bitmap() {
            Some(bitmap) => bitmaps::surface(core, bitmap)?,
            None => {
                let area = self.output_window().map(|window| window.inner).unwrap_or_default();
                self.screen.unwrap_or(Screen::WORKBENCH).surface(&mut core.machine, area)
            }
        };
        let result = act(&mut surface, self.brush());
        let work = surface.work;
        core.spend(2 * work);
        Ok(result)
    }

    fn open_screen(&mut self, machine: &mut Machine, screen: Screen, id: Option<i32>) {
        screen.show(machine);
        *self = Self { screen: Some(screen), screen_id: id, ..Self::default() };
    }

    /// The screen on show, which is the Workbench if there was none.
    fn shown_screen(&mut self, machine: &mut Machine) -> Screen {
        if self.screen.is_none() {
            self.open_screen(machine, Screen::WORKBENCH, None);
        }
        self.screen.unwrap_or(Screen::WORKBENCH)
    }

    fn open_window(&mut self, machine: &mut Machine, id: i32, place: Option<Rectangle>, frame: &Frame<'_>) {
        let screen = self.shown_screen(machine);
        let outer = place.unwrap_or(screen.bounds).within(screen.bounds);
        let inside = frame.draw(&mut screen.surface(machine, outer));
        let inner = Rectangle { corner: inside.corner + outer.corner, ..inside };
        self.windows.insert(id, Window { outer, inner, brush: Brush::default() });
        (self.active, self.output) = (id, Output::Window(id));
    }

    /// Closes everything, and goes back to the console.
    pub fn close(&mut self, machine: &mut Machine) {
        if std::mem::take(self).screen.is_some() {
            show_console(machine);
        }
        machine.set_text_colours(1, 0);
    }
}
