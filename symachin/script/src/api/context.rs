use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use symachin_algebra::code::{Evaluator, Precision, Program};
use symachin_algebra::expr::{Atom, Name};

use super::input::to_expr;
use super::{Compiled, Input};
use crate::error::{Error, ErrorKind, Result, short};
use crate::interpreter::{self, Strict};
use crate::runtime::{Limits, Output, Runtime};
use crate::source::{Source, Span, normalise};
use crate::syntax::{NodeKind, Setting, Word};
use crate::value::{Definition, Expr, Rule};

/// Runs a script in a new context, printing as the `symachin` command does, and returns the context.
///
/// ```
/// # let path = std::env::temp_dir().join(format!("symachin-doc-{}.sm", std::process::id()));
/// std::fs::write(&path, "[1]: (a + b)^2; [2] replace b -> a in $1;")?;
/// let done = symachin::run_file(&path)?;
/// assert_eq!(done.expr("2")?.to_string(), "4 * a^2");
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn run_file(path: impl AsRef<Path>) -> Result<Context> {
    let mut context = Context::new();
    let outcome = context.run_file(path);
    context.take_warnings().iter().for_each(|warning| eprintln!("{warning}"));
    outcome.map(|()| context)
}

/// The labels and declarations of scripts, which later scripts can use. After an error it keeps all that came before.
///
/// ```
/// use symachin::{Context, expr};
///
/// let mut cx = Context::new();
/// cx.set("input", expr!(x + 1))?;
/// cx.run_str("[out]: $input^2;")?;
/// assert_eq!(cx.expr("out")?, &expr!(x^2 + 2*x + 1));
/// # Ok::<(), symachin::Error>(())
/// ```
#[derive(Default)]
pub struct Context(Runtime);

fn name(text: &str) -> Name {
    normalise(text.into()).as_str().into()
}

pub(super) fn symbol_name(text: &str) -> Name {
    name(text).as_symbol()
}

impl Context {
    /// An empty context, which prints through `print!`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs a script. What it includes is looked for in the working directory.
    pub fn run_str(&mut self, script: &str) -> Result<()> {
        self.run(Source::new("<text>", script))
    }

