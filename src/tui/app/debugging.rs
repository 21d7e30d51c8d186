//! The debugger's controls: breakpoints, steps and watches.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::App;
use super::answer::Answer;
use crate::tui::dialog::Prompt;
use crate::tui::editor::Breakpoint;
use crate::tui::layout::Pane;
use crate::tui::syntax::token_columns;
use crate::workstation::{State, Step};

/// A step that takes longer may be playing a game, and gets the keys until it is done.
const QUICK_STEP: Duration = Duration::from_millis(200);

impl App {
    pub(super) fn give_breakpoints(&mut self) {
        let rows = self.editor.breakpoints.iter().map(|(row, point)| (*row, point.condition.clone()));
        self.workstation.set_breakpoints(rows.chain(self.link.goal_row.map(|row| (row, None))).collect());
    }

    pub(super) fn step(&mut self, step: Step) {
        if self.link.text.is_blank() {
            return self.tell("There is no program to step through");
        }
        self.prepare_run();
        self.link.step_deadline = Some(Instant::now() + QUICK_STEP);
        self.workstation.step(step);
        // The next key may be another step, which must find this one done.
        self.run_workstation(Instant::now());
    }

    pub(super) fn run_to_cursor(&mut self) {
        self.link.goal_row = Some(self.editor.cursor().row);
        if self.workstation.state() != State::Running || self.workstation.is_edited() {
            self.run_or_continue();
        }
    }

    pub(super) fn step_back(&mut self) {
        if self.workstation.is_edited() {
            self.warn("The text has changed since it ran, so there is nothing to step back into");
        } else if self.workstation.step_back() {
            self.forget_failure();
            (self.link.state, self.link.played_at, self.notice) = (None, None, None);
        } else if matches!(self.workstation.state(), State::Paused(_)) {
            self.warn("This is as far back as is remembered");
        } else {
            self.warn("There is no run to step back into");
        }
    }

    /// The row and the token at which the program is paused, unless edits have made that doubtful.
    pub(super) fn stop(&self) -> Option<(usize, Range<usize>)> {
        let State::Paused(at) = self.workstation.state() else { return None };
        let row = self.link.text.row(at.row).filter(|_| !self.workstation.is_edited())?;
        Some((at.row, token_columns(self.workstation.dialect(), row, at.column)))
    }

    pub(super) fn ask_for_condition(&mut self) {
        let row = self.editor.cursor().row;
        let current = self.editor.breakpoints.get(&row).and_then(|point| point.condition.clone());
        let advice = "Stop on this line only when this is true, such as I>10. Leave it empty to stop always.";
        let read = move |text: &str| Ok(Answer::Condition { row, condition: text.into() });
        self.open_dialog(Prompt::new("Breakpoint condition", advice, &current.unwrap_or_default(), read));
    }

    pub(super) fn set_condition(&mut self, row: usize, condition: String) {
        let condition = Some(condition).filter(|condition| !condition.is_empty());
        self.editor.breakpoints.insert(row, Breakpoint { condition });
    }

    pub(super) fn ask_for_watch(&mut self) {
        let advice = "Its value is shown above the variables, and follows the program.";
        let read = |text: &str| match text {
            "" => Err("Type an expression, such as X*2".to_owned()),
            _ => Ok(Answer::Watch(text.into())),
        };
        let selected = self.editor.selected_text().unwrap_or_default();
        self.open_dialog(Prompt::new("Watch an expression", advice, &selected, read));
    }

    pub(super) fn add_watch(&mut self, expression: String) {
        self.panes.variables.add_watch(expression);
        self.layout.reveal(Pane::Variables);
    }
}
