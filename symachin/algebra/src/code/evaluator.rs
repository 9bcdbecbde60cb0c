//! Runs a program on a block of points at a time. Each instruction is one loop that the compiler can vectorise.

use symachin_kernel::stack;

use super::{Arithmetic, Callee, Id, Native, Op, Program, Step, float_of};
use crate::expr::{Builtin, Float, Function};

/// Points in a block: enough to pay for choosing an instruction, and few enough for the first cache.
pub const BLOCK: usize = 64;

type Register = usize;

enum Instruction {
    Negate(Register),
    Arithmetic(Arithmetic, [Register; 2]),
    /// `a * b + c`, `a * b - c` or `c - a * b`, rounded twice as the two operations would be.
    Fused(Fusion, [Register; 3]),
    Root(Register),
    Unary(fn(f64) -> f64, Register),
    Binary(fn(f64, f64) -> f64, [Register; 2]),
    Derived(fn(f64, f64) -> f64, f64, Register),
    /// The sine goes to the register of the instruction.
    SineAndCosine {
        angle: Register,
        cosine: Register,
    },
    /// The two sides of a comparison, and the values where it holds and where not.
    Pick(Builtin, [Register; 4]),
    Native(Native, Vec<Register>),
    Branch(Box<Branch>),
}

#[derive(Clone, Copy)]
enum Fusion {
    Plus,
    Minus,
    From,
}

struct Branch {
    comparison: Builtin,
    sides: [Register; 2],
    code: [Code; 2],
    /// A result, and where each branch has it.
    results: Vec<(Register, [Register; 2])>,
}

/// Instructions, each with the register for its result.
type Code = Vec<(Register, Instruction)>;

/// The first registers hold the parameters.
pub struct Evaluator {
    code: Code,
    constants: Vec<(Register, f64)>,
    registers: usize,
    pub parameters: usize,
    outputs: Vec<Register>,
}

struct Compiler<'a> {
    program: &'a Program,
    uses: Vec<usize>,
    /// The uses that are still to come, outside any branch.
    uses_left: Vec<usize>,
    places: Vec<Option<Register>>,
    free: Vec<Register>,
    evaluator: Evaluator,
}

impl Evaluator {
    pub fn new(program: &Program) -> Self {
        let evaluator = Self {
            code: Vec::new(),
            constants: Vec::new(),
            registers: program.parameters.len(),
            parameters: program.parameters.len(),
            outputs: Vec::new(),
        };
        let uses = program.uses();
        let mut compiler = Compiler {
            program,
            uses_left: uses.clone(),
            places: vec![None; uses.len()],
            uses,
            free: Vec::new(),
            evaluator,
        };
        compiler.evaluator.code = compiler.code(&program.steps, true);
        compiler.evaluator.outputs = program.outputs.iter().map(|&output| compiler.read(output, false)).collect();
        compiler.evaluator
    }

    pub fn output_count(&self) -> usize {
        self.outputs.len()
    }

    /// `columns` has the values of each parameter at `count` points. For each block of `N` points,
    /// `take` gets the number of an output, the number of the first point, and the values.
    pub fn run<const N: usize>(&self, columns: &[&[f64]], count: usize, take: &mut dyn FnMut(usize, usize, &[f64])) {
        let mut registers = vec![[0.0; N]; self.registers];
        self.constants.iter().for_each(|&(register, value)| registers[register] = [value; N]);
        for start in (0..count).step_by(N) {
            let length = N.min(count - start);
            for (register, column) in registers.iter_mut().zip(columns) {
                register[..length].copy_from_slice(&column[start..start + length]);
            }
            execute(&self.code, &mut registers, &std::array::from_fn(|lane| lane < length));
            self.outputs
                .iter()
                .enumerate()
                .for_each(|(output, &register)| take(output, start, &registers[register][..length]));
        }
    }
}

