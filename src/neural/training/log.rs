//! The results of validation, as rows of a CSV file.

use std::{fmt, str::FromStr};

const HEADER: &str = "instances,seconds,rl_gap_first,rl_gap_all,hrda_gap_first,hrda_gap_all";

/// By how many percent a method ends later than the baseline, on average.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    /// With the first class.
    pub first: f64,
    /// With all classes.
    pub all: f64,
}

/// One validation.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub instances: u64,
    /// The wall time spent so far, over all resumptions.
    pub seconds: f64,
    pub rl: Gaps,
    pub hrda: Gaps,
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instances, seconds, rl, hrda } = self;
        write!(f, "{instances},{seconds:.1},{:.4},{:.4},{:.4},{:.4}", rl.first, rl.all, hrda.first, hrda.all)
    }
}

impl FromStr for Row {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let numbers: Vec<f64> =
            text.split(',').map(|field| field.parse().map_err(drop)).collect::<Result<_, _>>()?;
        let [instances, seconds, gaps @ ..]: [f64; 6] = numbers.try_into().map_err(drop)?;
        let [rl, hrda] = [0, 2].map(|at| Gaps { first: gaps[at], all: gaps[at + 1] });
        Ok(Self { instances: instances as u64, seconds, rl, hrda })
    }
}

pub fn csv(rows: &[Row]) -> String {
    rows.iter().fold(format!("{HEADER}\n"), |text, row| text + &format!("{row}\n"))
}
