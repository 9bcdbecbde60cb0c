//! One file that needs nothing else, with MathML.

use symachin_algebra::print::Math;
use symachin_kernel::stack;

use super::document::{Document, Part, Standing, verdict};
use crate::check::Tally;

const STYLE: &str = include_str!("style.css");

pub fn escaped(text: &str) -> String {
    let text = text.replace(|character: char| character.is_control() && !matches!(character, '\n' | '\t'), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn write(document: &Document) -> String {
    let (title, body) = (escaped(&document.title), document.parts.iter().map(part).collect::<Vec<_>>().join("\n"));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<p class=\"summary\">Asserts: {}</p>\n{body}\n</body>\n</html>\n",
        document.tally
    )
}

fn part(part: &Part) -> String {
    match part {
        Part::Prose(text) => super::prose::html(text),
        Part::Plot(plot) => plot.to_svg(),
        Part::Code(code) => format!("<pre class=\"code\">{}</pre>", escaped(code)),
        Part::Output(output) => format!("<pre class=\"output\">{}</pre>", escaped(output)),
        Part::Failure(text) => format!("<pre class=\"failure\">{}</pre>", escaped(text)),
        Part::Assertion(code, tally) => judged(&format!("<pre>{}</pre>", escaped(code)), *tally),
        Part::Claim(pieces, Standing::Checked(tally)) => judged(&equation(None, pieces), *tally),
        Part::Claim(pieces, Standing::Assumed) => {
            format!("<div class=\"assertion facts\">{}<span>assumed</span></div>", equation(None, pieces))
        }
        Part::Equation(own) => equation(Some(&own.label), &own.pieces),
    }
}

fn judged(claim: &str, tally: Tally) -> String {
    let (class, mark) = if tally.failed == 0 { ("holds", '✓') } else { ("fails", '✗') };
    format!("<div class=\"assertion {class}\">{claim}<span>{mark} {}</span></div>", verdict(tally))
}

/// Each piece is a formula of its own, so that the browser breaks lines between them.
fn equation(label: Option<&Math>, pieces: &[Math]) -> String {
    let formula = |piece| format!("<math displaystyle=\"true\">{}</math>", mathml(piece));
    let label = label.map_or(String::new(), |label| format!("<span class=\"label\">{}</span>", formula(label)));
    format!("<div class=\"equation\">{label}<div>{}</div></div>", pieces.iter().map(formula).collect::<String>())
}

fn mathml(math: &Math) -> String {
    let all = |tag: &str, parts: &[Math]| format!("<{tag}>{}</{tag}>", parts.iter().map(mathml).collect::<String>());
    stack::deeper(|| match math {
        Math::Row(parts) => all("mrow", parts),
        Math::Italic(letter) if letter.chars().count() == 1 => format!("<mi>{}</mi>", escaped(letter)),
        Math::Italic(name) => format!("<mi class=\"name\">{}</mi>", escaped(name)),
        Math::Upright(name) => format!("<mi mathvariant=\"normal\">{}</mi>", escaped(name)),
        Math::Number(digits) => format!("<mn>{digits}</mn>"),
        Math::Glyph(sign @ ("(" | ")")) => format!("<mo stretchy=\"false\">{sign}</mo>"),
        Math::Glyph(sign @ ("+" | "=" | ",")) => format!("<mo form=\"infix\">{sign}</mo>"),
        Math::Glyph(sign @ ("∂" | "∞")) => format!("<mi mathvariant=\"normal\">{sign}</mi>"),
        Math::Glyph(sign) => format!("<mo>{}</mo>", escaped(sign)),
        Math::Minus => "<mo form=\"infix\">−</mo>".into(),
        Math::Thin => "<mspace width=\"0.17em\"/>".into(),
        Math::Fraction(parts) => all("mfrac", &parts[..]),
        Math::Between(parts) => all("msubsup", &parts[..]),
        Math::Subscript(parts) => all("msub", &parts[..]),
        Math::Superscript(parts) => match &parts[0] {
            Math::Subscript(below) => {
                format!("<msubsup>{}{}{}</msubsup>", mathml(&below[0]), mathml(&below[1]), mathml(&parts[1]))
            }
            _ => all("msup", &parts[..]),
        },
        Math::Accented(accent, letter) => {
            format!("<mover accent=\"true\">{}<mo stretchy=\"false\">{}</mo></mover>", mathml(letter), accent.1)
        }
        Math::Root(inner) => format!("<msqrt>{}</msqrt>", mathml(inner)),
        Math::Bold(inner) => format!("<mrow class=\"bold\">{}</mrow>", mathml(inner)),
        Math::Fenced(open, inner, close) => {
            let stretches = inner.is_tall();
            let fence =
                |sign: &str| format!("<mo stretchy=\"{stretches}\" lspace=\"0\" rspace=\"0\">{}</mo>", escaped(sign));
            format!("<mrow>{}{}{}</mrow>", fence(open), mathml(inner), fence(close))
        }
        Math::Table(rows) => {
            let row = |row: &Vec<Math>| {
                format!(
                    "<mtr>{}</mtr>",
                    row.iter().map(|cell| format!("<mtd>{}</mtd>", mathml(cell))).collect::<String>()
                )
            };
            format!("<mtable displaystyle=\"true\">{}</mtable>", rows.iter().map(row).collect::<String>())
        }
    })
}
