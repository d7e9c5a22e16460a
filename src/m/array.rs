//! Sparse arrays, in the order of their subscripts.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;

use super::value::{Str, Value};
use crate::number::Decimal;

/// Most nodes have a few children, for which a sorted list is smaller and faster than a tree.
const FEW: usize = 16;

/// A subscript. The first two kinds order as character set M does.
#[derive(Clone)]
pub(super) enum Key {
    Number(Decimal),
    String(Str),
    /// Under any other collation: the bytes that order it, and the subscript.
    Collated(Rc<(Vec<u8>, Value)>),
}

impl Key {
    #[inline]
    pub(super) fn new(subscript: Value) -> Self {
        match subscript.canonic() {
            Some(number) => Self::Number(number),
            None => Self::String(subscript.into_string()),
        }
    }

    #[inline]
    pub(super) fn value(&self) -> Value {
        match self {
            Self::Number(number) => Value::Number(*number),
            Self::String(string) => Value::String(string.clone()),
            Self::Collated(collated) => collated.1.clone(),
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::String(string) if string.is_empty())
    }

    /// The bytes that it takes beyond its own size.
    #[inline]
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::String(string) => string.len(),
            Self::Collated(collated) => Node::SIZE + collated.0.len() + collated.1.size(),
        }
    }

    fn compare_other(&self, other: &Self) -> Ordering {
        let rank = |key: &Self| match key {
            Self::String(string) => 2 * u8::from(!string.is_empty()),
            Self::Number(_) => 1,
            Self::Collated(_) => 3,
        };
        match (self, other) {
            // Subscripts that collate alike are still different nodes.
            (Self::Collated(one), Self::Collated(other)) => {
                one.0.cmp(&other.0).then_with(|| one.1.string().cmp(&other.1.string()))
            }
            (Self::String(one), Self::String(other)) => one.cmp(other),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl Ord for Key {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(one), Self::Number(other)) => one.cmp(other),
            (Self::String(Str::Short(length, one)), Self::String(Str::Short(other_length, other))) => {
                let front = |bytes: &[u8]| bytes.first_chunk().map(|front| u64::from_be_bytes(*front));
                front(one).cmp(&front(other)).then_with(|| (one, length).cmp(&(other, other_length)))
            }
            _ => self.compare_other(other),
        }
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key {}

#[derive(Clone)]
enum Children {
    Few(Vec<(Key, Node)>),
    #[allow(clippy::box_collection, reason = "the box keeps every node small")]
    Many(Box<BTreeMap<Key, Node>>),
}

/// A node below the top always has a value or children.
#[derive(Clone)]
pub(super) struct Node {
    pub(super) value: Option<Value>,
    children: Children,
}

impl Default for Node {
    fn default() -> Self {
        Self { value: None, children: Children::Few(Vec::new()) }
    }
}

#[inline]
fn search(few: &[(Key, Node)], key: &Key) -> Result<usize, usize> {
    few.binary_search_by(|(own, _)| own.cmp(key))
}

impl Node {
    pub(super) fn has_children(&self) -> bool {
        match &self.children {
            Children::Few(few) => !few.is_empty(),
            Children::Many(many) => !many.is_empty(),
        }
    }

    /// As `$DATA`.
    pub(super) fn data(&self) -> u8 {
        u8::from(self.value.is_some()) + 10 * u8::from(self.has_children())
    }

    #[inline]
    pub(super) fn get(&self, keys: &[Key]) -> Option<&Self> {
        keys.iter().try_fold(self, |node, key| match &node.children {
            Children::Few(few) => search(few, key).ok().map(|index| &few[index].1),
            Children::Many(many) => many.get(key),
        })
    }

    pub(super) fn value_mut(&mut self, keys: &[Key]) -> Option<&mut Value> {
        self.get(keys)?;
        self.get_or_create(keys).value.as_mut()
    }

    /// The caller must give a new node a value.
    #[inline]
    pub(super) fn get_or_create(&mut self, keys: &[Key]) -> &mut Self {
        keys.iter().fold(self, |node, key| {
            if let Children::Few(few) = &mut node.children
                && few.len() > FEW
            {
                node.children = Children::Many(Box::new(few.drain(..).collect()));
            }
            match &mut node.children {
                Children::Few(few) => {
                    let index =
                        search(few, key).inspect_err(|&index| few.insert(index, (key.clone(), Self::default())));
                    &mut few[index.unwrap_or_else(|index| index)].1
                }
                Children::Many(many) => many.entry(key.clone()).or_default(),
            }
        })
    }

    /// Has `change` alter a node that exists, then drops it and any ancestor that is left with nothing.
    pub(super) fn change<T>(&mut self, keys: &[Key], change: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let Some((key, rest)) = keys.split_first() else { return Some(change(self)) };
        match &mut self.children {
            Children::Few(few) => {
                let index = search(few, key).ok()?;
                few[index]
                    .1
                    .change(rest, change)
                    .inspect(|_| drop((few[index].1.data() == 0).then(|| few.remove(index))))
            }
            Children::Many(many) => {
                let child = many.get_mut(key)?;
                let result = child.change(rest, change);
                if child.data() == 0 {
                    many.remove(key);
                }
                result
            }
        }
    }

    /// The child just after or before `key`, or the first or last if there is no key.
    #[inline]
    pub(super) fn neighbour(&self, key: Option<&Key>, is_forward: bool) -> Option<(&Key, &Self)> {
        let bound = key.map_or(Bound::Unbounded, Bound::Excluded);
        match &self.children {
            Children::Many(many) if is_forward => many.range((bound, Bound::Unbounded)).next(),
            Children::Many(many) => many.range((Bound::Unbounded, bound)).next_back(),
            Children::Few(few) => {
                let index = match (key.map(|key| search(few, key)), is_forward) {
                    (None, true) => 0,
                    (None, false) => few.len().checked_sub(1)?,
                    (Some(Ok(index)), true) => index + 1,
                    (Some(Err(index)), true) => index,
                    (Some(Ok(index) | Err(index)), false) => index.checked_sub(1)?,
                };
                few.get(index).map(|(key, node)| (key, node))
            }
        }
    }

    fn children(&self) -> Box<dyn Iterator<Item = (&Key, &Self)> + '_> {
        match &self.children {
            Children::Few(few) => Box::new(few.iter().map(|(key, node)| (key, node))),
            Children::Many(many) => Box::new(many.iter()),
        }
    }

    /// The subscripts of the first node with a value after the one at `keys`, as `$QUERY` goes.
    pub(super) fn following(&self, keys: &[Key]) -> Option<Vec<Key>> {
        (0..=keys.len()).rev().find_map(|depth| {
            let (mut path, mut next) =
                (keys[..depth].to_vec(), self.get(&keys[..depth])?.neighbour(keys.get(depth), true)?);
            loop {
                path.push(next.0.clone());
                if next.1.value.is_some() {
                    return Some(path);
                }
                next = next.1.neighbour(None, true)?;
            }
        })
    }

    /// Visits each value in order, with `path` extended by its subscripts.
    pub(super) fn visit<E>(
        &self,
        path: &mut Vec<Key>,
        visit: &mut impl FnMut(&[Key], &Value) -> Result<(), E>,
    ) -> Result<(), E> {
        self.value.iter().try_for_each(|value| visit(path, value))?;
        self.children().try_for_each(|(key, child)| {
            path.push(key.clone());
            child.visit(path, visit).inspect(|()| drop(path.pop()))
        })
    }

    /// About how many bytes a node takes, with its share of its parent's spare room.
    pub(super) const SIZE: usize = 2 * size_of::<(Key, Self)>();

    pub(super) fn total_size(&self) -> usize {
        let below = self.children().map(|(key, child)| key.size() + child.total_size());
        Self::SIZE + self.value.as_ref().map_or(0, Value::size) + below.sum::<usize>()
    }
}
