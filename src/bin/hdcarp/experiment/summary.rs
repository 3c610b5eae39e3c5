//! Means over groups of files.

use super::Args;
use super::folder::Listing;
use super::paper::Paper;
use super::trials::{File, Solved};
use hdcarp::{Method, Variant};
use std::path::PathBuf;

/// Means over files, for one class.
#[derive(Clone, Copy, Default)]
pub struct Figures {
    pub completion: Option<f64>,
    /// The excess over the best plan's time, in percent.
    pub gap: Option<f64>,
    pub seconds: Option<f64>,
}

/// How one method did on a set of files.
pub struct Summary {
    pub solved: usize,
    /// The files on which no method did better, over all classes.
    pub best: usize,
    /// The files on which the class and all before it are proved.
    pub proved: usize,
    pub ours: Figures,
    pub paper: Figures,
}

/// The best plans of P and U, over the files that have both.
pub struct Contrast {
    pub files: usize,
    /// Mean T_1 and T_2, each for P and U.
    pub means: [[f64; 2]; 2],
    /// The files on which U's plan is lexicographically better.
    pub upgrades: usize,
}

impl Contrast {
    /// The change in mean T_2 from P to U, in percent.
    pub fn change(&self) -> Option<f64> {
        percent_above(self.means[1][1], self.means[1][0])
    }
}

/// A group, or a family of groups.
pub struct Set<'a> {
    pub name: String,
    pub files: Vec<&'a File<'a>>,
    /// The groups in it, each with its folder and its number of files.
    groups: Vec<(&'a str, PathBuf, usize)>,
}

impl<'a> Set<'a> {
    /// Splits the files by a name that each group has.
    fn partition(files: &'a [File<'a>], name_of: impl Fn(&str) -> String) -> Vec<Self> {
        let mut sets: Vec<Self> = Vec::new();
        for members in files.chunk_by(|a, b| a.entry.group == b.entry.group) {
            let entry = members[0].entry;
            let name = name_of(&entry.group);
            let index = sets.iter().position(|set| set.name == name).unwrap_or_else(|| {
                sets.push(Self { name, files: Vec::new(), groups: Vec::new() });
                sets.len() - 1
            });
            let folder = entry.path.parent().and_then(|folder| folder.canonicalize().ok());
            sets[index].groups.push((&entry.group, folder.unwrap_or_default(), members.len()));
            sets[index].files.extend(members);
        }
        sets
    }

    pub fn classes(&self) -> usize {
        let outcomes = self.files.iter().flat_map(|file| &file.trials).flat_map(|trial| &trial.outcome);
        outcomes.map(|plan| plan.completion.len()).max().unwrap_or(0).max(1)
    }

    /// The class by which the paper compares methods: 1 for P, and 2 for U.
    pub fn headline(&self, variant: Variant) -> usize {
        if variant == Variant::P { 1 } else { self.classes().min(2) }
    }

    /// The mean time of a class in the best plans.
    pub fn best_mean(&self, variant: Variant, class: usize) -> Option<f64> {
        mean(self.files.iter().filter_map(|file| file.best(variant)).map(|plan| plan.time(class)))
    }

    pub fn contrast(&self) -> Option<Contrast> {
        let pair = |file: &&'a File| Some([file.best(Variant::P)?, file.best(Variant::U)?]);
        let pairs: Vec<[&Solved; 2]> = self.files.iter().filter_map(pair).collect();
        let means =
            |class| [0, 1].map(|side| mean(pairs.iter().map(|pair| pair[side].time(class))).unwrap_or(0.0));
        let upgrades = pairs.iter().filter(|[p, u]| u.beats(p)).count();
        (!pairs.is_empty()).then(|| Contrast { files: pairs.len(), means: [1, 2].map(means), upgrades })
    }
}

pub struct Report<'a> {
    pub args: &'a Args,
    pub files: &'a [File<'a>],
    /// The files in the folder, run or not.
    pub found: usize,
    pub groups: Vec<Set<'a>>,
    /// The groups that share their first folder, such as `2m/*`; those that have no such folder form `*`.
    pub families: Vec<Set<'a>>,
    pub paper: &'a Paper,
}

impl<'a> Report<'a> {
    pub fn new(args: &'a Args, listing: &Listing, files: &'a [File<'a>], paper: &'a Paper) -> Self {
        let family =
            |group: &str| group.split_once('/').map_or("*".to_owned(), |(first, _)| format!("{first}/*"));
        let (groups, families) = (Set::partition(files, str::to_owned), Set::partition(files, family));
        Self { args, files, found: listing.found, groups, families, paper }
    }

    pub fn is_sample(&self) -> bool {
        self.files.len() < self.found
    }

    pub fn summary(&self, set: &Set, variant: Variant, method: Method, class: usize) -> Summary {
        let plans: Vec<(&Solved, &Solved)> = (set.files.iter())
            .filter_map(|file| Some((file.outcome(variant, method)?.as_ref().ok()?, file.best(variant)?)))
            .collect();
        let is_proved = |plan: &Solved| plan.proved >= class.min(plan.completion.len());
        Summary {
            solved: plans.len(),
            best: plans.iter().filter(|(plan, best)| !best.beats(plan)).count(),
            proved: plans.iter().filter(|(plan, _)| is_proved(plan)).count(),
            ours: Figures {
                completion: mean(plans.iter().map(|(plan, _)| plan.time(class))),
                gap: mean(
                    plans.iter().filter_map(|(plan, best)| percent_above(plan.time(class), best.time(class))),
                ),
                seconds: mean(plans.iter().map(|(plan, _)| plan.seconds)),
            },
            paper: self.published(set, (variant, method, class)),
        }
    }

    /// The paper's figures, weighted as ours are. One that it lacks for any of the groups is left out.
    fn published(&self, set: &Set, key: (Variant, Method, usize)) -> Figures {
        let weighted = |pick: fn(Figures) -> Option<f64>| {
            let groups = set.groups.iter();
            let parts = groups.map(|(name, folder, files)| {
                Some(pick(self.paper.figures(name, folder, key))? * *files as f64)
            });
            Some(parts.sum::<Option<f64>>()? / set.files.len() as f64)
        };
        Figures {
            completion: weighted(|figures| figures.completion),
            gap: weighted(|figures| figures.gap),
            seconds: weighted(|figures| figures.seconds),
        }
    }
}

pub fn percent_above(value: f64, base: f64) -> Option<f64> {
    (base > 0.0).then(|| 100.0 * (value / base - 1.0))
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}
