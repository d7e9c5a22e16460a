//! Sparse arrays, in the order of their subscripts.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;

use super::numbered::Numbered;
use super::string::Str;
use super::value::Value;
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
    #[inline(always)]
    pub(super) fn of(subscript: &Value) -> Self {
        match subscript {
            Value::Number(number) => Self::Number(*number),
            Value::String(string) => match Decimal::canonic(string) {
                Some(number) => Self::Number(number),
                None => Self::String(string.clone()),
            },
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
    pub(super) fn into_value(self) -> Value {
        if let Self::String(string) = self {
            Value::String(string)
        } else {
            self.value()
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
            Self::String(string) => string.size(),
            Self::Collated(collated) => Node::SIZE + collated.0.len() + collated.1.size(),
        }
    }

    #[inline]
    fn as_integer(&self) -> Option<i64> {
        if let Self::Number(number) = self {
            number.as_integer()
        } else {
            None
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
            (Self::Collated(one), Self::Collated(other)) => one
                .0
                .cmp(&other.0)
                .then_with(|| one.1.string().cmp(&other.1.string())),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl Ord for Key {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(one), Self::Number(other)) => one.cmp(other),
            (Self::String(one), Self::String(other)) => one.compare(other),
            (Self::String(string), Self::Number(_)) if !string.is_empty() => Ordering::Greater,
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

impl std::fmt::Debug for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.value().to_words())
    }
}

#[derive(Clone)]
enum Children {
    Few(Vec<(Key, Node)>),
    #[allow(clippy::box_collection, reason = "the box keeps every node small")]
    Many(Box<BTreeMap<Key, Node>>),
    /// Many whose subscripts are all integers.
    Numbered(Box<Numbered<Node>>),
}

/// A node below the top always has a value or children.
#[derive(Clone)]
pub(super) struct Node {
    pub(super) value: Option<Value>,
    children: Children,
}

impl Default for Node {
    #[inline(always)]
    fn default() -> Self {
        Self::new(None)
    }
}

#[inline]
fn search(few: &[(Key, Node)], key: &Key) -> Result<usize, usize> {
    // Arrays are mostly filled in order.
    if few.last().is_none_or(|(last, _)| last < key) {
        return Err(few.len());
    }
    for (index, (own, _)) in few.iter().enumerate() {
        match own.cmp(key) {
            Ordering::Less => {}
            Ordering::Equal => return Ok(index),
            Ordering::Greater => return Err(index),
        }
    }
    Err(few.len())
}

/// Finds the child that has `key`. A test for equality is much quicker than one for order.
#[inline(always)]
fn find<'n>(few: &'n [(Key, Node)], key: &Key) -> Option<&'n Node> {
    let mut children = few.iter();
    let found = match key {
        Key::Number(number) => {
            children.find(|(own, _)| matches!(own, Key::Number(own) if own == number))
        }
        Key::String(string) => {
            children.find(|(own, _)| matches!(own, Key::String(own) if own.equals(string)))
        }
        Key::Collated(_) => children.find(|(own, _)| own == key),
    };
    found.map(|(_, node)| node)
}

fn owned<'n>((key, node): (&Key, &'n Node)) -> (Key, &'n Node) {
    (key.clone(), node)
}

fn numbered_child((number, node): (i64, &Node)) -> (Key, &Node) {
    (Key::Number(number.into()), node)
}

impl Children {
    /// Takes the form that can hold one more, under `key`.
    #[inline]
    fn make_room_for(&mut self, key: &Key) {
        match self {
            Self::Few(few)
                if few.len() > FEW
                    && few
                        .iter()
                        .map(|child| &child.0)
                        .chain([key])
                        .all(|key| key.as_integer().is_some()) =>
            {
                let mut numbered = Numbered::default();
                for (key, node) in few.drain(..) {
                    *numbered.get_or_create(key.as_integer().unwrap_or_default()) = node;
                }
                *self = Self::Numbered(Box::new(numbered));
            }
            Self::Few(few) if few.len() > FEW => {
                *self = Self::Many(Box::new(few.drain(..).collect()))
            }
            Self::Numbered(numbered) if key.as_integer().is_none() => {
                let children = std::mem::take(&mut **numbered).into_items();
                *self = Self::Many(Box::new(
                    children
                        .map(|(number, node)| (Key::Number(number.into()), node))
                        .collect(),
                ));
            }
            _ => {}
        }
    }
}

impl Node {
    #[inline(always)]
    pub(super) fn new(value: Option<Value>) -> Self {
        Self {
            value,
            children: Children::Few(Vec::new()),
        }
    }

    pub(super) fn has_children(&self) -> bool {
        match &self.children {
            Children::Few(few) => !few.is_empty(),
            Children::Many(many) => !many.is_empty(),
            Children::Numbered(numbered) => !numbered.is_empty(),
        }
    }

    /// As `!self.has_children()`, but quicker, and false for some that once had many.
    #[inline(always)]
    pub(super) fn is_plainly_leaf(&self) -> bool {
        matches!(&self.children, Children::Few(few) if few.is_empty())
    }

    /// As `$DATA`.
    pub(super) fn data(&self) -> u8 {
        u8::from(self.value.is_some()) + 10 * u8::from(self.has_children())
    }

    #[inline]
    pub(super) fn get(&self, keys: &[Key]) -> Option<&Self> {
        let mut node = self;
        for key in keys {
            node = node.child(key)?;
        }
        Some(node)
    }

    #[inline]
    pub(super) fn child(&self, key: &Key) -> Option<&Self> {
        match &self.children {
            Children::Few(few) => find(few, key),
            Children::Many(many) => many.get(key),
            Children::Numbered(numbered) => numbered.get(key.as_integer()?),
        }
    }

