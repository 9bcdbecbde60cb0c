//! What a statement holds, binds and reads.

use super::{Body, LabelKind, Node, Parameter, PrintItem, Replacement, Statement, StatementKind, Subject, Word};

/// A label where it is assigned.
#[derive(Clone)]
pub struct Assignment {
    pub label: Word,
    pub kind: LabelKind,
}

/// A label where it is read.
#[derive(Clone)]
pub struct Reference {
    pub label: Word,
    /// The kind that it must have, if only one will do.
    pub kind: Option<LabelKind>,
}

/// What a statement is made of, whatever its kind.
#[derive(Default)]
struct Parts<'a> {
    assignments: Vec<Assignment>,
    /// The labels that it names outside its expressions.
    references: Vec<Reference>,
    nodes: Vec<&'a Node>,
    is_declaration: bool,
}

impl<'a> Parts<'a> {
    fn of(nodes: impl IntoIterator<Item = &'a Node>) -> Self {
        Self { nodes: nodes.into_iter().collect(), ..Self::default() }
    }

    fn assigning<'w>(self, labels: impl IntoIterator<Item = &'w Word>, kind: LabelKind) -> Self {
        Self {
            assignments: labels.into_iter().map(|label| Assignment { label: label.clone(), kind }).collect(),
            ..self
        }
    }

    fn reading(self, labels: impl IntoIterator<Item = &'a Word>, kind: Option<LabelKind>) -> Self {
        Self { references: labels.into_iter().map(|label| Reference { label: label.clone(), kind }).collect(), ..self }
    }

    fn declaring(self) -> Self {
        Self { is_declaration: true, ..self }
    }
}

/// The pattern of every kind of statement that has no body.
macro_rules! without_blocks {
    () => {
        StatementKind::Assign { .. }
            | StatementKind::Define { .. }
            | StatementKind::Apply { .. }
            | StatementKind::Replace { .. }
            | StatementKind::Rewrite { .. }
            | StatementKind::Group { .. }
            | StatementKind::Assert { .. }
            | StatementKind::Assume { .. }
            | StatementKind::Integers { .. }
            | StatementKind::Complex { .. }
            | StatementKind::Forget { .. }
            | StatementKind::Eval { .. }
            | StatementKind::Print { .. }
            | StatementKind::Printf { .. }
            | StatementKind::Printn { .. }
            | StatementKind::Latex { .. }
            | StatementKind::Include { .. }
            | StatementKind::Function { .. }
            | StatementKind::Return { .. }
            | StatementKind::Breakpoint
            | StatementKind::Notation { .. }
            | StatementKind::ImportFile { .. }
            | StatementKind::DeclareType { .. }
            | StatementKind::NameType { .. }
            | StatementKind::ShowType { .. }
            | StatementKind::Plot { .. }
            | StatementKind::Clear { .. }
            | StatementKind::Export { .. }
            | StatementKind::Use { .. }
            | StatementKind::Operators { .. }
            | StatementKind::Import { .. }
            | StatementKind::Unit { .. }
            | StatementKind::Declare { .. }
            | StatementKind::Index { .. }
            | StatementKind::Matrix { .. }
            | StatementKind::Broken { .. }
    };
}

/// The label that a `catch` reads the message from.
pub const ERROR_LABEL: &str = "error";

/// Those of a script and of the files that it includes, without those in blocks.
fn outermost(statements: &[Statement]) -> Vec<&Statement> {
    statements
        .iter()
        .flat_map(|own| own.included().map_or_else(|| vec![own], |file| outermost(&file.statements)))
        .collect()
}

/// The labels that the body of a function reads before it has assigned them.
pub fn read_from_outside(body: &[Statement]) -> Vec<Reference> {
    let (mut own, mut read) = (Vec::new(), Vec::new());
    for statement in body.iter().flat_map(Statement::descendants) {
        read.extend(statement.references().into_iter().filter(|reference| !own.contains(&reference.label.name)));
        own.extend(statement.assignments().into_iter().map(|assignment| assignment.label.name));
        own.extend(matches!(statement.kind, StatementKind::Try { .. }).then(|| ERROR_LABEL.into()));
    }
    read
}

impl Statement {
    /// The statements of the function that it defines.
    pub fn function_body(&self) -> &[Self] {
        if let StatementKind::Function { body: Body::Statements(body), .. } = &self.kind { body } else { &[] }
    }

