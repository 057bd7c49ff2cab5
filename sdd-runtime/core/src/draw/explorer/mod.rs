//! The explorer: one HTML file with its style, its script and the model as JSON.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::model::{self, Model};
use super::select::View;
use super::{Drawing, Error};
use crate::span::Span;

const MAX_NODES: usize = 100_000;
const MAX_INSTANCES: usize = 500_000;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
/// They share one scope, and the last starts the page.
const SCRIPTS: [&str; 7] = [
    include_str!("model.js"),
    include_str!("layout.js"),
    include_str!("camera.js"),
    include_str!("tree.js"),
    include_str!("source.js"),
    include_str!("rules.js"),
    include_str!("main.js"),
];

/// A page that steps through an evaluation. It is one file, and needs no server and no network.
#[derive(Debug)]
#[must_use]
pub struct Explorer<'a> {
    drawing: Drawing<'a>,
    details: Option<Drawing<'a>>,
    title: String,
    panes: Vec<Pane>,
}

#[derive(Debug, Serialize)]
struct Pane {
    title: String,
    /// Each with the offset in the source that it came from.
    lines: Vec<(String, Option<usize>)>,
}

#[derive(Serialize)]
struct Data<'a> {
    title: &'a str,
    panes: &'a [Pane],
    #[serde(flatten)]
    model: Model,
    #[serde(skip_serializing_if = "Option::is_none")]
    details: Option<Model>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(drawing: Drawing<'a>) -> Self {
        Explorer { drawing, details: None, title: "Evaluation".into(), panes: Vec::new() }
    }

    /// Sets the page's heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds a fuller drawing of the same tree, to which the reader can switch. The page leaves it
    /// out if it passes the limits of [`html`](Self::html).
    pub fn details(mut self, drawing: Drawing<'a>) -> Self {
        self.details = Some(drawing);
        self
    }

    /// Adds a pane of lines, such as generated code. A line with a span is linked to the place in
    /// the source where that starts.
    pub fn pane(
        mut self,
        title: impl Into<String>,
        lines: impl IntoIterator<Item = (impl Into<String>, Option<Span>)>,
    ) -> Self {
        let lines = lines.into_iter().map(|(text, span)| (text.into(), span.map(Span::start))).collect();
        self.panes.push(Pane { title: title.into(), lines });
        self
    }

    /// The text of the page.
    ///
    /// # Errors
    /// If a name given to [`Drawing::only`] is not in the tree, or what is shown has more than
    /// 100,000 nodes or 500,000 instances.
    pub fn html(&self) -> Result<String, Error> {
        let model = filled(&self.drawing)?;
        let details = match self.details.as_ref().map(filled) {
            Some(Err(Error::TooLarge { .. })) => None,
            details => details.transpose()?,
        };
        // Without `<`, nothing in the data can end its element or open a comment.
        let data = model::json(&Data { title: &self.title, panes: &self.panes, model, details })
            .replace('<', r"\u003c");
        // The user's text goes in last, so that it is never searched for a placeholder.
        let page = PAGE.replacen("{style}", STYLE, 1).replacen("{script}", &SCRIPTS.join("\n"), 1);
        Ok(page.replacen("{data}", &data, 1))
    }

    /// Writes the page to a file, wholly or not at all.
    ///
    /// # Errors
    /// As for [`html`](Self::html), and if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        replace(path, &self.html()?).map_err(|source| Error::Write { path: path.to_owned(), source })
    }
}

fn filled(drawing: &Drawing<'_>) -> Result<Model, Error> {
    let mut model = drawing.selection.apply(&drawing.model, View::Dependencies)?;
    Error::unless_within(model.nodes.len(), MAX_NODES, "nodes")?;
    Error::unless_within(model.instances.len(), MAX_INSTANCES, "attribute instances")?;
    drawing.values.iter().for_each(|values| values.fill_whole(&mut model));
    Ok(model)
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A rename would put a file in the place of a device, a pipe or a link.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut file =
        tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), |path| File::create_new(path))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(&path)?;
    Ok(())
}
