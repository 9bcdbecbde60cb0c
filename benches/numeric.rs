//! `cargo bench --bench numeric`: exported functions and the run-time evaluator, as ratios to Rust written directly.

use std::hint::black_box;
use std::time::Instant;

use symachin::Expr;

const POINTS: usize = 4096;
const ROUNDS: usize = 300;

symachin::symachin! {
    mod derived {
        [hand]: [l1*cos(a) + l2*cos(a + b) + l3*cos(a + b + c), l1*sin(a) + l2*sin(a + b) + l3*sin(a + b + c)];
        [slopes]: jacobian($hand, [a, b, c]);
        export fn arm(l1, l2, l3, a, b, c) = $slopes;

        [u]: (V1 - V0)/Vt;
        [j]: k*Vt * (n1*B($u) - n0*B(-$u));
        [edge]: [$j, diff($j, n0), diff($j, n1), diff($j, V0), diff($j, V1)];
        export fn current(n0, n1, V0, V1, k, Vt) = $edge;

        [dense]: sum([(1 + i + 2*j + 3*k)/(2 + i*j + k) * x^i*y^j*z^k for i in 0..=8 for j in 0..=8 - i for k in 0..=8 - i - j]);
        export fn polynomial(x, y, z) = $dense;
    }
}

fn arm([l1, l2, l3, a, b, c]: [f64; 6]) -> [f64; 6] {
    let ((s1, c1), (s2, c2), (s3, c3)) = (a.sin_cos(), (a + b).sin_cos(), (a + b + c).sin_cos());
    let (x3, y3) = (l3 * c3, l3 * s3);
    let (x2, y2) = (l2 * c2 + x3, l2 * s2 + y3);
    [-(l1 * s1 + y2), -y2, -y3, l1 * c1 + x2, x2, x3]
}

/// With one exponential for both directions and both slopes, and with no cancellation.
fn current([n0, n1, v0, v1, k, vt]: [f64; 6]) -> [f64; 5] {
    let u = (v1 - v0) / vt;
    let (size, square) = (u.abs(), u * u);
    let value = if size == 0.0 { 1.0 } else { size / size.exp_m1() };
    let slope = if size < 0.1 {
        size * (1.0 / 6.0 - square * (1.0 / 180.0 - square * (1.0 / 5040.0 - square / 151_200.0))) - 0.5
    } else {
        value * (1.0 - size - value) / size
    };
    let (forward, backward, forward_slope) =
        if u < 0.0 { (value + size, value, -1.0 - slope) } else { (value, value + size, slope) };
    let backward_slope = if u < 0.0 { slope } else { -1.0 - slope };
    let (scale, by_v1) = (k * vt, k * (n1 * forward_slope + n0 * backward_slope));
    [scale * (n1 * forward - n0 * backward), -scale * backward, scale * forward, -by_v1, by_v1]
}

/// Horner's scheme in each variable, written out by the macro with its coefficients as constants.
fn polynomial([x, y, z]: [f64; 3]) -> [f64; 1] {
    macro_rules! horner {
        ($variable:ident, $top:expr, $index:ident => $coefficient:expr) => {
            horner!(@ $variable, $top, $index => $coefficient; 0 1 2 3 4 5 6 7 8)
        };
        (@ $variable:ident, $top:expr, $index:ident => $coefficient:expr;) => { 0.0 };
        (@ $variable:ident, $top:expr, $index:ident => $coefficient:expr; $first:literal $($rest:literal)*) => {{
            let $index: i32 = $first;
            let own = $coefficient;
            if $index < $top { own + $variable * horner!(@ $variable, $top, $index => $coefficient; $($rest)*) } else { own }
        }};
    }
    [
        horner!(x, 8, i => horner!(y, 8 - i, j => horner!(z, 8 - i - j, k => f64::from(1 + i + 2 * j + 3 * k) / f64::from(2 + i * j + k)))),
    ]
}

/// Nanoseconds for each point, and the outputs.
type Timing = (f64, Vec<Vec<f64>>);

fn time(outputs: usize, mut fill: impl FnMut(&mut [&mut [f64]])) -> Timing {
    let mut columns = vec![vec![0.0; POINTS]; outputs];
    let mut slices: Vec<&mut [f64]> = columns.iter_mut().map(Vec::as_mut_slice).collect();
    let start = Instant::now();
    fill(black_box(&mut slices));
    (start.elapsed().as_secs_f64() * 1e9 / POINTS as f64, columns)
}

fn time_function<const P: usize, const R: usize>(
    inputs: &[&[f64]; P],
    function: &impl Fn([f64; P]) -> [f64; R],
) -> Timing {
    time(R, |outputs| {
        for point in 0..POINTS {
            let results = function(black_box(inputs).map(|input| input[point]));
            outputs.iter_mut().zip(results).for_each(|(output, result)| output[point] = result);
        }
    })
}

fn compare<const P: usize, const R: usize>(
    name: &str,
    (formula, parameters): (Expr, [&str; P]),
    direct: impl Fn([f64; P]) -> [f64; R],
    exported: impl Fn([f64; P]) -> [f64; R],
) {
    let value = |parameter: usize, point: usize| {
        0.2 + ((point * (2 * parameter + 3) + parameter) as f64 * 0.618_033_988_75).fract()
    };
    let columns: [Vec<f64>; P] =
        std::array::from_fn(|parameter| (0..POINTS).map(|point| value(parameter, point)).collect());
    let (inputs, compiled) = (columns.each_ref().map(Vec::as_slice), formula.compile(&parameters).unwrap());
    let mut best = [f64::INFINITY; 3];
    for _ in 0..ROUNDS {
        let timings = [
            time_function(&inputs, &direct),
            time_function(&inputs, &exported),
            time(R, |outputs| compiled.eval_slices(&inputs, outputs).unwrap()),
        ];
        for (best, (nanoseconds, outputs)) in best.iter_mut().zip(&timings) {
            assert!(
                outputs
                    .iter()
                    .flatten()
                    .zip(timings[0].1.iter().flatten())
                    .all(|(a, b)| (a - b).abs() < 1e-10 * (1.0 + b.abs())),
                "{name} differs"
            );
            *best = best.min(*nanoseconds);
        }
    }
    println!("{name:12}{:10.1}{:10.2}{:10.2}", best[0], best[1] / best[0], best[2] / best[0]);
}

fn main() {
    println!("{:12}{:>10}{:>10}{:>10}", "", "direct, ns", "exported", "compiled");
    compare("arm", (derived::slopes(), ["l1", "l2", "l3", "a", "b", "c"]), arm, |[l1, l2, l3, a, b, c]| {
        let [[a, b, c], [d, e, f]] = derived::arm(l1, l2, l3, a, b, c);
        [a, b, c, d, e, f]
    });
    compare("current", (derived::edge(), ["n0", "n1", "V0", "V1", "k", "Vt"]), current, |[n0, n1, v0, v1, k, vt]| {
        derived::current(n0, n1, v0, v1, k, vt)
    });
    compare("polynomial", (derived::dense(), ["x", "y", "z"]), polynomial, |[x, y, z]| [derived::polynomial(x, y, z)]);
}
