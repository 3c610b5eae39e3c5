//! The results as tables for people.

use super::summary::{Figures, Report, Set};
use hdcarp::Variant;
use hdcarp::internal::figure;

/// A kind of figure: its heading, and its text if it is known.
type Measure = (&'static str, fn(Figures) -> Option<String>);

const MEASURES: [Measure; 3] = [
    ("mean completion time", |figures| figures.completion.map(figure)),
    ("mean gap, %", |figures| figures.gap.map(percent)),
    ("mean seconds", |figures| figures.seconds.map(seconds)),
];

pub fn render(report: &Report) -> String {
    let mut page = format!("# Experiment\n\n{}\n\n![Quality against time](quality.svg)\n\n", preface(report));
    page += &overview(report);
    for &variant in &report.args.variants {
        for measure in MEASURES {
            page += &by_group(report, variant, measure);
        }
    }
    page + &contrast(report)
}

fn preface(report: &Report) -> String {
    let mut text = format!(
        "{} of {} files, seed {}, one thread for each solve, and {} s for `exact` and `milp`. Every plan was checked.\n\
         As in the paper, P is compared on T_1 and U on T_2. A gap is the excess over the best plan of any method on that \
         file;\nit can be negative on T_2 for a plan that loses on T_1. \"Best\" counts the files on which no method did \
         better over all\nclasses, and \"proved\" those with a proof up to the compared class. Means cover only the \
         files that a method solved.",
        report.files.len(),
        report.found,
        report.args.seed,
        report.args.time_limit.as_secs_f64(),
    );
    if !report.paper.is_empty() {
        text += "\n\nThe paper's figures are in brackets. Its times are from its own machine and programs.";
        if report.is_sample() {
            text += " Its means are over whole\ngroups and ours over a sample, so they cannot be compared closely.";
        }
    }
    text
}

/// A table for each family and variant, and the runs that gave no plan.
pub fn overview(report: &Report) -> String {
    let mut page = String::new();
    for set in &report.families {
        for &variant in &report.args.variants {
            let name =
                if set.name == "*" && report.families.len() == 1 { "All files" } else { &escape(&set.name) };
            page += &format!("## {name}, variant {variant}\n\n{}", by_method(report, set, variant));
        }
    }
    page + &failures(report)
}

fn by_method(report: &Report, set: &Set, variant: Variant) -> String {
    let (classes, headline) = (1..=set.classes(), set.headline(variant));
    let mut header = vec!["method".to_owned(), "solved".to_owned()];
    header.extend(classes.clone().map(|class| format!("T_{class}")));
    header.extend([&format!("gap on T_{headline}, %"), "best", "proved", "seconds"].map(String::from));
    let rows = report.args.methods.iter().map(|&method| {
        let [completion, gap, seconds] = MEASURES.map(|(_, text)| {
            move |class| {
                let summary = report.summary(set, variant, method, class);
                beside(text(summary.ours), text(summary.paper))
            }
        });
        let summary = report.summary(set, variant, method, headline);
        let mut row = vec![method.to_string(), format!("{} of {}", summary.solved, set.files.len())];
        row.extend(classes.clone().map(completion));
        row.extend([gap(headline), summary.best.to_string(), summary.proved.to_string(), seconds(headline)]);
        row
    });
    table(header, rows)
}

fn by_group(report: &Report, variant: Variant, (heading, text): Measure) -> String {
    let methods = &report.args.methods;
    let mut header = ["group", "files", "class"].map(String::from).to_vec();
    header.extend(methods.iter().map(ToString::to_string));
    let rows = report.groups.iter().map(|set| {
        let (files, class) = (set.files.len(), set.headline(variant));
        let mut row = vec![escape(&set.name), files.to_string(), class.to_string()];
        row.extend(methods.iter().map(|&method| {
            let summary = report.summary(set, variant, method, class);
            let partial =
                |ours| if summary.solved < files { format!("{ours} on {}", summary.solved) } else { ours };
            beside(text(summary.ours).map(partial), text(summary.paper))
        }));
        row
    });
    format!("## Variant {variant} by group: {heading}\n\n{}", table(header, rows))
}

fn contrast(report: &Report) -> String {
    let row = |set: &Set| {
        let contrast = set.contrast()?;
        let mut row = vec![escape(&set.name), contrast.files.to_string()];
        row.extend(contrast.means.as_flattened().iter().copied().map(figure));
        row.extend([beside(contrast.change().map(percent), None), contrast.upgrades.to_string()]);
        Some(row)
    };
    let header = [
        "group",
        "files",
        "T_1, P",
        "T_1, U",
        "T_2, P",
        "T_2, U",
        "change in T_2, %",
        "files where U is better",
    ];
    section(
        "P beside U: the best plans",
        &header,
        report.groups.iter().chain(&report.families).filter_map(row).collect(),
    )
}

/// One row for each method, variant and kind of error, with the first such file as an example.
fn failures(report: &Report) -> String {
    let mut kinds: Vec<(_, usize, [String; 2])> = Vec::new();
    for (file, trial) in
        report.files.iter().flat_map(|file| file.trials.iter().map(move |trial| (file, trial)))
    {
        let Err(error) = &trial.outcome else { continue };
        let key = (trial.method, trial.variant, error.kind());
        match kinds.iter_mut().find(|(known, ..)| *known == key) {
            Some((_, count, _)) => *count += 1,
            None => kinds.push((key, 1, [escape(&file.entry.name), escape(&error.to_string())])),
        }
    }
    let rows = kinds.into_iter().map(|((method, variant, _), count, [file, reason])| {
        vec![method.to_string(), variant.to_string(), count.to_string(), file, reason]
    });
    section(
        "Runs without a valid plan",
        &["method", "variant", "files", "first file", "reason"],
        rows.collect(),
    )
}

/// Nothing if there are no rows.
fn section(heading: &str, header: &[&str], rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    format!("## {heading}\n\n{}", table(header.iter().map(ToString::to_string).collect(), rows.into_iter()))
}

/// Padded, so that it reads well as plain text too.
fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut rows: Vec<_> = std::iter::once(header).chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max).min(200);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, &width)| format!("| {cell:width$} ")).collect::<String>() + "|\n"
    };
    rows.iter().map(line).collect::<String>() + "\n"
}

fn beside(ours: Option<String>, paper: Option<String>) -> String {
    ours.unwrap_or_else(|| "-".to_owned()) + &paper.map_or(String::new(), |paper| format!(" ({paper})"))
}

/// Rounded before it is printed, so that noise below zero shows as 0.00.
fn percent(value: f64) -> String {
    format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0)
}

/// Three significant digits, down to a microsecond.
fn seconds(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

/// A user's text, so that it can open no link, tag, emphasis or cell.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        escaped.extend("\\`*_[]<>|&~$".contains(character).then_some('\\'));
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}
