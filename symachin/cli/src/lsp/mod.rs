//! `symachin lsp`: a language server. This thread answers from the syntax, and one for each text runs it.

mod checking;
mod navigation;
mod script;
mod text;

use std::collections::HashMap;
use std::sync::Arc;

use checking::Check;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, OneOf, PublishDiagnosticsParams, ServerCapabilities, TextDocumentPositionParams,
    TextDocumentSyncKind, Uri,
};
use script::Script;
use symachin_script::runtime::Options;
use text::Text;

use crate::terminal;

/// Why a request cannot be met, for the person who made it.
type Answer<T> = Result<T, String>;

struct Document {
    text: Text,
    version: i32,
    script: Arc<Script>,
    check: Check,
}

struct Server<'a> {
    connection: &'a Connection,
    options: &'a Options,
    /// By URI.
    documents: HashMap<String, Document>,
}

pub fn run(options: &Options) -> bool {
    let (connection, threads) = Connection::stdio();
    let outcome = Server { connection: &connection, options, documents: HashMap::new() }.serve();
    drop(connection);
    match outcome {
        Ok(was_shut_down) => was_shut_down && threads.join().is_ok(),
        Err(error) => {
            terminal::complain(&format!("the editor broke the protocol: {error}"));
            false
        }
    }
}

fn capabilities() -> ServerCapabilities {
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["$".into()]),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

fn respond<R: request::Request>(request: Request, answer: impl FnOnce(R::Params) -> Answer<R::Result>) -> Response {
    match serde_json::from_value(request.params).map(answer) {
        Ok(Ok(result)) => Response::new_ok(request.id, result),
        Ok(Err(reason)) => Response::new_err(request.id, ErrorCode::RequestFailed as i32, reason),
        Err(error) => Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string()),
    }
}

fn parameters<N: notice::Notification>(notification: &Notification) -> Option<N::Params> {
    (notification.method == N::METHOD).then(|| serde_json::from_value(notification.params.clone()).ok())?
}

impl Server<'_> {
    /// Returns whether the editor asked it to shut down.
    fn serve(&mut self) -> Result<bool, lsp_server::ProtocolError> {
        self.connection.initialize(serde_json::to_value(capabilities()).unwrap_or_default())?;
        for message in &self.connection.receiver {
            match message {
                Message::Request(request) if self.connection.handle_shutdown(&request)? => return Ok(true),
                Message::Request(request) => _ = self.connection.sender.send(self.answer(request).into()),
                Message::Notification(notification) if notification.method == notice::Exit::METHOD => break,
                Message::Notification(notification) => self.note(&notification),
                Message::Response(_) => {}
            }
        }
        Ok(false)
    }

    fn answer(&self, request: Request) -> Response {
        match request.method.as_str() {
            request::HoverRequest::METHOD => respond::<request::HoverRequest>(request, |asked| {
                self.at(&asked.text_document_position_params)
                    .map(|(document, position)| navigation::hover(document, position))
            }),
            request::Completion::METHOD => respond::<request::Completion>(request, |asked| {
                let (document, position) = self.at(&asked.text_document_position)?;
                Ok(Some(navigation::completions(document, position).into()))
            }),
            request::GotoDefinition::METHOD => respond::<request::GotoDefinition>(request, |asked| {
                let (document, position) = self.at(&asked.text_document_position_params)?;
                Ok(document
                    .script
                    .definition(position)
                    .and_then(|place| self.location(document, &place))
                    .map(Into::into))
            }),
            request::Rename::METHOD => respond::<request::Rename>(request, |asked| {
                let (document, position) = self.at(&asked.text_document_position)?;
                navigation::rename(self, document, position, &asked.new_name).map(Some)
            }),
            request::DocumentSymbolRequest::METHOD => respond::<request::DocumentSymbolRequest>(request, |asked| {
                Ok(Some(navigation::outline(self.document(&asked.text_document.uri)?).into()))
            }),
            method => Response::new_err(
                request.id.clone(),
                ErrorCode::MethodNotFound as i32,
                format!("`{method}` is not served"),
            ),
        }
    }

    fn document(&self, uri: &Uri) -> Answer<&Document> {
        self.documents.get(uri.as_str()).ok_or_else(|| format!("`{}` is not open", uri.as_str()))
    }

    fn at(&self, asked: &TextDocumentPositionParams) -> Answer<(&Document, symachin_script::source::Position)> {
        self.document(&asked.text_document.uri).map(|document| (document, document.text.position(asked.position)))
    }

    /// Of a place that was found from a document, in that or in a file that it names.
    fn location(&self, from: &Document, place: &symachin_script::Place) -> Option<lsp_types::Location> {
        if from.script.source.span_of(place).is_some() {
            return Some(from.text.location(place.span()));
        }
        let path = place.source().path.as_ref()?.canonicalize().ok()?;
        match self.documents.values().find(|own| own.text.identity().as_ref() == Some(&path)) {
            Some(open) => Some(open.text.location(place.span())),
            None => Some(Text::of_file(&path, &place.source().text)?.location(place.span())),
        }
    }

    fn note(&mut self, notification: &Notification) {
        if let Some(opened) = parameters::<notice::DidOpenTextDocument>(notification) {
            let item = opened.text_document;
            self.update(Text::new(item.uri, item.text), item.version);
        } else if let Some(mut changed) = parameters::<notice::DidChangeTextDocument>(notification)
            && let Some(whole) = changed.content_changes.pop()
        {
            let text = Text::new(changed.text_document.uri, whole.text);
            let identity = text.identity();
            self.update(text, changed.text_document.version);
            self.update_readers_of(identity);
        } else if let Some(closed) = parameters::<notice::DidCloseTextDocument>(notification) {
            let identity = self.documents.remove(closed.text_document.uri.as_str()).and_then(|own| own.text.identity());
            let nothing = PublishDiagnosticsParams::new(closed.text_document.uri, Vec::new(), None);
            _ = self
                .connection
                .sender
                .send(Notification::new(notice::PublishDiagnostics::METHOD.into(), nothing).into());
            self.update_readers_of(identity);
        }
    }

    /// The check of the text before this one stops when it is dropped.
    fn update(&mut self, text: Text, version: i32) {
        let unsaved = self.documents.values().filter_map(|own| Some((own.text.identity()?, own.text.content.clone())));
        let script = Arc::new(Script::parse(&text, unsaved.collect(), self.options));
        let (sender, before) = (self.connection.sender.clone(), self.documents.remove(text.uri.as_str()));
        let publish =
            move |found| _ = sender.send(Notification::new(notice::PublishDiagnostics::METHOD.into(), found).into());
        let check = Check::start(&script, (text.clone(), version), self.options, before.map(|own| own.check), publish);
        self.documents.insert(text.uri.as_str().into(), Document { text, version, script, check });
    }

    fn update_readers_of(&mut self, file: Option<std::path::PathBuf>) {
        let readers = self.documents.values().filter(|own| file.as_ref().is_some_and(|file| own.script.reads(file)));
        for (text, version) in readers.map(|own| (own.text.clone(), own.version)).collect::<Vec<_>>() {
            self.update(text, version);
        }
    }
}
