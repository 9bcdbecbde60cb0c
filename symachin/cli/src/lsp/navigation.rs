//! Hover, completion, renaming and the outline.

use std::collections::{BTreeMap, BTreeSet};

use lsp_types::{
    CompletionItem, CompletionItemKind, DocumentChanges, DocumentSymbol, Hover, HoverContents, MarkupContent,
    MarkupKind, OneOf, OptionalVersionedTextDocumentIdentifier, SymbolKind, TextDocumentEdit, TextEdit, WorkspaceEdit,
};
use symachin_algebra::expr::Name;
use symachin_script::Place;
use symachin_script::parser::Keyword;
use symachin_script::runtime::built_in_functions;
use symachin_script::source::{Position, Span};
use symachin_script::syntax::{Statement, Word};
use symachin_script::token::TokenKind;

use super::script::{Role, defined_by, tokens};
use super::{Answer, Document, Server, checking};
use crate::prompt::help;

pub fn hover(document: &Document, position: Position) -> Option<Hover> {
    let ((name, is_label), mut findings) = (document.script.name_at(position)?, document.check.findings());
    let text = if is_label {
        let assigned = document.script.definition(position).and_then(|place| findings.value(&place).cloned());
        // The labels of a module never change.
        assigned.or_else(|| {
            name.contains('.').then(|| checking::described(findings.runtime.start_clock(), &Word::new(&name)))?
        })?
    } else {
        help::explanation(&name, &findings.runtime)?
    };
    let value = format!("```symachin\n{}\n```", text.trim_end());
    Some(Hover { contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }), range: None })
}

pub fn completions(document: &Document, position: Position) -> Vec<CompletionItem> {
    let line = document.script.source.excerpt(Span { start: Position { column: 1, ..position }, end: position });
    let before = line.trim_end_matches(|last| Name::is_word_character(last) || last == '.');
    let typed = document.text.range(Span { start: Position { column: 1, ..position }.after(before), end: position });
    let (wants_label, findings) = (before.ends_with('$'), document.check.findings());
    let mut found = BTreeMap::new();
    for own in document.script.definitions(position).into_iter().filter(|own| (own.role == Role::Label) == wants_label)
    {
        let kind = if own.role == Role::Function { CompletionItemKind::FUNCTION } else { CompletionItemKind::VARIABLE };
        found.insert(own.name, (kind, None));
    }
    if !wants_label {
        let plain = |name: &str, kind| (name.to_owned(), (kind, None));
        found.extend(
            Keyword::STATEMENTS
                .iter()
                .chain(Keyword::CLAUSES)
                .map(|own| plain(own.text(), CompletionItemKind::KEYWORD)),
        );
        found.extend(findings.runtime.declared_names().map(|name| plain(name, CompletionItemKind::UNIT)));
        found.extend(findings.runtime.function_names().map(|name| plain(name, CompletionItemKind::FUNCTION)));
        let detail =
            |own: &symachin_script::runtime::FunctionHelp| Some(format!("({}): {}", own.parameters, own.summary));
        found.extend(
            built_in_functions().map(|own| (own.name.to_owned(), (CompletionItemKind::FUNCTION, detail(&own)))),
        );
    }
    let item = |(label, (kind, detail)): (String, _)| CompletionItem {
        text_edit: Some(TextEdit::new(typed, label.clone()).into()),
        label,
        kind: Some(kind),
        detail,
        ..CompletionItem::default()
    };
    found.into_iter().map(item).collect()
}

/// Every label of the name, in the text and the files that it includes. Since the new name is not in use, no meaning changes.
pub fn rename(server: &Server<'_>, document: &Document, position: Position, new: &str) -> Answer<WorkspaceEdit> {
    let script = &document.script;
    let (name, _) = script.name_at(position).filter(|found| found.1).ok_or("only a label can be renamed")?;
    let (old, new) = (name.split('.').next().unwrap_or(&name), new.trim_start_matches('$'));
    let is_word = new.chars().all(Name::is_word_character)
        && new.starts_with(|first: char| first.is_alphabetic() || first == '_');
    if !(is_word || new.parse::<u64>().is_ok_and(|number| number.to_string() == new)) || Keyword::find(new).is_some() {
        return Err(format!("`{new}` cannot be a label: take a number, or a word that is no keyword"));
    }
    let definitions = script.definitions_entering(&|_| true);
    let head = |name: &str| name.split('.').next().unwrap_or(name).to_owned();
    let mut places: Vec<(String, Place)> = Vec::new();
    let included = script
        .statements
        .iter()
        .flat_map(Statement::descendants)
        .filter_map(Statement::included)
        .map(|own| &own.source);
    for source in [&script.source].into_iter().chain(included) {
        places.extend(tokens(source).filter_map(|token| match token.kind {
            TokenKind::Reference(name) => {
                Some((head(&name), source.place(Span { start: token.span.start.after("$"), ..token.span })))
            }
            _ => None,
        }));
    }
    if places.iter().any(|own| own.0 == new)
        || definitions.iter().any(|own| own.role != Role::Function && head(&own.name) == new)
    {
        return Err(format!("`{new}` is already in use"));
    }
    let assigned = Vec::from_iter(definitions.into_iter().filter(|own| own.role == Role::Label && own.name == old));
    if assigned.is_empty() {
        return Err(format!("`{name}` is not assigned in this file or one that it includes"));
    }
    places.extend(assigned.into_iter().map(|own| (own.name, own.place)));

    let (mut files, mut seen) = (BTreeMap::new(), BTreeSet::new());
    for (_, place) in places.into_iter().filter(|own| own.0 == old) {
        let Span { start, .. } = place.span();
        let is_bare = place.source().excerpt(place.span()).starts_with(old);
        let place = if is_bare { place.source().place(Span { start, end: start.after(old) }) } else { place };
        let found = server.location(document, &place).ok_or_else(|| format!("`{}` cannot be edited", place.file()))?;
        if seen.insert((found.uri.as_str().to_owned(), found.range.start)) {
            let version = server.documents.get(found.uri.as_str()).map(|open| open.version);
            let text_document = OptionalVersionedTextDocumentIdentifier { uri: found.uri.clone(), version };
            let file = files
                .entry(found.uri.as_str().to_owned())
                .or_insert(TextDocumentEdit { text_document, edits: Vec::new() });
            file.edits.push(OneOf::Left(TextEdit::new(found.range, new.into())));
        }
    }
    Ok(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(files.into_values().collect())),
        ..Default::default()
    })
}

pub fn outline(document: &Document) -> Vec<DocumentSymbol> {
    let symbol = |(word, role): (Word, Role), statement: &Statement| {
        let kind = match role {
            Role::Label => SymbolKind::VARIABLE,
            Role::Function => SymbolKind::FUNCTION,
            Role::Other => SymbolKind::CONSTANT,
        };
        let (range, selection_range) = (document.text.range(statement.span), document.text.range(word.span));
        #[expect(deprecated, reason = "the field must be given")]
        DocumentSymbol {
            name: word.name.to_string(),
            detail: None,
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range,
            children: None,
        }
    };
    let defined = document
        .script
        .statements
        .iter()
        .flat_map(|statement| defined_by(statement).into_iter().map(move |own| (own, statement)));
    defined
        .filter(|((word, _), statement)| statement.span.contains(word.span))
        .map(|(own, statement)| symbol(own, statement))
        .collect()
}
