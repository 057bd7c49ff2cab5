//! A language server for any grammar. `docs/editors.md` leads from a grammar to a working editor.

mod completion;
mod diagnostics;
mod files;
mod lines;
mod names;
mod outline;
mod rename;
mod requests;
mod session;
mod syntax;
mod transport;
mod uri;

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::io::{self, BufRead, BufReader, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use gen_lsp_types::DiagnosticSeverity;
use lsp_server::ErrorCode;

use crate::error::Error;
use crate::span::Span;
use crate::tree::{AnyRef, Nonterminal, Ref};
use crate::workspace::Language;

/// Speaks the Language Server Protocol for a grammar.
///
/// By itself it gives syntax errors, colours, folding, selection ranges and completion of keywords.
/// Its methods say which attributes give more. Each takes a closure that gets the document and a
/// node, whose type says which symbol it is for. Each can be called again. Diagnostics, declarations
/// and visible names then come from all closures for a symbol, and other answers from its first.
#[must_use]
pub struct Server<L: Language> {
    extensions: Vec<String>,
    /// The nonterminals that `declaration` and `visible` lead to.
    declared: BTreeSet<u16>,
    errors: Questions<L, Messages>,
    warnings: Questions<L, Messages>,
    declaration: Questions<L, Option<AnyRef>>,
    name: Questions<L, String>,
    kind: Questions<L, Kind>,
    hover: Questions<L, String>,
    visible: Questions<L, Vec<AnyRef>>,
}

/// What a declaration declares. It decides the colour of its name, and its icon in lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say all")]
pub enum Kind {
    #[default]
    Variable,
    Constant,
    Parameter,
    Field,
    Function,
    Type,
    Class,
    Module,
}

/// Why a question has no answer. `?` makes one of any [`Error`].
#[derive(Clone, Debug)]
pub struct Failure {
    code: ErrorCode,
    message: String,
    span: Span,
}

type Messages = Vec<(Span, String)>;
type Answer<T> = Result<T, Failure>;
type Question<L, T> = Box<dyn for<'src> Fn(&<L as Language>::Document<'src>, AnyRef) -> Answer<T>>;

/// How to ask the nodes of some nonterminals for one thing.
struct Questions<L: Language, T>(Vec<(u16, Question<L, T>)>);

impl<L: Language, T> Questions<L, T> {
    fn add<S: Nonterminal>(
        &mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<S>) -> Answer<T> + 'static,
    ) {
        self.0.push((S::NUMBER, Box::new(move |document, node| ask(document, node.typed()))));
    }

    fn is_for(&self, nonterminal: u16) -> bool {
        self.0.iter().any(|known| known.0 == nonterminal)
    }

    /// The answer of each closure for a node's nonterminal, as it is needed.
    fn answers(&self, document: &L::Document<'_>, node: AnyRef) -> impl Iterator<Item = Answer<T>> {
        self.0
            .iter()
            .filter(move |known| known.0 == node.nonterminal)
            .map(move |known| known.1(document, node))
    }

    /// The first answer.
    fn first(&self, document: &L::Document<'_>, node: AnyRef) -> Answer<Option<T>> {
        self.answers(document, node).next().transpose()
    }
}

impl<L: Language, T: IntoIterator> Questions<L, T> {
    /// What all answers hold.
    fn all(&self, document: &L::Document<'_>, node: AnyRef) -> Answer<Vec<T::Item>> {
        self.answers(document, node).try_fold(Vec::new(), |mut all, answer| {
            all.extend(answer?);
            Ok(all)
        })
    }
}

impl<L: Language> Server<L> {
    /// A server that knows only the syntax.
    pub fn new() -> Self {
        Server {
            extensions: Vec::new(),
            declared: BTreeSet::new(),
            errors: Questions(Vec::new()),
            warnings: Questions(Vec::new()),
            declaration: Questions(Vec::new()),
            name: Questions(Vec::new()),
            kind: Questions(Vec::new()),
            hover: Questions(Vec::new()),
            visible: Questions(Vec::new()),
        }
    }

    /// Where files see each other: those in the editor's folders with this extension, without its dot,
    /// count even while they are not open.
    pub fn extension(mut self, extension: &str) -> Self {
        self.extensions.push(extension.into());
        self
    }

