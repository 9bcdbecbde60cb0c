//! The joint angles at which an arm of two links reaches a point, by Newton's method with an exported Jacobian.

symachin::symachin! {
    mod arm {
        [hand]: [upper*cos(shoulder) + lower*cos(shoulder + elbow), upper*sin(shoulder) + lower*sin(shoulder + elbow)];
        [slopes]: jacobian($hand, [shoulder, elbow]);

        // Turning the shoulder moves the hand at a right angle to where it is.
        assert dot(transpose($slopes)[0], $hand) = 0;

        /// Where the hand is.
        export fn position(upper, lower, shoulder, elbow) = $hand;
        /// The derivatives of the position by the two angles.
        export fn jacobian(upper, lower, shoulder, elbow) = $slopes;
    }
}

fn main() {
    let (upper, lower, target) = (0.4, 0.3, [0.3, 0.4]);
    let (mut shoulder, mut elbow) = (0.0, 1.0);
    for step in 1..=20 {
        let [x, y] = arm::position(upper, lower, shoulder, elbow);
        let (dx, dy) = (target[0] - x, target[1] - y);
        println!("step {step}: off by {:.1e}", dx.hypot(dy));
        if dx.hypot(dy) < 1e-14 {
            break;
        }
        let [[a, b], [c, d]] = arm::jacobian(upper, lower, shoulder, elbow);
        let determinant = a * d - b * c;
        shoulder += (d * dx - b * dy) / determinant;
        elbow += (a * dy - c * dx) / determinant;
    }
    println!("shoulder {:.3} degrees, elbow {:.3} degrees", f64::to_degrees(shoulder), f64::to_degrees(elbow));
    // The links and the distance to the target are as 4 : 3 : 5, so the elbow is at a right angle.
    assert!((elbow - std::f64::consts::FRAC_PI_2).abs() < 1e-12);
}
