//! Makes anyone's text fit for a label.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::model::{Instance, Model};

/// Spells out what would break a line, steer a terminal or be illegal in XML.
pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{fffe}' | '\u{ffff}') {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}

/// One line of at most `width` columns, which ends in `…` if there was more.
pub fn shortened(text: &str, width: usize) -> String {
    let line = one_line(text);
    if line.width() <= width {
        return line;
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < width
    };
    line.chars().take_while(fits).chain(['…']).collect()
}

/// Text for XML, HTML and the HTML-like labels of DOT.
pub fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `E.val` for an attribute, and the bare name otherwise.
pub fn qualified(model: &Model, instance: &Instance) -> String {
    if instance.kind.is_attribute() {
        format!("{}.{}", model[instance.node].symbol, instance.name)
    } else {
        instance.name.clone()
    }
}

/// ` = 19`, or nothing.
pub fn equals(instance: &Instance) -> String {
    instance.value.as_ref().map_or(String::new(), |value| format!(" = {value}"))
}