    /// A file's errors, besides those of its syntax.
    pub fn errors<I: IntoIterator<Item = (Span, M)>, M: Display>(
        mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<L::File>) -> Result<I, Failure> + 'static,
    ) -> Self {
        self.errors.add(move |document, file| ask(document, file).map(messages));
        self
    }

    /// A file's warnings.
    pub fn warnings<I: IntoIterator<Item = (Span, M)>, M: Display>(
        mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<L::File>) -> Result<I, Failure> + 'static,
    ) -> Self {
        self.warnings.add(move |document, file| ask(document, file).map(messages));
        self
    }

    /// The declaration that a use refers to.
    pub fn declaration<Use: Nonterminal, Declaration: Nonterminal>(
        mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<Use>) -> Result<Option<Ref<Declaration>>, Failure>
        + 'static,
    ) -> Self {
        self.declared.insert(Declaration::NUMBER);
        self.declaration.add(move |document, node| Ok(ask(document, node)?.map(AnyRef::from)));
        self
    }

    /// A declaration's name. The token that has this text is the name there, and at each use.
    pub fn name<Declaration: Nonterminal>(
        mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<Declaration>) -> Result<String, Failure> + 'static,
    ) -> Self {
        self.name.add(ask);
        self
    }

    /// What a declaration declares.
    pub fn kind<Declaration: Nonterminal>(
        mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<Declaration>) -> Result<Kind, Failure> + 'static,
    ) -> Self {
        self.kind.add(ask);
        self
    }

    /// The plain text to show over a node. That of a declaration is also shown over its uses.
    pub fn hover<S: Nonterminal>(
        mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<S>) -> Result<String, Failure> + 'static,
    ) -> Self {
        self.hover.add(ask);
        self
    }

    /// The declarations whose names could stand at a node. Of those with one name, the first counts.
    pub fn visible<S: Nonterminal, Declaration: Nonterminal, I: IntoIterator<Item = Ref<Declaration>>>(
        mut self,
        ask: impl for<'src> Fn(&L::Document<'src>, Ref<S>) -> Result<I, Failure> + 'static,
    ) -> Self {
        self.declared.insert(Declaration::NUMBER);
        self.visible
            .add(move |document, node| Ok(ask(document, node)?.into_iter().map(AnyRef::from).collect()));
        self
    }

    /// Serves on the standard input and output, until the editor says to exit.
    pub fn run(self) -> ExitCode {
        self.serve(BufReader::new(io::stdin()), io::stdout())
    }

    /// The same on other streams. The code is a success if the editor has asked for a shutdown first.
    pub fn serve(self, input: impl BufRead + Send + 'static, mut output: impl Write) -> ExitCode {
        match session::serve(&self, transport::Transport::new(input, &mut output)) {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) | Err(_) => ExitCode::FAILURE,
        }
    }

    /// The declarations that the server can find, but not show.
    fn unnamed(&self) -> impl Iterator<Item = &'static str> {
        let unnamed = self.declared.iter().filter(|&&symbol| !self.name.is_for(symbol));
        unnamed.map(|&symbol| L::SYNTAX.nonterminals[usize::from(symbol)])
    }

    fn checks(&self) -> [(&Questions<L, Messages>, DiagnosticSeverity); 2] {
        [(&self.errors, DiagnosticSeverity::Error), (&self.warnings, DiagnosticSeverity::Warning)]
    }
}

fn messages(all: impl IntoIterator<Item = (Span, impl Display)>) -> Messages {
    all.into_iter().map(|(span, message)| (span, message.to_string())).collect()
}

impl<L: Language> Default for Server<L> {
    fn default() -> Self {
        Server::new()
    }
}

impl<L: Language> fmt::Debug for Server<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("extensions", &self.extensions).finish_non_exhaustive()
    }
}

impl Failure {
    fn new(code: ErrorCode, message: impl Display) -> Self {
        Failure { code, message: message.to_string(), span: Span::default() }
    }

    /// Makes one of a panic. A document stays fit for the next question.
    fn catch<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let message =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Failure::new(
                ErrorCode::InternalError,
                format!("the server has panicked: {}", message.unwrap_or("no message")),
            ))
        })
    }
}

impl<E: Display> From<Error<E>> for Failure {
    fn from(error: Error<E>) -> Self {
        Failure { code: ErrorCode::RequestFailed, message: error.message(), span: error.span() }
    }
}
