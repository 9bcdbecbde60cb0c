use rustyline::completion::Completer;
use symachin_algebra::expr::Name;
use symachin_script::parser::Keyword;
use symachin_script::runtime::Runtime;

/// Keywords, functions and labels.
pub struct Completions {
    words: Vec<String>,
    labels: Vec<String>,
}

impl Completions {
    pub fn of(runtime: &Runtime) -> Self {
        let keywords = Keyword::STATEMENTS.iter().chain(Keyword::CLAUSES).map(|keyword| keyword.text());
        let names = keywords.chain(runtime.function_names()).chain(runtime.declared_names()).chain(["help"]);
        let mut completions = Self {
            words: names.map(String::from).collect(),
            labels: runtime.label_names().map(Name::to_string).collect(),
        };
        completions.words.sort();
        completions.words.dedup();
        completions.labels.sort();
        completions
    }
}

impl Completer for Completions {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(Name::is_word_character);
        let known = if before.ends_with('$') { &self.labels } else { &self.words };
        Ok((before.len(), known.iter().filter(|word| word.starts_with(&line[before.len()..cursor])).cloned().collect()))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completions {}

impl rustyline::validate::Validator for Completions {}

impl rustyline::Helper for Completions {}
