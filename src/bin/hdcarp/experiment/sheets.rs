//! The results as CSV.

use super::summary::{Figures, Report, Set};
use hdcarp::internal::{cell, tidy};

/// The first column of every sheet, which rises if another changes its meaning.
const FORMAT: &str = "1";

/// One row per file, variant and method.
pub fn runs(report: &Report) -> String {
    let mut rows = Vec::new();
    for (file, trial) in
        report.files.iter().flat_map(|file| file.trials.iter().map(move |trial| (file, trial)))
    {
        let mut row = vec![
            cell(&file.entry.name),
            cell(&file.entry.group),
            trial.variant.to_string(),
            trial.method.to_string(),
        ];
        row.extend(match &trial.outcome {
            Ok(plan) => {
                let times: Vec<_> = plan.completion.iter().map(|&time| number(Some(time))).collect();
                [times.join(" "), plan.proved.to_string(), number(Some(plan.seconds)), String::new()]
            }
            Err(error) => [String::new(), String::new(), String::new(), cell(&error.to_string())],
        });
        rows.push(row);
    }
    sheet("file,group,variant,method,completion,proved,seconds,error", rows)
}

/// One row per group or family, variant, method and class.
pub fn summary(report: &Report) -> String {
    let mut rows = Vec::new();
    for (set, &variant) in
        sets(report).flat_map(|set| report.args.variants.iter().map(move |variant| (set, variant)))
    {
        for &method in &report.args.methods {
            for class in 1..=set.classes() {
                let summary = report.summary(set, variant, method, class);
                let figures = |Figures { completion, gap, seconds }| [completion, gap, seconds].map(number);
                let counts = [set.files.len(), summary.solved, summary.best, summary.proved];
                let mut row =
                    vec![cell(&set.name), variant.to_string(), method.to_string(), class.to_string()];
                row.extend(figures(summary.ours));
                row.extend(counts.map(|count| count.to_string()));
                row.extend(figures(summary.paper));
                rows.push(row);
            }
        }
    }
    let header = "group,variant,method,class,mean_completion,gap_percent,seconds,files,solved,best,proved,\
                  paper_mean_completion,paper_gap_percent,paper_seconds";
    sheet(header, rows)
}

/// One row per group or family that has plans for both variants.
pub fn variants(report: &Report) -> String {
    let row = |set: &Set| {
        let contrast = set.contrast()?;
        let mut row = vec![cell(&set.name), contrast.files.to_string()];
        row.extend(contrast.means.as_flattened().iter().map(|&time| number(Some(time))));
        row.extend([number(contrast.change()), contrast.upgrades.to_string()]);
        Some(row)
    };
    sheet(
        "group,files,t1_p,t1_u,t2_p,t2_u,t2_change_percent,u_better",
        sets(report).filter_map(row).collect(),
    )
}

fn sets<'a>(report: &'a Report) -> impl Iterator<Item = &'a Set<'a>> {
    report.groups.iter().chain(&report.families)
}

fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| tidy(value).to_string())
}

fn sheet(header: &str, rows: Vec<Vec<String>>) -> String {
    let quoted = |text: &String| {
        if text.contains([',', '"', '\n', '\r']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text.clone()
        }
    };
    let line =
        |row: Vec<String>| format!("{FORMAT},{}\n", row.iter().map(quoted).collect::<Vec<_>>().join(","));
    format!("format,{header}\n") + &rows.into_iter().map(line).collect::<String>()
}
