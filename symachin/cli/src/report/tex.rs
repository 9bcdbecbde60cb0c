//! A document for pdflatex, with packages that every installation has.

use symachin_algebra::print::latex_text;

use super::document::{Document, Part, verdict};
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
        // TeX reads lines of limited length.
        Part::Prose(text) => {
            format!("\\medskip {{}}{}", text.split_whitespace().map(breakable).collect::<Vec<_>>().join("\n"))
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

fn breakable(word: &str) -> String {
    pieces(word).join("\\allowbreak%\n")
}

fn listing(colour: &str, text: &str) -> String {
    let lines = text.lines().flat_map(pieces).map(|line| format!("\\code{{{colour}}}{{{}}}", line.replace(' ', "~")));
    lines.collect::<Vec<_>>().join("\n")
}

fn aligned(Equation { label, pieces }: &Equation) -> String {
    let label: String = label.chars().take(LINE_WIDTH / 2).collect();
    let (mut lines, mut width) = (vec![String::new()], 0);
    for piece in pieces {
        if width > 0 && width + piece.width() > LINE_WIDTH - label.chars().count() {
            lines.push("{}".into());
            width = 0;
        }
        width += piece.width();
        lines.last_mut().into_iter().for_each(|line| *line += &format!("{}\n", piece.to_latex()));
    }
    let lines: Vec<String> = lines.iter().map(|line| format!("\\fitted{{{}}}", line.trim_end())).collect();
    format!(
        "\\begin{{flalign*}}\n\\quad\\textbf{{{}}} = {{}} & {} &\n\\end{{flalign*}}",
        latex_text(&label),
        lines.join(" & \\\\\n& ")
    )
}
