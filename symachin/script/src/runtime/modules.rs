//! Files and libraries that run once, silently, with names of their own.

use std::mem::{replace, take};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::HashMap;
use symachin_algebra::expr::Name;

use super::{Output, Runtime};
use crate::error::{Error, ErrorKind, Result, short};
use crate::interpreter::{self, Strict};
use crate::source::Source;
use crate::syntax::Word;
use crate::value::{Binding, Declarations, Home, Scope};

/// A file that a script names, read ahead of the run.
#[derive(Clone)]
pub struct Provided {
    /// The name of the script, and the path as it has it.
    pub from: String,
    pub path: Name,
    pub source: Arc<Source>,
}

struct Module {
    /// The file, or the name of the library.
    identity: PathBuf,
    labels: HashMap<Name, Binding>,
    declarations: Arc<Declarations>,
}

#[derive(Default)]
pub struct Modules {
    finished: Vec<Arc<Module>>,
    /// The declarations of the scripts and functions that wait for the running one, from the outermost.
    pub suspended: Vec<Arc<Declarations>>,
    /// The names that modules have been given, each with the home that gave it.
    aliases: HashMap<(Home, Name), PathBuf>,
    prefixes: Vec<String>,
    skips_asserts: bool,
    /// How many symbols have been made up to check types with.
    pub made_up: u64,
}

impl Runtime {
    /// The file that an `include` or an `import` names.
    pub(crate) fn load(&mut self, path: &Word, statement: &str) -> Result<Arc<Source>> {
        let (from, folders) = (self.source.place(path.span), [Path::new("")]);
        if let Some(Provided { source, .. }) =
            self.provided.iter().find(|own| own.from == self.source.name && own.path == path.name)
        {
            return Ok(Arc::new(Source {
                name: source.name.clone(),
                text: source.text.clone(),
                path: source.path.clone(),
                included_from: Some(from),
            }));
        }
        let loaded = if self.options.allows_include {
            self.files.extend(Source::places_to_look(&from, &path.name, &folders));
            Source::include(&from, &path.name, &folders, self.options.limits.file_bytes)
        } else {
            Err(Error::new(ErrorKind::Io, format!("{statement} is turned off")))
        };
        let (source, warning) = loaded.map_err(|error| error.at(&self.source, path.span))?;
        self.warnings.extend(warning);
        Ok(Arc::new(source))
    }

    pub(crate) fn skips_asserts(&self) -> bool {
        self.modules.skips_asserts && self.calls.procedures == 0 && !self.is_in_block()
    }

    pub fn import_file(&mut self, path: &Word, alias: &Word) -> Result<()> {
        self.statement(|runtime, _| match runtime.is_in_block() {
            true => Err(Error::new(ErrorKind::Syntax, "a file cannot be imported inside a loop or a branch")),
            false => Ok(()),
        })?;
        let source = self.load(path, "`import` of a file")?;
        let identity = source.path.clone().map(|path| path.canonicalize().unwrap_or(path)).unwrap_or_default();
        let key = (self.declarations.home, alias.name.clone());
        if self.modules.aliases.get(&key).is_some_and(|known| *known != identity) {
            return Err(Error::new(
                ErrorKind::Name,
                format!("`{}` is already the name of another module", short(&alias.name)),
            )
            .at(&self.source, alias.span));
        }
        let module = self.module(&identity, &source, &alias.name, self.options.trusts_modules)?;
        self.modules.aliases.insert(key, identity);
        self.take_on(&module, &format!("{}.", alias.name));
        Ok(())
    }

    /// Its functions have their plain names, unless the script has declared those.
    pub(crate) fn import_library(&mut self, source: &Arc<Source>, name: &Name) -> Result<()> {
        let module = self.module(Path::new(name.as_str()), source, name, true)?;
        for (name, definition) in
            module.declarations.functions.iter().filter(|own| !own.0.contains('.') && !own.0.starts_with('_'))
        {
            self.declarations_mut().functions.entry(name.clone()).or_insert_with(|| definition.clone());
        }
        Ok(())
    }

