//! Standard output and error, the progress bar and Ctrl-C.

use hdcarp::{CancelFlag, Error, ErrorKind, Result};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

/// Writes to standard output. A reader that has left, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, where a failure has nobody to be reported to.
pub fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Writes each sentence as a note.
pub fn notes(sentences: &[String]) {
    sentences.iter().for_each(|sentence| note(&format!("note: {sentence}")));
}

/// A flag that the first Ctrl-C raises; the second ends the process.
pub fn interrupt_flag() -> CancelFlag {
    static FLAG: OnceLock<CancelFlag> = OnceLock::new();
    FLAG.get_or_init(handle_interrupts).clone()
}

fn handle_interrupts() -> CancelFlag {
    const INTERRUPTED: i32 = 130;
    let flag = CancelFlag::new();
    let raised = flag.clone();
    // If no handler can be set, Ctrl-C keeps its usual effect.
    let _ = ctrlc::set_handler(move || {
        if raised.is_cancelled() {
            std::process::exit(INTERRUPTED);
        }
        raised.cancel();
    });
    flag
}

/// A progress bar on standard error, if that is a terminal. It clears itself when dropped.
pub struct Bar(Option<ProgressBar>);

impl Bar {
    const STEPS: u64 = 1000;

    pub fn new() -> Self {
        Self(io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{bar:24} {percent:>3}% {elapsed:>4}  {wide_msg}");
            ProgressBar::new(Self::STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        }))
    }

    pub fn show(&self, fraction: f64, message: impl FnOnce() -> String) {
        if let Some(bar) = &self.0 {
            bar.set_position((fraction * Self::STEPS as f64) as u64);
            bar.set_message(message());
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}
