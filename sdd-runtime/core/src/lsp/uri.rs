//! The names of files. That of a file on a disk is its path, so that all spellings of its URI meet.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The path of a local file, and any other URI as it is.
pub(super) fn name_of(uri: &str) -> String {
    path_of(uri).unwrap_or_else(|| uri.into())
}

fn path_of(uri: &str) -> Option<String> {
    let rest = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?.1;
    let path = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(path).decode_utf8().ok().filter(|path| path.starts_with('/'))?;
    Some(match path.as_bytes() {
        [b'/', drive, b':', ..] if cfg!(windows) => {
            format!("{}{}", drive.to_ascii_lowercase() as char, &path[2..])
        }
        _ => path.into(),
    })
}

/// The name for a path that was found in a folder. One that is not UTF-8 has none.
pub(super) fn name_of_path(path: &std::path::Path) -> Option<String> {
    let path = path.to_str()?;
    Some(if cfg!(windows) { path.replace('\\', "/") } else { path.into() })
}

pub(super) fn uri_of(path: &str) -> String {
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
}
