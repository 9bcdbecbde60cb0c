//! The language server, as an editor speaks to it.

use std::io::BufReader;
use std::process::{Child, ChildStdout};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::{BINARY, Folder};

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    folder: Folder,
    version: i32,
}

impl Editor {
    fn start(files: &[(&str, &str)]) -> Self {
        let folder = Folder::with(files);
        let mut server = folder.command(BINARY, &["lsp"]).spawn().unwrap();
        let mut editor = Self { answers: BufReader::new(server.stdout.take().unwrap()), server, folder, version: 0 };
        editor.ask("initialize", json!({"capabilities": {}}));
        editor.tell("initialized", json!({}));
        editor
    }

    fn uri(&self, file: &str) -> String {
        format!("file://{}/{file}", self.folder.0.path().canonicalize().unwrap().display())
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        Message::from(Notification::new(method.into(), parameters)).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    /// The result, or else the message of the error.
    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        Message::from(Request::new(1.into(), method.into(), parameters))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        loop {
            if let Message::Response(answer) = Message::read(&mut self.answers).unwrap().unwrap() {
                return answer.error.map_or(answer.result.unwrap_or_default(), |error| error.message.into());
            }
        }
    }

    fn ask_at(&mut self, what: &str, [line, character]: [u32; 2]) -> Value {
        let position = json!({"line": line, "character": character});
        self.ask(
            &format!("textDocument/{what}"),
            json!({"textDocument": {"uri": self.uri("a.sm")}, "position": position, "newName": "fresh"}),
        )
    }

    fn type_in(&mut self, text: &str) {
        self.version += 1;
        let document =
            json!({"uri": self.uri("a.sm"), "version": self.version, "languageId": "symachin", "text": text});
        let method = if self.version == 1 { "textDocument/didOpen" } else { "textDocument/didChange" };
        self.tell(method, json!({"textDocument": document, "contentChanges": [{"text": text}]}));
    }

    fn diagnostics(&mut self) -> Vec<Value> {
        loop {
            if let Message::Notification(note) = Message::read(&mut self.answers).unwrap().unwrap()
                && note.params["version"] == self.version
            {
                return note.params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn start(range: &Value) -> [u64; 2] {
    ["line", "character"].map(|key| range["start"][key].as_u64().unwrap())
}

#[test]
fn each_wrong_step_is_marked_once_in_utf16_and_stale_work_is_dropped() {
    let mut editor = Editor::start(&[]);
    editor.type_in("for j in 0..100000 do for k in 0..100000 do end end");
    editor.type_in("[\"🙂e\u{301}\"]: 1; assert 1 = 2;\r\n[a]: 1/0;\n[b]: $a + 1;\nassert (x = ;\nassert x = y;");
    let places = Vec::from_iter(editor.diagnostics().iter().map(|own| start(&own["range"])));
    assert_eq!(places, [[0, 20], [1, 7], [3, 10], [4, 7]]);
    editor.type_in("assert 1 = 1;");
    assert!(editor.diagnostics().is_empty());
    assert_eq!(std::fs::read_dir(editor.folder.0.path()).unwrap().count(), 0);
    editor.ask("shutdown", Value::Null);
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn names_are_explained_found_completed_and_renamed() {
    let mut editor = Editor::start(&[
        ("b.sm", "\n[length]: 2*metre;"),
        ("c.sm", "/// Twice as much.\nfunction twice(x) = 2*x;\n[k]: 5;"),
    ]);
    editor.type_in(
        "import si;\ninclude \"b.sm\"\nimport \"c.sm\" as m;\n[area]: m.twice($length^2);\n[area]: $area*$m.k;",
    );
    assert_eq!(editor.diagnostics(), [] as [Value; 0]);
    let mut hover = |position| editor.ask_at("hover", position)["contents"]["value"].as_str().unwrap().to_owned();
    assert!(hover([4, 10]).contains("$area = 8 * metre^2\n$area :: "), "{}", hover([4, 10]));
    assert!(
        hover([4, 2]).contains("40 * metre^2")
            && hover([4, 16]).contains("= 5")
            && hover([3, 11]).contains("Twice as much.")
    );
    for (from, file, place) in
        [([3, 18], "b.sm", [1, 1]), ([3, 11], "c.sm", [1, 9]), ([4, 10], "a.sm", [3, 1]), ([1, 10], "b.sm", [0, 0])]
    {
        let found = editor.ask_at("definition", from);
        assert_eq!((found["uri"].as_str().unwrap(), start(&found["range"])), (editor.uri(file).as_str(), place));
    }
    let labels = |items: Value, key: &str| {
        Vec::from_iter(items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().to_owned()))
    };
    assert_eq!(labels(editor.ask_at("completion", [4, 9]), "label"), ["area", "length", "m.k"]);
    assert!(labels(editor.ask_at("completion", [3, 8]), "label").contains(&"integrate".into()));
    assert_eq!(labels(editor.ask_at("documentSymbol", [0, 0]), "name"), ["m", "area", "area"]);

    let changes = editor.ask_at("rename", [3, 18])["documentChanges"].clone();
    assert_eq!([0, 1].map(|file| start(&changes[file]["edits"][0]["range"])), [[3, 17], [1, 1]]);
    assert!(editor.ask_at("rename", [4, 16]).as_str().unwrap().contains("not assigned in this file"));
}
