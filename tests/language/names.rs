//! What is known of a script's names without running it.

use std::sync::Arc;

use symachin_script::analysis::Names;
use symachin_script::parser::Parser;
use symachin_script::source::Source;

/// Each use with its definition, as lines, and then the names that lead nowhere.
fn resolved(script: &str) -> (Vec<(usize, usize)>, Vec<String>) {
    let source = Arc::new(Source::new("test.sm", script));
    let statements = Parser::new(&source, 100).statements_despite_errors();
    let names = Names::resolve(&statements, &source);
    let links = names.links.iter().map(|link| (link.used.line(), link.defined.line())).collect();
    (links, names.inputs().map(|input| input.label.name.to_string()).collect())
}

#[test]
fn a_reference_leads_to_the_last_assignment_before_it() {
    let (links, inputs) = resolved("[a]: 1;\n[a]: $a + 1;\nprintf $a;");
    assert_eq!(links, [(2, 1), (3, 2)]);
    assert!(inputs.is_empty());
}

#[test]
fn a_label_of_a_block_ends_with_it() {
    let (links, inputs) = resolved("if 1 then\n[a]: 1;\nprintf $a;\nend\nprintf $a;");
    assert_eq!((links, inputs), (vec![(3, 2)], vec!["a".to_owned()]));
}

#[test]
fn a_call_leads_to_its_declaration_past_a_mistake() {
    let (links, _) = resolved("function f(x);\n[a]: 1 +;\nprintf f($a);\nclear f;\nprintf f(1);");
    assert_eq!(links, [(3, 1), (3, 2)]);
}
