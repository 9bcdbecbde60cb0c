//! The manual's scripts run, and its lists are complete. Its Rust examples run as doctests.

use std::fs;

use symachin_script::parser::Keyword;
use symachin_script::runtime::{FunctionHelp, built_in_functions};

use crate::support::{assert_prints_as_marked, capturing, marked};

fn page(name: &str) -> String {
    fs::read_to_string(format!("docs/{name}")).unwrap()
}

/// The scripts of one page share a context, as they would at the prompt. `#!` marks the message of an expected error.
#[test]
fn the_scripts_print_what_they_say() {
    let pages = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path()).chain(["README.md".into()]);
    let mut count = 0;
    for path in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let (text, mut cx) = (fs::read_to_string(&path).unwrap(), capturing());
        for script in text.split("```symachin\n").skip(1).filter_map(|rest| rest.split("```").next()) {
            match (cx.run_str(script), marked(script, &["#!"]).first()) {
                (Ok(()), None) => {}
                (Err(error), Some(message)) if error.message().contains(message) => {}
                (outcome, _) => panic!("{}: {script}{outcome:?}", path.display()),
            }
            assert_prints_as_marked(script, &cx.take_output());
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn the_list_of_functions_is_that_of_the_code() {
    let wanted: std::collections::BTreeSet<String> = built_in_functions()
        .map(|FunctionHelp { name, parameters, summary }| format!("| `{name}({parameters})` | {summary} |"))
        .collect();
    let page = page("functions.md");
    pretty_assertions::assert_eq!(
        wanted,
        page.lines().filter(|line| line.starts_with("| `")).map(String::from).collect()
    );
}

#[test]
fn the_editors_know_every_keyword_and_function() {
    let keywords = || Keyword::STATEMENTS.iter().chain(Keyword::CLAUSES).map(|keyword| keyword.text());
    for file in ["editors/symachin.vim", "editors/symachin.tmLanguage.json"] {
        let text = page(file);
        let words: Vec<&str> = text.split(|character: char| !character.is_alphanumeric() && character != '_').collect();
        let missing: Vec<_> = keywords()
            .chain(built_in_functions().map(|function| function.name))
            .filter(|name| !words.contains(name))
            .collect();
        assert!(missing.is_empty(), "{file} lacks {missing:?}");
    }
}
