//! LIST, SAVE and LOAD.

use std::fmt::Display;

use super::super::error::Error;
use super::super::program::{Line, detokenise, merge};
use super::Basic;
use super::terminal::charge_for_printing;
use crate::dialect::files::{file_hint, read_named, write_named};
use crate::dialect::listing::row_to_bytes;
use crate::dialect::{Listing, source};
use crate::vm::{Call, Trap};

fn file_error(call: &Call<'_>, cause: impl Display) -> Trap {
    Error::FunctionCall.hint(file_hint(call, cause)).into()
}

fn write_file(call: &mut Call<'_>, bytes: &[u8]) -> Result<(), Trap> {
    write_named(call, bytes).map_err(|error| file_error(call, error))
}

impl Basic {
    /// The lines between two numbers, which are the arguments from `first` on.
    fn listed(&mut self, call: &mut Call<'_>, first: usize) -> Vec<u8> {
        let range = call.int(first) as u32..=call.int(first + 1) as u32;
        self.compiled(call).program.list(self.profile, range)
    }

    pub fn list(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        let text = self.listed(call, 0);
        self.terminal.print_lines(&mut call.machine, &text);
        charge_for_printing(call, text.len());
        Ok(())
    }

    pub fn save_text(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        let text = self.listed(call, 1);
        write_file(call, &text)
    }

    pub fn save_tokens(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        let bytes = self.compiled(call).program.saved(self.profile);
        write_file(call, &bytes)
    }

    pub fn load(&mut self, call: &mut Call<'_>) -> Result<(), Trap> {
        let bytes = read_named(call).map_err(|error| file_error(call, error))?;
        let tokenised = detokenise(self.profile, &bytes).filter(|_| !source::is_plain_text(&bytes));
        match (tokenised, source::decode(&bytes)) {
            (Some(listing), _) => self.replace_listing(call, listing),
            (None, Ok((listing, _))) => return self.type_in(call, &listing),
            (None, Err(_)) if bytes.contains(&0) => {
                return Err(file_error(
                    call,
                    "it is neither text nor a whole tokenised program of this BASIC",
                ));
            }
            (None, Err(error)) => return Err(file_error(call, error)),
        }
        Err(Trap::End)
    }

    /// Merges text as if it were typed. Its direct statements run once all its lines are in.
    fn type_in(&mut self, call: &mut Call<'_>, text: &Listing) -> Result<(), Trap> {
        let (mut numbered, mut direct) = (Vec::new(), Vec::new());
        for row in text.rows().map(row_to_bytes) {
            let typed = row.trim_ascii_start();
            self.write(call, typed);
            self.print_line_end(call)?;
            let line = Line::new(self.profile, typed.to_vec(), None);
            if typed.trim_ascii_end() == b"NEW" {
                (self.listing, numbered) = Default::default();
            } else if line.number.is_some() {
                numbered.push(line);
            } else if !typed.is_empty() {
                direct.push(line);
            }
        }
        self.replace_listing(call, merge(&self.listing, numbered));
        Err(Trap::Jump(self.link_direct(call, &direct)))
    }
}
