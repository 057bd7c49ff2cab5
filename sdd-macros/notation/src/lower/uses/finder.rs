//! Walks a rule's Rust in the order of evaluation, with Rust's own scopes, and replaces each use.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprCall, Item, Pat, Stmt, UseTree};

use super::ownership::{Name, Use, UseId, Uses, Want};
use super::{Names, Resolved, Setting};
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{Child, Slot};
use crate::iter::{IteratorExt, VecExt};
use crate::lower::text;
use crate::notation::{Reference, Remote, attribute_name, identifiers};
use crate::rust::{Family, RemoteReads, index, located, mistake};

/// Whether a method is likely to take `self`. The types are not known yet, only their spelling.
fn consumes_receiver(method: &Ident, family: Family) -> bool {
    const OF_ANY: [&str; 6] = ["expect", "map", "map_or", "and_then", "is_some_and", "is_none_or"];
    const OF_OPTIONS: [&str; 17] = [
        "and",
        "or",
        "or_else",
        "xor",
        "ok",
        "err",
        "ok_or",
        "ok_or_else",
        "map_or_else",
        "map_err",
        "filter",
        "flatten",
        "zip",
        "transpose",
        "expect_err",
        "is_ok_and",
        "is_err_and",
    ];
    let name = method.to_string();
    name.starts_with("into")
        || name.starts_with("unwrap")
        || OF_ANY.contains(&name.as_str())
        || family == Family::OptionOrResult && OF_OPTIONS.contains(&name.as_str())
}

pub struct Finder<'a> {
    pub names: &'a mut dyn Names,
    pub setting: &'a Setting,
    pub uses: Uses,
    pub context: Option<Ident>,
    /// A foreign macro mentions the context, and may mean something else.
    pub may_ignore_context: bool,
    pub mistakes: Vec<Diagnostic>,
    pub may_fail: bool,
    pub question_mark: Option<Span>,
    pub remote: RemoteReads,
    pub followed: Vec<String>,
    pub indices: Vec<(Child, Reference)>,
    /// The names that the rule's own code has in scope. They hide ours.
    pub bound: Vec<String>,
    /// The names of occurrences that a foreign macro binds too.
    pub maybe_bound: Vec<String>,
    arms: Vec<(usize, usize)>,
    branches: usize,
    /// The values whose borrow may still be in use.
    pub held: Vec<Slot>,
    pub repeats: bool,
    pub in_closure: bool,
    pub in_foreign_macro: bool,
}

impl<'a> Finder<'a> {
    pub fn new(names: &'a mut dyn Names, setting: &'a Setting, bound: Vec<String>) -> Self {
        Finder {
            names,
            setting,
            uses: Uses::default(),
            context: None,
            may_ignore_context: false,
            mistakes: Vec::new(),
            may_fail: false,
            question_mark: None,
            remote: RemoteReads::default(),
            followed: Vec::new(),
            indices: Vec::new(),
            bound,
            maybe_bound: Vec::new(),
            arms: Vec::new(),
            branches: 0,
            held: Vec::new(),
            repeats: false,
            in_closure: false,
            in_foreign_macro: false,
        }
    }

    pub fn attribute(&mut self, reference: &Reference, want: Want) -> Option<TokenStream> {
        if self.bound.contains(&text(&reference.owner)) {
            return None;
        }
        if let Some(list) = self.names.indexed(reference) {
            self.indices.push((list, reference.clone()));
            return Some(located(index().into_token_stream(), reference.attribute.span()).collect_tokens());
        }
        let found = self.names.attribute(reference)?;
        let name = format!("__{}_{}", text(&reference.owner), attribute_name(&reference.attribute));
        Some(self.record(found, Name::Attribute(name), reference.site(), want))
    }

