//! The BASICs: each is a front end for the shared compiler, with tables and routines.

mod aqb;
mod bbc;
mod eh;
mod x16;
