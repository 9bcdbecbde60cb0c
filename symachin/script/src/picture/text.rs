//! A plot for a terminal.

use super::{Plot, ticks};

const COLUMNS: usize = 64;
const ROWS: usize = 16;

/// The first curve is drawn finely, in the dots of Braille, and the others in these.
const MARKS: [char; 6] = ['+', 'o', 'x', '*', '#', '='];
const BLANK_BRAILLE: u32 = 0x2800;

/// The bit of each dot in a cell, by column and row.
const DOTS: [[u32; 4]; 2] = [[1, 2, 4, 0x40], [8, 0x10, 0x20, 0x80]];

fn mark(curve: usize) -> char {
    curve.checked_sub(1).map_or('⠒', |other| MARKS[other % MARKS.len()])
}

impl Plot {
    pub fn to_text(&self) -> String {
        let mut cells = vec![[' '; COLUMNS]; ROWS];
        let dot = |point: [f64; 2]| [point[0] * (2 * COLUMNS - 1) as f64, (1.0 - point[1]) * (4 * ROWS - 1) as f64];
        for (number, curve) in self.curves.iter().enumerate() {
            for pair in self.visible(curve).iter().flat_map(|line| line.windows(2)) {
                let (a, b) = (dot(pair[0]), dot(pair[1]));
                let steps = (b[0] - a[0]).abs().max((b[1] - a[1]).abs()).ceil().max(1.0);
                for step in 0..=steps as u32 {
                    let [x, y] =
                        [0, 1].map(|axis| (a[axis] + (b[axis] - a[axis]) * f64::from(step) / steps).round() as usize);
                    let cell = &mut cells[(y / 4).min(ROWS - 1)][(x / 2).min(COLUMNS - 1)];
                    let dotted = || char::from_u32(u32::from(*cell).max(BLANK_BRAILLE) | DOTS[x % 2][y % 4]);
                    *cell = if number == 0 { dotted().unwrap_or(' ') } else { mark(number) };
                }
            }
        }
        let ([across, up], heights) = (self.axis_labels(), ticks(self.heights()));
        let margin = heights.iter().map(|tick| tick.1.len()).max().unwrap_or(0);
        let mut lines = Vec::from_iter((!up.is_empty()).then_some(up));
        for (row, cells) in cells.iter().enumerate() {
            let tick = heights.iter().find(|tick| dot([0.0, tick.0])[1].round() as usize / 4 == row);
            let (number, edge) = tick.map_or(("", '│'), |tick| (&tick.1, '┤'));
            lines.push(format!("{number:>margin$} {edge}{}", String::from_iter(cells).trim_end()));
        }
        let (mut axis, mut numbers) = (['─'; COLUMNS], String::new());
        for (place, number) in ticks(self.range) {
            let column = (dot([place, 0.0])[0].round() as usize / 2).min(COLUMNS - 1);
            let start = (margin + 2 + column).saturating_sub(number.len() / 2);
            if numbers.is_empty() || start > numbers.len() {
                axis[column] = '┬';
                numbers = format!("{numbers:start$}{number}");
            }
        }
        lines.extend([format!("{:margin$} └{} {across}", "", String::from_iter(axis)), numbers]);
        if self.curves.len() > 1 {
            lines.extend(
                self.curves
                    .iter()
                    .enumerate()
                    .map(|(number, curve)| format!("{:margin$}  {} {}", "", mark(number), curve.label)),
            );
        }
        lines.join("\n")
    }
}
