//! The hardware: memory, CPUs, VERA, text screen, keyboard, clock, sound and disk.
