//! Undo and redo. Typing is undone a word at a time, and a run of deletions at once.

use std::collections::VecDeque;

use super::text::{Edit, Place};

/// The oldest steps are forgotten once the history weighs this many bytes.
const WEIGHT_LIMIT: usize = 4 << 20;

/// How an edit came about, which decides whether it joins the step before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Typing,
    Deleting,
    Command,
}

/// What one undo takes back.
#[derive(Clone, Debug)]
pub struct Step {
    pub edit: Edit,
    pub cursor_before: Place,
    cause: Cause,
}

impl Step {
    fn weight(&self) -> usize {
        size_of::<Self>() + self.edit.removed.len() + self.edit.inserted.len()
    }

    /// Takes in `next` if it carries on from this step.
    fn absorb(&mut self, next: &Self) -> bool {
        let (edit, more) = (&mut self.edit, &next.edit);
        let ends_word = |text: &str| text.ends_with(char::is_whitespace);
        let starts_word = ends_word(&edit.inserted) && !ends_word(&more.inserted);
        match (self.cause, next.cause) {
            (Cause::Typing, Cause::Typing)
                if more.at == edit.at.after(&edit.inserted) && more.removed.is_empty() && !starts_word =>
            {
                edit.inserted.push_str(&more.inserted);
            }
            (Cause::Deleting, Cause::Deleting) if more.at == edit.at => edit.removed.push_str(&more.removed),
            (Cause::Deleting, Cause::Deleting) if more.at.after(&more.removed) == edit.at => {
                edit.at = more.at;
                edit.removed.insert_str(0, &more.removed);
            }
            _ => return false,
        }
        true
    }
}

/// The steps made and the steps undone.
#[derive(Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    weight: usize,
    /// Whether the last step may still grow.
    open: bool,
}

impl History {
    pub fn record(&mut self, edit: Edit, cursor_before: Place, cause: Cause) {
        let step = Step { edit, cursor_before, cause };
        self.weight -= self.undone.drain(..).map(|step| step.weight()).sum::<usize>();
        self.weight += step.weight();
        if self.open && self.done.back_mut().is_some_and(|last| last.absorb(&step)) {
            self.weight -= size_of::<Step>();
        } else {
            self.done.push_back(step);
        }
        self.open = true;
        while self.weight > WEIGHT_LIMIT && self.done.len() > 1 {
            self.weight -= self.done.pop_front().map_or(0, |oldest| oldest.weight());
        }
    }

    /// Makes the next edit a step of its own.
    pub fn close_step(&mut self) {
        self.open = false;
    }

    pub fn undo(&mut self) -> Option<Step> {
        self.close_step();
        let step = self.done.pop_back()?;
        self.undone.push(step.clone());
        Some(step)
    }

    pub fn redo(&mut self) -> Option<Step> {
        self.close_step();
        let step = self.undone.pop()?;
        self.done.push_back(step.clone());
        Some(step)
    }
}