    /// Runs a file.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let (source, warning) = Source::open(path.as_ref(), self.0.options.limits.file_bytes)?;
        self.0.warnings.extend(warning);
        self.run(source)
    }

    fn run(&mut self, source: Source) -> Result<()> {
        self.run_supervised(source, &mut Strict)
    }

    #[doc(hidden)]
    pub fn runtime(&mut self) -> &mut Runtime {
        &mut self.0
    }

    #[doc(hidden)]
    pub fn run_supervised(&mut self, source: Source, supervisor: &mut dyn interpreter::Supervisor) -> Result<()> {
        let mut outcome = interpreter::run(self.0.start_clock(), &Arc::new(source), supervisor);
        // Work that is put off would later run without the limits of this context.
        if self.0.options.limits != Limits::default() {
            outcome = outcome.and_then(|()| self.0.finish_labels());
        }
        self.0.hand_out_labels();
        outcome
    }

    /// Binds a label to a Rust value.
    pub fn set(&mut self, label: &str, value: impl Input) -> Result<()> {
        let value = value.to_value()?;
        self.outside().admit(&value)?;
        self.0.bind(&Word::new(&name(label)), value)
    }

    /// The expression with this label.
    pub fn expr(&self, label: &str) -> Result<&Expr> {
        self.0.labelled_expr(&name(label))
    }

    /// The rule with this label.
    ///
    /// ```
    /// use symachin::{Context, expr};
    ///
    /// let mut cx = Context::new();
    /// cx.run_str("[r] define a -> b; end")?;
    /// assert_eq!(expr!(a^2).apply(cx.rule("r")?)?, expr!(b^2));
    /// assert_eq!(cx.labels(), ["r"]);
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn rule(&self, label: &str) -> Result<&Rule> {
        self.0.labelled_rule(&name(label))
    }

    /// All labels, in the order of their names.
    pub fn labels(&self) -> Vec<&str> {
        self.0.label_names().collect::<std::collections::BTreeSet<_>>().into_iter().map(Name::as_str).collect()
    }

    /// The value of an expression, with the labels, functions, operators, units and rules of this context.
    ///
    /// ```
    /// let mut cx = symachin::Context::new();
    /// cx.run_str("operator p, q;")?;
    /// assert_eq!(cx.parse("(p + q)^2")?.term_count(), 4);
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn parse(&mut self, expression: &str) -> Result<Expr> {
        super::expr::with_text(
            &mut self.0,
            expression,
            |parser| parser.lone_expression(),
            |runtime, node| runtime.at(node.span).expression(&node),
        )
    }

    /// As [`Expr::call`], with the declarations of this context.
    ///
    /// ```
    /// use symachin::{Context, expr};
    ///
    /// let mut cx = Context::new();
    /// cx.run_str("function g(x) derivatives 1/x;")?;
    /// let g = cx.call("g", [expr!(t^3)])?;
    /// assert_eq!(cx.call("diff", [g, expr!(t)])?, expr!(3/t));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn call(&mut self, function: &str, arguments: impl IntoIterator<Item = impl Into<Expr>>) -> Result<Expr> {
        let arguments: Vec<Expr> = arguments.into_iter().map(Into::into).collect();
        arguments.iter().try_for_each(|argument| self.outside().inherit(argument.heritage.as_deref()))?;
        self.outside()
            .expression(&NodeKind::Call(symbol_name(function), arguments.iter().map(Expr::node).collect()).into())
    }

    /// Declares a function, unless it is declared as unknown or by its derivatives already, and gives it a numeric value.
    /// `eval` in scripts, [`eval`](Self::eval) and [`compile`](Self::compile) call it with `arity` arguments.
    ///
    /// ```
    /// let mut cx = symachin::Context::new();
    /// cx.set_function("mobility", 1, |arguments| 1400.0 / (1.0 + arguments[0]));
    /// let current = cx.parse("n * mobility(field)")?;
    /// assert_eq!(cx.eval(&current, &[("n", 2), ("field", 3)])?, 700.0);
    /// assert_eq!(cx.compile(&current, &["n", "field"])?.eval(&[2.0, 3.0])?, [700.0]);
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn set_function(
        &mut self,
        function: &str,
        arity: usize,
        value: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) {
        let function = symbol_name(function);
        if !matches!(self.0.declarations.functions.get(&function), Some(Definition::Unknown(own)) if *own == arity) {
            self.0.declarations_mut().declare(&function, Definition::Unknown(arity));
        }
        // A call from an earlier declaration may have another number of arguments.
        self.0.natives.insert(
            function,
            Arc::new(move |arguments| if arguments.len() == arity { value(arguments) } else { f64::NAN }),
        );
    }

    /// As [`Expr::eval`], with the functions and dimensions of this context.
    pub fn eval<V: Input>(&mut self, expr: &Expr, values: &[(&str, V)]) -> Result<f64> {
        let setting = |(symbol, value): &(&str, V)| {
            Ok(Setting { symbol: Some(Word::new(&symbol_name(symbol))), value: to_expr(value)?.node() })
        };
        let settings = values.iter().map(setting).collect::<Result<Vec<_>>>()?;
        self.outside().float_value(&expr.node(), &settings)
    }

    /// As [`Expr::compile`], with the functions of this context.
    pub fn compile(&self, expr: &Expr, parameters: &[&str]) -> Result<Compiled> {
        let symbols: Vec<Atom> = parameters.iter().map(|parameter| Atom::symbol(&symbol_name(parameter))).collect();
        if let Some(again) = (0..symbols.len()).find(|&index| symbols[..index].contains(&symbols[index])) {
            return Err(Error::new(
                ErrorKind::Name,
                format!("the parameter `{}` is given twice", short(parameters[again])),
            ));
        }
        let natives = &self.0.natives;
        let program = Program::new(&symbols, &expr.shaped().scalars(), Precision::Double, &|function| {
            natives.get(function).cloned()
        })?
        .map_err(|obstacle| Error::new(ErrorKind::Math, obstacle.problem))?;
        Ok(Compiled(Arc::new(Evaluator::new(&program))))
    }

    /// Sends what scripts print to a writer.
    pub fn set_output(&mut self, writer: impl Write + Send + 'static) {
        self.0.output = Output::Writer(Box::new(writer));
    }

    /// Keeps what scripts print, for [`take_output`](Self::take_output).
    ///
    /// ```
    /// let mut cx = symachin::Context::new();
    /// cx.capture_output();
    /// cx.run_str("printf (a + 1)^2;")?;
    /// assert_eq!(cx.take_output(), "a^2 + 2 * a + 1\n");
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn capture_output(&mut self) {
        self.0.output = Output::Buffer(self.take_output());
    }

    /// What was captured since the last call.
    pub fn take_output(&mut self) -> String {
        if let Output::Buffer(buffer) = &mut self.0.output { std::mem::take(buffer) } else { String::new() }
    }

    /// The warnings since the last call, such as that a file was not UTF-8.
    pub fn take_warnings(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.0.warnings)
    }

    /// Makes `apply` and `replace` act as `linearly` does, as the program `isymachin` has them.
    pub fn set_linear_apply(&mut self, is_linear: bool) {
        self.0.options.linear_apply = is_linear;
    }

    /// With `false`, `include` is an error, so that a script from someone else can read no file.
    ///
    /// ```
    /// let mut cx = symachin::Context::new();
    /// cx.set_allow_include(false);
    /// assert_eq!(cx.run_str("include secrets.sm").unwrap_err().message(), "`include` is turned off");
    /// ```
    pub fn set_allow_include(&mut self, is_allowed: bool) {
        self.0.options.allows_include = is_allowed;
    }

    /// See [`Limits`].
    pub fn set_limits(&mut self, limits: Limits) {
        self.0.options.limits = limits;
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.0.options.limits
    }

    /// The runtime, for work that stands in no script.
    fn outside(&mut self) -> &mut Runtime {
        self.0.start_clock().at(Span::default())
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("labels", &self.labels()).finish_non_exhaustive()
    }
}
