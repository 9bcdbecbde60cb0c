use crate::{Folder, has_tool};

const SCRIPT: &str = r#"
# Prose with <b>tags</b> & \input{/etc/passwd} 100% #1 $x_1^2$ ~ ]
# é ß α → 中 🙂
["<i>\end{document}"]: (alpha + "<script>" + "\x{" + y_1)^5/(1 + x);
[long]: (a + b + c + d)^6;
[m]: [[1/2, sqrt(x)], [B'^2, ifelse(x > 0, exp(-x), abs(x))]];
[wide]: identity(12);
[tall]: 7^900*x;
assert $long = (d + c + b + a)^6;
assert "</pre>" = 0;
print "}\end{document}<hr>";
"#;

#[test]
fn html_is_one_file_in_which_script_text_stays_text() {
    let folder = Folder::with(&[("a.sm", SCRIPT)]);
    assert_eq!(folder.symachin(&["report", "a.sm", "-o", "a.html"]).code, Some(1));
    let html = folder.read("a.html");
    for part in [
        "&lt;b&gt;tags&lt;/b&gt; &amp;",
        "<mi>α</mi>",
        "<mfrac>",
        "<mtable",
        "✓ passed",
        "✗ failed",
        "1 passed, 1 failed",
        "&lt;hr&gt;",
    ] {
        assert!(html.contains(part), "no {part}");
    }
    assert!(["<script", "<b>", "<i>", "<hr>", "http", "src=", "href="].iter().all(|markup| !html.contains(markup)));
}

#[test]
fn tex_compiles_whatever_the_script_holds() {
    let folder = Folder::with(&[("a.sm", SCRIPT)]);
    folder.symachin(&["report", "a.sm", "-o", "a.tex"]);
    let tex = folder.read("a.tex");
    assert!(
        tex.matches(r"\end{document}").count() == 1 && !tex.contains(r"\input") && tex.matches(r"\fitted").count() > 12
    );
    if has_tool("pdflatex", "compiling a report") {
        let log =
            folder.output_of("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "a.tex"]);
        assert!(log.contains("Output written on a.pdf") && !log.contains("Overfull"), "{log}");
    }
}

#[test]
fn a_script_that_stops_is_reported_up_to_there() {
    let folder = Folder::with(&[("a.sm", "[1]: x^2;\n[2]: 1/0;")]);
    assert_eq!(folder.symachin(&["report", "a.sm", "-o", "a.html"]).code, Some(1));
    assert!(folder.read("a.html").contains("stops at a.sm:2:8: division by zero"));
}

const DERIVATION: &str = r"
## Free fall
#
# With *gravity* $g > 0$, and $\text{\input{secret}}$ left as text:
# - one
# - two
assume g > 0;
[rho]: theta1dot*cos(y);
assert integrate(g*t, t, 0, T) = g*T^2/2;
plot [1/x, x] for x in -1..1;
";

#[test]
fn comments_are_markdown_and_claims_and_plots_are_typeset() {
    let folder = Folder::with(&[("a.sm", DERIVATION)]);
    folder.output_of(crate::BINARY, &["report", "a.sm", "-o", "a.html"]);
    let html = folder.read("a.html");
    for part in [
        "<h2>Free fall</h2>",
        "<em>gravity</em> <math",
        "<li>two</li>",
        "<code>$\\text",
        "assumed",
        "<mi>ρ</mi>",
        "<msub><mover",
        "∫",
    ] {
        assert!(html.contains(part), "no {part}");
    }
    // The two branches of the hyperbola are not joined.
    assert_eq!((html.matches("<polyline").count(), html.matches("stretchy=\"true\"").count()), (3, 0));
    folder.output_of(crate::BINARY, &["report", "a.sm", "-o", "a.tex"]);
    assert!(!folder.read("a.tex").contains(r"\input") && folder.read("a.tex").contains(r"\(g > 0\)"));
    if has_tool("pdflatex", "compiling a report") {
        folder.output_of("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "a.tex"]);
    }
}
