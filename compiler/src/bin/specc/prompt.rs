//! Reads lines from a terminal, where Tab completes them, or from a pipe.

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};
use specc::{Error, ErrorKind, Result};
use std::io::{self, BufRead, IsTerminal};

/// What may be typed.
pub struct Completions {
    /// These stand only at the start of a line.
    pub commands: Vec<String>,
    /// Each name, with the named values that may follow its `=`.
    pub variables: Vec<(String, Vec<String>)>,
}

impl Completions {
    /// Where the last word of `line` starts, and what it may become.
    fn of(&self, line: &str) -> (usize, Vec<String>) {
        let word = line.rsplit([' ', '\t', ',', '!', ':']).next().unwrap_or(line);
        let (typed, choices): (&str, Vec<&String>) = match word.rsplit_once('=') {
            Some((name, value)) => {
                let named = self.variables.iter().filter(|(known, _)| known == name);
                (value, named.flat_map(|(_, values)| values).collect())
            }
            None => {
                let is_first = line.trim_start_matches([' ', ':']) == word;
                let commands = self.commands.iter().filter(|_| is_first);
                (word, self.variables.iter().map(|(name, _)| name).chain(commands).collect())
            }
        };
        let fitting = choices.into_iter().filter(|choice| choice.starts_with(typed));
        (line.len() - typed.len(), fitting.cloned().collect())
    }
}

impl Completer for Completions {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.of(&line[..cursor]))
    }
}

impl Hinter for Completions {
    type Hint = String;
}

impl Highlighter for Completions {}
impl Validator for Completions {}
impl Helper for Completions {}

/// Has an editor if standard input is a terminal.
pub struct Prompt(Option<Editor<Completions, DefaultHistory>>);

impl Prompt {
    pub fn new(completions: Completions) -> Prompt {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let editor = io::stdin().is_terminal().then(|| Editor::with_config(config).ok());
        let mut editor = editor.flatten();
        if let Some(editor) = &mut editor {
            editor.set_helper(Some(completions));
        }
        Prompt(editor)
    }

    pub fn is_interactive(&self) -> bool {
        self.0.is_some()
    }

    /// The columns and the rows of the terminal, which have no end if there is none.
    pub fn size(&mut self) -> (usize, usize) {
        let size = self.0.as_mut().and_then(|editor| editor.dimensions());
        size.map_or((usize::MAX, usize::MAX), |(columns, rows)| (columns.into(), rows.into()))
    }

    /// `None` at the end of the input.
    pub fn read_line(&mut self, prompt: &str) -> Result<Option<String>> {
        let unreadable = |error: &dyn std::fmt::Display| {
            Error::new(ErrorKind::System, format!("cannot read a move: {error}"))
        };
        let Some(editor) = &mut self.0 else {
            let mut bytes = Vec::new();
            io::stdin().lock().read_until(b'\n', &mut bytes).map_err(|error| unreadable(&error))?;
            return Ok((!bytes.is_empty()).then(|| String::from_utf8_lossy(&bytes).into_owned()));
        };
        match editor.readline(prompt) {
            Ok(line) => {
                editor.add_history_entry(&line).ok();
                Ok(Some(line))
            }
            Err(ReadlineError::Eof) => Ok(None),
            // Ctrl-C drops the line, as in a shell.
            Err(ReadlineError::Interrupted) => Ok(Some("#".to_owned())),
            Err(error) => Err(unreadable(&error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tab_completes_names_values_and_commands() {
        let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
        let variables = [("reset", ""), ("req[1]", ""), ("mode", "up down")];
        let completions = Completions {
            commands: words("random undo"),
            variables: variables.map(|(name, values)| (name.to_owned(), words(values))).to_vec(),
        };
        for (line, start, expected) in [
            ("r", 0, "reset req[1] random"),
            (":u", 1, "undo"),
            ("mode=up !r", 9, "reset req[1]"),
            ("reset,mode=d", 11, "down"),
            ("reset=", 6, ""),
        ] {
            assert_eq!(completions.of(line), (start, words(expected)), "{line}");
        }
    }
}
