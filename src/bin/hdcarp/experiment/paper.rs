//! Published figures, to show beside ours.

use super::cannot;
use super::summary::Figures;
use hdcarp::{Error, ErrorKind, Method, Result, Variant};
use std::path::{Path, PathBuf};

const COLUMNS: [&str; 7] =
    ["group", "variant", "method", "class", "mean_completion", "gap_percent", "seconds"];

struct Row {
    group: PathBuf,
    key: (Variant, Method, usize),
    figures: Figures,
}

#[derive(Default)]
pub struct Paper(Vec<Row>);

impl Paper {
    pub fn load(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).map_err(|cause| cannot("read", path, &cause))?;
        let rows = read(file)
            .map_err(|cause| Error::new(ErrorKind::InvalidInput, format!("{}: {cause}", path.display())));
        rows.map(Self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The figures for the group of this name, or else for one whose name ends the path of its folder, so that
    /// `2m/30` is found from whichever folder above it the experiment is run.
    pub fn figures(&self, group: &str, folder: &Path, key: (Variant, Method, usize)) -> Figures {
        let rows = || self.0.iter().filter(|row| row.key == key);
        let named = rows().find(|row| row.group == Path::new(group));
        named
            .or_else(|| rows().find(|row| folder.ends_with(&row.group)))
            .map_or_else(Figures::default, |row| row.figures)
    }
}

fn read(file: impl std::io::Read) -> Result<Vec<Row>, String> {
    let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(file);
    let header = reader.headers().map_err(|cause| cause.to_string())?;
    let mut positions = [0; COLUMNS.len()];
    for (position, name) in positions.iter_mut().zip(COLUMNS) {
        *position = header.iter().position(|own| own == name).ok_or(format!("it has no column `{name}`"))?;
    }
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|cause| cause.to_string())?;
        let line = record.position().map_or(0, csv::Position::line);
        rows.push(
            parse(positions.map(|position| &record[position]))
                .map_err(|cause| format!("line {line}: {cause}"))?,
        );
    }
    Ok(rows)
}

fn parse(
    [group, variant, method, class, completion, gap, seconds]: [&str; 7],
) -> Result<Row, Box<dyn std::error::Error>> {
    let number = |text: &str| match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Some(value)),
        _ if text.is_empty() => Ok(None),
        _ => Err(format!("{text:?} is not a number")),
    };
    if group.is_empty() {
        return Err("the group has no name".into());
    }
    let class = class.parse().map_err(|_| format!("{class:?} is not a class"))?;
    let figures = Figures { completion: number(completion)?, gap: number(gap)?, seconds: number(seconds)? };
    Ok(Row { group: group.into(), key: (variant.parse()?, method.parse()?, class), figures })
}
