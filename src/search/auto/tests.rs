//! The annealer's parts against their plain twins. Whole solves are tested in `tests/auto.rs`.

use super::annealer::Annealer;
use super::budget::Budget;
use super::moves::insertion;
use super::settings::{Mix, Settings};
use super::stage::{Aim, Context, Stage};
use super::start::{self, tour};
use super::{Host, chains, regions};
use crate::control::{Halt, Workers};
use crate::paths::{Neighbours, Problem, Rows, Sequences, Visit, expand};
use crate::random::Random;
use crate::routes::{Route, Timed};
use crate::testing::{Shape, all_close, brute_force, with_rules};
use crate::{Arc, CancelFlag, Instance, Objective, Simd, Variant};

/// Calls `test` with the first plan of an instance.
pub fn with_first_plan(instance: &Instance, variant: Variant, test: impl FnOnce(Context, Sequences)) {
    let problem = &Problem::plain(instance, variant).unwrap();
    let neighbours = &Neighbours::new(problem, &mut || true).unwrap();
    let settings = &Settings::default();
    let context = Context { simd: Simd::Auto, ..Context::plain(problem, neighbours, settings) };
    let tours: Vec<_> = (0..problem.levels())
        .map(|level| tour::tour(problem, neighbours, level, &mut || true).unwrap())
        .collect();
    let empty = vec![Vec::new(); problem.vehicles.len()];
    test(context, start::complete(context, &tours, empty, &Halt::new(None, CancelFlag::new())));
}

/// Calls `test` with a stage for each of some mid-sized instances with every rule, and both variants.
fn each_stage(test: impl Fn(&Stage, Random)) {
    for (seed, variant) in (0..64).flat_map(|seed| [(seed, Variant::P), (seed, Variant::U)]) {
        let instance = match seed {
            0..16 => Shape { tasks: 24, classes: 1 + seed as u32 % 6, ..Shape::mixed(seed) }.instance(seed),
            _ => with_rules(seed, 24, Objective::Completion, 0.0).fewest_vehicles(false).build().unwrap(),
        };
        with_first_plan(&instance, variant, |context, sequences| {
            let (problem, levels) = (context.problem, context.problem.levels());
            if problem.connected {
                test(
                    &Stage::new(context, Aim::Level(levels - 1), levels, &vec![0.0; levels], &sequences),
                    Random::new(seed),
                );
            }
        });
    }
}

fn in_order(problem: &Problem, visits: &[Visit]) -> bool {
    let passes = visits.iter().map(|&visit| problem.pass(visit));
    problem.variant == Variant::U
        || passes.filter(|pass| !pass.is_refill).is_sorted_by_key(|pass| pass.level())
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-8 * b.abs().max(1.0)
}

#[test]
fn every_move_costs_what_a_fresh_evaluation_does() {
    each_stage(|stage, random| {
        let (problem, mix) =
            (stage.context.problem, Mix { ruin_share: 0.5, ..stage.context.settings.chains.mix });
        let mut annealer = Annealer::new(stage, mix, random);
        annealer.load(stage.routes.clone(), problem.vehicles.len());
        let mut made = 0;
        for _ in 0..800 {
            if !annealer.step(1e4) {
                continue;
            }
            made += 1;
            let mut tasks = Vec::new();
            for (vehicle, route) in annealer.solution.routes.iter().enumerate() {
                let visits: Vec<_> = route.visits().collect();
                let fresh = annealer.evaluator.cost(problem, &Route::new(problem, vehicle, &visits));
                assert!(is_near(annealer.solution.costs[vehicle], fresh));
                assert!(in_order(problem, &visits));
                assert!(visits.iter().all(|&visit| problem.pass(visit).two_way || !visit.is_reversed()));
                assert!(visits.iter().all(|visit| problem.may_serve(&route.vehicle, visit.task())));
                tasks.extend(route.tasks().map(|stop| stop.visit.task()));
            }
            tasks.sort();
            assert!(tasks.into_iter().eq(problem.tasks()));
        }
        assert!(made > 40, "only {made} moves were made");
    });
}

/// The drive is timed step by step, from the user's own numbers.
#[test]
fn a_route_that_is_in_time_ends_when_its_drive_does() {
    let compared = std::cell::Cell::new(0);
    each_stage(|stage, _| {
        let problem = stage.context.problem;
        if stage.routes.iter().all(|route| route.late_tasks().next().is_none()) {
            let plan = expand(problem, &stage.sequences()).unwrap();
            assert!(is_near(stage.score.total_time * problem.unit, plan.total_time));
            assert!(all_close(&problem.by_class(&stage.score.completion), &plan.completion));
            compared.set(compared.get() + stage.routes.iter().filter(|route| route.totals().is_used).count());
        }
    });
    assert!(compared.get() > 100);
}

#[test]
fn the_cheapest_insertion_is_the_best_of_all_positions() {
    each_stage(|stage, _| {
        let (problem, evaluator) = (stage.context.problem, stage.evaluator());
        for (vehicle, visits) in stage.sequences().iter().enumerate() {
            for index in (0..visits.len()).filter(|&index| !problem.pass(visits[index]).is_refill) {
                let mut rest = visits.clone();
                let visit = rest.remove(index);
                let plain = (0..visits.len())
                    .map(|at| [&rest[..at], &[visit], &rest[at..]].concat())
                    .filter(|visits| in_order(problem, visits))
                    .map(|visits| evaluator.cost(problem, &Route::new(problem, vehicle, &visits)))
                    .fold(f64::INFINITY, f64::min);
                let route = Route::new(problem, vehicle, &rest);
                let cheapest =
                    if problem.is_plain { insertion::cheapest::<false> } else { insertion::cheapest::<true> };
                let fast = cheapest(problem, &evaluator, &route, visit, 0, f64::INFINITY).unwrap();
                assert!(is_near(fast.cost, plain), "{} and {plain}", fast.cost);
            }
        }
    });
}

