//! `lineten serve`, through the real OpenSSH clients.

#[path = "../support/mod.rs"]
pub mod support;

mod commands;
mod files;
mod login;
mod screen;
