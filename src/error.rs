//! The one error type: what went wrong, where, and how to mend it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Longer quotations from users' files are cut, so that a binary file cannot flood the terminal.
const LONGEST_QUOTATION: usize = 160;

/// A failure, with its place in the input and a remedy where there is one.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    bad_input: bool,
    lacks_memory: bool,
    message: String,
    place: Option<String>,
    quotation: Option<String>,
    remedy: Option<String>,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

impl Error {
    /// A fault in what the user gave us.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            bad_input: true,
            lacks_memory: false,
            message,
            place: None,
            quotation: None,
            remedy: None,
            cause: None,
        }))
    }

    /// A fault that no change to the input would mend.
    pub(crate) fn system(message: impl Into<String>) -> Self {
        let mut error = Self::input(message);
        error.0.bad_input = false;
        error
    }

    /// A user's own measure has failed. It ends the study, whatever else a fault would do.
    pub(crate) fn of_own_measure(
        message: String,
        cause: Box<dyn std::error::Error + Send + Sync>,
    ) -> Self {
        let mut error = Self::input(format!("{message}: {cause}"));
        error.0.cause = Some(cause.into());
        error
    }

    pub(crate) fn is_of_own_measure(&self) -> bool {
        self.0.cause.is_some()
    }

    /// The same input might succeed on another machine, so this ends a study and keeps its runs.
    pub(crate) fn of_memory(message: String, remedy: String) -> Self {
        let mut error = Self::input(message).remedy(remedy);
        error.0.lacks_memory = true;
        error
    }

    pub(crate) fn is_of_memory(&self) -> bool {
        self.0.lacks_memory
    }

    pub(crate) fn stopped() -> Self {
        Self::system("stopped before the end")
    }

    pub(crate) fn writing(path: &Path, cause: impl fmt::Display) -> Self {
        Self::system(format!("cannot write {}: {cause}", path.display()))
    }

    /// Names the place, unless a more exact one is known already.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn quoting(mut self, line: &str) -> Self {
        self.0.quotation = Some(excerpt(line.trim()));
        self
    }

    /// A lack of memory keeps its own.
    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        if !self.0.lacks_memory {
            self.0.remedy = Some(remedy.into());
        }
        self
    }

    /// The message, then the place, the quotation and the remedy.
    pub(crate) fn parts(&self) -> (&str, [Option<&str>; 3]) {
        let Details { message, place, quotation, remedy, .. } = &*self.0;
        (message, [place, quotation, remedy].map(Option::as_deref))
    }

    /// Whether the scenario, a data file or an option is at fault, and not the machine.
    pub fn is_bad_input(&self) -> bool {
        self.0.bad_input
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", printable(&self.0.message))?;
        let lines =
            [("  at: ", &self.0.place), ("      ", &self.0.quotation), (" fix: ", &self.0.remedy)];
        for (label, text) in lines {
            if let Some(text) = text {
                write!(out, "\n {label}{}", printable(text))?;
            }
        }
        Ok(())
    }
}

impl std::error::Error for Error {
    /// What a measure of one's own failed with.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}

/// The start of a user's text, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTATION) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Users' text without the control characters that would steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// The known word that `given` is most likely a slip for.
pub(crate) fn closest<'a>(
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let given = excerpt(given).to_lowercase();
    known
        .into_iter()
        .map(|word| (strsim::jaro_winkler(&given, &word.to_lowercase()), word))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, word)| word)
}

/// A remedy for an unknown word: the likely slip, or else every choice.
pub(crate) fn suggest<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match closest(given, known.iter().copied()) {
        Some(word) => format!("did you mean `{word}`?"),
        None => format!("choose from: {}", known.join(", ")),
    }
}
