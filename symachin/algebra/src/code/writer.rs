//! Programs as source code, for any target. Every operation has a line of its own, so no precedence can go wrong.

use symachin_kernel::stack;

use super::identifier::Renamer;
use super::targets::{Branches, Parameter, Signature, Target};
use super::{Arithmetic, Id, Op, Precision, Program, Routine, Step, Test, float_of};
use crate::expr::Float;

/// A file that stands alone, with the special functions that its routines need.
pub fn write_file(target: &Target, routines: &[&Routine]) -> String {
    let names = Renamer::new(target.is_reserved).rename(routines.iter().map(|routine| routine.name.as_str()));
    let functions: Vec<String> =
        routines.iter().zip(&names).map(|(routine, name)| write_function(target, routine, name)).collect();
    let items = [vec![target.header.to_owned()], (target.support)(&functions), functions].concat();
    items.iter().map(|item| item.trim_end()).collect::<Vec<_>>().join(target.gap)
}

/// `name` must be an identifier of the target.
pub fn write_function(target: &Target, routine: &Routine, name: &str) -> String {
    let Routine { inputs, docs, extent, program, .. } = routine;
    let mut renamer = Renamer::new(target.is_reserved);
    let names = renamer.rename(inputs.iter().map(|input| input.name.as_str()));
    let position = |op: &Op| if let Op::Symbol(symbol) = op { Some(program.parameters[symbol]) } else { None };
    let used: hashbrown::HashSet<usize> = program.used_ops().filter_map(position).collect();
    let (mut parameters, mut entries) = (Vec::new(), Vec::new());
    for (input, name) in inputs.iter().zip(names) {
        let first = entries.len();
        entries.extend(input.extent.subscripts().into_iter().map(|subscript| format!("{name}{subscript}")));
        let is_used = (first..entries.len()).any(|position| used.contains(&position));
        parameters.push(Parameter { name, extent: input.extent, is_used });
    }
    let signature =
        Signature { name, parameters, extent: *extent, precision: program.precision, has_docs: !docs.is_empty() };
    let mut writer =
        CodeWriter { target, program, entries, prefix: renamer.free_prefix(), text: String::new(), depth: 0 };
    writer.function(&signature, docs);
    writer.text
}

struct CodeWriter<'a> {
    target: &'a Target,
    program: &'a Program,
    /// How each parameter of the program is read.
    entries: Vec<String>,
    /// Of the names of intermediate values.
    prefix: String,
    text: String,
    depth: usize,
}

