//! Reads the fenced blocks and the links of a page.

/// A fenced block. Its first line is a language, and then any of `file=NAME`, `needs=PROGRAM` and
/// `no-run`.
#[derive(Clone)]
pub struct Block {
    pub kind: Kind,
    /// A program without which it cannot run.
    pub needs: Option<String>,
}

#[derive(Clone)]
pub enum Kind {
    /// Text that later commands find in a file.
    File {
        name: String,
        text: String,
    },
    Commands(Vec<Command>),
    /// Commands that need something of the reader's.
    NotRun(Vec<Command>),
}

#[derive(Clone)]
pub struct Command {
    pub text: String,
    /// From a comment `# exit N`.
    pub exit: i32,
    /// In a `console` block, the lines that it prints.
    pub output: Option<Vec<String>>,
}

pub fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines());
    while let Some(line) = lines.next() {
        let Some((margin, words)) = line.split_once("```").filter(|(it, _)| it.trim().is_empty())
        else {
            continue;
        };
        let body = lines.by_ref().take_while(|line| line.trim() != "```");
        let body: Vec<_> = body.map(|line| line.trim_prefix(margin)).collect();
        let words: Vec<_> = words.split_whitespace().collect();
        let value = |key| words.iter().find_map(|word| word.strip_prefix(key)).map(str::to_owned);
        let kind = match (value("file="), words.first()) {
            (Some(name), _) => Kind::File { name, text: body.join("\n") + "\n" },
            (None, Some(&language @ ("sh" | "console"))) => {
                let commands = commands(&body, language == "console");
                if words.contains(&"no-run") {
                    Kind::NotRun(commands)
                } else {
                    Kind::Commands(commands)
                }
            }
            _ => continue,
        };
        blocks.push(Block { kind, needs: value("needs=") });
    }
    blocks
}

pub fn commands(lines: &[&str], with_output: bool) -> Vec<Command> {
    let (mut commands, mut lines) = (Vec::<Command>::new(), lines.iter());
    while let Some(&line) = lines.next() {
        let start = if with_output { line.strip_prefix("$ ") } else { Some(line) };
        let Some(mut text) = start.map(str::to_owned) else {
            let output = commands.last_mut().and_then(|command| command.output.as_mut());
            output.expect("a console block starts with `$ `").push(line.to_owned());
            continue;
        };
        // A quotation that is still open goes on over the next line too.
        while text.ends_with(['\\', '|']) || shell_words::split(&text).is_err() {
            text = text + "\n" + lines.next().expect("the command is finished");
        }
        let exit = text.rsplit_once("# exit ").and_then(|(_, rest)| rest.get(..1)?.parse().ok());
        if !text.trim().is_empty() {
            let output = with_output.then(Vec::new);
            commands.push(Command { text, exit: exit.unwrap_or(0), output });
        }
    }
    commands
}

/// The targets of the links to other files, and to headings.
pub fn links(page: &str) -> impl Iterator<Item = &str> {
    let prose = page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
    let targets = prose.flat_map(|text| text.split("](").skip(1));
    targets.filter_map(|rest| Some(rest.split_once(')')?.0)).filter(|it| !it.contains("://"))
}

/// The names by which links refer to the headings.
pub fn anchors(page: &str) -> impl Iterator<Item = String> {
    page.lines().filter(|line| line.starts_with('#')).map(|heading| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    })
}
