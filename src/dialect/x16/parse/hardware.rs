//! The statements on the screen, sprites, drawing and sound.

use super::Parser;
use crate::dialect::x16::System;
use crate::dialect::x16::error::Message;
use crate::dialect::x16::keyword::Keyword;
use crate::dialect::x16::run::drawing::{self, Figure};
use crate::dialect::x16::run::sound::{self, Setting};
use crate::dialect::x16::run::{files, output, sprites, video};
use crate::ir::{Expr, Stmt};

impl Parser<'_> {
    pub(super) fn hardware_command(&mut self, keyword: Keyword) {
        let statement = match keyword {
            Keyword::Cls => Stmt::routine(output::clear, vec![]),
            Keyword::Ink => Stmt::routine(output::ink, vec![self.integer()]),
            Keyword::Paper => Stmt::routine(output::paper, vec![self.integer()]),
            Keyword::Locate => Stmt::routine(output::locate, self.pair()),
            Keyword::Image => Stmt::routine(video::define_glyphs, self.list(Self::integer)),
            Keyword::Vpoke => Stmt::routine(video::write::<1>, self.pair()),
            Keyword::Vdoke => Stmt::routine(video::write::<2>, self.pair()),
            Keyword::Palette => Stmt::routine(video::palette, self.pair()),
            Keyword::Mode => Stmt::routine(video::mode, vec![self.integer()]),
            Keyword::Vload => Stmt::routine(files::load_vram, vec![self.text()]),
            Keyword::Clg => {
                let paper = self.eat(Keyword::Paper).then(|| self.integer());
                Stmt::routine(drawing::clear, paper.into_iter().collect())
            }
            Keyword::Sound => self.sound(),
            Keyword::Sprite => return self.sprite(),
            Keyword::Plot => return self.figure(Figure::Point),
            Keyword::Line => return self.figure(Figure::Line),
            Keyword::Rect => return self.figure(Figure::Box),
            Keyword::Frame => return self.figure(Figure::Outline),
            Keyword::Draw => return self.figure(Figure::Glyphs),
            _ => return self.figure(Figure::Image),
        };
        self.emit(statement);
    }

    fn pair(&mut self) -> Vec<Expr> {
        vec![self.integer(), self.comma_integer()]
    }

    /// Passes commas, and says whether a clause follows them.
    fn at_clause(&mut self) -> bool {
        while self.eat(Keyword::Comma) {}
        !self.at_statement_end()
    }

    /// Takes the next token if it is one of these keywords.
    fn clause(&mut self, keywords: &[Keyword]) -> Option<Keyword> {
        keywords.iter().copied().find(|&keyword| self.eat(keyword))
    }

    fn sprite(&mut self) {
        use Keyword::{Clear, False, Flip, Image, To, True};
        let truth = |keyword| vec![Expr::int((keyword == True).into())];
        match self.clause(&[Clear, True, False]) {
            Some(Clear) => return self.emit(Stmt::routine(sprites::clear, vec![])),
            Some(keyword) => return self.emit(Stmt::routine(sprites::enable, truth(keyword))),
            None => {}
        }
        let mut selected = false;
        while self.at_clause() {
            let statement = match self.clause(&[Image, Flip, To, True, False]) {
                None => Stmt::routine(sprites::select, vec![self.integer()]),
                Some(_) if !selected => {
                    let error =
                        Message::NoSprite.hint("the sprite's number comes first, as in `sprite 1 to 20,30`");
                    Stmt::Evaluate(self.halt_at(self.at - 1, error))
                }
                Some(Image) => Stmt::routine(sprites::set_image, vec![self.integer()]),
                Some(Flip) => Stmt::routine(sprites::flip, vec![self.integer()]),
                Some(To) => Stmt::routine(sprites::move_to, self.pair()),
                Some(keyword) => Stmt::routine(sprites::show, truth(keyword)),
            };
            self.emit(statement);
            selected = true;
        }
    }

    fn figure(&mut self, figure: Figure) {
        use Keyword::{At, Dim, Flip, From, Image, Ink, Paper, Text, To};
        self.emit(Stmt::routine(drawing::begin, vec![]));
        while self.at_clause() {
            let statement = match self.clause(&[Ink, Paper, Dim, Image, Flip, Text, From, To, At]) {
                Some(Ink) => Stmt::routine(drawing::ink, vec![self.integer()]),
                Some(Paper) => Stmt::routine(drawing::paper, vec![self.integer()]),
                Some(Dim) => Stmt::routine(drawing::scale, vec![self.integer()]),
                Some(Image) => Stmt::routine(drawing::image, vec![self.integer()]),
                Some(Flip) => Stmt::routine(drawing::flip, vec![self.integer()]),
                Some(Text) => Stmt::routine(drawing::text, vec![self.text()]),
                Some(To | At) => Stmt::routine(
                    move |system: &mut System, call| drawing::draw(system, call, figure),
                    self.pair(),
                ),
                _ => Stmt::routine(drawing::move_to, self.pair()),
            };
            self.emit(statement);
        }
    }

    fn sound(&mut self) -> Stmt {
        use Keyword::{At, Clear, Step, Time, To, Type};
        if self.eat(Clear) {
            return Stmt::routine(sound::clear, vec![]);
        }
        let (mut settings, mut values) = (Vec::new(), Vec::new());
        while self.at_clause() {
            settings.push(match self.clause(&[At, Time, Type, Step, To]) {
                Some(At) => Setting::Pitch,
                Some(Time) => Setting::Length,
                Some(Type) => Setting::Waveform,
                Some(Step) => Setting::Volume,
                Some(_) => Setting::Channel,
                None => {
                    let error = Message::Syntax.hint("`sound` takes `at`, `time`, `type`, `step` and `to`");
                    return Stmt::Evaluate(self.halt_after(values, self.at, error));
                }
            });
            values.push(self.integer());
        }
        Stmt::routine(move |system: &mut System, call| sound::play(system, call, &settings), values)
    }
}
