//! The way from a file's text to its tree and back, which is alike in every language.

use crate::comments::Comments;
use crate::{Limit, Limits, Stop};

/// The tree of one source file.
pub trait Notation: PartialEq + Sized {
    fn parse(text: &str, limits: &Limits) -> Result<Self, Stop>;

    /// The comments and pragmas of a text that parses.
    fn comments(text: &str) -> Comments<'_>;

    /// Prints the tree, among the comments of the text that it was parsed from.
    fn print(&self, comments: &Comments) -> String;

    /// Parses a text and prints it again, with its comments.
    fn format(text: &str, limits: &Limits) -> Result<String, Stop> {
        Ok(Self::parse(text, limits)?.print(&Self::comments(text)))
    }

    /// Checks that printing keeps the tree and the comments of a text. `Err` says what differs. A
    /// text that does not parse passes.
    fn round_trips(text: &str) -> Result<(), String> {
        let Ok(tree) = Self::parse(text, &Limits::default()) else { return Ok(()) };
        // Layout and parentheses may take the printed text past a limit that the file is within.
        let roomy = Limits::default().with(Limit::Nesting, u64::MAX);
        let roomy = roomy.with(Limit::SourceBytes, u64::MAX);
        let keeps = |comments: Comments, are_right: &dyn Fn(Vec<&str>) -> bool| {
            let printed = tree.print(&comments);
            // A generated text is mostly the printer's own, and then there is nothing more to learn.
            if printed == text {
                return Ok(());
            }
            let fault = match Self::parse(&printed, &roomy) {
                Err(stop) => format!("does not parse ({stop:?})"),
                Ok(again) if again != tree => "parses to another tree".to_owned(),
                Ok(_) if !are_right(texts(&Self::comments(&printed))) => {
                    "has other comments".to_owned()
                }
                Ok(_) => return Ok(()),
            };
            Err(format!("the printed text {fault}:\n{printed}"))
        };
        let comments = Self::comments(text);
        let given = texts(&comments);
        if !given.is_empty() {
            // A construct that the tree holds as text brings its own comments with it.
            keeps(Comments::default(), &|found| found.iter().all(|it| given.contains(it)))?;
        }
        keeps(comments, &|found| found == given)
    }
}

fn texts<'t>(comments: &Comments<'t>) -> Vec<&'t str> {
    comments.pending().iter().map(|comment| comment.text).collect()
}