impl CodeWriter<'_> {
    fn function(&mut self, signature: &Signature<'_>, docs: &[String]) {
        let (target, program) = (self.target, self.program);
        if !target.docs.is_inside {
            self.docs(docs);
        }
        self.lines((target.head)(signature));
        self.depth += 1;
        if target.docs.is_inside {
            self.docs(docs);
        }
        self.lines(signature.parameters.iter().filter_map(|parameter| (target.receive)(parameter, program.precision)));
        self.steps(&program.steps);
        let outputs = self.outputs();
        self.lines((target.result)(signature, &outputs));
        self.depth -= 1;
        self.lines(target.close);
    }

    /// An entry of an array is read before anything is written, since the result may take the place of the array.
    fn outputs(&mut self) -> Vec<String> {
        let mut copied = hashbrown::HashSet::new();
        let mut outputs = self.values(&self.program.outputs);
        for (output, id) in outputs.iter_mut().zip(&self.program.outputs).filter(|(output, _)| output.ends_with(']')) {
            let name = self.name(*id);
            if copied.insert(*id) {
                self.statement(self.target.define, &name, output);
            }
            *output = name;
        }
        outputs
    }

    fn line(&mut self, line: &str) {
        let depth = if line.is_empty() { 0 } else { self.depth };
        self.text.extend([&"    ".repeat(depth), line, "\n"]);
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        lines.into_iter().for_each(|line| self.line(line.as_ref()));
    }

    fn statement(&mut self, form: &str, name: &str, value: &str) {
        self.line(&self.typed(form).replace('$', name).replace('#', value));
    }

    fn typed(&self, form: &str) -> String {
        form.replace('@', (self.target.float_type)(self.program.precision))
    }

    fn docs(&mut self, docs: &[String]) {
        if docs.is_empty() {
            return;
        }
        let is_harmful = |character: char| {
            character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        let harmless: Vec<String> =
            docs.iter().map(|text| text.replace('\t', "    ").replace(is_harmful, " ")).collect();
        (self.target.docs.lines)(&harmless).iter().for_each(|line| self.line(line.trim_end()));
    }

    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Let(id) => self.define(*id),
                Step::SineAndCosine(pair) => self.sine_and_cosine(*pair),
                Step::Branch { test, results, branches } => stack::deeper(|| match &self.target.branches {
                    Some(forms) => self.branch(forms, test, results, branches),
                    None => {
                        branches.iter().for_each(|steps| self.steps(steps));
                        results.iter().for_each(|result| self.define(*result));
                    }
                }),
            }
        }
    }

    fn define(&mut self, id: Id) {
        self.statement(self.target.define, &self.name(id), &self.operation(id));
    }

    fn sine_and_cosine(&mut self, pair: [Id; 2]) {
        let Some(lines) = self.target.sine_and_cosine else { return pair.into_iter().for_each(|id| self.define(id)) };
        let [sine, cosine, angle] = [pair[0], pair[1], self.program.op(pair[0]).operands()[0]].map(|id| self.value(id));
        self.lines(lines([&sine, &cosine, &angle], self.program.precision));
    }

    fn branch(&mut self, forms: &Branches, test: &Test, results: &[Id], branches: &[Vec<Step>; 2]) {
        let names = self.values(results);
        if let Some(form) = forms.declare {
            names.iter().for_each(|name| self.statement(form, name, ""));
        }
        for (side, opening) in [forms.open_if, forms.open_else].into_iter().enumerate() {
            self.statement(opening, &self.condition(test), "");
            self.depth += 1;
            self.steps(&branches[side]);
            for (name, &result) in names.iter().zip(results) {
                self.statement(forms.assign, name, &self.value(self.program.selected(result, side)));
            }
            self.depth -= 1;
        }
        self.lines(self.target.close);
    }

    fn condition(&self, test: &Test) -> String {
        self.values(&test.sides).join(&format!(" {} ", test.comparison.row().name))
    }

    fn operation(&self, id: Id) -> String {
        match self.program.op(id) {
            Op::Negate(operand) => match self.value(*operand) {
                negative if negative.starts_with('-') => negative[1..].to_owned(),
                other => format!("-{other}"),
            },
            Op::Arithmetic(kind, a, b) => match (kind, self.target.divide) {
                (Arithmetic::Divide, Some(divide)) if self.may_be_zero(*b) => {
                    format!("{divide}({})", self.values(&[*a, *b]).join(", "))
                }
                _ => format!("{} {} {}", self.value(*a), kind.sign(), self.value(*b)),
            },
            Op::Call(callee, operands) => {
                let takes_order =
                    callee.as_builtin().is_some_and(|builtin| matches!(builtin.row().float, Float::Derived(_)));
                let order = takes_order.then(|| self.number(callee.order().into()));
                let arguments: Vec<String> = order.into_iter().chain(self.values(operands)).collect();
                (self.target.call)(callee, &arguments, self.program.precision)
            }
            Op::Select(test, [then, otherwise]) | Op::Pick(test, [then, otherwise]) => {
                (self.target.pick)([&self.condition(test), &self.value(*then), &self.value(*otherwise)])
            }
            Op::Symbol(_) | Op::Constant(_) | Op::Undefined => self.value(id),
        }
    }

    fn may_be_zero(&self, id: Id) -> bool {
        !matches!(self.program.op(id), Op::Constant(constant) if !constant.is_zero())
    }

    fn name(&self, id: Id) -> String {
        format!("{}{}", self.prefix, id.0)
    }

    /// It always has a point or an exponent, so it is never an integer.
    fn number(&self, value: f64) -> String {
        let digits = match self.program.precision {
            Precision::Single => format!("{:?}", value as f32),
            Precision::Double => format!("{value:?}"),
        };
        (self.target.number)(&digits, self.program.precision)
    }

    fn value(&self, id: Id) -> String {
        match self.program.op(id) {
            Op::Symbol(symbol) => self.entries[self.program.parameters[symbol]].clone(),
            Op::Constant(constant) => self.number(float_of(constant)),
            Op::Undefined => self.typed(self.target.undefined),
            _ => self.name(id),
        }
    }

    fn values(&self, ids: &[Id]) -> Vec<String> {
        ids.iter().map(|&id| self.value(id)).collect()
    }
}
