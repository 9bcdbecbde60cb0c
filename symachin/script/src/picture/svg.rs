//! A plot for a report or a notebook.

use super::{Plot, ticks};

/// Okabe and Ito's colours, which can be told apart with any colour vision.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

const LEFT: f64 = 72.0;
const TOP: f64 = 30.0;
const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 280.0;
const LINE: f64 = 20.0;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ")
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escaped(text))
}

impl Plot {
    pub fn colour(curve: usize) -> &'static str {
        COLOURS[curve % COLOURS.len()]
    }

    pub fn to_svg(&self) -> String {
        let (x, y) = (|share: f64| LEFT + share * WIDTH, |share: f64| TOP + (1.0 - share) * HEIGHT);
        let ([across, up], mut parts) = (self.axis_labels(), Vec::new());
        let grid = |from: [f64; 2], step: &str| {
            format!(r##"<path d="M{:.1} {:.1}{step}" stroke="#e3e5e8"/>"##, from[0], from[1])
        };
        for (place, number) in ticks(self.range) {
            parts.extend([
                grid([x(place), TOP], &format!("v{HEIGHT}")),
                label(x(place), y(0.0) + 17.0, "middle", &number),
            ]);
        }
        for (place, number) in ticks(self.heights()) {
            parts.extend([
                grid([LEFT, y(place)], &format!("h{WIDTH}")),
                label(LEFT - 7.0, y(place) + 4.0, "end", &number),
            ]);
        }
        parts.push(format!(
            r##"<rect x="{LEFT}" y="{TOP}" width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#5b6470"/>"##
        ));
        parts.extend([label(x(0.5), y(0.0) + 36.0, "middle", &across), label(LEFT, TOP - 10.0, "start", &up)]);
        let mut bottom = y(0.0) + 46.0;
        for (number, curve) in self.curves.iter().enumerate() {
            let stroke =
                format!(r#"fill="none" stroke="{}" stroke-width="1.8" stroke-linejoin="round""#, Self::colour(number));
            for line in self.visible(curve) {
                let points = Vec::from_iter(line.iter().map(|point| format!("{:.1},{:.1}", x(point[0]), y(point[1]))));
                parts.push(format!(r#"<polyline {stroke} points="{}"/>"#, points.join(" ")));
            }
            if self.curves.len() > 1 {
                parts.extend([
                    format!(r#"<path {stroke} d="M{LEFT} {:.1}h24"/>"#, bottom + 4.0),
                    label(LEFT + 32.0, bottom + 8.0, "start", &curve.label),
                ]);
                bottom += LINE;
            }
        }
        let width = LEFT + WIDTH + 28.0;
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {width} {bottom}" width="{width}" font-family="sans-serif" font-size="13" fill="#1c1e21"><rect width="100%" height="100%" fill="#fff"/>{}</svg>"##,
            parts.join("\n")
        )
    }
}
