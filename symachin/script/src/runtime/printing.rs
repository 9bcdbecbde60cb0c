use std::io::Write;

use symachin_algebra::expr::{Array, Expr};
use symachin_algebra::print::{Powers, Printed, Shown, Text, Typesetter};
use symachin_algebra::shape;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Node, PrintItem};
use crate::value::{Scope, Value};

/// A shared subexpression is printed wherever it stands, so a small value can have a text without end.
const MOST_BYTES: usize = 1 << 30;
const MOST_FACTORS: usize = 1_000_000;

pub enum Output {
    /// Through `print!`, which `cargo test` captures.
    Print,
    Silent,
    Buffer(String),
    Writer(Box<dyn Write + Send>),
}

impl Runtime {
    pub(crate) fn emit(&mut self, line: &str) -> Result<()> {
        match &mut self.output {
            Output::Print => println!("{line}"),
            Output::Silent => {}
            Output::Buffer(buffer) => buffer.extend([line, "\n"]),
            Output::Writer(writer) => writeln!(writer, "{line}")
                .and_then(|()| writer.flush())
                .map_err(|error| Error::new(ErrorKind::Io, format!("cannot write the output: {error}")))?,
        }
        Ok(())
    }

    fn text<T: Printed>(&self, value: &Array<T>, powers: Powers) -> Result<String> {
        if matches!(self.output, Output::Silent) { Ok(String::new()) } else { self.full_text(value, powers) }
    }

    /// As `printf` has it, but a quoted word is bare.
    pub(super) fn bare_text(&self, value: &Array<shape::Shaped>) -> Result<String> {
        match value.as_scalar().and_then(|own| own.known()?.as_text()) {
            Some(text) => Ok(text.to_string()),
            None => self.full_text(&shape::shown(value)?, Powers::Exponents),
        }
    }

    fn full_text<T: Printed>(&self, value: &Array<T>, powers: Powers) -> Result<String> {
        Text { array: value, powers }.metered(&self.declarations.notations, MOST_BYTES)?.ok_or_else(|| {
            Error::new(ErrorKind::Limit, format!("the value is too long to print: the limit is {MOST_BYTES} bytes"))
        })
    }

    pub fn print(&mut self, items: &[PrintItem]) -> Result<()> {
        self.statement(|runtime, scope| {
            let (mut rest, mut words) = (items, Vec::new());
            while let [item, others @ ..] = rest {
                rest = others;
                let value = match item {
                    PrintItem::Text(text) => {
                        words.push(text.to_string());
                        continue;
                    }
                    PrintItem::Reference(label) => {
                        runtime.labelled(&label.name).map_err(|error| error.at(scope.source, label.span))?
                    }
                };
                words.push(match value {
                    Value::Expr(expr) => {
                        runtime.text(&take_entries(shape::shown(expr.shaped())?, &mut rest, scope), Powers::Repeated)?
                    }
                    Value::Rule(rule) => rule.to_string(),
                });
            }
            runtime.emit(&words.join(" "))
        })
    }

    pub fn printf(&mut self, value: &Node) -> Result<()> {
        self.print_value(value, |runtime, value| runtime.text(value, Powers::Exponents))
    }

    pub fn printn(&mut self, value: &Node) -> Result<()> {
        self.print_value(value, |runtime, value| {
            runtime.text(&value.each_as(|entry| Expr::from(entry.expr.term_count() as i64)), Powers::Exponents)
        })
    }

    pub fn latex(&mut self, value: &Node) -> Result<()> {
        self.print_value(value, |runtime, value| {
            if matches!(runtime.output, Output::Silent) {
                return Ok(String::new());
            }
            runtime.declarations.functions.keys().for_each(|function| runtime.looks.note_function(function));
            let mut typesetter = Typesetter::new(value, MOST_FACTORS + 1, &mut runtime.looks);
            let math = typesetter.value(value);
            if typesetter.factors_left == 0 {
                let message =
                    format!("the value is too long to typeset: the limit is {MOST_FACTORS} terms and factors");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            Ok(math.to_latex())
        })
    }

    fn print_value(&mut self, node: &Node, text: fn(&mut Self, &Array<Shown>) -> Result<String>) -> Result<()> {
        self.statement(|runtime, scope| {
            let value = runtime.shown_value(node, scope)?;
            let shown = shape::shown(&value).map_err(|error| Error::from(error).at(scope.source, node.span))?;
            runtime.remember(crate::value::Expr::with_shape(value));
            let line = text(runtime, &shown)?;
            runtime.emit(&line)
        })
    }
}

/// After a list, `[0]` or `[key]` picks an entry. After anything else it is text.
fn take_entries(mut value: Array<Shown>, rest: &mut &[PrintItem], scope: &Scope<'_>) -> Array<Shown> {
    while let [PrintItem::Text(open), PrintItem::Text(index), PrintItem::Text(close), others @ ..] = rest
        && (open.as_str(), close.as_str()) == ("[", "]")
        && let written = index.parse::<i64>().map_or_else(|_| Expr::symbol(index), Expr::from)
        && let Ok(entry) = value.entry(scope.local_scalar(index).unwrap_or(&written))
    {
        (value, *rest) = (entry, others);
    }
    value
}
