//! What was typed: statements, bare expressions, or the start of either.

use std::sync::Arc;

use symachin_script::Error;
use symachin_script::lexer::Lexer;
use symachin_script::parser::Parser;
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
    pub fn read(source: &Arc<Source>, nesting: u64) -> Self {
        match source.text.trim().trim_end_matches(';').split_whitespace().collect::<Vec<_>>()[..] {
            ["quit" | "exit"] => return Self::Leave,
            ["help"] => return Self::Help(None),
            ["help", topic] => return Self::Help(Some(topic.into())),
            _ => {}
        }
        let parser_at = |position: Position| {
            Parser::of_tokens(
                source,
                Lexer::new(&source.text).skip_while(move |token| token.span.start < position),
                nesting,
            )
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
