//! The typed tree that every parser produces.
