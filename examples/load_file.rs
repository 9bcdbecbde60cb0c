//! Runs a script that is read at run time, and goes on from its results.

fn main() -> Result<(), symachin::Error> {
    let done = symachin::run_file(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/synchrotron.sm"))?;
    let pattern = done.expr("perpendicular")?.compile(&["a", "b", "ct", "st", "cp"])?;
    for degrees in [0.0, 30.0, 60.0, 90.0_f64] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        println!("{degrees:>3} degrees: {:.4}", pattern.eval(&[1.0, 0.9, cos, sin, 1.0])?[0]);
    }
    Ok(())
}
