//! Generated code is compiled and run, on seeded random formulas, against `eval`.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use symachin::Expr;

use crate::formulas::{FRACTIONS, PIECEWISE, RING, SMOOTH, SPECIAL, formula};
use crate::{BINARY, Folder, has_tool, succeeds};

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

/// Formulas at `x` and `y` where a careless evaluation overflows or loses its digits. The long values are mpmath's.
const DELICATE: &[(&str, f64, f64, f64)] = &[
    ("exp(-(x - y)^2)", 1e9 + 1.0, 1e9, 0.367_879_441_171_442_33),
    ("(x - 1)^20", 1.0625, 0.0, 1.0 / (1_u128 << 80) as f64),
    ("0.999^x", 156.0, 0.0, 0.8554924148377153),
    ("(x/y)^20", 2e100, 1e100, 1_048_576.0),
    ("(x/1e17)^20", 2e17, 0.0, 1_048_576.0),
    ("exp(x) - 1", 1e-30, 0.0, 1e-30),
    ("log(1 + x)", 1e-30, 0.0, 1e-30),
    ("1/(1 + exp(-x))", -800.0, 0.0, 0.0),
    ("diff(1/(1 + exp(-x)), x)", -800.0, 0.0, 0.0),
    ("diff(1/(1 + exp(-x)), x)", 800.0, 0.0, 0.0),
    ("diff(1/(1 + exp(-x)), x)", 40.0, 0.0, 4.248_354_255_291_589e-18),
    ("log(1 + exp(x))", 800.0, 0.0, 800.0),
    ("diff(log(1 + exp(x)), x)", 800.0, 0.0, 1.0),
    ("diff(log(1 + exp(x)), x)", -800.0, 0.0, 0.0),
    ("atan2(-y, x)", -1.0, 0.0, std::f64::consts::PI),
    ("min(sqrt(x), y) + max(y, log(x))", -1.0, 2.0, 4.0),
    ("atan(x/y)", 1.0, 0.0, std::f64::consts::FRAC_PI_2),
    ("binomial(x, y)", 200.5, 100.25, 1.2789556698376943e59),
    ("binomial(x, y)", 1e15, 2.5, 9.515328619481428e36),
    ("binomial(x, y)", 2.5, 300.25, -1.6183414164090308e-09),
    ("binomial(x, y)", -300.25, 2.5, 472974.15407061187),
    ("binomial(x, y)", -300.5, -200.25, 3.9379239064250133e-85),
    ("asinh(x)", 1e308, 0.0, 709.889355822726),
    ("acosh(x)", 1e308, 0.0, 709.889355822726),
    ("acosh(x)", 1.0 + 1.0 / (1_u64 << 40) as f64, 0.0, 1.3486991523485068e-06),
    ("atanh(x)", -1.0 + 1.0 / (1_u64 << 40) as f64, 0.0, -14.20951720147865),
    // A permutation at this point, so that the first pivot is 0.
    (
        "solve([[x*sin(i + 3*j*y + i*j)^3 + (j == mod(i + 1, 6)) for j in 0..6] for i in 0..6], [y^i for i in 0..6])[0]",
        0.0,
        2.0,
        32.0,
    ),
    ("det([[x*sin(i + 3*j*y + i*j)^3 + y*(j == mod(i + 1, 6)) for j in 0..6] for i in 0..6])", 0.0, 2.0, -64.0),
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
    for &(text, x, y, value) in DELICATE {
        let (point, tolerance) = ([x, y, 0.0], 1e-12 * value.abs());
        let found = text.parse::<Expr>().unwrap().compile(&["x", "y", "z"]).unwrap().eval(&point).unwrap()[0];
        assert!((found - value).abs() <= tolerance, "{text} at {point:?}: {found:e}");
        cases.push(Case(formulas.len(), point, value, tolerance));
        formulas.push(text.to_owned());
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
[class]: symbols(q, 2);
[m]: [symbols(a, 2), symbols(b, 2)];
export fn remove<f32>($class, $m, new) = ($m @ $class)[1]/3 + sin(new)*cos(new) + B(new) + ifelse(new > 0, 1, 2);
"#;

/// `program` gets a printing statement for each call, and must then print the entries of the awkward functions.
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
    let arguments: Vec<&str> = ["export", "a.sm", "--lang"].into_iter().chain(language.split(' ')).collect();
    folder.write(file, &(folder.output_of(BINARY, &arguments) + &program(&calls)));
    let found: Vec<f64> = run(&folder).split_whitespace().map(|number| number.parse().unwrap()).collect();
    for (Case(number, point, wanted, tolerance), found) in cases.iter().zip(&found) {
        assert!(
            (found - wanted).abs() <= *tolerance,
            "{} at {point:?}: {found:e}, not {wanted:e}",
            script.lines().nth(*number).unwrap()
        );
    }
    assert_eq!(found[cases.len()..], [-1.0, 0.75, 5.0, 79.0, 2.0, std::f64::consts::PI, 16.0]);
}

fn check_rust(language: &str, run: impl Fn(&Folder)) {
    let program = |calls: &str| {
        let values = "let single: f32 = remove(&[5., 6.], &[[1., 2.], [3., 4.]], 0.);
            values.extend(type_(1., 2., 3., 4., 5., 0., 7., 8., 9.).as_flattened());
            values.extend(y0()); values.extend([f64::from(single)]);";
        format!("pub fn values(values: &mut (impl Extend<f64> + for<'a> Extend<&'a f64>)) {{\n{calls}{values}}}")
    };
    let main = r#"fn main() { let mut all = Vec::<f64>::new(); a::values(&mut all); all.iter().for_each(|v| println!("{v:e}")) }"#;
    check(
        language,
        "a.rs",
        |call| format!("values.extend([{call}]);\n"),
        program,
        |folder| {
            run(folder);
            folder.write("main.rs", main);
            folder.output_of(
                "rustc",
                &["--edition=2021", "--extern=a=liba.rlib", "-L", &dependencies().to_string_lossy(), "main.rs"],
            );
            folder.output_of(folder.0.path().join("main").to_str().unwrap(), &[])
        },
    );
}

fn dependencies() -> std::path::PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().to_owned()
}

