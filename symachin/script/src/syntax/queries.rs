//! What a statement holds, binds and reads.

use super::{Body, LabelKind, Node, PrintItem, Replacement, Statement, StatementKind, Word};

impl Statement {
    /// The statements directly within it.
    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (first, second): (&[Self], &[Self]) = match &self.kind {
            StatementKind::For { body, .. } | StatementKind::While { body, .. } => (body, &[]),
            StatementKind::If { then, otherwise, .. } => (then, otherwise),
            StatementKind::Include { loaded: Some(included), .. } => (&included.statements, &[]),
            _ => (&[], &[]),
        };
        first.iter().chain(second)
    }

    /// The blocks of a loop or a branch, in which new labels are local.
    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match &mut self.kind {
            StatementKind::For { body, .. } | StatementKind::While { body, .. } => vec![body],
            StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
            _ => Vec::new(),
        }
    }

    pub fn is_control(&self) -> bool {
        matches!(self.kind, StatementKind::For { .. } | StatementKind::While { .. } | StatementKind::If { .. })
    }

    /// This statement and all within it, as they are written.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|statement| pending.extend(statement.children().collect::<Vec<_>>().into_iter().rev()))
        })
    }

    /// The labels that it binds itself.
    pub fn labels(&self) -> Vec<(Word, LabelKind)> {
        use StatementKind::{Apply, Assign, Broken, Define, Eval, Group, Matrix, Replace, Rewrite};
        match &self.kind {
            Assign { label, .. }
            | Apply { label, .. }
            | Replace { label, .. }
            | Rewrite { label, .. }
            | Matrix { label, .. }
            | Eval { label: Some(label), .. } => {
                vec![(label.clone(), LabelKind::Expr)]
            }
            Define { label, .. } => vec![(label.clone(), LabelKind::Rule)],
            Group { label, cases, .. } => {
                cases.iter().map(|case| (case.full_label(label.as_ref()), LabelKind::Expr)).collect()
            }
            Broken { labels, .. } => labels.clone(),
            _ => Vec::new(),
        }
    }

    /// Its own expressions.
    pub fn nodes(&self) -> Vec<&Node> {
        use StatementKind as Kind;
        match &self.kind {
            Kind::Assign { value, .. } | Kind::Rewrite { value, .. } | Kind::Export { value, .. } => vec![value],
            Kind::Printf { value } | Kind::Printn { value } | Kind::Latex { value } => vec![value],
            Kind::Apply { to: node, .. } | Kind::Declare { unit: node, .. } => vec![node],
            Kind::While { condition, .. } | Kind::If { condition, .. } => vec![condition],
            Kind::Define { replacements, .. } => replacements.iter().flat_map(Replacement::nodes).collect(),
            Kind::Replace { replacement, within, .. } => replacement.nodes().chain([within]).collect(),
            Kind::Group { value, cases, .. } => {
                std::iter::once(value).chain(cases.iter().filter_map(|case| case.key.as_ref())).collect()
            }
            Kind::Assert { sides: nodes } | Kind::Function { body: Body::Derivatives(nodes), .. } => {
                nodes.iter().collect()
            }
            Kind::Eval { value, settings, expectation, .. } => {
                let expected = expectation
                    .iter()
                    .flat_map(|expectation| std::iter::once(&expectation.value).chain(&expectation.tolerance));
                std::iter::once(value).chain(settings.iter().map(|setting| &setting.value)).chain(expected).collect()
            }
            Kind::Function { body: Body::Defined(body), .. } => vec![body],
            Kind::For { sequence, .. } => sequence.nodes(),
            Kind::Unit { value, .. } => value.iter().collect(),
            Kind::Matrix { units, entries, .. } => {
                let units = units.iter().flat_map(|units| std::iter::once(&units.rows).chain(&units.per_columns));
                units.chain(entries.iter().map(|entry| &entry.value)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The labels that it reads itself, with the kind that each must have if only one will do.
    pub fn references(&self) -> Vec<(Word, Option<LabelKind>)> {
        let (words, kind): (Vec<&Word>, _) = match &self.kind {
            StatementKind::Apply { rule, .. } => (vec![rule], Some(LabelKind::Rule)),
            StatementKind::Rewrite { stages, .. } => (stages.iter().flatten().collect(), Some(LabelKind::Rule)),
            StatementKind::Use { rules } => (rules.iter().collect(), Some(LabelKind::Rule)),
            StatementKind::Print { items } => (
                items
                    .iter()
                    .filter_map(|item| if let PrintItem::Reference(word) = item { Some(word) } else { None })
                    .collect(),
                None,
            ),
            _ => (Vec::new(), None),
        };
        let in_nodes = self.nodes().into_iter().flat_map(Node::references).map(|word| (word, Some(LabelKind::Expr)));
        words.into_iter().map(|word| (word.clone(), kind)).chain(in_nodes).collect()
    }

    /// Whether it changes what later expressions mean, other than through labels.
    pub fn is_declaration(&self) -> bool {
        use StatementKind::{Clear, Declare, Function, Import, Index, Operators, Unit, Use};
        matches!(
            self.kind,
            Function { .. }
                | Clear { .. }
                | Use { .. }
                | Operators { .. }
                | Import { .. }
                | Unit { .. }
                | Declare { .. }
                | Index { .. }
        )
    }

    pub fn is_assertion(&self) -> bool {
        matches!(self.kind, StatementKind::Assert { .. } | StatementKind::Eval { expectation: Some(_), .. })
    }

    /// The lines of the `///` comments before it.
    pub fn docs(&self) -> Vec<&str> {
        self.comments.iter().filter(|(comment, _)| comment.is_doc).map(|(comment, _)| comment.text.as_str()).collect()
    }
}
