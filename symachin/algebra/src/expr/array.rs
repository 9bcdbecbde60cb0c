//! Lists, nested for matrices. An axis may have an index set, which names its entries.

use std::sync::Arc;

use symachin_kernel::{meter, stack};

use super::{Atom, Error, Expr, Kind, Limit, Message, Name, Result};

/// Far deeper than any tensor, and shallow enough to compare and drop on any stack.
const MOST_AXES: u32 = 64;

/// One expression, or a list of arrays.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Array<T = Expr> {
    Scalar(T),
    List(List<T>),
}

/// What an array holds: expressions, or expressions with their shapes.
pub trait Scalar: Clone {
    /// For a message.
    fn quoted(&self) -> Expr;
}

impl Scalar for Expr {
    fn quoted(&self) -> Expr {
        self.clone()
    }
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct List<T = Expr>(Arc<Items<T>>);

#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Items<T> {
    keys: Option<Arc<IndexSet>>,
    items: Vec<Array<T>>,
    axes: u32,
    scalars: u64,
}

#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IndexSet {
    pub name: Name,
    pub keys: Vec<Name>,
}

impl<T: Scalar> List<T> {
    /// With keys, there is one item for each.
    pub fn new(items: Vec<Array<T>>, keys: Option<Arc<IndexSet>>) -> Result<Self> {
        let sizes = || items.iter().map(|item| item.as_list().map_or((0, 1), |list| (list.0.axes, list.0.scalars)));
        let (axes, scalars) =
            (1 + sizes().map(|size| size.0).max().unwrap_or(0), sizes().map(|size| size.1.max(1)).sum());
        if axes > MOST_AXES {
            return Err(Error::shape(format!("lists are nested too deeply: the limit is {MOST_AXES} levels")));
        }
        meter::check(Limit::Terms, scalars)?;
        meter::spend(5 * items.len() as u64)?;
        Ok(Self(Arc::new(Items { keys, items, axes, scalars })))
    }

    pub fn items(&self) -> &[Array<T>] {
        &self.0.items
    }

    pub fn keys(&self) -> Option<&Arc<IndexSet>> {
        self.0.keys.as_ref()
    }

    /// The levels of lists in it, with itself: 1 for a vector.
    pub fn axes(&self) -> u32 {
        self.0.axes
    }

    /// All entries, at any depth.
    pub fn scalars(&self) -> Vec<&T> {
        self.items().iter().flat_map(Array::scalars).collect()
    }
}

impl IndexSet {
    /// The index set of an axis along which two lists meet. One without keys takes those of the other.
    pub(crate) fn shared(a: Option<&Arc<Self>>, b: Option<&Arc<Self>>) -> Result<Option<Arc<Self>>> {
        match (a, b) {
            (Some(a), Some(b)) if a != b => Err(Error::shape(format!(
                "the index sets do not fit: one is `{}` and the other is `{}`",
                a.name, b.name
            ))),
            _ => Ok(a.or(b).cloned()),
        }
    }
}

impl From<Expr> for Array {
    fn from(expr: Expr) -> Self {
        Self::Scalar(expr)
    }
}

impl<T: Scalar> Array<T> {
    pub fn list(items: Vec<Self>) -> Result<Self> {
        List::new(items, None).map(Self::List)
    }

    pub fn as_scalar(&self) -> Option<&T> {
        match self {
            Self::Scalar(expr) => Some(expr),
            Self::List(_) => None,
        }
    }

    pub fn as_list(&self) -> Option<&List<T>> {
        match self {
            Self::Scalar(_) => None,
            Self::List(list) => Some(list),
        }
    }

    /// `user` is what needs the scalar, as a message names it.
    pub fn scalar(&self, user: &str) -> Result<&T> {
        self.as_scalar().ok_or_else(|| Error::shape(format!("{user} needs a scalar, found {}", self.shape())))
    }

    pub fn entries(&self, user: &str) -> Result<&List<T>> {
        match self {
            Self::List(list) => Ok(list),
            Self::Scalar(scalar) => Err(Error::Shape(Message::about(
                format!("{user} needs a list, found the scalar `{{}}`"),
                &scalar.quoted(),
            ))),
        }
    }

    pub fn scalars(&self) -> Vec<&T> {
        match self {
            Self::Scalar(expr) => vec![expr],
            Self::List(list) => list.scalars(),
        }
    }

