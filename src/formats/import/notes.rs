//! What an import tells the user, the most important first.

use super::some_of;

/// How many examples a note gives.
const EXAMPLES: usize = 5;

#[derive(Default)]
pub struct Notes {
    warnings: Vec<String>,
    assumptions: Vec<String>,
    remarks: Vec<String>,
}

impl Notes {
    pub fn new() -> Self {
        Self::default()
    }

    /// Work that is left out, or a sign that the file is misread.
    pub fn warn(&mut self, note: String) {
        self.warnings.push(note);
    }

    /// An assumption or a rule that shapes the plan.
    pub fn push(&mut self, note: String) {
        self.assumptions.push(note);
    }

    pub fn extend(&mut self, notes: impl IntoIterator<Item = String>) {
        self.assumptions.extend(notes);
    }

    /// What leaves the plan as it is.
    pub fn remark(&mut self, note: String) {
        self.remarks.push(note);
    }

    pub fn into_list(self) -> Vec<String> {
        [self.warnings, self.assumptions, self.remarks].concat()
    }
}

/// Counts things of one kind for a note, and remembers the first few.
#[derive(Default)]
pub struct Tally {
    count: usize,
    examples: Vec<String>,
}

impl Tally {
    pub fn add(&mut self, example: impl ToString) {
        self.count += 1;
        if self.examples.len() <= EXAMPLES {
            self.examples.push(example.to_string());
        }
    }

    /// Such as `what: 2 (17, 40)`, unless there are none.
    pub fn note(&self, what: &str) -> Option<String> {
        let examples = some_of(self.examples.iter().cloned(), EXAMPLES);
        (self.count > 0).then(|| format!("{what}: {} ({examples})", self.count))
    }
}
