use symachin_algebra::pattern;
use symachin_algebra::pattern::Key;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, short};
use crate::syntax::{GroupCase, Node, Word};

impl Runtime {
    pub fn group(&mut self, label: Option<&Word>, value: &Node, cases: &[GroupCase]) -> Result<()> {
        self.statement(|runtime, scope| {
            let subject = runtime.value(value, scope)?;
            let (mut keys, mut names, mut has_other) = (Vec::new(), hashbrown::HashSet::new(), false);
            for case in cases {
                let complain = |message: String| Error::new(ErrorKind::Name, message).at(scope.source, case.label.span);
                if !names.insert(&case.label.name) {
                    return Err(complain(format!("two groups are named `{}`", short(&case.label.name))));
                }
                match &case.key {
                    Some(node) => {
                        let key = runtime.evaluate(node, scope)?;
                        keys.push(
                            key.scalar("`group`")
                                .and_then(Key::new)
                                .map_err(|error| Error::from(error).at(scope.source, node.span))?,
                        );
                    }
                    None if std::mem::replace(&mut has_other, true) => {
                        return Err(complain("there can be only one group for `other`".into()));
                    }
                    None => {}
                }
            }
            let (parts, mut numbers) = (pattern::group(&subject, &keys)?, 0..);
            for case in cases {
                let number = case.key.as_ref().and_then(|_| numbers.next()).unwrap_or(keys.len());
                runtime.bind(&case.full_label(label), parts[number].clone().into())?;
            }
            Ok(())
        })
    }
}
