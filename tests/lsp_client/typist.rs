//! Types at random. It soon takes back most of what it types, so the text stays near a program.

use std::ops::Range;

use fastrand::Rng;

pub struct Typist {
    rng: Rng,
    words: &'static [&'static str],
    undo: Vec<(Range<usize>, String)>,
}

impl Typist {
    pub fn new(seed: u64, words: &'static [&'static str]) -> Self {
        Typist { rng: Rng::with_seed(seed), words, undo: Vec::new() }
    }

    /// The next edit of a text, which must be made before the one after it.
    pub fn edit(&mut self, text: &str) -> (Range<usize>, String) {
        if self.rng.usize(..4) < self.undo.len() {
            return self.undo.pop().unwrap();
        }
        let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap();
        let mut stretch = |longest: usize| {
            let start = boundary(self.rng.usize(..=text.len()));
            start..boundary(start + self.rng.usize(..=longest))
        };
        let (place, short, long) = (stretch(0), stretch(3), stretch(60));
        // Whole words and statements fit there.
        let blank = text[..place.start].rfind(' ').map_or(0..0, |at| at..at);
        let word = self.rng.choice(self.words).unwrap().to_string();
        let (range, new) = match self.rng.u32(..10) {
            0..3 => (place, word),
            3..6 => (blank, format!(" {word}")),
            6 => (short, word),
            7 => (short, String::new()),
            8 => (long, String::new()),
            _ => (blank, text[long].to_owned()),
        };
        if self.rng.u32(..40) == 0 {
            self.undo.clear();
        } else {
            self.undo.push((range.start..range.start + new.len(), text[range.clone()].to_owned()));
        }
        (range, new)
    }
}
