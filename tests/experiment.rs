//! `hdcarp experiment`, as users run it.
#![cfg(feature = "cli")]

mod common;

use common::tiny::{Shape, brute_force, close};
use hdcarp::Variant;
use std::collections::HashMap;
use std::{fs, path::PathBuf, process::Command};

type Record = HashMap<String, String>;

/// A new folder, with the instances below `in` and the results in `out`.
struct Lab(PathBuf);

impl Lab {
    fn new(name: &str) -> Self {
        let lab = Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("experiment-{name}")));
        fs::remove_dir_all(&lab.0).ok();
        fs::create_dir_all(lab.0.join("in")).unwrap();
        lab
    }

    fn put(&self, name: &str, text: &str) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn add(&self, group: &str, shape: Shape, seeds: std::ops::Range<u64>) {
        seeds.for_each(|seed| self.put(&format!("in/{group}/{seed}.json"), &shape.instance(seed).to_json()));
    }

    /// The error message, unless the command succeeds.
    fn run(&self, flags: &str) -> Result<(), String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hdcarp"));
        let output = command.current_dir(&self.0).arg("experiment").args(flags.split(' ')).output().unwrap();
        if output.status.success() {
            return Ok(());
        }
        assert_eq!(output.status.code(), Some(2));
        Err(String::from_utf8_lossy(&output.stderr).into_owned())
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.join("out").join(name)).unwrap()
    }

    /// The rows of a sheet that have these values.
    fn rows(&self, name: &str, wanted: &[(&str, &str)]) -> Vec<Record> {
        let text = self.text(name);
        let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize::<Record>().map(Result::unwrap);
        rows.filter(|row| wanted.iter().all(|(column, value)| row[*column] == *value)).collect()
    }
}