    pub fn variable(&mut self, name: &str, span: Span, want: Want) -> Option<TokenStream> {
        // In a foreign macro, a local's own name must be something else.
        if self.bound.iter().any(|bound| bound == name)
            || self.in_foreign_macro && self.names.is_being_defined(name)
        {
            return None;
        }
        if let Some(found) = self.names.local(name) {
            return Some(self.record(found, Name::Local(name.into()), span.into(), want));
        }
        self.setting.context.as_ref().filter(|context| *context == name)?;
        self.may_ignore_context |= self.in_foreign_macro;
        // The declaration may stand in another aspect, whose variables this rule cannot see.
        let mut context = self.context.get_or_insert_with(|| Ident::new(name, span)).clone();
        context.set_span(span.resolved_at(context.span()));
        Some(quote!(#context))
    }

    fn record(
        &mut self,
        found: Result<Resolved, Diagnostic>,
        name: Name,
        site: Site,
        want: Want,
    ) -> TokenStream {
        let Ok((slot, ty)) = found else { return mistake() };
        let name = match name {
            Name::Local(name) if self.names.family(ty) == Family::Copy => Name::Copied(name),
            name => name,
        };
        let (arms, cannot_move) = (self.arms.clone(), self.repeats || self.held.contains(&slot));
        let may_be_ignored = self.in_foreign_macro;
        self.uses.add(Use {
            slot,
            ty,
            name,
            site,
            want,
            arms,
            cannot_move,
            captured: false,
            may_be_ignored,
            is_iterated: false,
        })
    }

    /// Visits an expression, and returns the slot if it is an attribute, a local or a part of one.
    pub fn operand(&mut self, expr: &mut Expr, want: Want) -> Option<Slot> {
        if let Some(read) = self.remote(expr, want) {
            *expr = Expr::Verbatim(read);
            return None;
        }
        let before = self.uses.all.len();
        let replaced = match &mut *expr {
            Expr::Group(group) => {
                let slot = self.operand(&mut group.expr, want);
                // rustc drops the invisible brackets around a macro's `$e` once they have passed through ours.
                if !matches!(*group.expr, Expr::Lit(_) | Expr::Path(_) | Expr::Verbatim(_) | Expr::Let(_)) {
                    let inner = &group.expr;
                    *expr = Expr::Verbatim(quote_spanned!(group.group_token.span=> (#inner)));
                }
                return slot;
            }
            Expr::Path(path) => {
                path.path.get_ident().and_then(|name| self.variable(&text(name), name.span(), want))
            }
            other => Reference::of(other).and_then(|reference| self.attribute(&reference, want)),
        };
        match (replaced, expr) {
            (Some(tokens), expr) => *expr = Expr::Verbatim(tokens),
            (None, Expr::Field(field)) => return self.operand(&mut field.base, Want::Borrow),
            (None, Expr::Index(index)) => {
                let whole = self.operand(&mut index.expr, Want::Borrow);
                self.holding(whole, |this| this.visit_expr_mut(&mut index.index));
                return whole;
            }
            (None, other) => {
                let list = self.consumed_list(other);
                self.compound(other);
                // That list is what the expression evaluates first.
                if self.uses.all.get(before).is_some_and(|first| Some(first.slot) == list) {
                    self.uses.all[UseId(before)].is_iterated = true;
                }
                return None;
            }
        }
        self.uses.all.get(before).map(|found| found.slot)
    }

    /// Visits an expression of which only a part may be taken, as by a pattern.
    pub fn place(&mut self, expr: &mut Expr) {
        self.operand(expr, Want::Value);
    }

    /// Visits an expression whose value is taken. A field cannot be moved out of a borrow, so it is cloned.
    fn value(&mut self, expr: &mut Expr) -> Option<Slot> {
        let reads = self.followed.len();
        let slot = self.operand(expr, Want::Value);
        let mut whole = &*expr;
        while let Expr::Field(field) = whole {
            whole = &field.base;
        }
        let is_ours = slot.is_some() || self.followed.len() > reads && matches!(whole, Expr::Verbatim(_));
        if is_ours && matches!(expr, Expr::Field(_)) && !self.in_foreign_macro {
            let site = Site::of(expr);
            let argument = quote_spanned!(site.last()=> (&#expr));
            *expr = Expr::Verbatim(quote_spanned!(site.first()=> ::core::clone::Clone::clone #argument));
        }
        slot
    }

    /// Visits code during which a value is borrowed. Borrows taken inside end with it.
    pub fn holding(&mut self, slots: impl IntoIterator<Item = Slot>, visit: impl FnOnce(&mut Self)) {
        let outer = self.held.len();
        self.held.push_all(slots);
        visit(self);
        self.held.truncate(outer);
    }

    pub fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        visit(self);
        self.bound.truncate(outer);
    }

    /// An item is in scope in all of its block.
    pub fn statements(&mut self, statements: &mut [Stmt]) {
        self.scoped(|this| {
            for statement in &*statements {
                if let Stmt::Item(item) = statement {
                    this.bound.push_all(values_of(item).into_iter().map(text));
                }
            }
            for statement in statements.iter_mut() {
                this.visit_stmt_mut(statement);
            }
        });
    }

    pub fn repeated(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.repeats, true);
        self.scoped(visit);
        self.repeats = outer;
    }

    fn arm(&mut self, branch: usize, arm: usize, visit: impl FnOnce(&mut Self)) {
        self.arms.push((branch, arm));
        visit(self);
        self.arms.pop();
    }

    fn new_branch(&mut self) -> usize {
        self.branches += 1;
        self.branches
    }

    fn compound(&mut self, expr: &mut Expr) {
        match expr {
            Expr::MethodCall(call) => {
                // `X.f(x)` calls an attribute that is a function.
                if let Some(function) = Reference::new(&call.receiver, &call.method)
                    .and_then(|f| self.attribute(&f, Want::Borrow))
                {
                    for argument in call.args.iter_mut() {
                        self.visit_expr_mut(argument);
                    }
                    let (func, args) = (Box::new(Expr::Verbatim(function)), std::mem::take(&mut call.args));
                    return *expr = Expr::Call(ExprCall {
                        attrs: Vec::new(),
                        func,
                        paren_token: call.paren_token,
                        args,
                    });
                }
                let before = self.uses.all.len();
                let receiver = self.receiver(call);
                // In `X.a.iter().chain(X.a)`, the receiver still holds what it has borrowed.
                let inside = self.uses.all.iter().skip(before);
                let borrowed = inside.filter(|found| found.want == Want::Borrow || found.cannot_move);
                let held = borrowed.map(|found| found.slot).chain(receiver).collect_vec();
                self.holding(held, |this| {
                    call.args.iter_mut().for_each(|argument| this.visit_expr_mut(argument))
                });
            }
            Expr::Call(call) => {
                let function = self.operand(&mut call.func, Want::Borrow);
                self.holding(function, |this| {
                    call.args.iter_mut().for_each(|argument| this.visit_expr_mut(argument))
                });
            }
            Expr::Reference(reference) => {
                let borrowed = self.operand(&mut reference.expr, Want::Borrow);
                self.held.push_all(borrowed);
            }
            Expr::RawAddr(address) => _ = self.operand(&mut address.expr, Want::Borrow),
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Unary(syn::ExprUnary { expr, .. }) => {
                self.place(expr)
            }
            Expr::Struct(literal) => {
                for field in literal.fields.iter_mut() {
                    self.visit_field_value_mut(field);
                }
                literal.rest.iter_mut().for_each(|rest| self.place(rest));
            }
            Expr::Binary(binary) => self.binary(binary),
            Expr::Assign(assignment) => {
                self.visit_expr_mut(&mut assignment.right);
                self.assignee(&mut assignment.left);
            }
            Expr::If(choice) => {
                let branch = self.new_branch();
                self.scoped(|this| {
                    this.visit_expr_mut(&mut choice.cond);
                    this.arm(branch, 0, |this| this.visit_block_mut(&mut choice.then_branch));
                });
                if let Some((_, otherwise)) = &mut choice.else_branch {
                    self.arm(branch, 1, |this| this.visit_expr_mut(otherwise));
                }
            }
            Expr::Match(choice) => {
                self.place(&mut choice.expr);
                let branch = self.new_branch();
                for (index, arm) in choice.arms.iter_mut().enumerate() {
                    self.scoped(|this| this.arm(branch, index, |this| this.visit_arm_mut(arm)));
                }
            }
            Expr::Let(test) => {
                self.place(&mut test.expr);
                self.visit_pat_mut(&mut test.pat);
            }
            Expr::ForLoop(walk) => {
                self.visit_expr_mut(&mut walk.expr);
                self.repeated(|this| {
                    this.visit_pat_mut(&mut walk.pat);
                    this.visit_block_mut(&mut walk.body);
                });
            }
            Expr::While(_) | Expr::Loop(_) => self.repeated(|this| visit_mut::visit_expr_mut(this, expr)),
            Expr::Closure(syn::ExprClosure { capture, .. }) | Expr::Async(syn::ExprAsync { capture, .. }) => {
                let is_move = capture.is_some();
                self.closure(expr, is_move);
            }
            Expr::Try(attempt) => {
                self.visit_expr_mut(&mut attempt.expr);
                self.may_fail |= !self.in_closure;
                // A foreign macro may put it into a closure.
                if !self.in_closure && !self.in_foreign_macro {
                    self.question_mark.get_or_insert(attempt.question_token.span);
                }
            }
            _ => {
                self.may_fail |= matches!(expr, Expr::Return(_)) && !self.in_closure;
                visit_mut::visit_expr_mut(self, expr);
            }
        }
    }

    fn receiver(&mut self, call: &mut syn::ExprMethodCall) -> Option<Slot> {
        let method = &call.method;
        if consumes_receiver(method, Family::Other) {
            return self.value(&mut call.receiver);
        }
        let first = self.uses.all.len();
        let slot = self.operand(&mut call.receiver, Want::Borrow);
        if slot.is_some() && matches!(*call.receiver, Expr::Verbatim(_)) {
            let found = &mut self.uses.all[UseId(first)];
            if consumes_receiver(method, self.names.family(found.ty)) {
                found.want = Want::Value;
            }
        }
        slot
    }

    fn binary(&mut self, binary: &mut syn::ExprBinary) {
        if matches!(
            binary.op,
            BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_)
        ) {
            let left = self.operand(&mut binary.left, Want::Borrow);
            self.holding(left, |this| _ = this.operand(&mut binary.right, Want::Borrow));
        } else if binary.op.to_token_stream().to_string().ends_with('=') {
            self.assignee(&mut binary.left);
            self.visit_expr_mut(&mut binary.right);
        } else {
            visit_mut::visit_expr_binary_mut(self, binary);
        }
    }

    fn assignee(&mut self, target: &mut Expr) {
        // As in `info!(name = value)`.
        if self.in_foreign_macro
            && matches!(target, Expr::Path(path) if path.path.get_ident().is_some_and(|name| self.names.local(&text(name)).is_some()))
        {
            return;
        }
        let (site, written) = (Site::of(target), crate::rust::readable(target));
        let is_remote = Remote::of(target).is_some();
        if (self.operand(target, Want::Borrow).is_some() || is_remote) && self.mistakes.is_empty() {
            let error = Diagnostic::new(site, format!("`{written}` cannot be assigned here"));
            self.mistakes.push(error.help(match is_remote {
                true => "`->` only reads, or adds to a collection with `+=`; that stands at the top of its block, and an `Option` as its target makes it conditional",
                false => "each value has one rule, at the top of its block: `X.a = if c { … } else { … };`",
            }));
        }
    }

    /// A `move` closure may outlive the rule, so it gets values of its own.
    fn closure(&mut self, closure: &mut Expr, is_move: bool) {
        let (first, outer) = (self.uses.all.len(), std::mem::replace(&mut self.in_closure, true));
        self.repeated(|this| visit_mut::visit_expr_mut(this, closure));
        self.in_closure = outer;
        let mut taken: Vec<UseId> = Vec::new();
        for id in self.uses.all.ids().skip(first) {
            if !is_move {
                self.held.push(self.uses.all[id].slot);
                continue;
            }
            self.uses.all[id].captured = true;
            if taken.iter().all(|&known| self.uses.all[known].slot != self.uses.all[id].slot) {
                taken.push(id);
            }
        }
        if !taken.is_empty() {
            let copies = taken.into_iter().map(|id| {
                let Use { slot, ty, ref name, site, .. } = self.uses.all[id];
                let value = self.record(Ok((slot, ty)), name.clone(), site, Want::Value);
                self.uses.rebind(id, value)
            });
            let copies = copies.collect_tokens();
            *closure = Expr::Verbatim(quote!(({ #copies #closure })));
        }
    }
}

/// The names of values that an item may bring into scope.
fn values_of(item: &Item) -> Vec<&Ident> {
    fn imported(tree: &UseTree) -> Vec<&Ident> {
        match tree {
            UseTree::Path(path) => imported(&path.tree),
            UseTree::Name(syn::UseName { ident, .. })
            | UseTree::Rename(syn::UseRename { rename: ident, .. }) => vec![ident],
            UseTree::Group(group) => group.items.iter().flat_map(imported).collect_vec(),
            _ => Vec::new(),
        }
    }
    match item {
        Item::Const(own) => vec![&own.ident],
        Item::Static(own) => vec![&own.ident],
        Item::Fn(own) => vec![&own.sig.ident],
        Item::Struct(own) if !matches!(own.fields, syn::Fields::Named(_)) => vec![&own.ident],
        Item::Use(own) => imported(&own.tree),
        _ => Vec::new(),
    }
}

impl VisitMut for Finder<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.value(expr);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        self.statements(&mut block.stmts);
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        if let Some(init) = &mut local.init {
            let pattern = if let Pat::Type(typed) = &local.pat { &*typed.pat } else { &local.pat };
            match pattern {
                Pat::Ident(name) if name.by_ref.is_none() => _ = self.value(&mut init.expr),
                _ => self.place(&mut init.expr),
            }
            init.diverge.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
        }
        self.visit_pat_mut(&mut local.pat);
    }

    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        self.bound.push(text(&pattern.ident));
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_pat_guard_mut(&mut self, guarded: &mut syn::PatGuard) {
        self.visit_pat_mut(&mut guarded.pat);
        // A later arm can still run after a guard.
        let outer = std::mem::replace(&mut self.repeats, true);
        self.visit_expr_mut(&mut guarded.guard);
        self.repeats = outer;
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        self.visit_expr_mut(&mut field.expr);
        if matches!(field.expr, Expr::Verbatim(_)) {
            field.colon_token.get_or_insert_default();
        }
    }

    /// Of all items, only a macro can see the variables around it. It may use them at any time.
    fn visit_item_mut(&mut self, item: &mut Item) {
        if let Item::Macro(definition) = item {
            let first = self.uses.all.len();
            self.macro_call(&mut definition.mac);
            self.held.push_all(self.uses.all.iter().skip(first).map(|found| found.slot));
        }
    }

    /// A macro in a pattern is likely to bind the names that it gets.
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Macro(call) => self.bound.push_all(identifiers(call.mac.tokens.clone()).iter().map(text)),
            _ => visit_mut::visit_pat_mut(self, pattern),
        }
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        self.macro_call(call);
    }
}
