//! Within a crate, each floor uses only those below it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the ground up. The modules of one floor may use each other.
type Floors = &'static [&'static [&'static str]];

const KERNEL: Floors = &[
    &["error", "memory", "meter", "parallel", "stack", "random"],
    &["number"],
    &["ball"],
    &["dense"],
    &["sparse"],
    &["matrix"],
    &["region"],
];

const ALGEBRA: Floors = &[
    &["special"],
    &["expr"],
    &["print"],
    &["numeric"],
    &["fraction"],
    &["facts"],
    &["prove"],
    &["setting"],
    &["pattern"],
    &["dimension"],
    &["linear"],
    &["calculus"],
    &["limit"],
    &["solve"],
    &["sum"],
    &["integral"],
    &["differential"],
    &["shape"],
    &["code"],
];

const SCRIPT: Floors = &[
    &["error", "source"],
    &["token", "lexer", "syntax", "parser"],
    &["picture"],
    &["value"],
    // A function with statements runs them in the middle of an expression.
    &["runtime", "interpreter"],
    &["analysis"],
    &["api"],
];

struct File {
    /// Its module and those around it, from the outermost.
    modules: Vec<String>,
    /// Without comments.
    code: String,
}

fn paths(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { paths(&path) } else { vec![path] }).collect()
}

fn files(root: &str) -> Vec<File> {
    let read = |path: PathBuf| {
        let relative = path.strip_prefix(root).unwrap().with_extension("");
        let modules = relative.iter().map(|part| part.to_string_lossy().into_owned()).filter(|part| part != "mod");
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
        File { modules: modules.collect(), code }
    };
    let is_module = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "rs") && !path.ends_with("lib.rs");
    paths(Path::new(root)).into_iter().filter(is_module).map(read).collect()
}

/// What a file names at the root of its crate, through `crate::` or enough `super::`s.
fn named_at_the_root(file: &File) -> Vec<&str> {
    let outside_tests = file.code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let to_the_root = "super::".repeat(file.modules.len());
    let paths = file.code.split("crate::").skip(1).chain(outside_tests.split(to_the_root.as_str()).skip(1));
    let mut names = Vec::new();
    for path in paths {
        let list = path.strip_prefix('{').map(|list| list.split('}').next().unwrap());
        for item in list.map_or(vec![path], |list| list.split(',').collect()) {
            names.extend(item.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next());
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// An item that the root exports again has no floor, and so is refused too.
fn upward_imports(files: &[File], floors: Floors) -> Vec<String> {
    let floor = |module: &str| floors.iter().position(|floor| floor.contains(&module));
    let mut faults = Vec::new();
    for file in files {
        let own = floor(&file.modules[0]).unwrap_or_else(|| panic!("`{}` is on no floor", file.modules[0]));
        let above = named_at_the_root(file).into_iter().filter(|name| floor(name).is_none_or(|used| used > own));
        faults.extend(above.map(|name| format!("{} uses {name}", file.modules.join("::"))));
    }
    faults
}

/// A method that is added to a type from a higher floor would let a lower one call it with no import.
fn methods_from_elsewhere(files: &[File], home: &str, types: &[&str]) -> Vec<String> {
    let adds_methods = |file: &&File| types.iter().any(|name| file.code.contains(&format!("impl {name} {{")));
    files
        .iter()
        .filter(|file| file.modules[0] != home)
        .filter(adds_methods)
        .map(|file| file.modules.join("::"))
        .collect()
}

#[test]
fn no_import_runs_upward() {
    for (root, floors) in
        [("symachin/kernel/src", KERNEL), ("symachin/algebra/src", ALGEBRA), ("symachin/script/src", SCRIPT)]
    {
        assert_eq!(upward_imports(&files(root), floors), [""; 0], "{root}");
    }
}

#[test]
fn methods_stand_on_the_floor_of_their_type() {
    let types = ["Expr", "Atom", "Array", "List", "Call", "Builtin"];
    assert_eq!(methods_from_elsewhere(&files("symachin/algebra/src"), "expr", &types), [""; 0]);
    assert_eq!(methods_from_elsewhere(&files("symachin/script/src"), "runtime", &["Runtime"]), [""; 0]);
}

#[test]
fn an_upward_import_is_noticed_however_it_is_written() {
    for code in ["use crate::prove::Verdict;", "use crate::{expr, prove};", "super::super::prove::f()", "crate::Expr"] {
        let file = File { modules: vec!["print".into(), "text".into()], code: code.into() };
        assert_eq!(upward_imports(&[file], ALGEBRA).len(), 1, "{code}");
    }
}
