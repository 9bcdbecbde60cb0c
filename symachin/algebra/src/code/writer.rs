//! Programs as source code, for any target. Every operation has a line of its own, so no precedence can go wrong.

use symachin_kernel::stack;

use super::identifier::Renamer;
use super::targets::{Signature, Target};
use super::{Id, Op, Program, Routine, Step, Test};

/// A file that stands alone, with the special functions that its routines need.
pub fn write_file(target: &Target, routines: &[&Routine]) -> String {
    let names = Renamer::new(target.is_reserved).rename(routines.iter().map(|routine| routine.name.as_str()));
    let mut items = vec![target.header.to_owned()];
    items.extend((target.support_items)(&support_texts(target, routines)));
    items.extend(routines.iter().zip(&names).map(|(routine, name)| write_function(target, routine, name)));
    items.iter().map(|item| item.trim_end()).collect::<Vec<_>>().join(target.gap)
}

fn support_texts(target: &Target, routines: &[&Routine]) -> Vec<&'static str> {
    let mut called = Vec::new();
    for op in routines.iter().flat_map(|routine| routine.program.used_ops()) {
        if let Op::Call(function, _) = op {
            called.push(*function);
        }
    }
    let needed = target.support.iter().filter(|support| called.iter().any(|&function| support.is_needed_for(function)));
    needed.map(|support| support.text).collect()
}

/// `name` must be an identifier of the target.
pub fn write_function(target: &Target, routine: &Routine, name: &str) -> String {
    let mut renamer = Renamer::new(target.is_reserved);
    let parameters = renamer.rename(routine.parameters.iter().map(|parameter| parameter.as_str()));
    let prefix = renamer.free_prefix();
    let mut writer =
        CodeWriter { target, program: &routine.program, parameters, prefix, text: String::new(), depth: 0 };
    writer.function(routine, name);
    writer.text
}

struct CodeWriter<'a> {
    target: &'a Target,
    program: &'a Program,
    parameters: Vec<String>,
    /// Of the names of intermediate values.
    prefix: String,
    text: String,
    depth: usize,
}

impl CodeWriter<'_> {
    fn function(&mut self, Routine { docs, extent, program, .. }: &Routine, name: &str) {
        let target = self.target;
        if !target.docs.is_inside {
            self.docs(docs);
        }
        let signature = Signature { name, parameters: &self.parameters, extent: *extent, has_docs: !docs.is_empty() };
        self.lines((target.head)(&signature));
        self.depth += 1;
        if target.docs.is_inside {
            self.docs(docs);
        }
        self.ignore_unused_parameters();
        self.steps(&program.steps);
        self.lines((target.result)(*extent, &self.values(&program.outputs)));
        self.depth -= 1;
        self.lines(target.close);
    }

    fn line(&mut self, line: &str) {
        let depth = if line.is_empty() { 0 } else { self.depth };
        self.text.extend([&"    ".repeat(depth), line, "\n"]);
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        lines.into_iter().for_each(|line| self.line(line.as_ref()));
    }

    fn statement(&mut self, form: &str, name: &str, value: &str) {
        self.line(&form.replace('$', name).replace('#', value));
    }

    fn docs(&mut self, docs: &[String]) {
        if docs.is_empty() {
            return;
        }
        let comment = &self.target.docs;
        let changes_direction = |character| matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        self.lines(comment.open);
        for text in docs {
            let harmless = text.replace(|character: char| character.is_control() || changes_direction(character), " ");
            self.line((comment.line)(&harmless).trim_end());
        }
        self.lines(comment.close);
    }

    fn ignore_unused_parameters(&mut self) {
        let Some(form) = self.target.ignore else { return };
        let used: hashbrown::HashSet<&Op> = self.program.used_ops().collect();
        for (index, name) in self.parameters.clone().iter().enumerate() {
            if !used.contains(&Op::Parameter(index)) {
                self.statement(form, name, "");
            }
        }
    }

    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Let(id) => self.statement(self.target.define, &self.value(*id), &self.operation(*id)),
                Step::Branch { test, results, branches } => stack::deeper(|| self.branch(test, results, branches)),
            }
        }
    }

    fn branch(&mut self, test: &Test, results: &[Id], branches: &[Vec<Step>; 2]) {
        let target = self.target;
        let names = self.values(results);
        if let Some(form) = target.declare {
            names.iter().for_each(|name| self.statement(form, name, ""));
        }
        let condition = self.values(&test.sides).join(&format!(" {} ", test.comparison.row().name));
        for (side, opening) in [target.open_if, target.open_else].into_iter().enumerate() {
            self.statement(opening, &condition, "");
            self.depth += 1;
            self.steps(&branches[side]);
            for (name, &result) in names.iter().zip(results) {
                self.statement(target.assign, name, &self.value(self.program.selected(result, side)));
            }
            self.depth -= 1;
        }
        self.lines(target.close);
    }

    fn operation(&self, id: Id) -> String {
        match self.program.op(id) {
            Op::Negate(operand) => format!("-{}", self.value(*operand)),
            Op::Arithmetic(kind, a, b) => format!("{} {} {}", self.value(*a), kind.sign(), self.value(*b)),
            Op::Call(function, operands) => {
                format!("{}({})", self.target.function_name(*function), self.values(operands).join(", "))
            }
            Op::Parameter(_) | Op::Constant(_) | Op::Native(..) | Op::Select(..) => self.value(id),
        }
    }

    /// A constant always has a point or an exponent, so it is never an integer.
    fn value(&self, id: Id) -> String {
        match *self.program.op(id) {
            Op::Parameter(index) => self.parameters[index].clone(),
            Op::Constant(bits) => format!("{:?}{}", f64::from_bits(bits), self.target.number_suffix),
            _ => format!("{}{}", self.prefix, id.0),
        }
    }

    fn values(&self, ids: &[Id]) -> Vec<String> {
        ids.iter().map(|&id| self.value(id)).collect()
    }
}