impl Compiler<'_> {
    fn fresh(&mut self) -> Register {
        self.evaluator.registers += 1;
        self.evaluator.registers - 1
    }

    /// A register is free again after the last use of its value, if no branch used it.
    fn read(&mut self, id: Id, is_counted: bool) -> Register {
        match (self.program.op(id), self.places[id.0]) {
            (Op::Symbol(symbol), _) => self.program.parameters[symbol],
            (Op::Constant(_) | Op::Undefined, Some(register)) => register,
            (given @ (Op::Constant(_) | Op::Undefined), None) => {
                let register = self.fresh();
                let value = if let Op::Constant(constant) = given { float_of(constant) } else { f64::NAN };
                self.evaluator.constants.push((register, value));
                *self.places[id.0].insert(register)
            }
            (_, place) => {
                let register = place.expect("operands are computed first");
                if is_counted && self.uses_left[id.0] == 1 {
                    self.free.push(register);
                }
                self.uses_left[id.0] = if is_counted { self.uses_left[id.0] - 1 } else { usize::MAX };
                register
            }
        }
    }

    fn write(&mut self, id: Id) -> Register {
        let register = self.free.pop().unwrap_or_else(|| self.fresh());
        *self.places[id.0].insert(register)
    }

    /// The product that a sum or difference takes into itself, being its only user.
    fn fusion(&self, id: Id) -> Option<(Fusion, Id, [Id; 3])> {
        let &Op::Arithmetic(kind @ (Arithmetic::Add | Arithmetic::Subtract), a, b) = self.program.op(id) else {
            return None;
        };
        [(Fusion::Minus, a, b), (Fusion::From, b, a)].into_iter().find_map(|(fusion, product, other)| {
            match self.program.op(product) {
                &Op::Arithmetic(Arithmetic::Multiply, x, y) if self.uses[product.0] == 1 => {
                    Some((if kind == Arithmetic::Add { Fusion::Plus } else { fusion }, product, [x, y, other]))
                }
                _ => None,
            }
        })
    }

    fn code(&mut self, steps: &[Step], is_outermost: bool) -> Code {
        let lets = || steps.iter().filter_map(|step| if let Step::Let(id) = step { Some(*id) } else { None });
        let own: hashbrown::HashSet<Id> = lets().collect();
        let fused: hashbrown::HashSet<Id> =
            lets().filter_map(|id| Some(self.fusion(id)?.1)).filter(|product| own.contains(product)).collect();
        let mut code = Code::new();
        for step in steps {
            match step {
                Step::Let(id) if fused.contains(id) => {}
                Step::Let(id) => {
                    // The result has its register before the operands give theirs up, so that they never share one.
                    let target = self.write(*id);
                    let instruction = match self.fusion(*id).filter(|fusion| fused.contains(&fusion.1)) {
                        Some((fusion, _, operands)) => {
                            Instruction::Fused(fusion, operands.map(|operand| self.read(operand, is_outermost)))
                        }
                        None => self.instruction(*id, is_outermost),
                    };
                    code.push((target, instruction));
                }
                Step::SineAndCosine(pair) => {
                    let [sine, cosine] = pair.map(|id| self.write(id));
                    let [angle, _] = pair.map(|id| self.read(self.program.op(id).operands()[0], is_outermost));
                    code.push((sine, Instruction::SineAndCosine { angle, cosine }));
                }
                Step::Branch { test, results, branches } => {
                    let sides = test.sides.map(|side| self.read(side, false));
                    let mut compile = |side: usize| {
                        let code = stack::deeper(|| self.code(&branches[side], false));
                        (
                            code,
                            results
                                .iter()
                                .map(|&result| self.read(self.program.selected(result, side), false))
                                .collect::<Vec<_>>(),
                        )
                    };
                    let [(first, in_first), (second, in_second)] = [compile(0), compile(1)];
                    let results = results
                        .iter()
                        .zip(in_first.into_iter().zip(in_second))
                        .map(|(&result, both)| (self.write(result), both.into()))
                        .collect();
                    code.push((
                        0,
                        Instruction::Branch(Box::new(Branch {
                            comparison: test.comparison,
                            sides,
                            code: [first, second],
                            results,
                        })),
                    ));
                }
            }
        }
        code
    }

    fn instruction(&mut self, id: Id, is_counted: bool) -> Instruction {
        let op = self.program.op(id);
        let operands: Vec<Register> = op.operands().into_iter().map(|operand| self.read(operand, is_counted)).collect();
        match op {
            Op::Arithmetic(kind, ..) => Instruction::Arithmetic(*kind, [operands[0], operands[1]]),
            Op::Pick(test, _) => {
                Instruction::Pick(test.comparison, [operands[0], operands[1], operands[2], operands[3]])
            }
            Op::Call(Callee::ExpMinusOne, _) => Instruction::Unary(f64::exp_m1, operands[0]),
            Op::Call(Callee::LogOnePlus, _) => Instruction::Unary(f64::ln_1p, operands[0]),
            Op::Call(
                Callee::Function(function @ (Function::User(_) | Function::Operator(_) | Function::Binder(_)), _),
                _,
            ) => Instruction::Native(self.program.natives[&crate::expr::Name::from(function.name())].clone(), operands),
            Op::Call(Callee::Function(Function::Builtin(Builtin::Sqrt), _), _) => Instruction::Root(operands[0]),
            Op::Call(callee @ Callee::Function(Function::Builtin(builtin), _), _) => match builtin.row().float {
                Float::Unary(function) => Instruction::Unary(function, operands[0]),
                Float::Binary(function) => Instruction::Binary(function, [operands[0], operands[1]]),
                Float::Derived(function) => Instruction::Derived(function, callee.order().into(), operands[0]),
                Float::Inline => unreachable!("such a function is lowered to other operations"),
            },
            Op::Negate(_) => Instruction::Negate(operands[0]),
            Op::Symbol(_) | Op::Constant(_) | Op::Undefined | Op::Select(..) => {
                unreachable!("it is no step of its own")
            }
        }
    }
}

