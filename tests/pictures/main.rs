//! Pictures, explanations and the explorer, as a user of the engine meets them.

#[cfg(unix)]
mod browser;
mod explain;
#[cfg(unix)]
mod explorer;
mod formats;
mod grammars;
#[cfg(unix)]
mod images;
mod limits;
mod summary;
#[path = "../common/tools.rs"]
mod tools;

/// Words for the grammar `words` whose width is hard to guess.
const WIDE: [&str; 9] = [
    "WWWWMMMM@@@@",
    "iiii....llll",
    "漢字かな한글",
    "😀👩‍👩‍👧🇳🇴",
    "ЩЖЮ ωψ",
    "مرحبا שלום 12",
    "नमस्ते สวัสดี",
    "e\u{301}\u{200b}",
    "﷽⟹⸻Ǆ",
];

/// Words for the grammar `words` that mean something in HTML, XML, DOT or JSON.
const AWKWARD: [&str; 7] = [
    "</script><script>console.error(1)</script>",
    "<!-- <b>\"double\" & 'single'",
    r"back\slash \N \G \n \",
    "&amp; &#60; ]]> {data} {script}",
    "two\nlines\r\n\tand a tab",
    "é 漢字 😀",
    "\0 \x1b[31m \u{2028} \u{ffff}",
];
