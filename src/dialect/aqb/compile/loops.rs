//! FOR, WHILE and DO. Each is laid out with its test at the bottom, so a pass takes one jump.

use std::sync::Arc;

use super::Compiler;
use super::blocks::{Block, Open};
use super::names::Named;
use crate::dialect::aqb::syntax::Checked;
use crate::dialect::aqb::syntax::tree::{Expression, ForLoop, Form, LoopTest, Name};
use crate::dialect::aqb::types::{Integer, Type};
use crate::ir::{BinaryOp, Expr, Label, Place, Relation, Stmt, UnaryOp};

const INTEGER_PASS_CYCLES: u32 = 120;
const SINGLE_PASS_CYCLES: u32 = 650;

/// The condition at the top of a loop, kept for its bottom.
#[derive(Clone, Debug)]
pub struct Test {
    begin: Stmt,
    condition: Expr,
    while_true: bool,
}

/// What NEXT needs of its FOR.
#[derive(Clone, Debug)]
pub struct Counting {
    key: Arc<str>,
    cycles: u32,
    code: Vec<Stmt>,
}

/// `up` or `down` by the sign of the step, which is looked at only if it is not a constant.
fn by_direction(step: &Expr, up: Expr, down: Expr) -> Expr {
    match step.as_int().map(f64::from).or(step.as_real()) {
        Some(step) => {
            if step >= 0.0 {
                up
            } else {
                down
            }
        }
        None => {
            Expr::choose(step.clone().compare(Relation::GREATER_OR_EQUAL, Expr::zero(step.ty())), up, down)
        }
    }
}

/// The first value of an integer counter from which another step would pass the limit. Testing
/// against it before stepping means that the counter never wraps inside the loop.
fn turning_point(limit: &Expr, step: &Expr) -> Expr {
    if matches!(step.as_int(), Some(1 | -1)) {
        return limit.clone();
    }
    if let (Some(limit), Some(step)) = (limit.as_int(), step.as_int()) {
        return Expr::int(limit.saturating_sub(step - if step >= 0 { 1 } else { -1 }));
    }
    let saturating = |unit: i32, wrapped: Relation, extreme: i32| {
        let point =
            limit.clone().binary(BinaryOp::Subtract, step.clone()).binary(BinaryOp::Add, Expr::int(unit));
        let has_wrapped =
            Expr::choose(step.clone(), point.clone().compare(wrapped, limit.clone()), Expr::int(0));
        Expr::choose(has_wrapped, Expr::int(extreme), point)
    };
    by_direction(step, saturating(1, Relation::GREATER, i32::MIN), saturating(-1, Relation::LESS, i32::MAX))
}

