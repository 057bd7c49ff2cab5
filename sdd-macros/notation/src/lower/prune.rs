//! Takes out the values that only an overridden or a replaced rule has read, so that they do not run.

use crate::grammar::{LocalId, LocalKind, Production, RuleKind, Slot};
use crate::index::{IdSet, IdVec};

pub fn prune(production: &mut Production) {
    while let Some(unread) = unread(production) {
        remove(production, unread);
    }
}

fn unread(production: &Production) -> Option<LocalId> {
    let mut read = IdSet::new();
    for rule in production.rules.iter() {
        for input in &rule.inputs {
            if let Slot::Local(local) = input.slot {
                read.insert(local);
            }
        }
    }
    production.locals.ids().find(|&local| {
        matches!(production.locals[local].kind, LocalKind::Operand | LocalKind::Common)
            && !read.contains(local)
    })
}

fn remove(production: &mut Production, gone: LocalId) {
    let Production { locals, rules, trees, contributions, .. } = production;
    *locals = locals.entries().filter(|own| own.0 != gone).map(|own| own.1.clone()).collect();
    *rules = IdVec::from_iter(rules.iter().filter(|rule| rule.target != Slot::Local(gone)).cloned());

    let renumber = |local: &mut LocalId| local.0 -= usize::from(*local > gone);
    for rule in rules.iter_mut() {
        for slot in rule.inputs.iter_mut().map(|input| &mut input.slot).chain([&mut rule.target]) {
            if let Slot::Local(local) = slot {
                renumber(local);
            }
        }
        if let RuleKind::Previous { last, .. } = &mut rule.kind {
            renumber(last);
        }
    }
    for tree in trees {
        for (_, local) in &mut tree.inherited {
            renumber(local);
        }
        renumber(&mut tree.local);
    }
    for contribution in contributions {
        renumber(&mut contribution.targets);
        renumber(&mut contribution.value);
    }
}
