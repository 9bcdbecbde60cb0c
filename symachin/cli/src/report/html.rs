//! One file that needs nothing else, with MathML.

use symachin_algebra::print::Math;
use symachin_kernel::stack;

use super::document::{Document, Part, verdict};

const STYLE: &str = include_str!("style.css");

fn escaped(text: &str) -> String {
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
        Part::Prose(text) => format!("<p>{}</p>", escaped(text)),
        Part::Code(code) => format!("<pre class=\"code\">{}</pre>", escaped(code)),
        Part::Output(output) => format!("<pre class=\"output\">{}</pre>", escaped(output)),
        Part::Failure(text) => format!("<pre class=\"failure\">{}</pre>", escaped(text)),
        Part::Assertion(code, tally) => {
            let (class, mark) = if tally.failed == 0 { ("holds", '✓') } else { ("fails", '✗') };
            format!(
                "<div class=\"assertion {class}\"><pre>{}</pre><span>{mark} {}</span></div>",
                escaped(code),
                verdict(*tally)
            )
        }
        // Each piece is a formula of its own, so that the browser breaks lines between them.
        Part::Equation(equation) => {
            let pieces: String = equation
                .pieces
                .iter()
                .map(|piece| format!("<math displaystyle=\"true\">{}</math>", mathml(piece)))
                .collect();
            format!(
                "<div class=\"equation\"><span class=\"label\">{}</span><div>{pieces}</div></div>",
                escaped(&equation.label)
            )
        }
    }
}

fn mathml(math: &Math) -> String {
    let all = |tag: &str, parts: &[Math]| format!("<{tag}>{}</{tag}>", parts.iter().map(mathml).collect::<String>());
    let fence = |sign: &str| if sign.is_empty() { String::new() } else { format!("<mo>{}</mo>", escaped(sign)) };
    stack::deeper(|| match math {
        Math::Row(parts) => all("mrow", parts),
        Math::Italic(letter) if letter.chars().count() == 1 => format!("<mi>{}</mi>", escaped(letter)),
        Math::Italic(name) => format!("<mi class=\"name\">{}</mi>", escaped(name)),
        Math::Upright(name) => format!("<mi mathvariant=\"normal\">{}</mi>", escaped(name)),
        Math::Number(digits) => format!("<mn>{digits}</mn>"),
        Math::Glyph(sign @ ("(" | ")")) => format!("<mo stretchy=\"false\">{sign}</mo>"),
        Math::Glyph("+") => "<mo form=\"infix\">+</mo>".into(),
        Math::Glyph(sign) => fence(sign),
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
        Math::Fenced(open, inner, close) => format!("<mrow>{}{}{}</mrow>", fence(open), mathml(inner), fence(close)),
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
