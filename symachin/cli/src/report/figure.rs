//! A plot for pdflatex, drawn with the operators of PDF, so that it needs no package.

use symachin_algebra::print::latex_text;
use symachin_script::picture::{Plot, ticks};

// In points.
const WIDTH: f64 = 360.0;
const HEIGHT: f64 = 190.0;
const LINE: f64 = 12.0;

fn stroke(colour: &str, width: f64, points: &[[f64; 2]]) -> String {
    let channel = |start: usize| f64::from(u8::from_str_radix(&colour[start..start + 2], 16).unwrap_or(0)) / 255.0;
    let step = |(index, [x, y]): (usize, &[f64; 2])| format!("{x:.2} {y:.2} {}\n", if index == 0 { 'm' } else { 'l' });
    let path: String = points.iter().enumerate().map(step).collect();
    format!(
        "\\put(0,0){{\\pdfliteral{{q {:.2} {:.2} {:.2} RG {width} w 1 j\n{path}S Q}}}}",
        channel(1),
        channel(3),
        channel(5)
    )
}

fn label([x, y]: [f64; 2], side: char, text: &str) -> String {
    format!("\\put({x:.1},{y:.1}){{\\makebox(0,0)[{side}]{{\\footnotesize {}}}}}", latex_text(text))
}

pub fn tex(plot: &Plot) -> String {
    let ([across, up], mut parts) = (plot.axis_labels(), Vec::new());
    for (share, number) in ticks(plot.range) {
        let x = share * WIDTH;
        parts.extend([stroke("#e3e5e8", 0.4, &[[x, 0.0], [x, HEIGHT]]), label([x, -4.0], 't', &number)]);
    }
    for (share, number) in ticks(plot.heights()) {
        let y = share * HEIGHT;
        parts.extend([stroke("#e3e5e8", 0.4, &[[0.0, y], [WIDTH, y]]), label([-4.0, y], 'r', &number)]);
    }
    parts.push(stroke("#5b6470", 0.5, &[[0.0, 0.0], [WIDTH, 0.0], [WIDTH, HEIGHT], [0.0, HEIGHT], [0.0, 0.0]]));
    parts.extend([label([WIDTH / 2.0, -16.0], 't', &across), label([0.0, HEIGHT + 9.0], 'l', &up)]);
    let mut bottom = -30.0;
    for (number, curve) in plot.curves.iter().enumerate() {
        for line in plot.visible(curve) {
            parts.push(stroke(
                Plot::colour(number),
                1.1,
                &Vec::from_iter(line.iter().map(|[x, y]| [x * WIDTH, y * HEIGHT])),
            ));
        }
        if plot.curves.len() > 1 {
            parts.extend([
                stroke(Plot::colour(number), 1.1, &[[0.0, bottom], [18.0, bottom]]),
                label([24.0, bottom], 'l', &curve.label),
            ]);
            bottom -= LINE;
        }
    }
    let height = HEIGHT + 22.0 - bottom;
    format!("\\begin{{picture}}({},{height})(-55,{bottom})\n{}\n\\end{{picture}}", WIDTH + 70.0, parts.join("\n"))
}