    fn parts(&self) -> Parts<'_> {
        use LabelKind::{Expr, Rule};
        use StatementKind as Kind;
        match &self.kind {
            Kind::Assign { label, value } => Parts::of([value]).assigning([label], Expr),
            Kind::Define { label, replacements } => {
                Parts::of(replacements.iter().flat_map(Replacement::nodes)).assigning([label], Rule)
            }
            Kind::Apply { label, rule, to, .. } => Parts::of([to]).assigning([label], Expr).reading([rule], Some(Rule)),
            Kind::Replace { label, replacement, within } => {
                Parts::of(replacement.nodes().chain([within])).assigning([label], Expr)
            }
            Kind::Rewrite { label, value, stages, .. } => {
                Parts::of([value]).assigning([label], Expr).reading(stages.iter().flatten(), Some(Rule))
            }
            Kind::Group { label, value, cases } => {
                let keys = cases.iter().filter_map(|case| case.key.as_ref());
                let labels: Vec<Word> = cases.iter().map(|case| case.full_label(label.as_ref())).collect();
                Parts::of([value].into_iter().chain(keys)).assigning(&labels, Expr)
            }
            Kind::Eval { label, value, digits, unit, settings, expectation } => {
                let given = settings.iter().map(|setting| &setting.value);
                let expected = expectation.iter().flat_map(|own| [&own.value].into_iter().chain(&own.tolerance));
                Parts::of([value].into_iter().chain(digits).chain(unit).chain(given).chain(expected))
                    .assigning(label, Expr)
            }
            Kind::Matrix { label, units, entries, .. } => {
                let units = units.iter().flat_map(|units| [&units.rows].into_iter().chain(&units.per_columns));
                Parts::of(units.chain(entries.iter().map(|entry| &entry.value))).assigning([label], Expr)
            }
            Kind::Assert { sides, facts, message } => Parts::of(sides.iter().chain(facts).chain(message)),
            Kind::Return { value } => Parts::of([value]),
            Kind::Plot { curves, from, to, .. } => Parts::of([curves, from, to]),
            Kind::DeclareType { scheme, .. } | Kind::NameType { scheme, .. } => {
                Parts::of(scheme.body.nodes()).declaring()
            }
            Kind::ShowType { subject: Subject::Label(label) } => Parts::default().reading([label], None),
            Kind::Clear { rules, .. } => Parts::default().reading(rules, Some(Rule)).declaring(),
            Kind::Function { body: Body::Statements(body), .. } => {
                Parts { references: read_from_outside(body), ..Parts::default() }.declaring()
            }
            Kind::ImportFile { alias, loaded, .. } => {
                let labels = loaded.iter().flat_map(|file| outermost(&file.statements)).flat_map(Self::assignments);
                let named = |own: Assignment| Assignment {
                    label: Word::new(&format!("{}.{}", alias.name, own.label.name)).at(alias.span),
                    ..own
                };
                Parts { assignments: labels.map(named).collect(), ..Parts::default() }.declaring()
            }
            Kind::Assume { conditions } => Parts::of(conditions).declaring(),
            Kind::Print { items } => Parts::default().reading(items.iter().filter_map(PrintItem::as_reference), None),
            Kind::Printf { value } | Kind::Printn { value } | Kind::Latex { value } => Parts::of([value]),
            Kind::Export { parameters, value, .. } => {
                Parts::of([value]).reading(parameters.iter().filter_map(Parameter::as_reference), Some(Expr))
            }
            Kind::For { sequence, .. } => Parts::of(sequence.nodes()),
            Kind::While { condition, .. } | Kind::If { condition, .. } => Parts::of([condition]),
            Kind::Function { body: Body::Defined(body), .. } => Parts::of([&**body]).declaring(),
            Kind::Function { body: Body::Derivatives(nodes), .. } => Parts::of(nodes).declaring(),
            Kind::Use { rules } => Parts::default().reading(rules, Some(Rule)).declaring(),
            Kind::Unit { value, .. } => Parts::of(value).declaring(),
            Kind::Declare { unit, .. } => Parts::of([unit]).declaring(),
            Kind::Function { body: Body::Unknown, .. }
            | Kind::Integers { .. }
            | Kind::Complex { .. }
            | Kind::Forget { .. }
            | Kind::Notation { .. }
            | Kind::Operators { .. }
            | Kind::Import { .. }
            | Kind::Index { .. } => Parts::default().declaring(),
            Kind::Include { .. }
            | Kind::Breakpoint
            | Kind::Try { .. }
            | Kind::ShowType { subject: Subject::Name(_) } => Parts::default(),
            Kind::Broken { labels, .. } => Parts { assignments: labels.clone(), ..Parts::default() },
        }
    }

    /// The labels that it binds itself.
    pub fn assignments(&self) -> Vec<Assignment> {
        self.parts().assignments
    }

    /// Its own expressions.
    pub fn nodes(&self) -> Vec<&Node> {
        self.parts().nodes
    }

    /// The labels that it reads itself.
    pub fn references(&self) -> Vec<Reference> {
        let Parts { mut references, nodes, .. } = self.parts();
        let in_nodes = nodes.into_iter().flat_map(Node::references);
        references.extend(in_nodes.map(|label| Reference { label, kind: Some(LabelKind::Expr) }));
        references
    }

    /// Whether it changes what later expressions mean, other than through labels.
    pub fn is_declaration(&self) -> bool {
        self.parts().is_declaration
    }

    pub fn is_assertion(&self) -> bool {
        matches!(self.kind, StatementKind::Assert { .. } | StatementKind::Eval { expectation: Some(_), .. })
    }

    /// The bodies of a loop or a branch, in which new labels are local.
    pub fn blocks(&self) -> Vec<&[Self]> {
        match &self.kind {
            StatementKind::Try { body, handler } => vec![body, handler],
            StatementKind::For { body, .. } | StatementKind::While { body, .. } => vec![body],
            StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
            without_blocks!() => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match &mut self.kind {
            StatementKind::Try { body, handler } => vec![body, handler],
            StatementKind::For { body, .. } | StatementKind::While { body, .. } => vec![body],
            StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
            without_blocks!() => Vec::new(),
        }
    }

    pub fn is_control(&self) -> bool {
        !self.blocks().is_empty()
    }

    /// The file of an `include`, if it has been read.
    pub fn included(&self) -> Option<&super::Included> {
        if let StatementKind::Include { loaded, .. } = &self.kind { loaded.as_ref() } else { None }
    }

    /// The statements directly within it.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let of_file = self.included().map(|included| &included.statements[..]);
        self.blocks().into_iter().chain(of_file).flatten()
    }

    /// This statement and all within it, as they are written.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|statement| pending.extend(statement.children().rev())))
    }

    /// The lines of the `///` comments before it.
    pub fn docs(&self) -> Vec<&str> {
        self.comments.iter().filter(|(comment, _)| comment.is_doc).map(|(comment, _)| comment.text.as_str()).collect()
    }
}

impl PrintItem {
    fn as_reference(&self) -> Option<&Word> {
        match self {
            Self::Reference(label) => Some(label),
            Self::Text(_) => None,
        }
    }
}
