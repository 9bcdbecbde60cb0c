//! Curves as points, and drawn as text or as SVG.

mod sample;
mod svg;
mod text;

pub(crate) use sample::sampled;

#[derive(Clone)]
pub struct Plot {
    pub range: [f64; 2],
    pub variable: String,
    /// Of the two axes. They are empty for pure numbers.
    pub units: [String; 2],
    pub curves: Vec<Curve>,
}

#[derive(Clone)]
pub struct Curve {
    pub label: String,
    /// No line joins one to the next.
    pub pieces: Vec<Vec<[f64; 2]>>,
}

impl Plot {
    /// The heights that are shown. A pole, which takes little of the width, does not set them.
    pub fn heights(&self) -> [f64; 2] {
        let of_curve = |curve: &Curve| {
            let mut heights = Vec::from_iter(
                curve
                    .pieces
                    .iter()
                    .flat_map(|piece| piece.windows(2))
                    .map(|pair| (pair[0][1], pair[1][0] - pair[0][0])),
            );
            heights.sort_by(|a, b| a.0.total_cmp(&b.0));
            let all = || curve.pieces.iter().flatten().map(|point| point[1]);
            let (low, high, width) = (
                all().fold(f64::MAX, f64::min),
                all().fold(f64::MIN, f64::max),
                heights.iter().map(|own| own.1).sum::<f64>(),
            );
            let at_share = |share: f64| {
                let mut covered = 0.0;
                heights.iter().find(|own| (covered += own.1, covered >= share * width).1).map_or(low, |own| own.0)
            };
            let (lower, upper) = (at_share(0.04), at_share(0.96));
            let spread = upper - lower;
            let mut ends = curve.pieces.iter().flat_map(|piece| [piece[0], piece[piece.len() - 1]]);
            let has_pole =
                spread > 0.0 && ends.any(|[x, y]| !self.range.contains(&x) && (y - lower).abs() > 1e4 * spread);
            if has_pole { [low.max(lower - spread / 4.0), high.min(upper + spread / 4.0)] } else { [low, high] }
        };
        let each = self.curves.iter().filter(|curve| !curve.pieces.is_empty()).map(of_curve);
        let [low, high] = each
            .fold([f64::MAX, f64::MIN], |all, own| [all[0].min(own[0]), all[1].max(own[1])])
            .map(|own| own.clamp(-1e300, 1e300));
        let margin = if high - low > 1e-9 * high.abs() {
            0.0
        } else if high == 0.0 {
            1.0
        } else {
            high.abs() / 2.0
        };
        [low - margin, high + margin]
    }

    /// `t / s`, as the numbers along an axis are.
    pub fn axis_labels(&self) -> [String; 2] {
        let height = if let [only] = &self.curves[..] { only.label.as_str() } else { "" };
        [(self.variable.as_str(), &self.units[0]), (height, &self.units[1])].map(|(name, units)| {
            match (name, units.as_str()) {
                (name, "") => name.into(),
                ("", units) => format!("[{units}]"),
                (name, units) => format!("{name} [{units}]"),
            }
        })
    }

    /// The parts of a curve between the heights that are shown, with both coordinates from 0 to 1.
    pub fn visible(&self, curve: &Curve) -> Vec<Vec<[f64; 2]>> {
        let ([left, right], [low, high]) = (self.range, self.heights());
        let scaled =
            |point: &[f64; 2]| [(point[0] - left) / (right - left), ((point[1] - low) / (high - low)).clamp(-1e9, 1e9)];
        let mut lines = Vec::<Vec<[f64; 2]>>::new();
        for pair in curve.pieces.iter().flat_map(|piece| piece.windows(2)) {
            let (a, b) = (scaled(&pair[0]), scaled(&pair[1]));
            if a[1].max(b[1]) < 0.0 || a[1].min(b[1]) > 1.0 {
                continue;
            }
            let [start, end] = [a, b].map(|own| match own[1].clamp(0.0, 1.0) {
                height if height == own[1] => own,
                height => [a[0] + (b[0] - a[0]) * (height - a[1]) / (b[1] - a[1]), height],
            });
            match lines.last_mut().filter(|line| line.last() == Some(&start)) {
                Some(line) => line.push(end),
                None => lines.push(vec![start, end]),
            }
        }
        lines
    }
}

/// Round numbers in a range, each with its place from 0 to 1.
pub fn ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    let rough = (high - low) / 7.0;
    let exponent = rough.log10().floor();
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|own| own * 10f64.powf(exponent))
        .into_iter()
        .find(|step| *step >= rough)
        .unwrap_or(rough);
    let (first, size) = ((low / step - 1e-9).ceil(), low.abs().max(high.abs()));
    let text = |value: f64| match size.log10().floor() {
        _ if value.abs() < step / 2.0 => "0".into(),
        -3.0..=5.0 => format!("{value:.*}", (-(step.log10() + 1e-9).floor()).clamp(0.0, 15.0) as usize),
        largest => format!("{value:.*e}", (largest - (step.log10() + 1e-9).floor()).clamp(0.0, 15.0) as usize),
    };
    let values = (0..12).map(|count| (first + f64::from(count)) * step).filter(|value| *value <= high + step * 1e-9);
    values.map(|value| (((value - low) / (high - low)).clamp(0.0, 1.0), text(value))).collect()
}
