//! Generated code is compiled and run, on seeded random formulas, against `eval`.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use symachin::Expr;

use crate::formulas::{FRACTIONS, PIECEWISE, RING, SMOOTH, SPECIAL, formula};
use crate::{BINARY, Folder, has_tool};

const POINTS: [[f64; 3]; 3] = [[0.371, 0.829, 1.613], [-1.277, -0.443, 0.591], [1.931, -0.217, -0.787]];
const SPECIAL_VALUES: &str = include_str!("../../../../tests/language/special_functions.tsv");

/// Mistakes that other generators have made.
const TRAPS: &[&str] = &[
    "1/2*x + 7/2",
    "x - (y - z)",
    "x/(y*z)",
    "(-x)^3 - (-y)^2",
    "(-2)^floor(3*x)",
    "-keep(x + y)^2",
    "2^-x",
    "3",
    "0",
    "x",
    "10^30*x + 1e-30",
    "ifelse(x > 0, log(x), 1) + ifelse(x > 0, y*log(x), sqrt(-x))",
    "diff(sqrt(max(0, x)), x)",
    "ifelse(x > 0 && log(x) < 0, 1/sqrt(x), 2)",
];

/// The number of a function of x, y and z, a point, the value there, and the tolerance.
struct Case(usize, [f64; 3], f64, f64);

fn cases() -> (String, Vec<Case>) {
    let (mut runner, strategy) =
        (TestRunner::deterministic(), formula(&[RING, FRACTIONS, SMOOTH, SPECIAL, PIECEWISE], 3));
    let random = (0..150).map(|_| strategy.new_tree(&mut runner).unwrap().current());
    let (mut formulas, mut cases) = (Vec::new(), Vec::new());
    for text in TRAPS.iter().map(ToString::to_string).chain(random) {
        let Ok((expr, compiled)) =
            text.parse::<Expr>().and_then(|expr| Ok((expr.clone(), expr.compile(&["x", "y", "z"])?)))
        else {
            continue;
        };
        for point @ [x, y, z] in POINTS {
            let Some(value) = expr.eval(&[("x", x), ("y", y), ("z", z)]).ok().filter(|value| value.abs() < 1e6) else {
                continue;
            };
            let tolerance = 1e-8 * (1.0 + value.abs());
            let mut outputs = [0.0; 70];
            compiled
                .eval_slices(&point.map(|value| [value; 70]).each_ref().map(|column| &column[..]), &mut [&mut outputs])
                .unwrap();
            assert!(
                outputs.iter().chain(&compiled.eval(&point).unwrap()).all(|found| (found - value).abs() <= tolerance),
                "{text} at {point:?}"
            );
            cases.push(Case(formulas.len(), point, value, tolerance));
        }
        formulas.push(text);
    }
    for row in SPECIAL_VALUES.lines().map(|line| line.split('\t').collect::<Vec<_>>()) {
        formulas.extend((formulas.last().unwrap() != row[0]).then(|| row[0].to_owned()));
        let value: f64 = row[2].parse().unwrap();
        cases.push(Case(formulas.len() - 1, [row[1].parse().unwrap(), 0.0, 0.0], value, 1e-12 * value.abs()));
    }
    assert!(cases.len() > 500);
    (
        formulas.iter().enumerate().map(|(number, text)| format!("export fn f{number}(x, y, z) = {text};\n")).collect(),
        cases,
    )
}

const AWKWARD: &str = r#"
/// Ends early? */ """ \ ??/
export fn type(lambda, self, "two words", two_words, t7, exp, "x; evil()", β, out) =
    [[lambda - self, "two words"/two_words], [t7*exp(exp), "x; evil()" + β*out]];
export fn y0() = [2, pi];
"#;

/// `program` gets a printing statement for each call, and must then print the six entries of the awkward functions.
fn check(
    language: &str,
    file: &str,
    print: fn(&str) -> String,
    program: fn(&str) -> String,
    run: impl Fn(&Folder) -> String,
) {
    let (script, cases) = cases();
    let folder = Folder::with(&[("a.sm", &format!("print noise; {script}{AWKWARD}"))]);
    let calls: String =
        cases.iter().map(|Case(number, [x, y, z], ..)| print(&format!("f{number}({x:?}, {y:?}, {z:?})"))).collect();
    folder.write(file, &(folder.output_of(BINARY, &["export", "--lang", language, "a.sm"]) + &program(&calls)));
    let found: Vec<f64> = run(&folder).split_whitespace().map(|number| number.parse().unwrap()).collect();
    for (Case(number, point, wanted, tolerance), found) in cases.iter().zip(&found) {
        assert!(
            (found - wanted).abs() <= *tolerance,
            "{} at {point:?}: {found:e}, not {wanted:e}",
            script.lines().nth(*number).unwrap()
        );
    }
    assert_eq!(found[cases.len()..], [-1.0, 0.75, 5.0, 79.0, 2.0, std::f64::consts::PI]);
}

#[test]
fn rust() {
    let program = |calls: &str| {
        let awkward = "type_(1., 2., 3., 4., 5., 0., 7., 8., 9.).iter().flatten().chain(&y0()).for_each(|v| println!(\"{v:e}\"));";
        format!("pub fn main() {{\n{calls}{awkward}}}")
    };
    check(
        "rust",
        "a.rs",
        |call| format!("println!(\"{{:e}}\", {call});\n"),
        program,
        |folder| {
            folder.output_of("rustc", &["--edition=2021", "-Dwarnings", "-Adead-code", "a.rs", "-o", "program"]);
            folder.output_of(folder.0.path().join("program").to_str().unwrap(), &[])
        },
    );
}

#[test]
fn c() {
    let program = |calls: &str| {
        let awkward = "double m[2][2], v[2]; type(1, 2, 3, 4, 5, 0, 7, 8, 9, m); y0_(v);
            printf(\"%g %g %g %g %g %.17g\", m[0][0], m[0][1], m[1][0], m[1][1], v[0], v[1]);";
        format!("#include <stdio.h>\nint main(void) {{\n{calls}{awkward}}}\n")
    };
    if has_tool("cc", "running exported C") {
        check(
            "c",
            "a.c",
            |call| format!("printf(\"%.17g\\n\", {call});\n"),
            program,
            |folder| {
                folder.output_of(
                    "cc",
                    &["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "a.c", "-o", "program", "-lm"],
                );
                folder.output_of(folder.0.path().join("program").to_str().unwrap(), &[])
            },
        );
    }
}

#[test]
fn python() {
    let program = |calls: &str| format!("{calls}print(*sum(type(1., 2., 3., 4., 5., 0., 7., 8., 9.), []), *y0())\n");
    if has_tool("python3", "running exported Python") {
        check(
            "python",
            "a.py",
            |call| format!("print({call})\n"),
            program,
            |folder| folder.output_of("python3", &["-W", "error", "a.py"]),
        );
    }
}

#[test]
fn the_documentation_states_the_units() {
    let folder = Folder::with(&[(
        "a.sm",
        "import si; declare m :: kilogram; declare v :: metre/second;\n/// Kinetic.\nexport fn e(m, v) = m*v^2/2;",
    )]);
    let code = folder.output_of(BINARY, &["export", "--lang", "rust", "a.sm"]);
    assert!(
        ["/// Kinetic.", "/// - `v`: metre / second", "/// - result: joule"].iter().all(|line| code.contains(line)),
        "{code}"
    );
    assert_eq!(folder.output_of(BINARY, &["a.sm"]), "");
}
