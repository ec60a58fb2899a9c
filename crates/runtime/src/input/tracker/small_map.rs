//! A map that nearly always has one entry, and then allocates nothing.

use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Default)]
pub enum SmallMap<K, V> {
    #[default]
    Empty,
    One(K, V),
    Many(Box<FxHashMap<K, V>>),
}

impl<K: Copy + Eq + Hash, V: Copy> SmallMap<K, V> {
    pub fn get(&self, key: K) -> Option<V> {
        match self {
            SmallMap::Empty => None,
            SmallMap::One(only, value) => (*only == key).then_some(*value),
            SmallMap::Many(map) => map.get(&key).copied(),
        }
    }

    pub fn insert(&mut self, key: K, value: V) {
        match self {
            SmallMap::Many(map) => drop(map.insert(key, value)),
            SmallMap::One(other, its) if *other != key => {
                *self = SmallMap::Many(Box::new([(*other, *its), (key, value)].into_iter().collect()));
            }
            _ => *self = SmallMap::One(key, value),
        }
    }

    pub fn remove(&mut self, key: K) {
        match self {
            SmallMap::One(only, _) if *only == key => *self = SmallMap::Empty,
            SmallMap::Many(map) => {
                map.remove(&key);
                if let (1, Some((key, value))) = (map.len(), map.iter().next()) {
                    *self = SmallMap::One(*key, *value);
                }
            }
            _ => {}
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, SmallMap::Empty)
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, V)> {
        let (one, many) = match self {
            SmallMap::Empty => (None, None),
            SmallMap::One(key, value) => (Some((*key, *value)), None),
            SmallMap::Many(map) => (None, Some(map.iter().map(|(key, value)| (*key, *value)))),
        };
        one.into_iter().chain(many.into_iter().flatten())
    }
}
