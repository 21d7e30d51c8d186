//! The compiler from the typed tree, and the register machine that runs its code.
