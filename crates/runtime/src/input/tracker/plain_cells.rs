//! The editor's cells that have been met at a [plain](crate::input::plain) type, with a bit for each.
//!
//! Such a cell is no place's child. It has to keep its shape from when it is first met, even after an edit
//! detaches it, so nothing records who holds it, and it may lie on a cycle. The editor's cells are never
//! freed, so a node stands for one cell for good. If a detached cell loses its shape, later checks keep a full
//! record of each cell.

use rustc_hash::FxHashMap;

use super::schema::SchemaId;
use super::small_map::SmallMap;
use crate::store::NodeId;
use crate::value::Pointer;

#[derive(Default)]
pub struct PlainCells {
    /// For each run of 64 nodes, those that have been met at each schema.
    met: FxHashMap<u32, SmallMap<SchemaId, u64>>,
    len: usize,
    /// Those that are still to be checked.
    pub due: Vec<(Pointer, SchemaId)>,
}

fn run_and_bit(node: NodeId) -> (u32, u64) {
    (node.0 / u64::BITS, 1 << (node.0 % u64::BITS))
}

impl PlainCells {
    /// A cell counts once for each of its schemas.
    pub fn len(&self) -> usize {
        self.len
    }

    /// No fewer than the distinct cells.
    pub fn span(&self) -> usize {
        self.met.len() * u64::BITS as usize
    }

    /// Makes the cell due, unless it has been met at this schema.
    pub fn meet(&mut self, pointer: &Pointer, node: NodeId, schema: SchemaId) {
        let (run, bit) = run_and_bit(node);
        let by_schema = self.met.entry(run).or_insert(SmallMap::Empty);
        let bits = by_schema.get(schema).unwrap_or(0);
        if bits & bit == 0 {
            by_schema.insert(schema, bits | bit);
            self.len += 1;
            self.due.push((pointer.clone(), schema));
        }
    }

    /// Those that the cell has been met at.
    pub fn schemas(&self, node: NodeId) -> Vec<SchemaId> {
        let (run, bit) = run_and_bit(node);
        let all = self.met.get(&run).into_iter().flat_map(SmallMap::iter);
        all.filter(|(_, bits)| bits & bit != 0).map(|(schema, _)| schema).collect()
    }
}
