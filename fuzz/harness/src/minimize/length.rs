//! How long a case is.

use lockstep_syntax::Case;
use serde_json::Value;

/// What the minimizer makes smaller. Comparing in this order lets a reduction trade a few more
/// characters for fewer tokens, or more input for less program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Length {
    pub tokens: usize,
    characters: usize,
    run: usize,
}

pub fn length(case: &Case) -> Length {
    let texts = || case.files.iter().map(|file| file.text.as_str());
    Length {
        tokens: texts().map(count_tokens).sum(),
        characters: texts().flat_map(str::split_whitespace).map(str::len).sum(),
        run: Value::from(case.run.clone()).to_string().len(),
    }
}

/// Words, brackets and separators, and runs of other signs: near enough in each language.
pub fn count_tokens(text: &str) -> usize {
    #[derive(Clone, Copy, PartialEq)]
    enum Class {
        Space,
        Word,
        Delimiter,
        Sign,
    }
    let class = |c: char| match c {
        _ if c.is_whitespace() => Class::Space,
        _ if c.is_alphanumeric() || c == '_' => Class::Word,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' => Class::Delimiter,
        _ => Class::Sign,
    };
    let classes = || text.chars().map(class);
    let before = std::iter::once(Class::Space).chain(classes());
    let starts = |&(last, this): &(Class, Class)| {
        this == Class::Delimiter || (this != Class::Space && this != last)
    };
    before.zip(classes()).filter(starts).count()
}

#[cfg(test)]
mod tests {
    #[test]
    fn tokens_are_words_delimiters_and_runs_of_signs() {
        assert_eq!(super::count_tokens("x_1 := ((a<=20));\n"), 10);
    }
}
