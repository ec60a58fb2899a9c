//! The names that each release gave to std and the built-ins.
//!
//! Where two things answer to one identifier, the older is meant, so nothing that is added later
//! changes a released program. A name that is not listed here is newer than all that are, so adding
//! to std needs no edit. Raising the version does: `tests/frontend/releases.rs` says which.

use crate::modules::Space::{self, Constructor, Function, Index, Nmtm, Type};

/// The release that the unlisted names belong to.
pub const CURRENT: &str = "0.2.0";

/// What one release added. Its record never changes.
pub struct Release {
    pub version: &'static str,
    /// Each row has a namespace, and names with spaces between them.
    pub built_ins: &'static [(Space, &'static str)],
    /// The same, after a module's path within std. Internal names are left out.
    pub std: &'static [(&'static str, Space, &'static str)],
}

/// The releases before the current one, oldest first.
pub const EARLIER: &[Release] = &[Release {
    version: "0.1.0",
    built_ins: &[
        (Type, "Bool Int Nat Nm NmFn Ref Str Thk Vec"),
        (Index, "fst here snd"),
        (Function, "at chars concat fail force get hash hash_bit inl inr len name_of pack print push set"),
        (Function, "to_int to_nat"),
    ],
    std: &[
        ("list", Type, "Link List"),
        ("list", Constructor, "Cons Nil"),
        ("list", Index, "Each"),
        ("list", Function, "append dedup filter filter_map fold from_vec insert length map merge"),
        ("list", Function, "partition remove replace reverse scan skip to_vec"),
        ("option", Type, "Option"),
        ("option", Constructor, "None Some"),
        ("option", Function, "or_else"),
        ("seq", Type, "Chunk Seq Tree"),
        ("seq", Constructor, "Done Item Leaf Node"),
        ("seq", Index, "Nodes Sorting Tries"),
        ("seq", Function, "filter filter_map fold from_vec insert length map map_fold max of_list"),
        ("seq", Function, "pivot_chunk remove replace reverse sort sum to_list to_map to_set to_vec"),
        ("stream", Type, "Stream"),
        ("stream", Constructor, "End More"),
        ("stream", Index, "Next"),
        ("stream", Nmtm, "Next"),
        ("stream", Function, "filter iterate map of_list take walk"),
        ("trie", Type, "Map Set"),
        ("trie", Constructor, "Branch Bucket Vacant"),
        ("trie", Index, "Below Children Deeper Path Positions"),
        ("trie", Nmtm, "Deeper"),
        ("trie", Function, "add contains empty entries fold get insert of_entries remove size"),
        ("trie", Function, "union"),
    ],
}];

/// When a name was added. An earlier release compares as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Since(usize);

impl Since {
    /// The first release. Whatever is not in std or built in counts as this old.
    pub const ALWAYS: Since = Since(0);
    pub const NOW: Since = Since(EARLIER.len());

    fn first(has_it: impl Fn(&Release) -> bool) -> Since {
        EARLIER.iter().position(has_it).map_or(Since::NOW, Since)
    }

    pub fn std_module(module: &str) -> Since {
        Since::first(|release| release.std.iter().any(|row| row.0 == module))
    }

    pub fn std_name(module: &str, space: Space, name: &str) -> Since {
        Since::first(|release| release.std.iter().any(|row| (row.0, row.1) == (module, space) && lists(row.2, name)))
    }

    /// `NOW` if there is no such built-in, since neither then hides anything.
    pub fn built_in(spaces: &[Space], name: &str) -> Since {
        Since::first(|release| release.built_ins.iter().any(|row| spaces.contains(&row.0) && lists(row.1, name)))
    }
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}
