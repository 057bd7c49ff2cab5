sdd_runtime::sdd! {
    grammar layout;

    token word = "[a-z]+";
    syn width: usize for Line, Word;
    inh room: usize for Word;

    Line -> Word { Word.room = Line.width; Line.width = Word.width + 2; }
    Word -> word { Word.width = word.lexeme.len().min(Word.room); }
}

fn main() {}
