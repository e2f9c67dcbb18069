//! JSON as text for people.

use serde_json::{Value, json};

/// Whatever fits on a line stays on one.
pub fn layout(value: &Value) -> String {
    let mut text = String::new();
    lay_out(value, 0, &mut text);
    text + "\n"
}

fn lay_out(value: &Value, indent: usize, text: &mut String) {
    const WIDTH: usize = 100;
    let column = text.len() - text.rfind('\n').map_or(0, |newline| newline + 1);
    let fits = width_left(value, WIDTH.saturating_sub(column)).is_some();
    let (brackets, members): (_, Vec<_>) = match value {
        Value::Array(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
        Value::Object(fields) => (['{', '}'], fields.iter().map(|(k, v)| (Some(k), v)).collect()),
        scalar => return text.push_str(&scalar.to_string()),
    };
    let flat =
        fits || members.iter().all(|(key, v)| key.is_none() && !v.is_array() && !v.is_object());
    let line = |indent| if flat { String::new() } else { format!("\n{:indent$}", "") };
    text.push(brackets[0]);
    for (place, (key, member)) in members.into_iter().enumerate() {
        if place > 0 {
            text.push_str(if flat { ", " } else { "," });
        }
        text.push_str(&line(indent + 2));
        if let Some(key) = key {
            text.push_str(&format!("{}: ", json!(key)));
        }
        lay_out(member, indent + 2, text);
    }
    text.push_str(&line(indent));
    text.push(brackets[1]);
}

/// What is left of `width` after the value on one line, if it fits.
fn width_left(value: &Value, width: usize) -> Option<usize> {
    match value {
        Value::Array(items) => {
            items.iter().try_fold(width, |left, item| width_left(item, left.checked_sub(2)?))
        }
        Value::Object(fields) => fields
            .iter()
            .try_fold(width, |left, (key, v)| width_left(v, left.checked_sub(key.len() + 6)?)),
        scalar => width.checked_sub(scalar.to_string().len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_breaks_only_what_is_too_long() {
        let row = json!({"first": "x".repeat(30), "second": [1, 2]});
        let value = json!({"rows": [row, row], "empty": {}});
        let text = layout(&value);
        assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), value);
        assert_eq!(text.lines().count(), 7, "{text}");
    }
}
