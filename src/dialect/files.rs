//! What the routines that use the disk have in common.

use std::fmt::Display;
use std::sync::Arc;

use super::listing::row_from_bytes;
use crate::machine::DiskError;
use crate::vm::Call;

fn file_name(call: &Call<'_>) -> String {
    row_from_bytes(call.text(0))
}

/// Reads the file that the first argument names.
pub fn read_named(call: &mut Call<'_>) -> Result<Arc<Vec<u8>>, DiskError> {
    let name = file_name(call);
    let file = call.machine.disk.read(&name)?;
    call.spend(file.len() as u64);
    Ok(file)
}

/// Writes the file that the first argument names.
pub fn write_named(call: &mut Call<'_>, bytes: &[u8]) -> Result<(), DiskError> {
    let name = file_name(call);
    call.machine.disk.write(&name, bytes)
}

/// The hint for a failure with the file that the first argument names.
pub fn file_hint(call: &Call<'_>, cause: impl Display) -> String {
    format!("{}: {cause}", file_name(call))
}
