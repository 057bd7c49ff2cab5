//! Finds the diagnostics after a change, and says which files must have theirs published.

use foldhash::HashMap;
use gen_lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams};

use super::files::Files;
use super::{Failure, Server};
use crate::marker::FileId;
use crate::span::Span;
use crate::workspace::{Language, Workspace};

#[derive(PartialEq)]
struct Problem {
    span: Span,
    severity: DiagnosticSeverity,
    message: String,
}

/// What the editor has been told, by file.
#[derive(Default)]
pub(super) struct Published(HashMap<FileId, Vec<Problem>>);

impl Published {
    /// An open file that has changed always gets its list, and comes first. Others get theirs if it differs.
    pub fn update<L: Language>(
        &mut self,
        server: &Server<L>,
        files: &mut Files<L>,
    ) -> Vec<PublishDiagnosticsParams> {
        let (changed, removed) = (std::mem::take(&mut files.changed), std::mem::take(&mut files.removed));
        if changed.is_empty() && removed.is_empty() {
            return Vec::new();
        }
        let is_affected = |file: &FileId| L::FILES.is_some() || changed.contains(file);
        let mut affected: Vec<_> = files.workspace.files().filter(is_affected).collect();
        let mut found = HashMap::<_, Vec<_>>::default();
        for &file in &affected {
            for problem in problems(server, &mut files.workspace, file) {
                found.entry(problem.span.file().unwrap_or(file)).or_default().push(problem);
            }
        }

        let mut lists = Vec::new();
        affected.sort_by_cached_key(|file| !changed.contains(file));
        for file in affected {
            let (new, version) = (found.remove(&file).unwrap_or_default(), files.version(file));
            let old = self.0.entry(file).or_default();
            if new != *old || changed.contains(&file) && (version.is_some() || !new.is_empty()) {
                let diagnostics = diagnostics(files, file, &new);
                lists.push(PublishDiagnosticsParams { uri: files.uri(file), version, diagnostics });
                *old = new;
            }
        }
        for (file, uri) in removed {
            self.0.remove(&file);
            lists.push(PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() });
        }
        lists
    }
}

/// In all files.
pub(super) fn count_errors<L: Language>(server: &Server<L>, workspace: &mut Workspace<L>) -> usize {
    let files: Vec<_> = workspace.files().collect();
    let all = files.into_iter().flat_map(|file| problems(server, workspace, file));
    all.filter(|problem| problem.severity == DiagnosticSeverity::Error).count()
}

fn problems<L: Language>(server: &Server<L>, workspace: &mut Workspace<L>, file: FileId) -> Vec<Problem> {
    let error = |span, message| Problem { span, severity: DiagnosticSeverity::Error, message };
    let mut all: Vec<_> = workspace.errors(file).iter().map(|own| error(own.span(), own.message())).collect();
    let is_repaired = !all.is_empty();
    for (questions, severity) in server.checks() {
        let ask = || {
            workspace
                .read(file, |document, top| questions.all(document, top.into()))
                .unwrap_or(Ok(Vec::new()))
        };
        match Failure::catch(ask) {
            Ok(found) => {
                // What a repair has inserted has an empty span, and has its error already.
                let real = found.into_iter().filter(|(span, _)| !is_repaired || !span.range().is_empty());
                all.extend(real.map(|(span, message)| Problem { span, severity, message }));
            }
            Err(Failure { span, message, .. }) => {
                // Without this, a file whose check has stopped in another would look clean.
                if let Some(name) = span.file().filter(|&own| own != file).and_then(|own| workspace.name(own))
                {
                    let message = format!("this file is not fully checked, because of an error in {name}");
                    all.push(error(Span::default(), message));
                }
                all.push(error(span, message));
            }
        }
    }
    all
}

/// In the order of the text. A failure that several questions have met is listed once.
fn diagnostics<L: Language>(files: &mut Files<L>, file: FileId, problems: &[Problem]) -> Vec<Diagnostic> {
    let diagnostic = |problem: &Problem| Diagnostic {
        range: files.lines(file).range(problem.span.range()),
        severity: Some(problem.severity),
        message: problem.message.clone().into(),
        code: None,
        code_description: None,
        source: None,
        tags: None,
        related_information: None,
        data: None,
    };
    let mut all: Vec<_> = problems.iter().map(diagnostic).collect();
    all.sort_by_key(|diagnostic| diagnostic.range.start);
    all.dedup();
    all
}
