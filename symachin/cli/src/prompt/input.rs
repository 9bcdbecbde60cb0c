//! What was typed: statements, bare expressions, or the start of either.

use std::sync::Arc;

use symachin_script::Error;
use symachin_script::lexer::Lexer;
use symachin_script::parser::Parser;
use symachin_script::runtime::Runtime;
use symachin_script::source::{Position, Source};
use symachin_script::syntax::{Node, Statement};

pub enum Typed {
    Items(Vec<Item>),
    Unfinished,
    Help(Option<String>),
    Leave,
}

pub enum Item {
    Statement(Box<Statement>),
    Expression(Node),
    Mistake(Error),
}

impl Typed {
    /// With the source that its places lie in. The last semicolon may be left out.
    pub fn read(text: &str, runtime: &Runtime) -> (Self, Arc<Source>) {
        let attempt = |text: &str| {
            let source = Arc::new(Source::new("<prompt>", text));
            (Self::parse(&source, runtime), source)
        };
        let as_typed = attempt(text);
        let is_whole =
            |own: &(Self, _)| matches!(&own.0, Self::Items(items) if matches!(items.last(), Some(Item::Statement(_))));
        if is_whole(&as_typed) {
            as_typed
        } else {
            Some(attempt(&format!("{text}\n;"))).filter(is_whole).unwrap_or(as_typed)
        }
    }

    fn parse(source: &Arc<Source>, runtime: &Runtime) -> Self {
        match source.text.trim().trim_end_matches(';').split_whitespace().collect::<Vec<_>>()[..] {
            ["quit" | "exit"] => return Self::Leave,
            ["help"] => return Self::Help(None),
            ["help", topic] => return Self::Help(Some(topic.into())),
            _ => {}
        }
        let parser_at = |position: Position| {
            let tokens = Lexer::new(&source.text).skip_while(move |token| token.span.start < position);
            let mut parser = Parser::of_tokens(source, tokens, runtime.options.limits.nesting);
            parser.notations = runtime.notations();
            parser
        };
        let (mut items, mut position) = (Vec::new(), Position::default());
        let mut parser = parser_at(position);
        loop {
            match parser.next_statement() {
                Ok(None) => return Self::Items(items),
                Ok(Some(statement)) => items.push(Item::Statement(statement.into())),
                Err(as_statement) => {
                    let (could_be_a_statement, reached) = (parser.wants_more(), parser.position());
                    parser = parser_at(position);
                    match parser.bare_expression() {
                        Ok(node) => items.push(Item::Expression(node)),
                        Err(_) if could_be_a_statement || parser.wants_more() => return Self::Unfinished,
                        Err(as_expression) => {
                            // The reading that got further is the one that was meant, unless it is a misspelt keyword.
                            let is_misspelt = as_statement.remarks().next().is_some();
                            items.push(Item::Mistake(if reached >= parser.position() || is_misspelt {
                                as_statement
                            } else {
                                as_expression
                            }));
                            return Self::Items(items);
                        }
                    }
                }
            }
            position = parser.position();
        }
    }
}
