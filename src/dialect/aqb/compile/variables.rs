//! DIM, REDIM, STATIC, EXTERN, CONST and CLEAR.

use super::Compiler;
use super::calls::invoke;
use super::expressions::Usage;
use super::names::Named;
use super::storage::Duration;
use super::value::Value;
use crate::dialect::aqb::layout;
use crate::dialect::aqb::program::VariableId;
use crate::dialect::aqb::runtime::arrays;
use crate::dialect::aqb::syntax::tree::{Declarator, DimKind, Expression, Form};
use crate::dialect::aqb::syntax::{Checked, Declared};
use crate::dialect::aqb::types::Type;
use crate::ir::{self, Expr, Stmt};

impl Compiler<'_> {
    pub(super) fn variables(
        &mut self,
        kind: DimKind,
        shared: bool,
        declarators: &[Declarator],
    ) -> Checked<()> {
        let mut code = Vec::new();
        for declarator in declarators {
            let outcome = match kind {
                DimKind::Redim { preserve } if self.is_variable(&declarator.name.key) => {
                    self.redim(declarator, preserve)
                }
                DimKind::Extern => self.external(declarator).map(|()| Vec::new()),
                _ => self.dim(declarator, shared, kind == DimKind::Static),
            };
            code.extend(self.note(outcome).into_iter().flatten());
        }
        self.emit_statement(code);
        Ok(())
    }

    fn dim(&mut self, declarator: &Declarator, shared: bool, once: bool) -> Checked<Vec<Stmt>> {
        let name = &declarator.name;
        let declared_type = self.variable_type(declarator, false);
        let duration = if shared || once { Duration::Program } else { self.usual_duration() };
        // A variable of unknown type is declared all the same, so that its uses are not faulted.
        let variable = self.new_variable(name, declared_type.clone().unwrap_or(Type::Any), duration, None)?;
        self.env.program[variable].shared = shared;
        // The initialiser still sees any outer variable of the same name.
        let code = declared_type.and_then(|_| self.initialiser(variable, declarator, once));
        if shared {
            self.declare_global(name, Named::Variable(variable))?
        } else {
            self.declare(name, Named::Variable(variable))?
        };
        let mut code = code?;
        if once && !code.is_empty() {
            let (done, skip) = (self.register(ir::Type::Int)?, self.symbols.label());
            code.splice(..0, [Stmt::JumpIf(Expr::get(done), skip), Stmt::Assign(done.into(), Expr::int(-1))]);
            code.push(Stmt::Label(skip));
        }
        Ok(code)
    }

    /// What runs where a variable is declared. It also tells CLEAR how to reset the variable.
    fn initialiser(
        &mut self,
        variable: VariableId,
        declarator: &Declarator,
        once: bool,
    ) -> Checked<Vec<Stmt>> {
        let lasting = once || self.env.program[variable].shared || self.usual_duration() == Duration::Program;
        let mut code = Vec::new();
        if let Type::Dynamic(element) = self.env.program[variable].ty.clone() {
            let array = self.variable_value(variable, declarator.name.span);
            if let Some(dimensions) =
                declarator.dimensions.as_ref().filter(|dimensions| !dimensions.bounds.is_empty())
            {
                code.push(self.dimension(array.clone(), dimensions, false)?);
            }
            if lasting {
                let (stamp, array) = (self.stamp(&element)?, self.address(array)?);
                self.resets
                    .push(Stmt::routine(move |state, call| arrays::zero(state, call, &stamp), vec![array]));
            }
        }
        if let Some(initial) = &declarator.initial {
            let target = self.variable_value(variable, declarator.name.span);
            let assignment = self.assign_expression(target, initial)?;
            let is_constant = matches!(&assignment, Stmt::Assign(_, value) if value.as_int().is_some() || value.as_real().is_some());
            if lasting && is_constant {
                self.resets.push(assignment.clone());
            }
            if once && is_constant { self.startup.push(assignment) } else { code.push(assignment) }
        }
        Ok(code)
    }

    fn redim(&mut self, declarator: &Declarator, preserve: bool) -> Checked<Vec<Stmt>> {
        let name = &declarator.name;
        let array: Value =
            self.target(&Expression { form: Form::Name(name.clone()), span: name.span, height: 1 })?;
        let Some(dimensions) = declarator.dimensions.as_ref().filter(|dimensions| !dimensions.is_static)
        else {
            return name.span.mistake("REDIM needs the new bounds of a dynamic array");
        };
        if declarator.type_name.is_some() {
            let ty = self.variable_type(declarator, false)?;
            if ty != array.ty {
                return name.span.mistake(format!(
                    "'{name}' is {}, and REDIM cannot change that",
                    self.describe(&array.ty)
                ));
            }
        }
        Ok(vec![self.dimension(array, dimensions, preserve)?])
    }

    /// Modules export their variables by themselves, so EXTERN only checks that this one exists.
    fn external(&mut self, declarator: &Declarator) -> Checked<()> {
        let name = &declarator.name;
        if self.is_variable(&name.key)
            || matches!(self.predefined(name, Usage::Assigned), Some(Named::Variable(_)))
        {
            return Ok(());
        }
        name.span.mistake(format!("no imported module has a variable '{name}'"))
    }

    pub(super) fn constant_declaration(&mut self, declarator: &Declarator) -> Checked<()> {
        let name = &declarator.name;
        let (Some(value), None) = (&declarator.initial, &declarator.dimensions) else {
            return name.span.mistake(format!("a constant needs one value, as in CONST {name} = 1"));
        };
        let is_untyped = declarator.type_name.is_none() && Type::of_suffix(&name.key).is_none();
        let is_text = is_untyped && self.expression(value)?.ty == Type::String;
        let ty = if is_text { Type::String } else { self.variable_type(declarator, false)? };
        let constant = self.constant(value, &ty)?;
        self.declare(name, Named::Constant(ty, constant))
    }

    pub(super) fn clear(&mut self, stack_size: Option<&Expression>) -> Checked<Stmt> {
        if let Some(size) = stack_size.filter(|_| self.exposed.is_none()) {
            let bytes = u32::try_from(self.constant_integer(size)?).unwrap_or(u32::MAX);
            let end = layout::STATICS_AND_STACK.saturating_sub(bytes.max(layout::STACK_SIZE)) & !1;
            if end < self.env.statics.start {
                return size.span.mistake("there is no room for a stack of this size");
            }
            self.env.statics.end = end;
            self.env.program.stack_size = Some(bytes);
        }
        Ok(Stmt::Evaluate(invoke(&Type::Void, self.env.support.clear.into(), Vec::new())))
    }
}
