//! The user's settings, read from `config.toml`.

mod error;

pub use error::{SettingsError, parse_toml, version};
