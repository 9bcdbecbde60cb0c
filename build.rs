//! Writes each test script and example into a `symachin!` block, so that the tests can run one text both ways.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut functions, mut table) = (String::new(), String::new());
    for folder in ["tests/scripts", "examples"] {
        println!("cargo::rerun-if-changed={folder}");
        let mut paths =
            fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, std::io::Error>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "sm"));
        paths.sort();
        for path in paths {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            // The prose of the examples has apostrophes, which Rust takes only in its own comments.
            let text = fs::read_to_string(&path)?;
            let text = if folder == "examples" {
                text.replace("## ", "// ").replace("# ", "// ").replace("\n#\n", "\n//\n")
            } else {
                text
            };
            writeln!(functions, "fn {name}() {{ symachin::symachin! {{\n{text}}} }}")?;
            writeln!(table, "({:?}, {name}),", format!("{folder}/{name}.sm"))?;
        }
    }
    let code = format!("{functions}\npub const INLINE: &[(&str, fn())] = &[\n{table}];\n");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("inline.rs"), code)?)
}
