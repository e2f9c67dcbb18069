//! An explanation for the terminal.

use std::io;

use annotate_snippets::renderer::{AnsiColor, Style};
use lockstep_semantics::Rule;

use super::rows::Row;
use super::{Report, Sides};
use crate::rule::citation;
use crate::terminal;

const FAINT: Style = Style::new().dimmed();
const STRONG: Style = Style::new().bold();
const RULE: Style = AnsiColor::Cyan.on_default();
const NOTE: Style = AnsiColor::Yellow.on_default();
const FAULT: Style = AnsiColor::Red.on_default().bold();

#[derive(Clone, Copy)]
struct Pen {
    is_coloured: bool,
}

impl Pen {
    fn new() -> Pen {
        Pen { is_coloured: terminal::is_coloured(&io::stdout()) }
    }

    fn write(self, style: Style, text: &str) -> String {
        if self.is_coloured && !text.is_empty() {
            format!("{style}{text}{style:#}")
        } else {
            text.to_owned()
        }
    }
}

/// What went wrong, if anything did: the difference, and the rule that fails.
pub fn verdict(report: &Report) -> String {
    let (pen, mut text) = (Pen::new(), String::new());
    if let Some(Sides { headline, values, caveat }) = report.difference.as_ref().map(Sides::from) {
        text += &format!("{}\n\n", pen.write(STRONG, &headline));
        let width = values.iter().map(|[name, _]| name.chars().count()).fold(0, usize::max);
        text.extend(values.iter().map(|[name, value]| format!("    {name:width$}  {value}\n")));
        text.extend(caveat.map(|caveat| format!("\n{caveat}\n")));
        text += "\n";
    }
    if let (Some(headline), Some(error)) = (report.headline(), &report.outcome.error) {
        text += &format!("{}\n\n", pen.write(STRONG, &headline));
        let drawn = report.failed_rule().map(|rule| figure(pen, rule, report.failed_premise));
        text.extend(drawn.map(|figure| terminal::indented(&figure) + "\n"));
        text += &format!("{}\n\n", terminal::error_text(error, &report.sources));
    }
    text
}

pub fn whole(report: &Report) -> String {
    const NAMES_LISTED: usize = 8;
    let (pen, mut text) = (Pen::new(), verdict(report));
    let mut is_cut = false;
    for section in &report.sections {
        let rows = report.rows(section);
        is_cut |= rows.iter().any(|row| !row.missing.is_empty());
        text += &format!(
            "{}\n\n{}\n",
            pen.write(STRONG, &report.title(section.part)),
            tree(pen, &rows)
        );
    }
    text.extend(report.absence().map(|why| why + "\n"));
    if is_cut {
        text +=
            &pen.write(FAINT, "For what is left out, add --node N, or raise --depth or --width.\n");
    }
    if !report.outputs.is_empty() {
        let names = report.outputs[..report.outputs.len().min(NAMES_LISTED)].join(", ");
        let more = if report.outputs.len() > NAMES_LISTED { ", ..." } else { "" };
        text +=
            &pen.write(FAINT, &format!("For one value, add --output with one of: {names}{more}\n"));
    }
    text.trim_end_matches('\n').to_owned()
}

/// The premises over a bar, and the conclusion under it.
fn figure(pen: Pen, rule: &Rule, failed: Option<&str>) -> String {
    let lines = rule.each_premise().chain([rule.conclusion]);
    let bar = "─".repeat(lines.map(|line| line.chars().count()).fold(0, usize::max));
    let line = |premise| match failed == Some(premise) {
        true => pen.write(FAULT, &format!("{premise}  ◀ does not hold")) + "\n",
        false => format!("{premise}\n"),
    };
    let premises: String = rule.each_premise().map(line).collect();

    format!("{premises}{bar}  {}\n{}", citation(rule), rule.conclusion)
}

fn tree(pen: Pen, rows: &[Row]) -> String {
    let (mut text, mut rails) = (String::new(), Vec::new());
    for row in rows {
        rails.truncate(row.depth.saturating_sub(1));
        let mut margin = rails.concat();
        if row.depth > 0 {
            margin += if row.is_last { "└─ " } else { "├─ " };
            rails.push(if row.is_last { "   " } else { "│  " });
        }
        text += &format!("{}{}\n", pen.write(FAINT, &margin), line(pen, row));
    }
    text
}

fn line(pen: Pen, row: &Row) -> String {
    let spaced = |words: &[String], gap| {
        words.iter().filter(|it| !it.is_empty()).cloned().collect::<Vec<_>>().join(gap)
    };
    let name = match row {
        Row { is_stopped: true, is_at_fault: true, .. } => {
            pen.write(FAULT, &format!("✗ {}", row.rule))
        }
        Row { is_stopped: true, .. } => pen.write(FAULT, "✗"),
        Row { is_note: true, .. } => pen.write(NOTE, row.rule),
        _ => pen.write(RULE, row.rule),
    };
    let number = row.number.filter(|_| row.is_cited).map(|number| format!("#{number}"));
    let head = [pen.write(STRONG, row.link.word()), number.unwrap_or_default(), name];
    let sign = if row.conclusion.is_empty() { "" } else { row.sign };
    let judgment =
        [row.excerpt.to_owned(), pen.write(FAINT, sign), pen.write(STRONG, row.conclusion)];
    let pointers: Vec<_> =
        row.pointers.iter().map(|it| format!("{} #{}", it.word, it.number)).collect();
    let remarks = if row.remarks.is_empty() { String::new() } else { format!("[{}]", row.remarks) };
    let blame = if row.is_at_fault && !row.is_stopped { "◀ at fault" } else { "" };
    let parts = [
        spaced(&head, " "),
        spaced(&judgment, " "),
        remarks,
        pointers.join(", "),
        pen.write(FAINT, &row.place),
        pen.write(FAINT, &row.missing),
        pen.write(FAULT, blame),
    ];
    spaced(&parts, "  ")
}