fn number(row: &Record, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn means_and_gaps_are_those_of_the_plans() {
    let (lab, shape) = (Lab::new("means"), Shape { classes: 2, ..Shape::plain(6, 2) });
    lab.add("a/9", shape, 0..4);
    lab.add("a/10", shape, 4..6);
    lab.run("in -o out --methods greedy,exact --jobs 2").unwrap();
    let optima = |variant| (0..4).map(move |seed| brute_force(&shape.instance(seed), variant).unwrap());
    let summary = |method| {
        lab.rows("summary.csv", &[("group", "a/9"), ("variant", "P"), ("method", method), ("class", "1")])
            .remove(0)
    };
    let exact = summary("exact");
    assert!(close(number(&exact, "mean_completion"), optima(Variant::P).map(|times| times[0] / 4.0).sum()));
    assert_eq!(["files", "solved", "best", "proved"].map(|column| number(&exact, column)), [4.0; 4]);

    let runs = lab.rows("runs.csv", &[("group", "a/9"), ("variant", "P"), ("method", "greedy")]);
    let first = |run: &Record| run["completion"].split(' ').next().unwrap().parse::<f64>().unwrap();
    let gap: f64 =
        runs.iter().zip(optima(Variant::P)).map(|(run, best)| 25.0 * (first(run) / best[0] - 1.0)).sum();
    assert!(gap > 0.0 && close(number(&summary("greedy"), "gap_percent"), gap), "{gap}");

    let contrasts = lab.rows("variants.csv", &[]);
    assert_eq!(contrasts.iter().map(|row| &row["group"]).collect::<Vec<_>>(), ["a/9", "a/10", "a/*"]);
    for (column, variant) in [("t2_p", Variant::P), ("t2_u", Variant::U)] {
        assert!(close(number(&contrasts[0], column), optima(variant).map(|times| times[1] / 4.0).sum()));
    }
    assert_eq!(lab.text("quality.svg").matches(">greedy<").count(), 2);
}

#[test]
fn loose_files_are_grouped_by_size_and_sampled_within_groups() {
    let lab = Lab::new("sizes");
    lab.add(".", Shape::plain(12, 2), 0..3);
    lab.add(".", Shape::plain(4, 2), 3..5);
    lab.run("in -o out --methods greedy --variants U --every 2").unwrap();
    let runs: Vec<_> =
        lab.rows("runs.csv", &[]).iter().map(|row| format!("{} {}", row["file"], row["group"])).collect();
    assert_eq!(
        runs,
        ["3.json 4 tasks, 2 vehicles", "0.json 12 tasks, 2 vehicles", "2.json 12 tasks, 2 vehicles"]
    );
}

#[test]
fn refusals_and_unreadable_files_are_reported_and_the_rest_goes_on() {
    let lab = Lab::new("failures");
    lab.add("g", Shape { count_return: true, ..Shape::plain(4, 2) }, 0..1);
    lab.put("in/g/broken.json", "{");
    lab.run("in -o out --methods milp,greedy --variants P").unwrap();
    let has_error: Vec<_> = lab.rows("runs.csv", &[]).iter().map(|row| !row["error"].is_empty()).collect();
    assert_eq!(has_error, [true, false, true, true]);
    let page = lab.text("tables.md");
    assert!(
        ["0 of 2", "1 of 2", "g/broken.json", "method \\`milp\\`"].iter().all(|words| page.contains(words)),
        "{page}"
    );
}

const PAPER_HEADER: &str = "group,variant,method,class,mean_completion,gap_percent,seconds\n";

#[test]
fn the_papers_figures_are_matched_by_folder_and_weighted_by_files() {
    let lab = Lab::new("paper");
    lab.add("a/1", Shape::plain(5, 2), 0..1);
    lab.add("a/2", Shape::plain(5, 2), 1..4);
    lab.put(
        "paper.csv",
        &format!("{PAPER_HEADER}a/1,P,ils,1,8,1.5,100\na/2,P,ils,1,12,,200\nb/1,P,ils,1,7,7,7\n"),
    );
    lab.run("in/a -o out --methods ils --variants P --paper paper.csv").unwrap();
    let figures = |row: &Record| {
        ["group", "paper_mean_completion", "paper_gap_percent", "paper_seconds"]
            .map(|column| &*row[column])
            .join(" ")
    };
    let rows = lab.rows("summary.csv", &[("class", "1")]);
    assert_eq!(rows.iter().map(figures).collect::<Vec<_>>(), ["1 8 1.5 100", "2 12  200", "* 11  175"]);
    assert!(lab.text("tables.md").contains(" (11.00)"));
}

#[cfg(unix)]
#[test]
fn names_stay_text_and_a_link_back_is_not_followed() {
    let lab = Lab::new("names");
    lab.add("=<b>|&/x", Shape::plain(4, 2), 0..1);
    std::os::unix::fs::symlink(lab.0.join("in"), lab.0.join("in/again")).unwrap();
    lab.run("in -o out --methods greedy --variants P").unwrap();
    assert_eq!(lab.rows("runs.csv", &[]).iter().map(|row| &row["group"]).collect::<Vec<_>>(), ["'=<b>|&/x"]);
    assert!(lab.text("tables.md").contains(r"=\<b\>\|\&/x"));
    assert!(lab.text("quality.svg").contains("=&lt;b&gt;|&amp;/"));
}

#[test]
fn bad_input_is_named_before_anything_runs() {
    let lab = Lab::new("bad");
    assert!(lab.run("in -o out").unwrap_err().contains("holds no .npz or .json file"));
    lab.add("g", Shape::plain(4, 2), 0..1);
    lab.put("short.csv", "group,variant\n");
    lab.put("wrong.csv", &format!("{PAPER_HEADER}g,P,ils,1,soon,,\n"));
    lab.put("old/summary.csv", PAPER_HEADER);
    for (flags, words) in [
        ("nowhere -o out", "cannot read nowhere"),
        ("in -o short.csv", "cannot write short.csv"),
        ("in -o out --methods ils,ils", "names ils twice"),
        ("in -o out --every 0", "--every"),
        ("in -o out --paper short.csv", "short.csv: it has no column `method`"),
        ("in -o out --paper wrong.csv", "wrong.csv: line 2: \"soon\" is not a number"),
        ("in -o old --paper old/summary.csv", "it is an input of this command"),
    ] {
        let message = lab.run(flags).unwrap_err();
        assert!(message.contains(words), "{flags}: {message}");
    }
    assert!(!lab.0.join("out").exists());
}
