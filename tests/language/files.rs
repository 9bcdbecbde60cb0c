//! Files as people save them, and files that include each other.

use std::fs;
use std::path::PathBuf;

use pretty_assertions::assert_eq;
use symachin::{Error, ErrorKind};

use crate::support::{capturing, printed};

fn folder_with(test: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(test);
    for (name, bytes) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), bytes).unwrap();
    }
    folder
}

/// What it printed, and its warnings.
fn run(test: &str, files: &[(&str, &[u8])]) -> Result<(String, Vec<Error>), Error> {
    let mut cx = capturing();
    cx.run_file(folder_with(test, files).join(files[0].0))?;
    Ok((cx.take_output(), cx.take_warnings()))
}

const CLEAN: &str = "# café\n[é]: (é + 1)^2; // note\nprint \"déjà\" $é;\n";

#[test]
fn every_encoding_gives_the_result_of_a_clean_file() {
    let utf16 =
        |order: fn(u16) -> [u8; 2]| format!("\u{feff}{CLEAN}").encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let variants = [
        format!("\u{feff}{CLEAN}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().into(),
        CLEAN.replacen('é', "e\u{301}", 3).into_bytes(),
    ];
    for bytes in variants {
        let (output, warnings) = run("encodings", &[("a.sm", &bytes)]).unwrap();
        assert_eq!((output.as_str(), warnings.len()), ("déjà é * é + 2 * é + 1\n", 0));
    }
}

#[test]
fn other_bytes_are_windows_1252_with_a_warning() {
    let (output, warnings) = run("windows", &[("a.sm", b"\nprint \x93d\xe9j\xe0 \x80\x94;")]).unwrap();
    assert_eq!(output, "déjà €\n");
    assert!(warnings[0].to_string().starts_with("warning:") && warnings[0].message().contains("line 2"));
}

#[test]
fn what_cannot_be_read_is_named() {
    let message = |bytes: &[u8]| run("unreadable", &[("a.sm", bytes)]).unwrap_err().message().to_owned();
    assert!(message(b"p\0r\0").contains("UTF-16 without a byte-order mark"));
    assert!(message(b"\xff\xfe\x00\xd8a\0").contains("UTF-16 is broken"));
    assert_eq!(capturing().run_file("no/such/file.sm").unwrap_err().kind(), ErrorKind::Io);

    let (mut cx, mut limits) = (capturing(), symachin::Limits::default());
    limits.file_bytes = 5;
    cx.set_limits(limits);
    assert_eq!(
        cx.run_file(folder_with("long", &[("a.sm", b"print 1;")]).join("a.sm")).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn text_from_a_paper_is_read_as_it_looks() {
    let pasted = "[1]\u{a0}replace x → 2·y in x² − 3×x⁻¹ + a\u{200b}b¹⁰ + 1e−2; print “B’ is” $1 B’;";
    let typed = "[1] replace x -> 2*y in x^2 - 3*x^-1 + ab^10 + 1e-2; print \"B’ is\" $1 B';";
    assert_eq!(printed(pasted), printed(typed));
}

#[test]
fn an_include_is_looked_for_beside_the_including_file() {
    let files: [(&str, &[u8]); 3] = [
        ("main.sm", b"include sub/first-part.sm print $a;"),
        ("sub/first-part.sm", b"include ../sub/b.sm; include \"b.sm\""),
        ("sub/b.sm", b"[a]: 7;"),
    ];
    assert_eq!(run("beside", &files).unwrap().0, "7\n");
    assert_eq!(
        run("working", &[("main.sm", b"include tests/scripts/included/parts.sm printn $area;")]).unwrap().0,
        "2\n"
    );
}

#[test]
fn an_error_shows_the_chain_of_includes() {
    let files: [(&str, &[u8]); 3] =
        [("a.sm", b"\ninclude b.sm"), ("b.sm", b"\n\ninclude c.sm"), ("c.sm", b"assert 1 = 2;")];
    let error = run("chain", &files).unwrap_err();
    let places = error.place().into_iter().chain(error.includes());
    let places: Vec<_> = places.map(|place| (place.file().rsplit(['/', '\\']).next().unwrap(), place.line())).collect();
    assert_eq!(places, [("c.sm", 1), ("b.sm", 3), ("a.sm", 2)]);
    assert_eq!(error.to_string().matches("included here").count(), 2);
}

#[test]
fn a_cycle_of_includes_is_an_error() {
    let error = run("cycle", &[("a.sm", b"include b.sm"), ("b.sm", b"include ./a.sm")]).unwrap_err();
    assert!(error.message().contains("includes itself") && error.place().unwrap().file().ends_with("b.sm"));
}
