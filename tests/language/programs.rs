//! Functions as values, held trees, modules and types. `tests/scripts/programs.sm` has what prints.

use crate::support::{capturing, run_each};

#[test]
fn each_script_passes_or_fails_as_marked() {
    run_each(include_str!("programs.txt"));
}

#[test]
fn the_asserts_of_the_library_hold() {
    for (name, text) in symachin_script::runtime::LIBRARIES {
        capturing().run_str(text).unwrap_or_else(|error| panic!("{name}: {error:?}"));
    }
}

#[test]
fn an_error_shows_the_chain_of_calls() {
    let script = "function inner(x) = 1/x;\nfunction outer(x) = inner(x - 1);\nprintf outer(1);";
    let error = capturing().run_str(script).unwrap_err();
    assert_eq!(error.place().unwrap().line(), 1);
    let text = error.to_string();
    assert!(text.contains("call of `inner`") && text.contains("call of `outer`"), "{text}");
}

#[test]
fn no_file_is_imported_where_none_may_be_included() {
    let mut cx = capturing();
    cx.set_allow_include(false);
    let error = cx.run_str("import \"tests/scripts/included/kinematics.sm\" as kin;").unwrap_err();
    assert!(error.message().contains("turned off"), "{error}");
}

#[test]
fn a_plot_is_drawn_with_its_units() {
    let mut cx = capturing();
    cx.run_str("import si; declare t :: second; plot t^2*metre/second^2 for t in 0..3*second;").unwrap();
    let drawn = cx.take_output();
    assert!(drawn.contains("t [s]") && drawn.contains("[m]"), "{drawn}");
}

#[test]
fn an_index_that_an_argument_also_holds_gets_a_warning() {
    let mut cx = capturing();
    cx.run_str("function total(term) = sum(term, k, 1, 3); assert total(k^2) = 14;").unwrap();
    assert!(cx.take_warnings().is_empty());
    cx.run_str("function scaled(a) = sum(a*k, k, 1, 3); printf scaled(k);").unwrap();
    assert!(cx.take_warnings()[0].message().contains("`a` holds `k`"));
}