impl Compiler<'_> {
    pub(super) fn for_loop(&mut self, header: &ForLoop) -> Checked<()> {
        let mut block = self.new_block(Open::For(None));
        // The bounds are outside the loop's scope, and the counter is inside it.
        let bounds = [Some(&header.start), Some(&header.limit), header.step.as_ref()];
        let bounds = bounds.map(|bound| bound.map(|bound| self.expression(bound)).transpose());
        self.open_block(block.clone())?;
        let counter = self.counter(header)?;
        let ty = counter.ty.clone();
        if !ty.is_number() {
            return header.counter.span.mistake("the counter of a FOR must be a number");
        }
        // An unsigned counter can count down too.
        let step_type =
            if matches!(ty, Type::Integer(kind) if kind.is_unsigned()) { &Type::LONG } else { &ty };
        let (counter, mut code) = (self.place(counter)?, Vec::new());
        let [start, limit, step] = bounds;
        let mut load = |bound: Checked<Option<_>>, ty: &Type| match bound? {
            Some(value) => self.load_as(value, ty),
            None => Ok(Expr::int(1).to(ty.register_type())),
        };
        let (start, limit, step) = (load(start, &ty)?, load(limit, &ty)?, load(step, step_type)?);
        code.push(Stmt::Assign(counter.clone(), start));
        // With its top bit flipped, a ULONG compares as a signed number.
        let ordered = |value: Expr| {
            if ty == Type::ULONG { value.binary(BinaryOp::Xor, Expr::int(i32::MIN)) } else { value }
        };
        let (limit, step) = (self.keep(ordered(limit), &mut code)?, self.keep(step, &mut code)?);
        let current = ordered(Expr::get(counter.clone()));
        let jump_if = |bound: &Expr, up, down, target| {
            jump_by_direction(
                &step,
                current.clone().compare(up, bound.clone()),
                current.clone().compare(down, bound.clone()),
                target,
            )
        };
        code.push(jump_if(&limit, Relation::GREATER, Relation::LESS, block.exit));
        let stepped = Expr::get(counter.clone()).binary(BinaryOp::Add, step.clone());
        let (cycles, next) = match ty {
            Type::Integer(kind) => {
                let turn = if matches!(step.as_int(), Some(1 | -1)) {
                    limit
                } else {
                    self.keep(turning_point(&limit, &step), &mut code)?
                };
                let advance = self.symbols.label();
                code.extend([
                    Stmt::Jump(block.onward.into()),
                    Stmt::Label(advance),
                    Stmt::Assign(counter.clone(), stepped.clone()),
                ]);
                (
                    INTEGER_PASS_CYCLES,
                    vec![
                        jump_if(&turn, Relation::LESS, Relation::GREATER, advance),
                        last_step(counter, stepped, kind),
                    ],
                )
            }
            _ => {
                let again =
                    jump_if(&limit, Relation::LESS_OR_EQUAL, Relation::GREATER_OR_EQUAL, block.onward);
                (SINGLE_PASS_CYCLES, vec![Stmt::Assign(counter, stepped), again])
            }
        };
        code.push(Stmt::Label(block.onward));
        self.emit_statement(code);
        block.open =
            Open::For(Some(Box::new(Counting { key: header.counter.key.clone(), cycles, code: next })));
        self.env.module.blocks.pop();
        self.env.module.blocks.push(block);
        Ok(())
    }

    fn counter(&mut self, header: &ForLoop) -> Checked<super::value::Value> {
        let name = &header.counter;
        if let Some(type_name) = &header.type_name {
            let ty = self.resolve_type(type_name)?;
            let module = &self.env.module;
            let innermost = module.scopes.last().unwrap_or(&module.globals.values);
            if !matches!(innermost.get(&name.key), Some(&Named::Variable(known)) if self.env.program[known].ty == ty)
            {
                let variable = self.new_variable(name, ty, self.usual_duration(), None)?;
                let module = &mut self.env.module;
                module
                    .scopes
                    .last_mut()
                    .unwrap_or(&mut module.globals.values)
                    .insert(name.key.clone(), Named::Variable(variable));
            }
        }
        self.target(&Expression { form: Form::Name(name.clone()), span: name.span, height: 1 })
    }

    pub(super) fn next(&mut self, name: Option<&Name>) -> Checked<()> {
        let Some(Block { open: Open::For(Some(counting)), again, exit, span, .. }) =
            self.close_block("NEXT", "FOR")
        else {
            return Ok(());
        };
        self.cycles = counting.cycles;
        self.code.push(Stmt::Label(again));
        self.emit_statement(counting.code);
        self.code.push(Stmt::Label(exit));
        match name.filter(|name| name.key != counting.key) {
            Some(name) => self.misnested(
                name.span,
                format!("this NEXT closes the FOR on line {}, which does not count '{name}'", span.line + 1),
            ),
            None => Ok(()),
        }
    }

    fn loop_test(&mut self, condition: &Expression, while_true: bool) -> Test {
        let condition = self.noted_condition(condition);
        Test { begin: self.begin(), condition, while_true }
    }

    pub(super) fn while_loop(&mut self, condition: &Expression) -> Checked<()> {
        let test = self.loop_test(condition, true);
        self.open_loop(Open::While(test))
    }

    pub(super) fn do_loop(&mut self, test: Option<&LoopTest>) -> Checked<()> {
        let test = test.map(|test| self.loop_test(&test.condition, test.while_true));
        self.open_loop(Open::Do(test))
    }

    fn open_loop(&mut self, open: Open) -> Checked<()> {
        let tests_first = !matches!(open, Open::Do(None));
        let block = self.new_block(open);
        self.code.extend(tests_first.then_some(Stmt::Jump(block.again.into())));
        self.code.push(Stmt::Label(block.onward));
        self.open_block(block)
    }

    /// WEND or LOOP.
    pub(super) fn end_loop(&mut self, closer: &str, opener: &str, test: Option<&LoopTest>) -> Checked<()> {
        // The test at the bottom sees what the body has declared.
        let bottom = test.map(|test| self.loop_test(&test.condition, test.while_true));
        let Some(block) = self.close_block(closer, opener) else { return Ok(()) };
        let Test { begin, condition, while_true } = match (block.open, bottom) {
            (Open::Do(Some(_)), Some(_)) => {
                return self.span.mistake("a loop has its condition at DO or at LOOP, not at both");
            }
            (Open::While(test) | Open::Do(Some(test)), _) | (_, Some(test)) => test,
            _ => Test { begin: self.begin(), condition: Expr::int(-1), while_true: true },
        };
        let mut code = vec![Stmt::Label(block.again), begin];
        self.branch(condition, while_true, block.onward, &mut code);
        self.code.extend(code.into_iter().chain([Stmt::Label(block.exit)]));
        Ok(())
    }
}

fn jump_by_direction(step: &Expr, up: Expr, down: Expr, target: Label) -> Stmt {
    Stmt::JumpIf(by_direction(step, up, down), target)
}

/// Leaves the counter one step past the limit, which may wrap.
fn last_step(counter: Place, stepped: Expr, kind: Integer) -> Stmt {
    Stmt::Assign(counter, stepped.unary(UnaryOp::Narrow(kind.format())))
}
