use symachin_script::error::nearest;
use symachin_script::parser::Keyword;
use symachin_script::runtime::{FunctionHelp, LIBRARIES, Output, Runtime, built_in_functions};
use symachin_script::syntax::Word;

const OVERVIEW: &str = "\
Type an expression to see its value, or a statement, which goes on in the next line if it is not finished.

    [square]: (a + b)^2;          labels an expression
    diff($square, a)              uses it
    $_                            is the last result
    assert $square = a^2 + b^2;   says where the two sides differ

Tab completes keywords, functions and labels. Ctrl-C stops a statement and keeps all labels.
Ctrl-D or `quit` leaves. `help NAME` explains one of these:";

/// The form and the meaning of the statement that starts with a keyword.
fn statement(keyword: Keyword) -> Option<(&'static str, &'static str)> {
    Some(match keyword {
        Keyword::Apply => (
            "[L] apply $R to E;",
            "Replaces every occurrence in one pass. With `linearly` before `to`, once in each term, and other terms vanish.",
        ),
        Keyword::Assert => {
            ("assert E1 = E2;", "Stops with an error unless the sides are proved equal. `assert C;` takes a condition.")
        }
        Keyword::Assume => ("assume m > 0, abs(v) < c;  assume integer n;", "Facts that all later steps may use."),
        Keyword::Complex => ("complex z, w;", "After `import complex;`, symbols that are not real."),
        Keyword::Forget => ("forget m;", "Drops every fact about a symbol."),
        Keyword::Breakpoint => ("breakpoint;", "Stops under `symachin debug`, and does nothing elsewhere."),
        Keyword::Clear => ("clear f;  clear $R;", "Forgets a function and the rules in use for it, or ends a `use`."),
        Keyword::Infix => (
            "infix wedge like *;",
            "Lets a function of two arguments stand between them, binding as the given operator does.",
        ),
        Keyword::Prefix => ("prefix not;", "Lets a function stand before its argument."),
        Keyword::Postfix => ("postfix squared;", "Lets a function stand after its argument."),
        Keyword::Plot => ("plot E for x in a..b;", "Draws a curve, or one for each entry of a list."),
        Keyword::Return => ("function f(x) do ... return E; end", "Ends a function of statements with its value."),
        Keyword::Try => ("try ... catch ... end", "Runs the second block if the first fails. `$error` is the message."),
        Keyword::Type => ("type f;  type $L;  type Name = for_unit u: (u, u) -> u^2;", "Shows a type, or names one."),
        Keyword::Const => (
            "const assert E1 = E2;",
            "In a macro, an assert that must be checked while compiling, however long that takes.",
        ),
        Keyword::Declare => (
            "declare x, $L :: metre;  declare f :: for_unit u, for_index I: TYPE;",
            "Gives symbols and labels a dimension, or functions a type.",
        ),
        Keyword::Define => (
            "[L] define T -> E; f(?x) -> E when C; end",
            "A rule: one or more replacements, which may have wildcards and guards.",
        ),
        Keyword::Eval => (
            "eval E with x = V; other = V; end",
            "Prints the number; `eval E digits N` prints N digits. In place of `end`, `assert V;` or `assert V within TOL;` checks it.",
        ),
        Keyword::Export => {
            ("export fn name(x, y) = E;", "A numeric function, for the macro and for `symachin export`.")
        }
        Keyword::For => {
            ("for i in 0..10 do ... end", "Runs statements for each whole number of a range, or each entry of a list.")
        }
        Keyword::Function => (
            "function f(x);  function f(x) = E;  function f(x) derivatives E;",
            "An unknown function, a defined one, or one known by its derivatives.",
        ),
        Keyword::Group => (
            "[L] group E by [a] T; [z] other; end",
            "Each term goes to the first key that divides it, divided by the key. Binds `L.a` and `L.z`.",
        ),
        Keyword::If => {
            ("if C then ... elif C then ... else ... end", "Runs one of the blocks. The conditions must be decided.")
        }
        Keyword::Import => (
            "import si;  import \"file.sm\" as name;",
            "A library (`si`, `complex`, `vectors`, `mechanics`, `relativity`, `polynomials`), or a file with names of its own.",
        ),
        Keyword::Include => ("include \"file.sm\"", "Runs a file here."),
        Keyword::Index => ("index Set = [a, b];", "An index set, which names the rows or columns of a matrix."),
        Keyword::Latex => ("latex E;", "Prints the expression as LaTeX."),
        Keyword::Matrix => (
            "[L] matrix Row by Col :: R per C  a, b -> E; end",
            "A matrix over index sets. Entries that are not given are 0.",
        ),
        Keyword::Operator => ("operator p, q, A(k);", "Declares factors that do not commute with each other."),
        Keyword::Print => {
            ("print words \"and text\" $label;", "Prints its items as written, and the value of each label.")
        }
        Keyword::Printf => ("printf E;", "Prints the expression with exponents."),
        Keyword::Printn => ("printn E;", "Prints the number of terms."),
        Keyword::Replace => ("[L] replace T -> E1 in E2;", "Short for `define` and `apply`."),
        Keyword::Rewrite => (
            "[L] rewrite E with $R1, $R2 then $R3;",
            "Uses rules until nothing changes. `trace` or `profile` before the `;` shows how.",
        ),
        Keyword::Unit => {
            ("unit knot \"kn\" = 1852*metre/hour;", "An exact multiple of other units; without `=`, a new base unit.")
        }
        Keyword::Use => ("use $R;", "From here on, every expression is rewritten with the rule."),
        Keyword::While => ("while C do ... end", "Runs statements for as long as the condition holds."),
        _ => return None,
    })
}