/// Without jumps, so that it can be vectorised.
fn comparing(comparison: Builtin) -> impl Fn(f64, f64) -> bool {
    let [if_less, if_equal, if_greater] = [-1, 0, 1].map(|sign| comparison.holds_for(sign) == Some(true));
    let is_inequality = comparison == Builtin::NotEqual;
    move |a, b| (if_less & (a < b)) | (if_equal & (a == b)) | (if_greater & (a > b)) | (is_inequality & (a != b))
}

/// Fills the target from `K` other registers.
#[inline(always)]
fn lanes<const N: usize, const K: usize>(
    registers: &mut [[f64; N]],
    target: Register,
    sources: [Register; K],
    lane: impl Fn(usize, [f64; K]) -> f64,
) {
    let (before, rest) = registers.split_at_mut(target);
    let Some((result, after)) = rest.split_first_mut() else { return };
    let sources = sources.map(|source| if source < target { &before[source] } else { &after[source - target - 1] });
    fill(result, sources, lane);
}

/// As a function of its own, it tells the compiler that the result overlaps no source.
#[inline]
fn fill<const N: usize, const K: usize>(
    result: &mut [f64; N],
    sources: [&[f64; N]; K],
    lane: impl Fn(usize, [f64; K]) -> f64,
) {
    for (index, value) in result.iter_mut().enumerate() {
        *value = lane(index, std::array::from_fn(|source| sources[source][index]));
    }
}

/// Arithmetic runs in all lanes, since it cannot fail. Functions are called only in the active ones.
fn execute<const N: usize>(code: &Code, registers: &mut [[f64; N]], active: &[bool; N]) {
    for &(target, ref instruction) in code {
        match *instruction {
            Instruction::Negate(a) => lanes(registers, target, [a], |_, [a]| -a),
            Instruction::Root(a) => lanes(registers, target, [a], |_, [a]| a.sqrt()),
            Instruction::Arithmetic(Arithmetic::Add, both) => lanes(registers, target, both, |_, [a, b]| a + b),
            Instruction::Arithmetic(Arithmetic::Subtract, both) => lanes(registers, target, both, |_, [a, b]| a - b),
            Instruction::Arithmetic(Arithmetic::Multiply, both) => lanes(registers, target, both, |_, [a, b]| a * b),
            Instruction::Arithmetic(Arithmetic::Divide, both) => lanes(registers, target, both, |_, [a, b]| a / b),
            Instruction::Fused(Fusion::Plus, all) => lanes(registers, target, all, |_, [a, b, c]| a * b + c),
            Instruction::Fused(Fusion::Minus, all) => lanes(registers, target, all, |_, [a, b, c]| a * b - c),
            Instruction::Fused(Fusion::From, all) => lanes(registers, target, all, |_, [a, b, c]| c - a * b),
            Instruction::Unary(function, a) => {
                lanes(registers, target, [a], |lane, [a]| if active[lane] { function(a) } else { 0.0 })
            }
            Instruction::Binary(function, both) => {
                lanes(registers, target, both, |lane, [a, b]| if active[lane] { function(a, b) } else { 0.0 })
            }
            Instruction::Derived(function, order, a) => {
                lanes(registers, target, [a], |lane, [a]| if active[lane] { function(order, a) } else { 0.0 })
            }
            Instruction::SineAndCosine { angle, cosine } => {
                for lane in (0..N).filter(|&lane| active[lane]) {
                    (registers[target][lane], registers[cosine][lane]) = registers[angle][lane].sin_cos();
                }
            }
            Instruction::Pick(comparison, all) => {
                let holds = comparing(comparison);
                lanes(registers, target, all, |_, [a, b, then, otherwise]| if holds(a, b) { then } else { otherwise })
            }
            Instruction::Native(ref function, ref sources) => {
                for lane in (0..N).filter(|&lane| active[lane]) {
                    let arguments: smallvec::SmallVec<[f64; 8]> =
                        sources.iter().map(|&source| registers[source][lane]).collect();
                    registers[target][lane] = function(&arguments);
                }
            }
            Instruction::Branch(ref branch) => branch.execute(registers, active),
        }
    }
}

impl Branch {
    fn execute<const N: usize>(&self, registers: &mut [[f64; N]], active: &[bool; N]) {
        let ([a, b], compare) = (self.sides.map(|side| &registers[side]), comparing(self.comparison));
        let holds: [bool; N] = std::array::from_fn(|lane| compare(a[lane], b[lane]));
        for (code, wanted) in self.code.iter().zip([true, false]) {
            let taken: [bool; N] = std::array::from_fn(|lane| active[lane] & (holds[lane] == wanted));
            if !code.is_empty() && taken.contains(&true) {
                stack::deeper(|| execute(code, registers, &taken));
            }
        }
        for &(target, both) in &self.results {
            lanes(registers, target, both, |lane, [first, second]| if holds[lane] { first } else { second });
        }
    }
}
