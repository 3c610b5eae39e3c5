//! The pruned searches against their plain twins, at sizes that brute force cannot reach.

use super::column_generation::{ColumnGeneration, Verdict};
use super::effort::{Allowance, Effort};
use super::enumeration::Enumeration;
use super::partition;
use super::proof::Prover;
use super::relaxation::Relaxation;
use super::set::{self, Set};
use super::state_graph::StateGraph;
use super::successors::Successors;
use crate::control::{Halt, Watch, Workers};
use crate::paths::Problem;
use crate::random::Random;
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
pub fn for_solved_runs(seeds: u64, mut test: impl FnMut(&mut Effort, &str)) {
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
fn useful_sets(relaxation: &Relaxation, routes: &Enumeration, effort: &mut Effort) -> BTreeSet<(Set, usize)> {
    let useful = partition::useful(relaxation, routes, usize::MAX, effort).unwrap();
    routes
        .columns
        .iter()
        .zip(useful)
        .filter(|(_, useful)| *useful)
        .map(|(column, _)| (column.set, column.kind))
        .collect()
}

fn plain_useful_sets(
    relaxation: &Relaxation,
    graph: &StateGraph,
    effort: &mut Effort,
) -> BTreeSet<(Set, usize)> {
    useful_sets(relaxation, &Enumeration::new(relaxation, graph, None, effort).unwrap(), effort)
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
fn duals_lose_no_route_of_any_plan() {
    let (mut refuted, mut pruned) = (0, 0);
    for_solved_runs(40, |effort, name| {
        let last = effort.run.problem.levels() - 1;
        let mut relaxation = Relaxation::new(effort.run, last, last).unwrap();
        let optimum = relaxation.due[last];
        relaxation.due[last] *= 1.05;
        let graph = StateGraph::starts(&relaxation).with_free_tasks(&relaxation, effort).unwrap();
        let mut column_generation = ColumnGeneration::new(&relaxation, &graph, None);
        for share in [1.05, 0.8, 0.99, 1.0] {
            relaxation.due[last] = optimum * share;
            let plain = Enumeration::new(&relaxation, &graph, None, effort).unwrap();
            let expected = useful_sets(&relaxation, &plain, effort);
            assert_eq!(expected.is_empty(), share < 1.0, "{name} {share}");
            match column_generation.solve(&relaxation, f64::INFINITY, effort) {
                Ok(Verdict::Narrow(duals, _)) => {
                    let priced = Enumeration::new(&relaxation, &graph, Some(&duals), effort).unwrap();
                    assert_eq!(useful_sets(&relaxation, &priced, effort), expected, "{name} {share}");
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
    assert!(refuted > 60 && pruned > 100, "duals did little: {refuted}, {pruned}");
}

#[test]
fn fixed_paths_lose_no_route_of_any_plan() {
    let mut compared = 0;
    for_solved_runs(40, |effort, name| {
        let problem = effort.run.problem;
        let mut paths = None;
        for level in (0..problem.levels()).filter(|_| super::relaxation::later_levels_only_delay(problem)) {
            let mut relaxation = Relaxation::new(effort.run, level, level).unwrap();
            relaxation.due.iter_mut().for_each(|due| *due *= 1.1);
            let starts = StateGraph::starts(&relaxation);
            let [plain, narrow] = [&starts, paths.as_ref().unwrap_or(&starts)]
                .map(|base| base.with_free_tasks(&relaxation, effort).unwrap());
            let expected = plain_useful_sets(&relaxation, &plain, effort);
            assert_eq!(plain_useful_sets(&relaxation, &narrow, effort), expected, "{name} {level}");
            if let Ok(Verdict::Narrow(duals, _)) =
                ColumnGeneration::new(&relaxation, &narrow, None).solve(&relaxation, f64::INFINITY, effort)
            {
                let priced = Enumeration::new(&relaxation, &narrow, Some(&duals), effort).unwrap();
                assert_eq!(useful_sets(&relaxation, &priced, effort), expected, "{name} {level}");
                compared += usize::from(level > 0);
            }
            let routes = Enumeration::new(&relaxation, &narrow, None, effort).unwrap();
            let useful = partition::useful(&relaxation, &routes, usize::MAX, effort).unwrap();
            paths = Some(routes.paths_to(&relaxation, &useful, usize::MAX, effort).unwrap());
        }
    });
    assert!(compared > 50, "only {compared} levels had fixed paths");
}

#[test]
fn routes_for_a_later_due_time_give_the_same_paths() {
    for_solved_runs(20, |effort, name| {
        let [tight, mut loose] = [(); 2].map(|()| Relaxation::new(effort.run, 0, 0).unwrap());
        loose.due[0] *= 1.2;
        let [expected, found] = [&tight, &loose].map(|relaxation| {
            let graph = StateGraph::starts(relaxation).with_free_tasks(relaxation, effort).unwrap();
            let routes = Enumeration::new(relaxation, &graph, None, effort).unwrap();
            let useful = partition::useful(&tight, &routes, usize::MAX, effort).unwrap();
            let paths = routes.paths_to(&tight, &useful, usize::MAX, effort).unwrap();
            plain_useful_sets(&tight, &paths.with_free_tasks(&tight, effort).unwrap(), effort)
        });
        assert_eq!(found, expected, "{name}");
    });
}

#[test]
fn successors_include_every_transition_that_passes() {
    let mut random = Random::new(0);
    for_solved_runs(6, |effort, name| {
        let last = effort.run.problem.levels() - 1;
        let relaxation = Relaxation::new(effort.run, last, last).unwrap();
        let graph = StateGraph::starts(&relaxation).with_free_tasks(&relaxation, effort).unwrap();
        let verdict =
            ColumnGeneration::new(&relaxation, &graph, None).solve(&relaxation, f64::INFINITY, effort);
        let Ok(Verdict::Narrow(duals, _)) = verdict else { return };
        let (mut successors, limits) =
            (Successors::new(&relaxation, &graph, Some(&duals)), graph.limits(&relaxation));
        for state in (0..200).flat_map(|_| graph.ids()) {
            let time = relaxation.due[last] * random.below(1000) as f64 / 1000.0;
            let (served, needed) = (random.below(1 << 11) as Set, random.below(1 << 21) as i32);
            let open = successors.open(state, time, served, needed, &mut 0);
            for (step, index) in graph.next[state.index()].iter().zip(0..) {
                let passes = served >> step.task & 1 == 0
                    && time + step.time <= limits[step.state.index()]
                    && duals.most_gain(step.state, time + step.time) >= needed;
                assert!(!passes || open.contains(&index), "{name}");
            }
        }
    });
}

#[test]
fn counts_equal_those_of_a_plain_loop() {
    let mut random = Random::new(0);
    let mut half = || random.below(1 << 31) as Set;
    let sets: Vec<Set> = (0..520).map(|_| half() << 33 | half() << 2 | 1).collect();
    let plain = std::array::from_fn(|task| sets.iter().filter(|&set| set >> task & 1 == 1).count() as u32);
    assert_eq!(set::counts(sets.iter().copied()), plain);
}

#[test]
fn proofs_by_duals_equal_brute_force() {
    for (seed, variant) in (0..300).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape::mixed(seed).instance(seed);
        with_run(&instance, variant, |run| {
            let mut prover = Prover::default();
            prover.always_use_duals = true;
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
