//! A chain of five pendulums, from its Lagrangian to an exported function that is integrated with its energy conserved.
//!
//! The links have unit length and end in unit masses. The angles `q` are from the vertical, and `w` are their rates.

symachin::symachin! {
    mod chain {
        [q]: symbols(q, 5);
        [w]: symbols(w, 5);
        [right]: [sum([sin($q[link]) for link in 0..=mass]) for mass in 0..5];
        [up]: [-sum([cos($q[link]) for link in 0..=mass]) for mass in 0..5];
        [sideways]: jacobian($right, $q) @ $w;
        [upwards]: jacobian($up, $q) @ $w;
        [kinetic]: (dot($sideways, $sideways) + dot($upwards, $upwards))/2;
        [potential]: g*sum($up);

        // The Euler-Lagrange equations, d/dt dL/dw = dL/dq, are linear in the accelerations.
        [momenta]: grad($kinetic, $w);
        [inertia]: jacobian($momenta, $w);
        [forces]: grad($kinetic - $potential, $q) - jacobian($momenta, $q) @ $w;
        assert $inertia = transpose($inertia);

        export fn accelerations($q, $w, g) = solve($inertia, $forces);
        export fn energy($q, $w, g) = $kinetic + $potential;
    }
}

const GRAVITY: f64 = 9.81;
const STEP: f64 = 1e-4;

/// The angles and their rates.
type State = [[f64; 5]; 2];

fn moved(state: State, rates: State, time: f64) -> State {
    [0, 1].map(|part| std::array::from_fn(|link| state[part][link] + time * rates[part][link]))
}

fn runge_kutta_step(state: State) -> State {
    let rates = |[angles, speeds]: State| [speeds, chain::accelerations(&angles, &speeds, GRAVITY)];
    let first = rates(state);
    let second = rates(moved(state, first, STEP / 2.0));
    let third = rates(moved(state, second, STEP / 2.0));
    let fourth = rates(moved(state, third, STEP));
    let weighted = [(first, 1.0), (second, 2.0), (third, 2.0), (fourth, 1.0)];
    weighted.into_iter().fold(state, |state, (rates, weight)| moved(state, rates, STEP * weight / 6.0))
}

fn main() {
    let mut state = [[1.0; 5], [0.0; 5]];
    // At rest and in a line, mass number k hangs k cos(1) below the pivot.
    let at_start = -15.0 * GRAVITY * f64::cos(1.0);
    for second in 1..=5 {
        (0..10_000).for_each(|_| state = runge_kutta_step(state));
        let drift = chain::energy(&state[0], &state[1], GRAVITY) / at_start - 1.0;
        println!("after {second} s: angles {:6.3?}, energy off by {drift:.0e}", state[0]);
        assert!(drift.abs() < 1e-9);
    }
}
