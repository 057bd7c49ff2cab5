//! PicoJava's name analysis without sdd: three passes over an arena, with a table per block.

use rustc_hash::FxHashMap;

use super::syntax::{Ast, BlockId, DeclId, Path, Shape, Stmt, UseId};

#[derive(Default)]
struct Scope<'src> {
    table: FxHashMap<&'src str, DeclId>,
    outer: Option<BlockId>,
    /// The class whose body this is.
    class: Option<DeclId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Lineage {
    Unknown,
    Root,
    Extends(DeclId),
    Endless,
}

struct Resolver<'a, 'src> {
    ast: &'a Ast<'src>,
    scopes: Vec<Scope<'src>>,
    lineages: Vec<Lineage>,
    /// The class of each variable that has one.
    classes: Vec<Option<DeclId>>,
    bindings: Vec<Option<DeclId>>,
}

/// For each use, in source order, the offset of its declaration.
pub fn resolve(ast: &Ast) -> Vec<Option<usize>> {
    let mut resolver = Resolver {
        ast,
        scopes: ast.blocks.iter().map(|_| Scope::default()).collect(),
        lineages: vec![Lineage::Unknown; ast.decls.len()],
        classes: vec![None; ast.decls.len()],
        bindings: vec![None; ast.uses.len()],
    };
    let stmts =
        || (0..).zip(&ast.blocks).flat_map(|(index, block)| block.iter().map(move |s| (BlockId(index), s)));
    stmts().for_each(|(block, stmt)| resolver.enter(block, stmt));
    stmts().for_each(|(block, stmt)| resolver.declaration(block, stmt));
    stmts().for_each(|(block, stmt)| resolver.statement(block, stmt));
    resolver.bindings.iter().map(|decl| decl.map(|decl| ast.decls[decl.0 as usize].start)).collect()
}

impl Resolver<'_, '_> {
    fn shape(&self, decl: DeclId) -> Shape {
        self.ast.decls[decl.0 as usize].shape
    }

    fn enter(&mut self, block: BlockId, stmt: &Stmt) {
        match *stmt {
            Stmt::Declare(decl) => {
                let name = self.ast.decls[decl.0 as usize].name;
                self.scopes[block.0 as usize].table.entry(name).or_insert(decl);
                if let Shape::Class(_, body) = self.shape(decl) {
                    let scope = &mut self.scopes[body.0 as usize];
                    (scope.outer, scope.class) = (Some(block), Some(decl));
                }
            }
            Stmt::While(_, body) => self.scopes[body.0 as usize].outer = Some(block),
            Stmt::Assign(..) => {}
        }
    }

    fn declaration(&mut self, block: BlockId, stmt: &Stmt) {
        let Stmt::Declare(decl) = *stmt else { return };
        match self.shape(decl) {
            Shape::Class(..) => _ = self.lineage(decl),
            Shape::Object(ty) => self.classes[decl.0 as usize] = self.class(block, ty),
            Shape::Boolean => {}
        }
    }

    fn statement(&mut self, block: BlockId, stmt: &Stmt) {
        match stmt {
            Stmt::Assign(target, value) => {
                self.path(block, target.clone());
                self.path(block, value.clone());
            }
            Stmt::While(condition, _) => self.path(block, condition.clone()),
            Stmt::Declare(_) => {}
        }
    }

    fn path(&mut self, block: BlockId, mut path: Path) {
        let Some(first) = path.next() else { return };
        let mut decl = self.bind(block, UseId(first));
        for used in path {
            let class = decl.and_then(|decl| self.classes[decl.0 as usize]);
            decl = class.and_then(|class| self.member(class, self.ast.uses[used as usize]));
            self.bindings[used as usize] = decl;
        }
    }

    fn bind(&mut self, block: BlockId, used: UseId) -> Option<DeclId> {
        let decl = self.lookup(block, self.ast.uses[used.0 as usize]);
        self.bindings[used.0 as usize] = decl;
        decl
    }

    fn class(&mut self, block: BlockId, used: UseId) -> Option<DeclId> {
        self.bind(block, used).filter(|&decl| matches!(self.shape(decl), Shape::Class(..)))
    }

    fn lookup(&mut self, mut block: BlockId, name: &str) -> Option<DeclId> {
        loop {
            let scope = &self.scopes[block.0 as usize];
            let outer = scope.outer;
            let found = match scope.class {
                Some(class) => self.member(class, name),
                None => scope.table.get(name).copied(),
            };
            if found.is_some() {
                return found;
            }
            block = outer?;
        }
    }

    fn member(&mut self, mut class: DeclId, name: &str) -> Option<DeclId> {
        loop {
            let Shape::Class(_, body) = self.shape(class) else { return None };
            if let Some(&decl) = self.scopes[body.0 as usize].table.get(name) {
                return Some(decl);
            }
            let Lineage::Extends(superclass) = self.lineage(class) else { return None };
            class = superclass;
        }
    }

    #[inline]
    fn lineage(&mut self, class: DeclId) -> Lineage {
        match self.lineages[class.0 as usize] {
            Lineage::Unknown => self.trace(class),
            known => known,
        }
    }

    fn trace(&mut self, class: DeclId) -> Lineage {
        // Whoever comes back here before the answer is known has gone round a cycle.
        self.lineages[class.0 as usize] = Lineage::Endless;
        let parent = match self.shape(class) {
            Shape::Class(Some(parent), body) => {
                self.scopes[body.0 as usize].outer.and_then(|outer| self.class(outer, parent))
            }
            _ => None,
        };
        let lineage = match parent {
            None => Lineage::Root,
            Some(parent) if self.lineage(parent) == Lineage::Endless => Lineage::Endless,
            Some(parent) => Lineage::Extends(parent),
        };
        self.lineages[class.0 as usize] = lineage;
        lineage
    }
}
