//! One function. Every operation has a line of its own, so no precedence can go wrong.

use symachin_algebra::program::{Id, Op, Program, Routine, Shape, Step, Test};

use super::Language::{self, C, Python, Rust};

struct Writer<'a> {
    language: Language,
    program: &'a Program,
    parameters: Vec<String>,
    prefix: String,
    text: String,
    depth: usize,
}

pub fn function(language: Language, routine: &Routine, name: &str) -> String {
    let mut renamer = language.renamer();
    let parameters = renamer.rename(routine.parameters.iter().map(|parameter| parameter.as_str()));
    let mut writer = Writer {
        language,
        program: &routine.program,
        parameters,
        prefix: renamer.free_prefix(),
        text: String::new(),
        depth: 0,
    };
    writer.head(routine, name);
    writer.steps(&routine.program.steps);
    writer.result(routine.shape);
    writer.depth = 0;
    if language != Python {
        writer.line("}");
    }
    writer.text
}

impl Writer<'_> {
    fn line(&mut self, line: &str) {
        self.text.extend([&"    ".repeat(if line.is_empty() { 0 } else { self.depth }), line, "\n"]);
    }

    fn docs(&mut self, docs: &[String], open: &str, close: &str) {
        if !docs.is_empty() {
            let lines: Vec<String> = docs.iter().map(|line| self.language.doc_line(line)).collect();
            (!open.is_empty()).then(|| self.line(open));
            lines.iter().for_each(|line| self.line(line));
            (!close.is_empty()).then(|| self.line(close));
        }
    }

    fn head(&mut self, Routine { docs, shape, .. }: &Routine, name: &str) {
        let typed = |form: fn(&String) -> String| self.parameters.iter().map(form).collect::<Vec<_>>();
        match self.language {
            Rust => {
                let result = match shape {
                    Shape::Scalar => "f64".to_owned(),
                    Shape::Vector(length) => format!("[f64; {length}]"),
                    Shape::Matrix { rows, columns } => format!("[[f64; {columns}]; {rows}]"),
                };
                let signature =
                    format!("pub fn {name}({}) -> {result} {{", typed(|name| format!("{name}: f64")).join(", "));
                self.docs(docs, "", "");
                self.line("#[allow(non_snake_case, unused_variables, clippy::all, clippy::pedantic)]");
                self.line(&signature);
                self.depth = 1;
            }
            C => {
                let mut parameters = typed(|name| format!("double {name}"));
                parameters.extend(match shape {
                    Shape::Scalar => parameters.is_empty().then(|| "void".to_owned()),
                    Shape::Vector(length) => Some(format!("double out[{length}]")),
                    Shape::Matrix { rows, columns } => Some(format!("double out[{rows}][{columns}]")),
                });
                self.docs(docs, "/**", " */");
                self.line(&format!(
                    "{} {name}({}) {{",
                    if *shape == Shape::Scalar { "double" } else { "void" },
                    parameters.join(", ")
                ));
                self.depth = 1;
                let used: Vec<&Op> = self.program.used_ops().collect();
                for unused in (0..self.parameters.len()).filter(|&index| !used.contains(&&Op::Parameter(index))) {
                    self.line(&format!("(void){};", self.parameters[unused]));
                }
            }
            Python => {
                self.line(&format!("def {name}({}):", self.parameters.join(", ")));
                self.depth = 1;
                self.docs(docs, "\"\"\"", "\"\"\"");
            }
        }
    }

    fn result(&mut self, shape: Shape) {
        let outputs: Vec<String> = self.program.outputs.iter().map(|&output| self.value(output)).collect();
        let list = |items: &[String]| format!("[{}]", items.join(", "));
        let whole = match shape {
            Shape::Scalar => outputs.concat(),
            Shape::Vector(_) => list(&outputs),
            Shape::Matrix { columns, .. } => list(&outputs.chunks(columns).map(list).collect::<Vec<_>>()),
        };
        match (self.language, shape) {
            (Rust, _) => self.line(&whole),
            (Python, _) => self.line(&format!("return {whole}")),
            (C, Shape::Scalar) => self.line(&format!("return {whole};")),
            (C, Shape::Vector(_)) => {
                outputs.iter().enumerate().for_each(|(index, value)| self.line(&format!("out[{index}] = {value};")))
            }
            (C, Shape::Matrix { columns, .. }) => {
                outputs.iter().enumerate().for_each(|(index, value)| {
                    self.line(&format!("out[{}][{}] = {value};", index / columns, index % columns))
                });
            }
        }
    }

    /// A constant always has a point or an exponent, so it is never an integer.
    fn value(&self, id: Id) -> String {
        match *self.program.op(id) {
            Op::Parameter(index) => self.parameters[index].clone(),
            Op::Constant(bits) => format!("{:?}", f64::from_bits(bits)),
            _ => format!("{}{}", self.prefix, id.0),
        }
    }

    fn operation(&self, id: Id) -> String {
        match self.program.op(id) {
            Op::Negate(operand) => format!("-{}", self.value(*operand)),
            Op::Arithmetic(kind, a, b) => format!("{} {} {}", self.value(*a), kind.sign(), self.value(*b)),
            Op::Call(builtin, operands) => {
                let name = self.language.function_name(*builtin);
                let module = if self.language == Rust && !name.contains("::") { "special::" } else { "" };
                format!(
                    "{module}{name}({})",
                    operands.iter().map(|&operand| self.value(operand)).collect::<Vec<_>>().join(", ")
                )
            }
            _ => self.value(id),
        }
    }

    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Let(id) => {
                    let (name, value) = (self.value(*id), self.operation(*id));
                    self.line(&match self.language {
                        Rust => format!("let {name} = {value};"),
                        C => format!("const double {name} = {value};"),
                        Python => format!("{name} = {value}"),
                    });
                }
                Step::Branch { test, results, branches } => {
                    symachin_algebra::stack::deeper(|| self.branch(test, results, branches))
                }
            }
        }
    }

    fn branch(&mut self, test: &Test, results: &[Id], branches: &[Vec<Step>; 2]) {
        let condition =
            format!("{} {} {}", self.value(test.sides[0]), test.comparison.row().name, self.value(test.sides[1]));
        let names: Vec<String> = results.iter().map(|&result| self.value(result)).collect();
        let (openings, end) = match self.language {
            Rust => ([format!("if {condition} {{"), "} else {".into()], ";"),
            C => ([format!("if ({condition}) {{"), "} else {".into()], ";"),
            Python => ([format!("if {condition}:"), "else:".into()], ""),
        };
        for name in &names {
            match self.language {
                Rust => self.line(&format!("let {name}: f64;")),
                C => self.line(&format!("double {name};")),
                Python => {}
            }
        }
        for (side, opening) in openings.iter().enumerate() {
            self.line(opening);
            self.depth += 1;
            self.steps(&branches[side]);
            for (name, &result) in names.iter().zip(results) {
                self.line(&format!("{name} = {}{end}", self.value(self.program.selected(result, side))));
            }
            self.depth -= 1;
        }
        if self.language != Python {
            self.line("}");
        }
    }
}