const AS_LIBRARY: [&str; 4] = ["--edition=2021", "-Dwarnings", "--crate-type=lib", "a.rs"];

#[test]
fn rust() {
    check_rust("rust", |folder| _ = folder.output_of("rustc", &AS_LIBRARY));
}

#[test]
fn rust_without_the_standard_library() {
    let files = std::fs::read_dir(dependencies()).unwrap().map(|entry| entry.unwrap().path());
    let is_libm = |path: &std::path::PathBuf| {
        path.file_name().unwrap().to_string_lossy().starts_with("liblibm-")
            && path.extension().is_some_and(|end| end == "rlib")
    };
    let libm = files.filter(is_libm).max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap();
    check_rust("rust --no-std", |folder| {
        folder.write("a.rs", &format!("#![no_std]\n{}", folder.read("a.rs")));
        folder.output_of("rustc", &[&AS_LIBRARY[..], &["--extern", &format!("libm={}", libm.display())]].concat());
    });
}

fn check_c(compiler: &str, file: &str, standard: &str) {
    let program = |calls: &str| {
        let awkward = "double m[2][2], v[2]; type(1, 2, 3, 4, 5, 0, 7, 8, 9, m); y0_(v);
            float q[2] = {5, 6}, a[2][2] = {{1, 2}, {3, 4}};
            printf(\"%g %g %g %g %g %.17g %g\", m[0][0], m[0][1], m[1][0], m[1][1], v[0], v[1], remove_(q, a, 0));";
        format!("#include <stdio.h>\nint main(void) {{\n{calls}{awkward}}}\n")
    };
    if has_tool(compiler, "running exported C") {
        check(
            "c",
            file,
            |call| format!("printf(\"%.17g\\n\", {call});\n"),
            program,
            |folder| {
                folder.output_of(
                    compiler,
                    &[standard, "-pedantic", "-Wall", "-Wextra", "-Werror", file, "-o", "program", "-lm"],
                );
                folder.output_of(folder.0.path().join("program").to_str().unwrap(), &[])
            },
        );
    }
}

#[test]
fn c() {
    check_c("cc", "a.c", "-std=c99");
}

#[test]
fn c_as_cpp() {
    check_c("c++", "a.cpp", "-std=c++17");
}

fn check_python(language: &str) {
    let program = |calls: &str| {
        format!(
            "{calls}m = type(1, 2, 3, 4, 5, 0, 7, 8, 9)\nprint(*m[0], *m[1], *y0(), remove([5, 6], [[1, 2], [3, 4]], 0))\n"
        )
    };
    check(
        language,
        "a.py",
        |call| format!("print({call})\n"),
        program,
        |folder| folder.output_of("python3", &["-W", "error", "a.py"]),
    );
}

#[test]
fn python() {
    if has_tool("python3", "running exported Python") {
        check_python("python");
    }
}

#[test]
fn numpy() {
    if !succeeds(&["python3", "-c", "import numpy"], "running code for NumPy") {
        return;
    }
    check_python("numpy");
    let folder =
        Folder::with(&[("a.sm", "[q]: [a, b]; export fn f($q, x) = [[a^3*x, 1], [b, ifelse(x > 0, log(x), 7)]];")]);
    let calls =
        "print(f(np.array([[2**30, 1], [5, 6]]), np.array([1, -2])).tolist(), f([1, 2], np.ones((3, 4))).shape)";
    folder.write("a.py", &(folder.output_of(BINARY, &["export", "--lang", "numpy", "a.sm"]) + calls));
    assert_eq!(
        folder.output_of("python3", &["-W", "error", "a.py"]),
        "[[[1.2379400392853803e+27, -2.0], [1.0, 1.0]], [[5.0, 6.0], [0.0, 7.0]]] (2, 2, 3, 4)\n"
    );
}

#[test]
fn operations_are_counted() {
    let folder = Folder::with(&[("a.sm", "export fn f(x, y) = sin(x + y)*(x + y)/y;")]);
    let counts = "f: 4 operations (1 addition, 1 multiplication, 1 division, 1 call, 0 choices)\n";
    assert_eq!(folder.output_of(BINARY, &["export", "--stats", "a.sm"]), counts);
    assert_eq!(folder.symachin(&["export", "--stats", "--lang", "c", "a.sm"]).stderr, counts);
    assert_eq!(folder.symachin(&["export", "--no-std", "--lang", "c", "a.sm"]).code, Some(2));
}

#[test]
fn code_grows_with_the_formula_and_not_with_its_normal_form() {
    let script = "function next(x) = r*x*(1 - x); [a]: x; [b]: x;
        for turn in 0..50 do [a]: next($a); [b]: subst(y^2 + r, y, $b); end
        export fn f(x, r) = jacobian([$a, $b], [x, r]);";
    let counts = Folder::with(&[("a.sm", script)]).output_of(BINARY, &["export", "--stats", "a.sm"]);
    // Five operations in a turn, and a gradient costs at most four times its function.
    assert!(counts.split(' ').nth(1).unwrap().parse::<u32>().unwrap() <= 4 * 5 * 50, "{counts}");
}

#[test]
fn an_indented_formula_is_no_doctest() {
    let folder = Folder::with(&[(
        "a.sm",
        "/// It is\n///\n///     x^2 + 1\n///\n/// ```\n/// or not\n/// ```\nexport fn f(x) = x^2 + 1;",
    )]);
    folder.write("a.rs", &folder.output_of(BINARY, &["export", "--lang", "rust", "a.sm"]));
    assert!(folder.output_of("rustdoc", &["--test", "a.rs"]).contains("running 0 tests"));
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
