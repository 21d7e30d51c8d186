//! The code that every program has: its start and end, and the calls of handlers.

use super::Compiler;
use super::calls::invoke;
use super::storage::too_many_variables;
use crate::dialect::aqb::program::Support;
use crate::dialect::aqb::runtime::{control, events};
use crate::dialect::aqb::syntax::{Checked, Span};
use crate::dialect::aqb::types::Type;
use crate::ir::{self, Expr, FrameKind, Life, Origin, Place, Stmt, Symbols, Target};

pub fn reserve(symbols: &mut Symbols) -> Checked<Support> {
    let mut register =
        || symbols.variable(ir::Type::Int, Life::Static).or_else(|_| too_many_variables(Span::default()));
    let (frame_pointer, stack_limit) = (register()?, register()?);
    let [finish, on_error, sleep, clear] = [(); 4].map(|()| symbols.label());
    Ok(Support { frame_pointer, stack_limit, finish, on_error, sleep, clear })
}

/// Calls the SUB that `handler` gives unless it is null, and gives whether it was not.
fn call_handler(handler: Expr, bindings: Vec<(Place, Expr)>) -> Expr {
    Expr::hold(handler, |handler| {
        let call = invoke(&Type::Void, Target::Computed(handler.clone()), bindings);
        Expr::choose(handler, Expr::block(vec![Stmt::Evaluate(call)], Expr::int(-1)), Expr::int(0))
    })
}

impl Compiler<'_> {
    /// Follows the main program, which runs on into `finish`.
    pub(super) fn emit_support(&mut self) {
        let support = self.env.support;
        let arguments = (0..events::ARGUMENTS as i32)
            .map(|index| Expr::routine(events::argument, vec![Expr::int(index)]));
        let bindings = self.bind_indirect(arguments.collect());
        let bindings = self.note(bindings).unwrap_or_default();
        self.code.extend([
            Stmt::Label(support.finish),
            Stmt::Blame(Origin::Caller),
            Stmt::JumpIf(
                call_handler(Expr::routine(control::next_exit_handler, Vec::new()), Vec::new()),
                support.finish,
            ),
            Stmt::routine(control::conclude, Vec::new()),
            Stmt::Label(support.on_error),
            Stmt::Evaluate(call_handler(Expr::routine(control::current_handler, Vec::new()), Vec::new())),
            Stmt::JumpUnless(Expr::routine(control::was_resumed, Vec::new()), support.finish),
            Stmt::Return(FrameKind::Procedure),
            Stmt::Label(support.sleep),
            Stmt::Evaluate(call_handler(Expr::routine(events::wait, Vec::new()), bindings)),
            Stmt::Return(FrameKind::Procedure),
            Stmt::Label(support.clear),
        ]);
        self.code.append(&mut self.resets);
        self.code.push(Stmt::Return(FrameKind::Procedure));
    }
}
