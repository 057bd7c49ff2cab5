//! One function of a listing, or its top-level code, while it is being read.

use rustc_hash::{FxHashMap, FxHashSet};
use sdd_runtime::Span;

use super::name::Name;
use crate::front::{Errors, duplicate, error};
use crate::source::Diagnostic;
use crate::tac::{Function, Instr, Label, LabelName, Local, Op, Operand, Pos, TempName, Type, Var};

/// Higher numbers in labels are not kept, as back ends may index tables by them.
const MAX_LABEL: u32 = 1 << 22;

#[derive(Debug, Default)]
pub struct Unit<'src> {
    pub function: Function,
    pub params: Vec<Var>,
    /// Each local, and where it is declared or first used.
    pub locals: FxHashMap<&'src str, (Var, Span)>,
    /// The temporaries whose types must be inferred.
    pub undeclared: FxHashSet<Var>,
    /// Each label's number so far, which is its index in `labels`.
    numbers: FxHashMap<&'src str, Label>,
    labels: Vec<Mention<'src>>,
    /// The `param`s that no call has taken yet. The first `saved` are in temporaries of their own.
    pending: Vec<(Operand, Span)>,
    saved: usize,
}

#[derive(Debug)]
struct Mention<'src> {
    first: Name<'src>,
    placed: Option<Span>,
    is_outside: bool,
}

impl Mention<'_> {
    fn position(&self) -> Option<u64> {
        self.first.0.parse().ok()
    }
}

/// The number in a name such as `t12` or `L3`.
pub fn numbered(name: &str, prefix: char) -> Option<u32> {
    name.strip_prefix(prefix)?.parse().ok()
}

impl<'src> Unit<'src> {
    fn push(&mut self, span: Span, op: Op) {
        self.function.code.push(Instr { op, pos: Pos(span.start() as u32) });
    }

    /// A temporary that keeps its name in print.
    pub fn temp(&mut self, name: &str, ty: Type) -> Var {
        Var::Local(
            self.function.push_local(Local { temp_name: TempName::parse(name), ..Local::new(None, ty) }),
        )
    }

    /// Appends an instruction. It might change what a `param` before it has passed, so those
    /// values are saved first. `ty` gives the type of a variable that is declared.
    pub fn emit(&mut self, span: Span, op: Op, ty: impl Fn(&Self, Var) -> Type) {
        for index in self.saved..self.pending.len() {
            if let (Operand::Var(var), span) = self.pending[index] {
                let temp = self.function.add_temp(ty(self, var));
                self.undeclared.extend((ty(self, var) == Type::INT).then_some(temp));
                self.push(span, Op::Copy(temp, var.into()));
                self.pending[index].0 = temp.into();
            }
        }
        self.saved = self.pending.len();
        self.push(span, op);
    }

    pub fn param(&mut self, span: Span, value: Operand) {
        self.pending.push((value, span));
    }

    /// The values of the last `count` `param`s, or of all. If there are fewer, it says how many.
    pub fn arguments(&mut self, count: Option<usize>) -> Result<Vec<Operand>, usize> {
        let there = self.pending.len();
        let kept = there.checked_sub(count.unwrap_or(there));
        let taken = self.pending.split_off(kept.unwrap_or(0));
        self.saved = self.saved.min(self.pending.len());
        kept.map(|_| taken.into_iter().map(|(value, _)| value).collect()).ok_or(there)
    }

    pub fn label(&mut self, name: Name<'src>) -> Label {
        *self.numbers.entry(name.0).or_insert_with(|| {
            self.labels.push(Mention { first: name, placed: None, is_outside: false });
            Label(self.labels.len() as u32 - 1)
        })
    }

    pub fn place(&mut self, name: Name<'src>) -> Errors {
        let label = self.label(name);
        if let Some(first) = self.labels[label.0 as usize].placed.replace(name.1) {
            return duplicate(name.1, first, format!("the label `{}` stands twice", name.0));
        }
        self.push(name.1, Op::Label(label));
        Errors::new()
    }

    /// Checks that every `param` has its call and every jump its label, and numbers the labels.
    /// A `fragment` may jump out of itself.
    pub fn close(&mut self, fragment: bool) -> Errors {
        let unused = self.pending.iter().map(|&(_, span)| error(span, "no call takes this `param`".into()));
        let mut errors: Errors = unused.collect();
        let placed = self.labels.iter().filter(|mention| mention.placed.is_some());
        let after_last = placed.filter_map(Mention::position).max().and_then(|last| last.checked_add(1));
        for index in 0..self.labels.len() {
            let mention = &mut self.labels[index];
            let Mention { first: Name(name, span), placed: None, .. } = *mention else { continue };
            // The textbook jumps to the position after its last line.
            mention.is_outside = after_last.is_none() || mention.position() != after_last;
            let missing = |advice| format!("there is no label `{name}` here{advice}");
            errors.extend(mention.is_outside.then(|| match fragment {
                true => Diagnostic::warning(missing(", so the jump leaves the listing".into()), span.range()),
                false => {
                    Diagnostic::new(missing(format!(": write `{name}:` where the jump leads")), span.range())
                }
            }));
            self.push(span, Op::Label(Label(index as u32)));
        }
        self.number_labels();
        errors
    }

    /// `L7`, or else position 7, becomes label 7. Other labels get the numbers after all of those.
    fn number_labels(&mut self) {
        let (mut taken, mut granted) = (FxHashSet::default(), vec![None; self.labels.len()]);
        for prefix in ["L", ""] {
            for (mention, granted) in self.labels.iter().zip(&mut granted) {
                let digits = mention
                    .first
                    .0
                    .strip_prefix(prefix)
                    .filter(|digits| digits.len() == 1 || !digits.starts_with('0'));
                let wish = digits.and_then(|digits| digits.parse::<u32>().ok());
                *granted = granted.or(wish.filter(|&number| number < MAX_LABEL && taken.insert(number)));
            }
        }
        let mut fresh = taken.iter().max().map_or(1, |last| last + 1)..;
        let numbers: Vec<u32> = granted.iter().filter_map(|number| number.or_else(|| fresh.next())).collect();
        for ((mention, granted), &number) in self.labels.iter().zip(granted).zip(&numbers) {
            let Mention { first: Name(name, _), is_outside, .. } = *mention;
            if is_outside || (granted.is_none() && mention.position().is_none()) {
                self.function.label_names.insert(Label(number), LabelName { text: name.into(), is_outside });
            }
        }
        let targets: FxHashSet<Label> =
            self.function.code.iter().filter_map(|instr| instr.op.jump()).collect();
        self.function.code.retain(|instr| !matches!(instr.op, Op::Label(label) if !targets.contains(&label)));
        for instr in &mut self.function.code {
            if let Op::Label(label) | Op::Goto(label) | Op::If(_, label) | Op::IfFalse(_, label) =
                &mut instr.op
            {
                *label = Label(numbers[label.0 as usize]);
            }
        }
    }

    /// The order of the locals: the parameters, then the temporaries by their numbers.
    pub fn order(&self) -> Vec<Var> {
        let mut temps: Vec<_> =
            self.locals.iter().filter_map(|(name, &(var, _))| Some((numbered(name, 't')?, var))).collect();
        temps.sort_unstable();
        self.params.iter().copied().chain(temps.into_iter().map(|(_, var)| var)).collect()
    }
}
