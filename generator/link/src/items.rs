//! The Rust items of both specs, which share one module.

use anoa_base::code::Code;
use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, HashSet, PushAll};
use anoa_base::source::Diagnostics;
use anoa_rust::Items;

/// Code to copy into the module, and where each of its items starts.
pub type ItemBlock = (Code, Vec<usize>);

pub fn read<'a>(
    pieces: impl Iterator<Item = &'a Code>,
    limits: &Limits,
    faults: &mut Diagnostics,
) -> Vec<Items> {
    let pieces = pieces.filter(|code| !code.is_blank());
    pieces.filter_map(|code| faults.ok(Items::read(code, limits))).collect_vec()
}

/// The blocks without the imports that repeat an earlier one: each spec likes to name what it uses.
pub fn merge<'a>(blocks: impl Iterator<Item = &'a Items>) -> Vec<ItemBlock> {
    let (mut merged, mut imports) = (Vec::new(), HashSet::default());
    for Items { code, items, .. } in blocks {
        // An item has the comments after it.
        let ends = items.iter().skip(1).map(|item| item.start).chain([code.text.len()]);
        let mut kept = Vec::new();
        for (item, end) in items.iter().zip(ends) {
            if item.import.as_ref().is_none_or(|import| imports.insert(import)) {
                kept.push(item.start..end);
            }
        }
        match kept.len() == items.len() {
            true => merged.push((code.clone(), kept.iter().map(|item| item.start).collect_vec())),
            false => merged.push_all(kept.into_iter().map(|item| (code.part(item), vec![0]))),
        }
    }
    merged
}
