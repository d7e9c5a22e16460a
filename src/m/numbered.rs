//! A sorted map from integers. Those in M arrays mostly come in runs, so neighbours share a page.

use std::collections::{BTreeMap, btree_map};

const PAGE: i64 = u32::BITS as i64;

/// Never empty.
#[derive(Clone)]
struct Page<T> {
    /// A bit for each of its numbers that has an item.
    present: u32,
    items: Vec<T>,
}

#[derive(Clone, Default)]
pub(super) struct Numbered<T> {
    pages: BTreeMap<i64, Page<T>>,
}

/// The first number of the page, and the place in it.
#[inline(always)]
fn split(number: i64) -> (i64, u32) {
    (number & !(PAGE - 1), (number & (PAGE - 1)) as u32)
}

impl<T> Page<T> {
    /// Where the item for `place` is, or would go.
    #[inline(always)]
    fn index(&self, place: u32) -> Result<usize, usize> {
        let index = (self.present & !(u32::MAX << place)).count_ones() as usize;
        if self.present >> place & 1 == 1 {
            Ok(index)
        } else {
            Err(index)
        }
    }

    /// The first or last item among `places`, with its place.
    #[inline(always)]
    fn end(&self, places: u32, is_first: bool) -> Option<(i64, &T)> {
        let present = self.present & places;
        let place = if is_first {
            Some(present.trailing_zeros()).filter(|_| present != 0)
        } else {
            present.checked_ilog2()
        }?;
        Some((place.into(), &self.items[self.index(place).ok()?]))
    }
}

impl<T: Default> Numbered<T> {
    pub(super) fn is_empty(&self) -> bool {
        self.pages.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, number: i64) -> Option<&T> {
        let (first, place) = split(number);
        let page = self.pages.get(&first)?;
        page.items.get(page.index(place).ok()?)
    }

    pub(super) fn get_mut(&mut self, number: i64) -> Option<&mut T> {
        let (first, place) = split(number);
        let page = self.pages.get_mut(&first)?;
        page.index(place).ok().map(|index| &mut page.items[index])
    }

    #[inline]
    pub(super) fn get_or_create(&mut self, number: i64) -> &mut T {
        let (first, place) = split(number);
        let page = self.pages.entry(first).or_insert_with(|| Page {
            present: 0,
            items: Vec::with_capacity(1),
        });
        let index = page.index(place).unwrap_or_else(|index| {
            page.present |= 1 << place;
            page.items.insert(index, T::default());
            index
        });
        &mut page.items[index]
    }

    pub(super) fn remove(&mut self, number: i64) {
        let (first, place) = split(number);
        if let btree_map::Entry::Occupied(mut page) = self.pages.entry(first)
            && let Ok(index) = page.get().index(place)
        {
            page.get_mut().present &= !(1 << place);
            page.get_mut().items.remove(index);
            if page.get().present == 0 {
                page.remove();
            }
        }
    }

    /// The item at `number`, or else the nearest in one direction.
    #[inline]
    pub(super) fn nearest(&self, number: i64, is_forward: bool) -> Option<(i64, &T)> {
        let (own, place) = split(number);
        let places = if is_forward {
            u32::MAX << place
        } else {
            u32::MAX >> (u32::BITS - 1 - place)
        };
        if let Some((place, item)) = self
            .pages
            .get(&own)
            .and_then(|page| page.end(places, is_forward))
        {
            return Some((own + place, item));
        }
        let (first, page) = if is_forward {
            self.pages.range(own + 1..).next()
        } else {
            self.pages.range(..own).next_back()
        }?;
        page.end(u32::MAX, is_forward)
            .map(|(place, item)| (first + place, item))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (i64, &T)> {
        self.pages
            .iter()
            .flat_map(|(&first, page)| numbers(first, page.present).zip(&page.items))
    }

    pub(super) fn into_items(self) -> impl Iterator<Item = (i64, T)> {
        self.pages
            .into_iter()
            .flat_map(|(first, page)| numbers(first, page.present).zip(page.items))
    }
}

fn numbers(first: i64, present: u32) -> impl Iterator<Item = i64> {
    (0..PAGE)
        .filter(move |place| present >> place & 1 == 1)
        .map(move |place| first + place)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::encoding::testing::seeded(300))]

        #[test]
        fn pages_agree_with_a_tree(changes in prop::collection::vec((-70..70i64, -100..100i64, any::<bool>()), 0..150)) {
            let (mut paged, mut plain) = (Numbered::default(), BTreeMap::new());
            for (number, probe, is_removed) in changes {
                if is_removed {
                    paged.remove(number);
                    plain.remove(&number);
                } else {
                    *paged.get_or_create(number) = probe;
                    plain.insert(number, probe);
                }
                let owned = |(&number, item)| (number, item);
                prop_assert_eq!(paged.get(probe), plain.get(&probe));
                prop_assert_eq!(paged.nearest(probe, true), plain.range(probe..).next().map(owned));
                prop_assert_eq!(paged.nearest(probe, false), plain.range(..=probe).next_back().map(owned));
                prop_assert!(paged.iter().eq(plain.iter().map(owned)) && paged.is_empty() == plain.is_empty());
            }
        }
    }
}
