//! The objects that `symachin check --json` prints. docs/command.md describes them.

use serde_json::{Value, json};
use symachin_script::{Error, Place};

use crate::check::Tally;

fn place(place: &Place) -> Value {
    let end = place.span().end;
    json!({"file": place.file(), "line": place.line(), "column": place.column(), "end_line": end.line, "end_column": end.column})
}

pub fn diagnostic(error: &Error) -> Value {
    let related = error.related_places().iter().map(|(own, message)| json!({"place": place(own), "message": message}));
    json!({
        "type": "diagnostic",
        "severity": if error.is_warning() { "warning" } else { "error" },
        "kind": error.kind_name(),
        "message": error.message(),
        "place": error.place().map(place),
        "remarks": error.remarks().collect::<Vec<_>>(),
        "related": related.collect::<Vec<_>>(),
        "included_from": error.includes().map(place).collect::<Vec<_>>(),
        "rendered": error.to_string(),
    })
}

pub fn summary(tally: Tally, stopped: usize) -> Value {
    json!({"type": "summary", "passed": tally.passed, "failed": tally.failed, "stopped": stopped})
}
