//! Source code for what a language lacks, of which a file gets only the functions that it needs.

use hashbrown::HashSet;

/// Files of functions, with an empty line between any two and none inside one.
pub struct Support(pub &'static [&'static str]);

impl Support {
    pub fn defines(&self, name: &str) -> bool {
        self.functions().any(|(own, _)| own == name)
    }

    /// The functions that `code` calls, and those that they call, in the order in which they stand.
    pub fn needed_by(&self, code: &[String]) -> Vec<&'static str> {
        let mut mentioned: HashSet<&str> = code.iter().flat_map(|text| words(text)).collect();
        loop {
            let needed = Vec::from_iter(self.functions().filter(|own| mentioned.contains(own.0)).map(|own| own.1));
            let before = mentioned.len();
            mentioned.extend(needed.iter().flat_map(|text| words(text)));
            if mentioned.len() == before {
                return needed;
            }
        }
    }

    /// With the name of each.
    fn functions(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.0.iter().flat_map(|file| file.split("\n\n")).map(str::trim).filter_map(|text| {
            let head = statements(text).next()?;
            Some((words(head.split_once('(')?.0).last()?, text))
        })
    }
}

fn statements(code: &str) -> impl Iterator<Item = &str> {
    code.lines().filter(|line| !line.trim_start().starts_with(['/', '*', '#', '"']))
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    statements(code)
        .flat_map(|line| line.split(|character: char| !character.is_ascii_alphanumeric() && character != '_'))
}
