//! LaTeX that needs only `amsmath`. No name or text can become a command.

use symachin_kernel::stack;

use super::Looks;
use super::letters::letter_name;
use super::math::{Math, Typesetter};
use crate::expr::Array;

/// Beyond Latin-1, the letters and marks that pdflatex has in its T1 encoding.
const ALSO_KNOWN: &str = "ĂăĄąĆćČčĎďĐđĘęĚěĞğİıĹĺĽľŁłŃńŇňŐőŒœŔŕŘřŚśŞşŠšŢţŤťŮůŰűŸŹźŻżŽž–—‘’“”„…†‡•€";

fn sign_command(sign: char) -> Option<&'static str> {
    Some(match sign {
        '−' => "-",
        '⋅' | '·' => r"\cdot",
        '×' => r"\times",
        '→' => r"\rightarrow",
        '≤' => r"\leq",
        '≥' => r"\geq",
        '≠' => r"\neq",
        '≈' => r"\approx",
        '∧' => r"\land",
        '∨' => r"\lor",
        '¬' => r"\lnot",
        '′' => r"\prime",
        '⋯' => r"\cdots",
        '⌊' => r"\lfloor",
        '⌋' => r"\rfloor",
        '∑' => r"\sum",
        '∏' => r"\prod",
        '∞' => r"\infty",
        '∫' => r"\int",
        '√' => r"\surd",
        '∂' => r"\partial",
        '∈' => r"\in",
        '{' => r"\{",
        _ => return None,
    })
}

/// For text mode. A character that pdflatex cannot set is given by its number.
pub fn latex_text(text: &str) -> String {
    let escape = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        // In braces they form no ligature, and are no optional argument.
        '-' | '`' | ',' | '[' | ']' | '*' => format!("{{{character}}}"),
        _ if character.is_whitespace() => " ".into(),
        ' '..='~' | '¡'..='¬' | '®'..='ÿ' => character.into(),
        _ if ALSO_KNOWN.contains(character) => character.into(),
        _ => match (letter_name(character), sign_command(character)) {
            (Some(name), _) => format!(r"\ensuremath{{\{name}}}"),
            (_, Some(command)) => format!(r"\ensuremath{{{command}}}"),
            _ => format!("{{[}}U+{:04X}{{]}}", u32::from(character)),
        },
    };
    text.chars().map(escape).collect()
}

fn word(text: &str, math_font: &str, text_font: &str) -> String {
    let mut characters = text.chars();
    match (characters.next().and_then(letter_name), characters.next()) {
        (Some(name), None) => format!(r"\{name}"),
        _ if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) => format!(r"\{math_font}{{{text}}}"),
        _ => format!(r"\{text_font}{{{}}}", latex_text(text)),
    }
}

fn sign(sign: &str) -> &str {
    sign.chars().next().map_or(".", |character| sign_command(character).unwrap_or(sign))
}

impl Math {
    pub fn to_latex(&self) -> String {
        stack::deeper(|| match self {
            Self::Row(parts) => {
                let has_words = parts.iter().any(Self::is_a_word);
                parts
                    .iter()
                    .filter(|part| has_words || !matches!(part, Self::Thin))
                    .map(Self::to_latex)
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            Self::Italic(letter) if letter.len() == 1 && letter.as_bytes()[0].is_ascii_alphabetic() => letter.clone(),
            Self::Italic(name) => word(name, "mathit", "textit"),
            Self::Upright(name) => match name.as_str() {
                "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" | "arcsin" | "arccos" | "arctan" | "log" | "max" => {
                    format!(r"\{name}")
                }
                _ => word(name, "mathrm", "textrm"),
            },
            Self::Number(digits) => digits.clone(),
            Self::Glyph(text) => sign(text).into(),
            Self::Minus => "-".into(),
            Self::Between(parts) => {
                format!("{}_{{{}}}^{{{}}}", parts[0].to_latex(), parts[1].to_latex(), parts[2].to_latex())
            }
            Self::Thin => r"\,".into(),
            Self::Fraction(parts) => format!(r"\frac{{{}}}{{{}}}", parts[0].to_latex(), parts[1].to_latex()),
            Self::Subscript(parts) => format!("{}_{{{}}}", parts[0].to_latex(), parts[1].to_latex()),
            Self::Superscript(parts) if matches!(parts[0], Self::Superscript(_)) => {
                format!("{{{}}}^{{{}}}", parts[0].to_latex(), parts[1].to_latex())
            }
            Self::Superscript(parts) => format!("{}^{{{}}}", parts[0].to_latex(), parts[1].to_latex()),
            Self::Accented(accent, letter) => format!(r"\{}{{{}}}", accent.0, letter.to_latex()),
            Self::Bold(inner) => format!(r"\boldsymbol{{{}}}", inner.to_latex()),
            Self::Root(inner) => format!(r"\sqrt{{{}}}", inner.to_latex()),
            Self::Fenced("(", inner, ")") if matches!(&**inner, Self::Table(rows) if rows.iter().all(|row| row.len() <= 10)) => {
                inner
                    .to_latex()
                    .replacen(r"\begin{matrix}", r"\begin{pmatrix}", 1)
                    .strip_suffix("{matrix}")
                    .unwrap_or_default()
                    .to_owned()
                    + "{pmatrix}"
            }
            Self::Fenced(open, inner, close) => {
                format!(r"\left{} {} \right{}", sign(open), inner.to_latex(), sign(close))
            }
            Self::Table(rows) => {
                let body = rows
                    .iter()
                    .map(|row| row.iter().map(Self::to_latex).collect::<Vec<_>>().join(" & "))
                    .collect::<Vec<_>>()
                    .join(r" \\ ");
                // The environment `matrix` has room for ten columns.
                match rows.iter().map(Vec::len).max().unwrap_or(0) {
                    ..=10 => format!(r"\begin{{matrix}} {body} \end{{matrix}}"),
                    columns => format!(r"\begin{{array}}{{*{{{columns}}}{{c}}}} {body} \end{{array}}"),
                }
            }
        })
    }

    /// Whether it would run into its neighbours without a space.
    fn is_a_word(&self) -> bool {
        match self {
            Self::Italic(name) => name.chars().count() > 1,
            Self::Upright(name) => name != "e",
            Self::Bold(inner) => inner.is_a_word(),
            Self::Subscript(parts) | Self::Superscript(parts) => parts[0].is_a_word(),
            _ => false,
        }
    }
}

pub fn to_latex<T: super::Printed>(array: &Array<T>) -> String {
    Typesetter::new(array, usize::MAX, &mut Looks::default()).value(array).to_latex()
}
