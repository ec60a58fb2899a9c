//! Tables of the names in an input, which make "these sets are apart" a look-up.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::places::PlaceId;
use crate::name::Name;

/// The names that one `^` keeps apart. It is numbered within the place whose value has that `^`,
/// so checking the place again after an edit gives the same table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Table {
    pub owner: PlaceId,
    pub number: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Column {
    /// No name may be claimed twice. One such table serves every level of a recursive type.
    Unique(Table),
    /// A name may be claimed any number of times, but for only one of the operands.
    Operand { table: Table, position: u8, operands: u8 },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Claim {
    pub column: Column,
    pub name: Name,
}

/// How often each claim is made.
#[derive(Default)]
pub struct Claims {
    counts: FxHashMap<Claim, u32>,
    /// They were in conflict when they were made. A name that only moved is not, once its old claim is gone.
    suspects: Vec<Claim>,
}

impl Claims {
    pub fn add(&mut self, claim: &Claim) {
        let count = self.counts.entry(claim.clone()).or_default();
        *count += 1;
        let is_alone = *count == 1 && matches!(claim.column, Column::Unique(_));
        if !is_alone && self.conflicts(claim) {
            self.suspects.push(claim.clone());
        }
    }

    pub fn remove(&mut self, claim: Claim) {
        if let Entry::Occupied(mut entry) = self.counts.entry(claim) {
            *entry.get_mut() -= 1;
            if *entry.get() == 0 {
                entry.remove();
            }
        }
    }

    /// Whether a claim that was added since the last call is in conflict now.
    pub fn has_new_conflict(&mut self) -> bool {
        std::mem::take(&mut self.suspects).iter().any(|claim| self.conflicts(claim))
    }

    fn conflicts(&self, claim: &Claim) -> bool {
        let count = |column| self.counts.get(&Claim { column, name: claim.name.clone() }).copied().unwrap_or(0);
        match claim.column {
            Column::Unique(_) => count(claim.column) > 1,
            Column::Operand { table, operands, .. } => {
                (0..operands).filter(|&position| count(Column::Operand { table, position, operands }) > 0).count() > 1
            }
        }
    }
}