    fn module(&mut self, identity: &Path, source: &Arc<Source>, alias: &Name, is_trusted: bool) -> Result<Arc<Module>> {
        if let Some(known) = self.modules.finished.iter().find(|own| own.identity == identity) {
            return Ok(known.clone());
        }
        let mut prefix = format!("{}{alias}.", self.declarations.prefix);
        while self.modules.prefixes.contains(&prefix) {
            prefix.insert(prefix.len() - 1, '\'');
        }
        self.modules.prefixes.push(prefix.clone());
        let own = Declarations { home: Home::new(), prefix, ..Declarations::default() };
        self.modules.suspended.push(replace(&mut self.declarations, own.into()));
        let (labels, inputs, put_off) = (take(&mut self.labels), take(&mut self.inputs), take(&mut self.put_off));
        let (rewriter, facts, imported) = (self.rewriter.take(), take(&mut self.facts), take(&mut self.imported));
        let (output, exports, span) = (replace(&mut self.output, Output::Silent), take(&mut self.exports), self.span);
        let (skips_asserts, variables) =
            (replace(&mut self.modules.skips_asserts, is_trusted), take(&mut self.variables));
        let (frames, is_interactive) = (take(&mut self.frames), take(&mut self.options.is_interactive));

        let outcome = interpreter::run(self, source, &mut Strict);

        let outer = self.modules.suspended.pop().unwrap_or_default();
        let module = Module {
            identity: identity.into(),
            labels: replace(&mut self.labels, labels),
            declarations: replace(&mut self.declarations, outer),
        };
        (self.inputs, self.put_off, self.rewriter, self.facts, self.imported) =
            (inputs, put_off, rewriter, facts, imported);
        (self.output, self.exports, self.span, self.modules.skips_asserts) = (output, exports, span, skips_asserts);
        (self.variables, self.frames, self.options.is_interactive) = (variables, frames, is_interactive);
        if let Err(error) = outcome {
            self.modules.prefixes.retain(|own| *own != module.declarations.prefix);
            return Err(error);
        }
        let module = Arc::new(module);
        self.modules.finished.push(module.clone());
        Ok(module)
    }

    fn take_on(&mut self, module: &Module, prefix: &str) {
        fn prefixed<'a, T: Clone>(
            names: &'a HashMap<Name, T>,
            prefix: &'a str,
        ) -> impl Iterator<Item = (Name, T)> + 'a {
            names.iter().map(move |(name, value)| (format!("{prefix}{name}").as_str().into(), value.clone()))
        }
        self.labels.extend(prefixed(&module.labels, prefix));
        let (theirs, own) = (&*module.declarations, Arc::make_mut(&mut self.declarations));
        for (name, definition) in &theirs.functions {
            let full = theirs.full_name(name);
            let names = [
                Some(full.clone()).filter(|full| full.contains('.')),
                (!name.starts_with(&theirs.prefix)).then(|| format!("{prefix}{name}").as_str().into()),
            ];
            for here in names.into_iter().flatten() {
                own.functions.insert(here.clone(), definition.clone());
                own.full_names.extend((here != *full).then(|| (here.clone(), full.clone())));
                own.types.extend(theirs.types.get(name).map(|declared| (here, declared.clone())));
            }
        }
        own.names.extend(prefixed(&theirs.names, prefix));
        own.unit_texts.extend(prefixed(&theirs.unit_texts, prefix));
        own.index_sets.extend(prefixed(&theirs.index_sets, prefix));
        own.type_names.extend(prefixed(&theirs.type_names, prefix));
        own.notations.adopt(&theirs.notations, prefix);
        own.derivatives.adopt_all(&theirs.derivatives);
        own.has_had_operator_functions |= theirs.has_had_operator_functions;
    }

    pub(super) fn latest_declarations(&self, home: Home) -> Option<Arc<Declarations>> {
        let running = [&self.declarations].into_iter().chain(self.modules.suspended.iter().rev());
        running
            .chain(self.modules.finished.iter().map(|module| &module.declarations))
            .find(|own| own.home == home)
            .cloned()
    }

    /// `None` if they are those of the scope. What is known of derivatives goes along with a call.
    pub(super) fn declarations_of(&self, home: Home, scope: &Scope<'_>) -> Option<Arc<Declarations>> {
        if home == scope.declarations.home {
            return None;
        }
        let mut found = self.latest_declarations(home)?;
        if !scope.declarations.derivatives.is_empty() {
            Arc::make_mut(&mut found).derivatives.adopt_all(&scope.declarations.derivatives);
        }
        Some(found)
    }
}
