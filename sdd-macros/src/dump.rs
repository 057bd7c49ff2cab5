//! Writes a grammar's expansion and its parser's states to files, for the user to read.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

use proc_macro2::{Ident, TokenStream};

use crate::diagnostic::Diagnostic;
use crate::lr::Parser;

/// The variable that names the folder.
pub const DUMP: &str = "SDD_DUMP";

pub fn dump(
    folder: &Path,
    name: &Ident,
    parser: Option<&Parser>,
    expansion: &TokenStream,
) -> Result<(), Diagnostic> {
    let write = || -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let code = folder.join(format!("{name}.rs"));
        fs::write(&code, expansion.to_string())?;
        lay_out(&code);
        parser
            .iter()
            .try_for_each(|parser| fs::write(folder.join(format!("{name}.states")), parser.describe()))
    };
    write().map_err(|error| {
        let message = format!("cannot write to `{}`, which `{DUMP}` names: {error}", folder.display());
        Diagnostic::new(name.span(), message)
    })
}

/// Every user would have to build a formatting crate. Without rustfmt the file stays as it is.
fn lay_out(file: &Path) {
    let mut rustfmt = Command::new("rustfmt");
    // It leaves a whole statement alone if one line of it does not fit.
    rustfmt.args(["--edition=2024", "--config=max_width=160,normalize_doc_attributes=true"]).arg(file);
    _ = rustfmt.stdout(Stdio::null()).stderr(Stdio::null()).status();
}