/// For a function of the script, or else of a library that it may not have imported yet.
fn defined_function(name: &str, runtime: &Runtime) -> Option<String> {
    let described = |runtime: &Runtime| {
        runtime.help_for(name).map(|(parameters, summary)| format!("{name}({parameters})\n    {summary}"))
    };
    let in_library = |(library, text): &(&str, &str)| {
        let mut runtime = text.contains(&format!("function {name}(")).then(Runtime::default)?;
        runtime.output = Output::Silent;
        runtime.import(&Word::new(library)).ok()?;
        Some(format!("{} It needs `import {library};`.", described(&runtime)?))
    };
    described(runtime).map(|text| text.trim_end().to_owned()).or_else(|| LIBRARIES.iter().find_map(in_library))
}

fn wrapped<'a>(title: &str, names: impl Iterator<Item = &'a str>) -> String {
    const WIDTH: usize = 78;
    names.fold(format!("{title}:"), |text, name| {
        let column = text.len() - text.rfind('\n').unwrap_or(0);
        format!("{text}{}{name}", if column + name.len() < WIDTH { " " } else { "\n    " })
    })
}

pub fn text(topic: Option<&str>, runtime: &Runtime) -> String {
    let statements = || Keyword::STATEMENTS.iter().map(|keyword| keyword.text());
    let Some(topic) = topic else {
        return format!(
            "{OVERVIEW}\n\n{}\n{}",
            wrapped("Statements", statements()),
            wrapped("Functions", built_in_functions().map(|function| function.name))
        );
    };
    explanation(topic, runtime).unwrap_or_else(|| {
        let meant = nearest(topic, statements().chain(built_in_functions().map(|function| function.name)));
        let advice = meant.map_or("`help` lists the names.".into(), |meant| format!("Did you mean `{meant}`?"));
        format!("There is no help on `{topic}`. {advice}")
    })
}

/// Of a keyword or a function.
pub fn explanation(topic: &str, runtime: &Runtime) -> Option<String> {
    if let Some(text) = defined_function(topic, runtime) {
        return Some(text);
    }
    let forms = Keyword::STATEMENTS.iter().filter_map(|&keyword| statement(keyword).map(|help| (keyword, help)));
    let is_clause = Keyword::find(topic).is_some_and(|keyword| Keyword::CLAUSES.contains(&keyword));
    let mentions =
        |text: &str| is_clause && text.split(|character: char| !character.is_alphabetic()).any(|word| word == topic);
    let of_statements = forms.filter(|(keyword, help)| {
        keyword.text() == topic || mentions(help.0) || help.1.contains(&format!("`{topic}")) && is_clause
    });
    let of_functions = built_in_functions()
        .filter(|function| function.name == topic)
        .map(|FunctionHelp { name, parameters, summary }| format!("{name}({parameters})\n    {summary}"));
    let found: Vec<String> =
        of_statements.map(|(_, (form, meaning))| format!("{form}\n    {meaning}")).chain(of_functions).collect();
    (!found.is_empty()).then(|| found.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_statement_has_help() {
        assert!(
            Keyword::STATEMENTS
                .iter()
                .all(|&keyword| statement(keyword).is_some_and(|help| help.0.contains(keyword.text())))
        );
    }
}
