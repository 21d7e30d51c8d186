//! Calls of procedures and functions.

use super::expression::mismatch;
use super::outline::Definition;
use super::{Error, Parser, cycles};
use crate::dialect::bbc::runtime::control;
use crate::ir::{Expr, FrameKind, Invocation, Node, Origin, Place, Stmt, Type};

impl Parser<'_> {
    /// A call, whose name is at the cursor.
    pub(super) fn call(&mut self, kind: FrameKind) -> Expr {
        let (outline, start) = (self.outline, self.at);
        let name = self.word();
        let Some(definition) = outline.definition(kind, &name) else {
            self.at = start;
            let error = if name.is_empty() { Error::BadCall } else { Error::NoSuchRoutine };
            return Expr::fail(Type::Dynamic, self.stop(error));
        };
        self.charge(if kind == FrameKind::Function { cycles::FUNCTION } else { cycles::PROCEDURE });
        let invocation = match &definition.parameters {
            Some(parameters) if parameters.is_empty() => {
                Invocation { kind, target: definition.body.into(), bindings: Vec::new() }
            }
            Some(parameters) if self.accept(b'(') => self.invocation(kind, definition, parameters),
            _ => return Expr::fail(definition.result, self.stop(Error::Arguments)),
        };
        self.calls += 1;
        // `=` gives a dynamic value, and only a real has another form of its own.
        match definition.result {
            Type::Real => Expr::invoke(Type::Dynamic, invocation).to(Type::Real),
            result => Expr::invoke(result, invocation),
        }
    }

    /// The arguments, after their opening bracket.
    fn invocation(&mut self, kind: FrameKind, definition: &Definition, parameters: &[Place]) -> Invocation {
        let calls_before = self.calls;
        let mut arguments = vec![self.expression()];
        while self.accept(b',') {
            arguments.push(self.expression());
        }
        self.charge(cycles::PARAMETER * arguments.len() as u32);
        let fit = arguments.len() == parameters.len()
            && arguments.iter().zip(parameters).all(|(value, place)| !mismatch(value.ty(), place.ty()));
        let closed = self.accept(b')');
        if closed && fit && self.calls == calls_before {
            let blamed = arguments.into_iter().map(|value| blame(value, definition.origin, self.origin));
            let bindings = parameters.iter().cloned().zip(blamed).collect();
            return Invocation { kind, target: definition.body.into(), bindings };
        }
        // An argument that makes a call may change a parameter, whose earlier value must come back.
        // So the call starts first, at code that saves the parameters and then evaluates.
        let entry = self.symbols.label();
        self.asides.extend([Stmt::Label(entry), Stmt::Blame(definition.origin)]);
        self.asides.extend(parameters.iter().map(|place| Stmt::Local(place.clone(), None)));
        if closed && fit {
            let bindings: Vec<_> = parameters.iter().cloned().zip(arguments).collect();
            self.asides.push(bind(bindings.into_iter(), Vec::new(), self.origin));
            self.asides.push(Stmt::Jump(definition.body.into()));
        } else {
            let fault = if closed { self.note(Error::Arguments) } else { self.stop(Error::Arguments) };
            self.asides.extend(arguments.into_iter().map(Stmt::Evaluate));
            self.asides.extend([Stmt::Blame(self.origin), Stmt::fail(fault)]);
        }
        Invocation { kind, target: entry.into(), bindings: Vec::new() }
    }
}

/// An error in an argument belongs to the DEF's line.
fn blame(argument: Expr, definition: Origin, caller: Origin) -> Expr {
    let mut can_fail = argument.can_fail();
    argument.for_each_on_demand(&mut |_| can_fail = true);
    if can_fail { argument.blamed_on(definition, caller) } else { argument }
}

/// Evaluates each argument, and then makes the assignments last to first.
fn bind(mut bindings: std::vec::IntoIter<(Place, Expr)>, mut assignments: Vec<Stmt>, caller: Origin) -> Stmt {
    let Some((place, argument)) = bindings.next() else {
        assignments.push(Stmt::Blame(caller));
        assignments.reverse();
        return Stmt::Evaluate(Expr::block(assignments, Expr::int(0)));
    };
    let may_be_either = argument.ty() == Type::Dynamic && matches!(argument.node(), Node::Invoke(_));
    Stmt::hold(argument, |value| {
        assignments.push(Stmt::Assign(place.clone(), value.clone()));
        if may_be_either {
            let wants_text = Expr::int((place.ty() == Type::Text).into());
            assignments.push(Stmt::routine(control::check_argument, vec![value, wants_text]));
        }
        vec![bind(bindings, assignments, caller)]
    })
}
