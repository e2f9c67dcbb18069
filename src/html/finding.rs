//! One finding on a page: its source, and both results side by side with the first difference marked.

use std::path::Path;

use lockstep_harness::compare::{Route, Standard};
use lockstep_harness::explain::Key;
use lockstep_harness::{Error, store};
use lockstep_syntax::SourceFile;
use serde::Serialize;
use serde_json::{Value, json};

/// How many lines of a result are shown on each side of the difference.
const CONTEXT_LINES: usize = 25;
const SOURCE_LINES: usize = 400;

/// What the macro `evidence` of `finding.html` shows.
#[derive(Serialize)]
pub struct Evidence {
    files: Vec<SourceFile>,
    run: Option<String>,
    sides: [Side; 2],
}

/// An engine's outcome as text, cut in three around the first difference.
#[derive(Serialize)]
struct Side {
    engine: String,
    before: String,
    marked: String,
    after: String,
}

impl Evidence {
    /// Reads a finding that was saved with both outcomes.
    pub fn load(path: &Path) -> Result<Evidence, Error> {
        let case = store::load_case(path)?;
        let document: Value = store::read_json(path)?;
        let finding = &document["finding"];
        let mut fields = finding.as_object().into_iter().flatten();
        let (engine, other) = fields
            .find(|(key, value)| *key != "reference" && value.is_object())
            .ok_or_else(|| Error::in_file(path, "the case holds no finding"))?;
        let reference = &finding["reference"];
        let place = place_of_difference(reference, other, Standard::of_engine_named(engine));

        let run = Some(case.stored_run()).filter(|run| !run.is_empty());
        let shorten = |file: SourceFile| {
            let name = Path::new(&file.name).file_name().unwrap_or_default().display().to_string();
            SourceFile::new(name, first_lines(&file.text, SOURCE_LINES))
        };
        Ok(Evidence {
            run: run.map(|run| first_lines(&store::layout(&json!(run)), CONTEXT_LINES)),
            files: case.files.into_iter().map(shorten).collect(),
            sides: [Side::of("reference", reference, &place), Side::of(engine, other, &place)],
        })
    }
}

/// A JSON pointer into both outcomes. A member that one side lacks is shown by marking what holds it.
fn place_of_difference(left: &Value, right: &Value, standard: Standard) -> String {
    let compared = ["/status", "/error/kind", "/error/step", "/result"].into_iter();
    let mut compared = compared.filter(|it| standard == Standard::Ours || !it.contains("error"));
    let place =
        compared.find_map(|pointer| match (left.pointer(pointer), right.pointer(pointer)) {
            (Some(left), Some(right)) => {
                let mut route = Route::to_difference(left, right, None, standard)?;
                if route.follow(left).zip(route.follow(right)).is_none() {
                    route.0.pop();
                }
                let step = |key: &Key| match key {
                    Key::Index(index) => format!("/{index}"),
                    Key::Member(name) => format!("/{}", name.replace('~', "~0").replace('/', "~1")),
                };
                Some(pointer.to_owned() + &route.0.iter().map(step).collect::<String>())
            }
            (None, None) => None,
            _ => Some(String::new()),
        });
    place.unwrap_or_default()
}

impl Side {
    fn of(engine: &str, outcome: &Value, place: &str) -> Side {
        let mut shown = outcome.clone();
        if let Some(fields) = shown.as_object_mut() {
            fields.retain(|key, _| !["format", "language", "warnings"].contains(&key.as_str()));
        }
        // A placeholder that the outcome does not hold shows where the layout puts the value.
        let (whole, mut placeholder) = (shown.to_string(), "@".to_owned());
        while whole.contains(&placeholder) {
            placeholder = placeholder.repeat(2);
        }
        let value =
            shown.pointer_mut(place).map(|value| std::mem::replace(value, json!(placeholder)));
        let text = store::layout(&shown);
        let (before, after) = text.split_once(&format!("\"{placeholder}\"")).unwrap_or((&text, ""));
        let marked = value.map(|value| store::layout(&value)).unwrap_or_default();
        Side {
            engine: engine.to_owned(),
            before: last_lines(before, CONTEXT_LINES),
            marked: first_lines(&marked, CONTEXT_LINES),
            after: first_lines(after, CONTEXT_LINES),
        }
    }
}

fn first_lines(text: &str, count: usize) -> String {
    match text.trim_end().match_indices('\n').nth(count - 1) {
        Some((end, _)) => format!("{}\n…", &text[..end]),
        None => text.trim_end().to_owned(),
    }
}

fn last_lines(text: &str, count: usize) -> String {
    match text.rmatch_indices('\n').nth(count) {
        Some((start, _)) => format!("…{}", &text[start..]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(left: Value, right: Value) -> [String; 2] {
        let place = place_of_difference(&left, &right, Standard::Outside);
        [left, right].map(|outcome| Side::of("", &outcome, &place).marked)
    }

    #[test]
    fn the_first_difference_is_marked_on_both_sides() {
        let ok = |result| json!({"status": "ok", "result": result});
        let (left, right) = (json!({"a/b": ["@", 1, 2, 3]}), json!({"a/b": ["@", "1", 5, 6]}));
        assert_eq!(marked(ok(left), ok(right)), ["2", "5"]);
        assert_eq!(marked(ok(json!([[1, 2]])), ok(json!([[1]]))), ["[1, 2]", "[1]"]);
        assert_eq!(marked(ok(json!(1)), json!({"status": "failed"})), ["\"ok\"", "\"failed\""]);
        assert_eq!(marked(ok(json!(1)), json!({"crashed": "x"}))[1], r#"{"crashed": "x"}"#);
    }
}
