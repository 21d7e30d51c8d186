//! The full-screen interface: events in, bytes out.

mod action;
mod canvas;
mod chrome;
mod console;
mod dialog;
mod editor;
mod find_bar;
pub mod inspect;
mod keymap;
mod layout;
pub mod picture;
pub mod session;
pub mod terminal;
mod text_fit;
pub mod theme;