#[test]
fn the_scan_finds_as_cheap_an_insertion_as_the_plain_search() {
    for seed in 0..24 {
        let shape = Shape { tasks: 40, ..Shape::mixed(seed) };
        let instance = shape.builder(seed).objective(Objective::TotalTime).build().unwrap();
        with_first_plan(&instance, Variant::U, |context, mut sequences| {
            let (problem, mut settings) = (context.problem, Settings::default());
            settings.chains.mix.blink_halvings = 200;
            let rows = Rows::new(problem, &mut || true);
            let context = Context { rows: rows.as_ref(), settings: &settings, ..context };
            let task = sequences.iter_mut().find_map(Vec::pop).unwrap().task();
            let stage = Stage::new(context, Aim::TotalTime, 1, &[], &sequences);
            let mut annealer = Annealer::new(&stage, settings.chains.mix, Random::new(seed));
            annealer.load(stage.routes.clone(), problem.vehicles.len());
            let fast = annealer.scan_for_insertion(task, f64::INFINITY).unwrap();
            let plain = annealer.cheapest_insertion::<false>(task, 0, f64::INFINITY).unwrap();
            let [fast, plain] =
                [fast, plain].map(|(route, found)| found.cost - annealer.solution.costs[route]);
            assert!((fast - plain).abs() < 1e-4 * plain.abs().max(1.0), "seed {seed}: {fast} and {plain}");
        });
    }
}

#[test]
fn restarts_improve_a_plan_alike_on_any_number_of_threads() {
    let (instance, halt) = (Shape::plain(90, 5).instance(1), Halt::new(None, CancelFlag::new()));
    with_first_plan(&instance, Variant::P, |context, sequences| {
        let mut settings = Settings::default();
        let restarts = &mut settings.regions.restarts;
        (restarts.work_per_task, restarts.least_work, restarts.fewest, restarts.share) = (0, 5000, 1, 1.0);
        let first =
            Stage::new(Context { settings: &settings, ..context }, Aim::Level(1), 2, &[0.0], &sequences);
        let [alone, shared] = [1, 2].map(|threads| {
            let (mut stage, budget) = (first.clone(), &mut Budget::new(&halt, None, Some(100_000)));
            regions::anneal(&mut stage, budget, &mut Random::new(0), &mut Workers::new(threads).unwrap());
            assert!(stage.score.beats(&first.score));
            stage.sequences()
        });
        assert_eq!(alone, shared);
        assert_eq!(alone.concat().len(), first.task_count());
    });
}

/// `auto` proves tiny instances, which would hide a weak annealer.
#[test]
fn annealing_alone_finds_tiny_optima() {
    type Anneal = fn(&mut Stage, &mut Budget, &mut Random, &mut dyn Host);
    let halt = Halt::new(None, CancelFlag::new());
    for (anneal, seeds) in [(chains::anneal as Anneal, 0..30), (regions::anneal, 30..36)] {
        for (seed, variant) in seeds.flat_map(|seed| [(seed, Variant::P), (seed, Variant::U)]) {
            let instance = Shape::mixed(seed).instance(seed);
            with_first_plan(&instance, variant, |context, mut sequences| {
                let (levels, mut completion) = (context.problem.levels(), Vec::new());
                for aim in std::iter::once(Aim::Feasibility).chain((0..levels).map(Aim::Level)) {
                    let mut stage = Stage::new(context, aim, levels, &vec![0.0; levels], &sequences);
                    let budget = &mut Budget::new(&halt, None, Some(50_000));
                    anneal(&mut stage, budget, &mut Random::new(seed), &mut Workers::serial());
                    (sequences, completion) =
                        (stage.sequences(), context.problem.by_class(&stage.score.completion));
                }
                let optimum = brute_force(&instance, variant).unwrap();
                assert!(
                    all_close(&completion, &optimum),
                    "seed {seed}, {variant}: {completion:?}, not {optimum:?}"
                );
            });
        }
    }
}

#[test]
fn streets_that_balance_get_a_tour_with_no_deadhead() {
    for two_way in [false, true] {
        // On a torus, four streets meet at every node.
        let mut builder = Instance::builder();
        for (x, y) in (0..9).flat_map(|x| (0..9).map(move |y| (x, y))) {
            for next in [(x + 1) % 9 * 9 + y, x * 9 + (y + 1) % 9] {
                let backwards = two_way && (x * y + next) % 3 == 0;
                let arc =
                    if backwards { Arc::new(next, x * 9 + y, 1.0) } else { Arc::new(x * 9 + y, next, 1.0) };
                builder.arc(if two_way { arc.two_way() } else { arc }.class(1));
            }
        }
        let instance = builder.depot(0).vehicles(1).build().unwrap();
        let problem = &Problem::plain(&instance, Variant::U).unwrap();
        let tour =
            tour::tour(problem, &Neighbours::new(problem, &mut || true).unwrap(), 0, &mut || true).unwrap();
        assert_eq!(tour.len(), 162);
        assert!(tour.windows(2).all(|pair| problem.pass(pair[0]).to == problem.pass(pair[1]).from));
    }
}
