//! Comments as Markdown. Neither raw HTML nor a command of TeX gets through from a script.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{RenderConfig, Storage};
use symachin_algebra::print::latex_text;

use super::html::escaped;
use super::tex::{listing, words};

/// What a formula may use. Both pdflatex and the writer of MathML know these, and none reaches a file.
const COMMANDS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi \
    varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi \
    Psi Omega hbar ell partial nabla infty prime dagger Re Im forall exists emptyset \
    frac tfrac dfrac binom sqrt sum prod int iint iiint oint lim max min sup inf det exp log ln arg dim \
    sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan operatorname \
    cdot times div pm mp circ ast star otimes oplus wedge vee cup cap le leq ge geq ne neq ll gg approx sim simeq equiv \
    propto in notin subset perp parallel mid to mapsto rightarrow leftarrow Rightarrow Leftarrow leftrightarrow \
    Leftrightarrow implies iff uparrow downarrow dots ldots cdots vdots ddots quad qquad \
    left right big Big bigg Bigg langle rangle lfloor rfloor lceil rceil lvert rvert lVert rVert \
    hat bar vec dot ddot tilde overline underline widehat widetilde \
    text mathrm mathbf mathit mathsf mathcal mathbb boldsymbol displaystyle begin end";

/// TeX allows no more lists within lists.
const MOST_TEX_DEPTH: usize = 4;
const LONGEST_FORMULA: usize = 2000;

fn events(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_MATH)
}

/// `None` unless the formula is well formed and uses nothing but `COMMANDS`.
fn mathml(latex: &str, display_mode: DisplayMode) -> Option<String> {
    let is_known = |rest: &str| match rest.split(|next: char| !next.is_ascii_alphabetic()).next() {
        Some("") | None => rest.starts_with([',', ';', ':', '!', ' ', '{', '}', '|']),
        Some(word) => COMMANDS.split_whitespace().any(|own| own == word),
    };
    // `^^` writes any character by its number.
    let is_plain = latex.is_ascii() && !latex.contains("^^") && !latex.contains(['%', '#', '$']);
    let has_rows = latex.contains(r"\begin{");
    let commands = if has_rows { latex.replace(r"\\", " ") } else { latex.to_owned() };
    if latex.len() > LONGEST_FORMULA || !is_plain || !commands.split('\\').skip(1).all(is_known) {
        return None;
    }
    let (spelt, storage) = (latex.replace('<', r"\lt ").replace('>', r"\gt "), Storage::new());
    if pulldown_latex::Parser::new(&spelt, &storage).any(|event| event.is_err()) {
        return None;
    }
    let (mut text, config) = (String::new(), RenderConfig { display_mode, ..RenderConfig::default() });
    pulldown_latex::push_mathml(&mut text, pulldown_latex::Parser::new(&spelt, &storage), config).ok()?;
    Some(text)
}

fn element(end: TagEnd) -> Option<&'static str> {
    Some(match end {
        TagEnd::Paragraph | TagEnd::HtmlBlock => "p",
        TagEnd::Heading(level) => ["h2", "h3", "h4"][(level as usize).min(3) - 1],
        TagEnd::BlockQuote(_) => "blockquote",
        TagEnd::CodeBlock => "pre",
        TagEnd::List(true) => "ol",
        TagEnd::List(false) => "ul",
        TagEnd::Item => "li",
        TagEnd::Emphasis => "em",
        TagEnd::Strong => "strong",
        TagEnd::Link => "a",
        _ => return None,
    })
}

/// An image is shown by its description, since a report is one file.
pub fn html(markdown: &str) -> String {
    let formula =
        |latex: &str, mode| mathml(latex, mode).unwrap_or_else(|| format!("<code>${}$</code>", escaped(latex)));
    let is_on_the_web = |address: &str| address.starts_with("https://") || address.starts_with("http://");
    let piece = |event: Event<'_>| match event {
        Event::Start(Tag::Link { dest_url, .. }) if is_on_the_web(&dest_url) => {
            format!("<a href=\"{}\">", escaped(&dest_url))
        }
        Event::Start(Tag::List(Some(first))) => format!("<ol start=\"{first}\">"),
        Event::Start(tag) => element(tag.to_end()).map_or(String::new(), |name| format!("<{name}>")),
        Event::End(end) => element(end).map_or(String::new(), |name| format!("</{name}>")),
        Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => escaped(&text),
        Event::Code(code) => format!("<code>{}</code>", escaped(&code)),
        Event::InlineMath(latex) => formula(&latex, DisplayMode::Inline),
        Event::DisplayMath(latex) => formula(&latex, DisplayMode::Block),
        Event::HardBreak => "<br>".into(),
        Event::SoftBreak => " ".into(),
        _ => String::new(),
    };
    events(markdown).map(piece).collect()
}

pub fn tex(markdown: &str) -> String {
    let formula = |latex: &str, [open, close]: [&str; 2]| match mathml(latex, DisplayMode::Inline) {
        Some(_) => format!("{open}{latex}{close}"),
        None => format!("\\texttt{{{}}}", words(&format!("${latex}$"))),
    };
    let (mut depth, mut is_in_code, mut addresses) = (0, false, Vec::new());
    let mut environment = |name: &str, is_start: bool| {
        depth += usize::from(is_start);
        let is_set = depth <= MOST_TEX_DEPTH;
        depth -= usize::from(!is_start);
        if is_set { format!("\n\\{}{{{name}}}\n", if is_start { "begin" } else { "end" }) } else { String::new() }
    };
    let list = |is_numbered| if is_numbered { "enumerate" } else { "itemize" };
    let piece = |event: Event<'_>| match event {
        Event::Start(Tag::Paragraph | Tag::HtmlBlock) => "\\medskip {}".into(),
        Event::End(TagEnd::Paragraph | TagEnd::HtmlBlock) => "\n\n".into(),
        Event::Start(Tag::Heading { .. }) => "\\subsection*{".into(),
        Event::Start(Tag::Emphasis) => "\\emph{".into(),
        Event::Start(Tag::Strong) => "\\textbf{".into(),
        Event::End(TagEnd::Heading(_) | TagEnd::Emphasis | TagEnd::Strong) => "}".into(),
        Event::Start(Tag::List(first)) => environment(list(first.is_some()), true),
        Event::End(TagEnd::List(is_numbered)) => environment(list(is_numbered), false),
        Event::Start(Tag::BlockQuote(_)) => environment("quote", true),
        Event::End(TagEnd::BlockQuote(_)) => environment("quote", false),
        Event::Start(Tag::Item) => "\n\\item{} ".into(),
        Event::Start(Tag::CodeBlock(_)) | Event::End(TagEnd::CodeBlock) => {
            is_in_code = !is_in_code;
            "\n".into()
        }
        Event::Start(Tag::Link { dest_url, .. }) => {
            addresses.push(words(&dest_url));
            String::new()
        }
        Event::End(TagEnd::Link) => format!(" (\\texttt{{{}}})", addresses.pop().unwrap_or_default()),
        Event::Text(code) if is_in_code => listing("black", &code),
        Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => words(&text),
        Event::Code(code) => format!("\\texttt{{{}}}", words(&code)),
        Event::InlineMath(latex) => formula(&latex, ["\\(", "\\)"]),
        Event::DisplayMath(latex) => formula(&latex, ["\\displayed{", "}"]),
        Event::HardBreak | Event::SoftBreak => latex_text("\n"),
        _ => String::new(),
    };
    events(markdown).map(piece).collect()
}