    /// As a message names it.
    pub fn shape(&self) -> String {
        let Some(list) = self.as_list() else { return "a scalar".into() };
        let over = |list: &List<T>| list.keys().map_or(String::new(), |keys| format!(" over `{}`", keys.name));
        let length = |item: &Self| item.as_list().map(|row| row.items().len());
        match list.items().first().and_then(length) {
            Some(columns) if list.items().iter().all(|row| length(row) == Some(columns)) => {
                format!("a {}x{columns} matrix{}", list.items().len(), over(list))
            }
            _ => format!("a list of {}{}", list.items().len(), over(list)),
        }
    }

    pub(crate) fn misfit(&self, other: &Self) -> Error {
        Error::shape(format!("the shapes do not fit: {} and {}", self.shape(), other.shape()))
    }

    /// Entry by entry.
    pub fn map<E: From<Error>>(
        &self,
        map: &mut dyn FnMut(&T) -> std::result::Result<T, E>,
    ) -> std::result::Result<Self, E> {
        self.converted(map)
    }

    pub fn converted<U, E>(
        &self,
        map: &mut dyn FnMut(&T) -> std::result::Result<U, E>,
    ) -> std::result::Result<Array<U>, E> {
        match self {
            Self::Scalar(scalar) => map(scalar).map(Array::Scalar),
            Self::List(List(list)) => {
                let items = list.items.iter().map(|item| item.converted(map)).collect::<std::result::Result<_, E>>()?;
                Ok(Array::List(List(Arc::new(Items {
                    keys: list.keys.clone(),
                    items,
                    axes: list.axes,
                    scalars: list.scalars,
                }))))
            }
        }
    }

    pub fn each_as<U>(&self, mut map: impl FnMut(&T) -> U) -> Array<U> {
        let Ok(array) = self.converted(&mut |scalar| Ok::<_, std::convert::Infallible>(map(scalar)));
        array
    }

    /// Entry by entry, with scalars spread over lists.
    pub fn zip<E: From<Error>>(
        values: &[Self],
        combine: &mut dyn FnMut(&[T]) -> std::result::Result<T, E>,
    ) -> std::result::Result<Self, E> {
        let mut lists = values.iter().filter_map(|value| Some((value, value.as_list()?)));
        let Some((first, list)) = lists.next() else {
            let scalars: smallvec::SmallVec<[T; 4]> = values.iter().filter_map(Self::as_scalar).cloned().collect();
            return combine(&scalars).map(Self::Scalar);
        };
        let mut keys = list.keys().cloned();
        for (other, own) in lists {
            keys = IndexSet::shared(keys.as_ref(), own.keys())?;
            let width = |list: &List<T>| list.items().first()?.as_list().map(|row| row.items().len());
            if own.items().len() != list.items().len()
                || (own.0.axes > 1) != (list.0.axes > 1)
                || width(own) != width(list)
            {
                return Err(first.misfit(other).into());
            }
        }
        let item = |index: usize| {
            let parts: smallvec::SmallVec<[Self; 4]> =
                values.iter().map(|value| value.as_list().map_or(value, |list| &list.items()[index]).clone()).collect();
            Self::zip(&parts, combine)
        };
        Ok(Self::List(List::new((0..list.items().len()).map(item).collect::<std::result::Result<_, E>>()?, keys)?))
    }

    /// The entry at a position counted from 0, or at a key.
    pub fn entry(&self, index: &Expr) -> Result<Self> {
        let list = self.entries("an index")?;
        let by_key = || list.keys()?.keys.iter().position(|key| Some(key) == index.as_atom().and_then(Atom::as_symbol));
        let position = index.as_integer().and_then(|position| usize::try_from(position).ok()).or_else(by_key);
        position.and_then(|position| list.items().get(position)).cloned().ok_or_else(|| {
            let counting = if index.atoms().is_empty() { "; positions count from 0" } else { "" };
            Error::Shape(Message::about(format!("{} has no entry `{{}}`{counting}", self.shape()), index))
        })
    }
}

impl Array {
    /// A list is one atom as the argument of an unknown function.
    pub fn into_argument(self) -> Result<Expr> {
        match self {
            Self::Scalar(expr) => Ok(expr),
            Self::List(list) => stack::deeper(|| Expr::from_kind(Kind::List(list))),
        }
    }

    pub fn from_argument(argument: Expr) -> Self {
        match argument.as_atom().map(Atom::kind) {
            Some(Kind::List(list)) => Self::List(list.clone()),
            _ => Self::Scalar(argument),
        }
    }
}
