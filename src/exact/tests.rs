//! The pruned searches against their plain twins, at sizes that brute force cannot reach.

use super::cover;
use super::effort::{Allowance, Effort};
use super::labels::Labels;
use super::market::{Market, Verdict};
use super::moves::Moves;
use super::proof::Prover;
use super::set::Set;
use super::stage::Stage;
use crate::control::{Halt, Watch, Workers};
use crate::paths::Problem;
use crate::search::Run;
use crate::testing::{Shape, all_close, brute_force};
use crate::{CancelFlag, Instance, Options, Variant};
use std::collections::BTreeSet;
use std::ops::ControlFlow;

pub const VARIANTS: [Variant; 2] = [Variant::P, Variant::U];
pub const AMPLE: Allowance = (1.0, u64::MAX);

pub fn with_run<T>(instance: &Instance, variant: Variant, test: impl FnOnce(&mut Run) -> T) -> T {
    let (problem, options) = (Problem::plain(instance, variant).unwrap(), Options::new().variant(variant));
    let (halt, workers) = (Halt::new(None, CancelFlag::new()), Workers::serial());
    test(&mut Run::new(&problem, &options, &workers, Watch::new(&halt, &mut |_| ControlFlow::Continue(()))))
}

/// Calls `test` for each variant with runs whose best plans are proved optimal.
fn for_solved_runs(seeds: u64, mut test: impl FnMut(&mut Effort, &str)) {
    for (seed, variant) in (0..seeds).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let shape = Shape { tasks: 11, vehicles: 2 + seed as usize % 3, tight: false, ..Shape::mixed(seed) };
        with_run(&shape.instance(seed), variant, |run| {
            super::solve(run).unwrap();
            assert_eq!(run.proved(), run.problem.levels(), "seed {seed} {variant}");
            test(&mut Effort::new(run, AMPLE), &format!("seed {seed} {variant}"));
        });
    }
}

/// The sets and kinds of the columns that are part of some cover.
fn useful_sets(stage: &Stage, labels: &Labels, effort: &mut Effort) -> BTreeSet<(Set, usize)> {
    let useful = cover::useful(stage, labels, usize::MAX, effort).unwrap();
    labels
        .columns
        .iter()
        .zip(useful)
        .filter(|(_, useful)| *useful)
        .map(|(column, _)| (column.set, column.kind))
        .collect()
}

fn plain_useful_sets(stage: &Stage, moves: &Moves, effort: &mut Effort) -> BTreeSet<(Set, usize)> {
    useful_sets(stage, &Labels::new(stage, moves, None, effort).unwrap(), effort)
}

#[test]
fn a_work_budget_limits_a_proof_that_also_has_a_time_limit() {
    let (instance, hour) = (Shape::plain(3, 1).instance(0), std::time::Duration::from_secs(3600));
    let problem = Problem::plain(&instance, Variant::U).unwrap();
    let (halt, workers) = (Halt::new(Some(hour), CancelFlag::new()), Workers::serial());
    let timed = Options::new().time_limit(hour);
    for (options, is_limited) in [(timed.clone(), false), (timed.iterations(10), true)] {
        let mut callback = |_: &crate::Progress| ControlFlow::Continue(());
        let mut run = Run::new(&problem, &options, &workers, Watch::new(&halt, &mut callback));
        assert_eq!(Effort::new(&mut run, (0.5, 100_000)).spend(200_000).is_err(), is_limited);
    }
}

#[test]
fn prices_lose_no_route_of_any_plan() {
    let (mut refuted, mut pruned) = (0, 0);
    for_solved_runs(40, |effort, name| {
        let last = effort.run.problem.levels() - 1;
        let mut stage = Stage::new(effort.run, last, last).unwrap();
        let optimum = stage.due[last];
        stage.due[last] *= 1.05;
        let moves = Moves::starts(&stage).with_free_tasks(&stage, effort).unwrap();
        let mut market = Market::new(&stage, &moves);
        for share in [1.05, 0.8, 0.99, 1.0] {
            stage.due[last] = optimum * share;
            let plain = Labels::new(&stage, &moves, None, effort).unwrap();
            let expected = useful_sets(&stage, &plain, effort);
            assert_eq!(expected.is_empty(), share < 1.0, "{name} {share}");
            match market.settle(&stage, f64::INFINITY, effort) {
                Ok(Verdict::Narrow(prices, _)) => {
                    let priced = Labels::new(&stage, &moves, Some(&prices), effort).unwrap();
                    assert_eq!(useful_sets(&stage, &priced, effort), expected, "{name} {share}");
                    pruned += usize::from(priced.columns.len() < plain.columns.len());
                }
                Ok(Verdict::Impossible) => {
                    assert!(expected.is_empty(), "{name} {share}");
                    refuted += 1;
                }
                Ok(Verdict::Wide(_)) | Err(_) => {}
            }
        }
    });
    assert!(refuted > 60 && pruned > 100, "prices did little: {refuted}, {pruned}");
}

#[test]
fn fixed_paths_lose_no_route_of_any_plan() {
    let mut compared = 0;
    for_solved_runs(40, |effort, name| {
        let problem = effort.run.problem;
        let mut paths = None;
        for level in (0..problem.levels()).filter(|_| super::stage::later_levels_only_delay(problem)) {
            let mut stage = Stage::new(effort.run, level, level).unwrap();
            stage.due.iter_mut().for_each(|due| *due *= 1.1);
            let starts = Moves::starts(&stage);
            let [plain, narrow] = [&starts, paths.as_ref().unwrap_or(&starts)]
                .map(|base| base.with_free_tasks(&stage, effort).unwrap());
            let expected = plain_useful_sets(&stage, &plain, effort);
            assert_eq!(plain_useful_sets(&stage, &narrow, effort), expected, "{name} {level}");
            if let Ok(Verdict::Narrow(prices, _)) =
                Market::new(&stage, &narrow).settle(&stage, f64::INFINITY, effort)
            {
                let priced = Labels::new(&stage, &narrow, Some(&prices), effort).unwrap();
                assert_eq!(useful_sets(&stage, &priced, effort), expected, "{name} {level}");
                compared += usize::from(level > 0);
            }
            let labels = Labels::new(&stage, &narrow, None, effort).unwrap();
            let useful = cover::useful(&stage, &labels, usize::MAX, effort).unwrap();
            paths = Some(labels.paths_to(&useful, usize::MAX, effort).unwrap());
        }
    });
    assert!(compared > 50, "only {compared} levels had fixed paths");
}

#[test]
fn proofs_by_prices_equal_brute_force() {
    for (seed, variant) in (0..300).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape::mixed(seed).instance(seed);
        with_run(&instance, variant, |run| {
            let mut prover = Prover::default();
            prover.always_price = true;
            // A poor start, which may not even be feasible, leaves the proofs the most to do.
            let mut start = vec![Vec::new(); run.problem.vehicles.len()];
            for (task, vehicle) in run.problem.tasks().zip((0..start.len()).cycle()) {
                start[vehicle].push(task.visit(false));
            }
            run.offer(&start);
            for level in 0..run.problem.levels() {
                prover.prove(level, &mut Effort::new(run, AMPLE)).unwrap();
                assert!(run.proved() > level, "seed {seed} {variant} {level}");
            }
            let times = run.problem.by_class(&run.feasible().unwrap().score.completion);
            assert!(all_close(&times, &brute_force(&instance, variant).unwrap()), "seed {seed} {variant}");
        });
    }
}
