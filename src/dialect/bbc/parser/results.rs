//! The types that functions return.
//!
//! A function's body is wherever control goes, so its type is that of every `=` that its DEF can
//! reach. NEXT, UNTIL and RETURN are taken to lead back to code that the function has been through.

use std::collections::HashMap;

use crate::ir::{Label, Node, Stmt, Target, Type, UnaryOp};

/// The type of the results that can be reached from each of the labels, or `None` if there are none.
pub(super) fn reachable_results(code: &[Stmt], bodies: &[Label]) -> Vec<Option<Type>> {
    let label_at = |(index, statement): (usize, &Stmt)| match statement {
        Stmt::Label(label) => Some((*label, index)),
        _ => None,
    };
    let places: HashMap<Label, usize> = code.iter().enumerate().filter_map(label_at).collect();
    let mut jumps_to: HashMap<usize, Vec<usize>> = HashMap::new();
    let mut arrivals = Vec::new();
    let any_result = code.iter().filter_map(returned_type).reduce(join);
    for (index, statement) in code.iter().enumerate() {
        let targets = match statement {
            Stmt::Jump(Target::Label(label))
            | Stmt::Gosub(Target::Label(label))
            | Stmt::JumpIf(_, label)
            | Stmt::JumpUnless(_, label) => std::slice::from_ref(label),
            Stmt::Switch(_, labels) => labels,
            _ => &[],
        };
        for &place in targets.iter().filter_map(|label| places.get(label)) {
            jumps_to.entry(place).or_default().push(index);
        }
        let leads_anywhere =
            matches!(statement, Stmt::Jump(Target::Computed(_)) | Stmt::Gosub(Target::Computed(_)));
        arrivals
            .extend(if leads_anywhere { any_result } else { returned_type(statement) }.map(|ty| (index, ty)));
    }
    let mut results = vec![None; code.len()];
    while let Some((index, ty)) = arrivals.pop() {
        let joined = results[index].map_or(ty, |known| join(known, ty));
        if results[index].replace(joined) != Some(joined) {
            let above = index.checked_sub(1).filter(|&above| carries_on(&code[above]));
            let sources = jumps_to.get(&index).into_iter().flatten().copied().chain(above);
            arrivals.extend(sources.map(|source| (source, joined)));
        }
    }
    bodies.iter().map(|body| results[*places.get(body)?]).collect()
}

fn join(one: Type, other: Type) -> Type {
    if one == other { one } else { Type::Dynamic }
}

fn returned_type(statement: &Stmt) -> Option<Type> {
    let Stmt::ReturnValue(value) = statement else { return None };
    Some(match value.node() {
        Node::Unary(UnaryOp::To(Type::Dynamic), operand) => operand.ty(),
        _ => value.ty(),
    })
}

fn carries_on(statement: &Stmt) -> bool {
    match statement {
        Stmt::Jump(_) | Stmt::Again(_) | Stmt::Return(_) | Stmt::ReturnValue(_) | Stmt::End => false,
        Stmt::Evaluate(value) => !matches!(value.node(), Node::Fail(_)),
        _ => true,
    }
}