    #[inline]
    pub(super) fn value_mut(&mut self, keys: &[Key]) -> Option<&mut Value> {
        if keys.is_empty() {
            return self.value.as_mut();
        }
        self.get(keys)?;
        self.get_or_create(keys).value.as_mut()
    }

    /// The caller must give a new node a value.
    #[inline]
    pub(super) fn get_or_create(&mut self, keys: &[Key]) -> &mut Self {
        keys.iter().fold(self, |node, key| {
            node.children.make_room_for(key);
            match &mut node.children {
                Children::Few(few) => {
                    let index = search(few, key)
                        .inspect_err(|&index| few.insert(index, (key.clone(), Self::default())));
                    &mut few[index.unwrap_or_else(|index| index)].1
                }
                Children::Many(many) => many.entry(key.clone()).or_default(),
                Children::Numbered(numbered) => {
                    numbered.get_or_create(key.as_integer().unwrap_or_default())
                }
            }
        })
    }

    /// Has `change` alter a node that exists, then drops it and any ancestor that is left with
    /// nothing.
    pub(super) fn change<T>(
        &mut self,
        keys: &[Key],
        change: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let Some((key, rest)) = keys.split_first() else {
            return Some(change(self));
        };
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
            Children::Numbered(numbered) => {
                let child = numbered.get_mut(key.as_integer()?)?;
                let result = child.change(rest, change);
                if child.data() == 0 {
                    numbered.remove(key.as_integer()?);
                }
                result
            }
        }
    }

    /// The child just after or before `key`, or the first or last if there is no key.
    #[inline]
    pub(super) fn neighbour(&self, key: Option<&Key>, is_forward: bool) -> Option<(Key, &Self)> {
        let bound = key.map_or(Bound::Unbounded, Bound::Excluded);
        match &self.children {
            Children::Many(many) if is_forward => {
                many.range((bound, Bound::Unbounded)).next().map(owned)
            }
            Children::Many(many) => many.range((Bound::Unbounded, bound)).next_back().map(owned),
            Children::Numbered(numbered) => {
                // The integers just before and after any key.
                let (before, after) = match key {
                    None => (i64::MAX, i64::MIN),
                    Some(Key::Number(number)) => {
                        let whole = number.to_integer();
                        let side = Decimal::from(whole).cmp(number);
                        (
                            whole - i64::from(side.is_ge()),
                            whole + i64::from(side.is_le()),
                        )
                    }
                    Some(string) => {
                        if string.is_empty() {
                            (i64::MIN, i64::MIN)
                        } else {
                            (i64::MAX, i64::MAX)
                        }
                    }
                };
                numbered
                    .nearest(if is_forward { after } else { before }, is_forward)
                    .map(numbered_child)
            }
            Children::Few(few) => {
                let index = match (key.map(|key| search(few, key)), is_forward) {
                    (None, true) => 0,
                    (None, false) => few.len().checked_sub(1)?,
                    (Some(Ok(index)), true) => index + 1,
                    (Some(Err(index)), true) => index,
                    (Some(Ok(index) | Err(index)), false) => index.checked_sub(1)?,
                };
                few.get(index).map(|(key, node)| (key.clone(), node))
            }
        }
    }

    fn children(&self) -> Box<dyn Iterator<Item = (Key, &Self)> + '_> {
        match &self.children {
            Children::Few(few) => Box::new(few.iter().map(|(key, node)| (key.clone(), node))),
            Children::Many(many) => Box::new(many.iter().map(owned)),
            Children::Numbered(numbered) => Box::new(numbered.iter().map(numbered_child)),
        }
    }

    /// The subscripts of the first node with a value after the one at `keys`, as `$QUERY` goes.
    pub(super) fn following(&self, keys: &[Key]) -> Option<Vec<Key>> {
        (0..=keys.len()).rev().find_map(|depth| {
            let (mut path, mut next) = (
                keys[..depth].to_vec(),
                self.get(&keys[..depth])?.neighbour(keys.get(depth), true)?,
            );
            loop {
                path.push(next.0);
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
            path.push(key);
            child.visit(path, visit).inspect(|()| drop(path.pop()))
        })
    }

    /// About how many bytes a node takes, with its share of its parent's spare room.
    pub(super) const SIZE: usize = 2 * size_of::<(Key, Self)>();

    pub(super) fn total_size(&self) -> usize {
        let below = self
            .children()
            .map(|(key, child)| key.size() + child.total_size());
        Self::SIZE + self.value.as_ref().map_or(0, Value::size) + below.sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn key() -> impl Strategy<Value = Key> {
        prop_oneof![60 => "-?[1-9][0-9]?", 1 => "-?[1-9]?\\.5|1[0]{20}|a{0,10}"]
            .prop_map(|text| Key::of(&Value::text(text)))
    }

    proptest! {
        #![proptest_config(crate::encoding::testing::seeded(300))]

        #[test]
        fn every_form_of_children_has_the_order_of_a_sorted_list(keys in prop::collection::vec(key(), 0..40), probe in "-?[1-9]?\\.5|-?1[0]{20}|a?|7") {
            let (mut top, mut sorted, probe) = (Node::default(), keys.clone(), Key::of(&Value::text(probe)));
            keys.into_iter().for_each(|key| top.get_or_create(&[key]).value = Some(Value::EMPTY));
            sorted.sort();
            let neighbour = |is_forward| top.neighbour(Some(&probe), is_forward).map(|child| child.0);
            prop_assert!(neighbour(true).as_ref() == sorted.iter().find(|key| **key > probe));
            prop_assert!(neighbour(false).as_ref() == sorted.iter().rfind(|key| **key < probe));
        }
    }
}
