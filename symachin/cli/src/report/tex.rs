//! A document for pdflatex, with packages that every installation has.

use symachin_algebra::print::{Math, latex_text};

use super::document::{Document, Part, Standing, verdict};
use super::equation::{Equation, LINE_WIDTH};

const PREAMBLE: &str = include_str!("preamble.tex");
/// Typewriter characters in a line.
const CODE_COLUMNS: usize = 88;

pub fn write(document: &Document) -> String {
    let body = document.parts.iter().map(part).collect::<Vec<_>>().join("\n\n");
    let title = latex_text(&document.title);
    format!(
        "{PREAMBLE}\\begin{{document}}\n\\section*{{{title}}}\nAsserts: {}\n\n{body}\n\\end{{document}}\n",
        document.tally
    )
}

fn part(part: &Part) -> String {
    match part {
        Part::Prose(text) => super::prose::tex(text),
        Part::Plot(plot) => super::figure::tex(plot),
        Part::Claim(pieces, standing) => {
            let (colour, word) = match standing {
                Standing::Assumed => ("quiet", "assumed".into()),
                Standing::Checked(tally) => (if tally.failed == 0 { "holds" } else { "fails" }, verdict(*tally)),
            };
            let lines = lines(pieces, LINE_WIDTH - 2 * word.len()).join("\\par\\smallskip\n\\quad");
            format!("\\smallskip\\quad{lines}\\verdict{{{colour}}}{{{word}}}\\smallskip")
        }
        Part::Code(code) => listing("quiet", code),
        Part::Output(output) => listing("black", output),
        Part::Failure(text) => listing("fails", text),
        Part::Assertion(code, tally) => {
            let (colour, verdict) = (if tally.failed == 0 { "holds" } else { "fails" }, verdict(*tally));
            let has_room = code.lines().last().unwrap_or_default().chars().count() + 2 * verdict.len() < CODE_COLUMNS;
            let same_line = if has_room { "\\vspace{-\\baselineskip}" } else { "" };
            format!("{}\\nopagebreak{same_line}\\verdict{{{colour}}}{{{verdict}}}", listing("black", code))
        }
        Part::Equation(equation) => aligned(equation),
    }
}

fn pieces(text: &str) -> Vec<String> {
    text.chars()
        .collect::<Vec<_>>()
        .chunks(CODE_COLUMNS)
        .map(|piece| latex_text(&piece.iter().collect::<String>()))
        .collect()
}

/// Each on a line of its own, since TeX reads lines of limited length.
pub fn words(text: &str) -> String {
    text.split(char::is_whitespace).map(|word| pieces(word).join("\\allowbreak%\n")).collect::<Vec<_>>().join(" %\n")
}

pub fn listing(colour: &str, text: &str) -> String {
    let lines = text.lines().flat_map(pieces).map(|line| format!("\\code{{{colour}}}{{{}}}", line.replace(' ', "~")));
    lines.collect::<Vec<_>>().join("\n")
}

fn lines(pieces: &[Math], most_width: usize) -> Vec<String> {
    let (mut lines, mut width) = (vec![String::new()], 0);
    for piece in pieces {
        if width > 0 && width + piece.width() > most_width {
            lines.push("{}".into());
            width = 0;
        }
        width += piece.width();
        lines.last_mut().into_iter().for_each(|line| *line += &format!("{}\n", piece.to_latex()));
    }
    lines.iter().map(|line| format!("\\fitted{{{}}}", line.trim_end())).collect()
}

fn aligned(Equation { label, pieces }: &Equation) -> String {
    let is_short = label.width() <= LINE_WIDTH / 2;
    let lines = lines(pieces, LINE_WIDTH - label.width().min(LINE_WIDTH / 2));
    let label = if is_short {
        label.to_latex()
    } else {
        format!("\\resizebox{{.3\\linewidth}}{{!}}{{${}$}}", label.to_latex())
    };
    format!("\\begin{{flalign*}}\n\\quad{label} = {{}} & {} &\n\\end{{flalign*}}", lines.join(" & \\\\\n& "))
}
