//! The annealer's parts against their plain twins. Whole solves are tested in `tests/auto.rs`.

use super::annealer::{Annealer, Mix};
use super::budget::Budget;
use super::stage::{Aim, Context, Stage};
use super::{Host, chains, insertion, regions, split, tour};
use crate::control::{Halt, Workers};
use crate::paths::{Neighbours, Problem, Sequences, Visit};
use crate::random::Random;
use crate::routes::Route;
use crate::testing::{Shape, all_close, brute_force, close};
use crate::{Arc, CancelFlag, Instance, Simd, Variant};

fn first_routes(problem: &Problem, neighbours: &Neighbours) -> Sequences {
    let mut sequences = vec![Vec::new(); problem.vehicles.len()];
    for level in 0..problem.levels() {
        split::split(problem, &tour::tour(problem, neighbours, level, &mut || true).unwrap(), &mut sequences);
    }
    sequences
}

/// Calls `test` with a stage for each of some mid-sized instances with every feature, and both variants.
fn each_stage(test: impl Fn(&Stage, Random)) {
    for (seed, variant) in (0..24).flat_map(|seed| [(seed, Variant::P), (seed, Variant::U)]) {
        let shape = Shape { tasks: 24, classes: 1 + seed as u32 % 6, ..Shape::mixed(seed) };
        let instance = shape.instance(seed);
        let problem = &Problem::plain(&instance, variant).unwrap();
        let neighbours = &Neighbours::new(problem, &mut || true).unwrap();
        let (context, levels) = (Context { problem, neighbours, simd: Simd::Scalar }, problem.levels());
        let (aim, caps) = (Aim::Level(levels - 1), vec![0.0; levels]);
        test(&Stage::new(context, aim, levels, &caps, &first_routes(problem, neighbours)), Random::new(seed));
    }
}

fn in_order(problem: &Problem, visits: &[Visit]) -> bool {
    problem.variant == Variant::U || visits.is_sorted_by_key(|&visit| problem.pass(visit).level())
}

#[test]
fn every_move_costs_what_a_fresh_evaluation_does() {
    each_stage(|stage, random| {
        let problem = stage.problem;
        let mut annealer =
            Annealer::new(stage, Mix { rebuilds: 0.1, longest_string: 6, other_levels: 1.0 }, random);
        annealer.load(stage.routes.clone());
        let mut made = 0;
        for _ in 0..1500 {
            if !annealer.step(1e4) {
                continue;
            }
            made += 1;
            let mut tasks = Vec::new();
            for (vehicle, route) in annealer.layout.routes.iter().enumerate() {
                let visits: Vec<_> = route.visits().collect();
                let fresh = annealer.pricing.route(&Route::new(problem, vehicle, &visits));
                assert!((annealer.layout.costs[vehicle] - fresh).abs() < 1e-8 * fresh.max(1.0));
                assert!(in_order(problem, &visits));
                assert!(visits.iter().all(|&visit| problem.pass(visit).two_way || !visit.is_reversed()));
                tasks.extend(visits.iter().map(|visit| visit.task()));
            }
            tasks.sort();
            assert!(tasks.into_iter().eq(problem.tasks()));
        }
        assert!(made > 100, "only {made} moves were made");
    });
}

#[test]
fn the_cheapest_insertion_is_the_best_of_all_positions() {
    each_stage(|stage, _| {
        let (problem, pricing) = (stage.problem, stage.pricing());
        for (vehicle, visits) in stage.sequences().iter().enumerate() {
            for index in 0..visits.len() {
                let mut rest = visits.clone();
                let visit = rest.remove(index);
                let plain = (0..visits.len())
                    .map(|at| [&rest[..at], &[visit], &rest[at..]].concat())
                    .filter(|visits| in_order(problem, visits))
                    .map(|visits| pricing.route(&Route::new(problem, vehicle, &visits)))
                    .fold(f64::INFINITY, f64::min);
                let route = Route::new(problem, vehicle, &rest);
                let fast = insertion::cheapest(problem, &pricing, &route, visit, 0, f64::INFINITY).unwrap();
                assert!(close(fast.cost, plain), "{} and {plain}", fast.cost);
            }
        }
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
            let problem = &Problem::plain(&instance, variant).unwrap();
            let neighbours = &Neighbours::new(problem, &mut || true).unwrap();
            let (context, levels) = (Context { problem, neighbours, simd: Simd::Scalar }, problem.levels());
            let (mut sequences, mut completion) = (first_routes(problem, neighbours), Vec::new());
            for aim in std::iter::once(Aim::Feasibility).chain((0..levels).map(Aim::Level)) {
                let mut stage = Stage::new(context, aim, levels, &vec![0.0; levels], &sequences);
                let budget = &mut Budget::new(&halt, None, Some(50_000));
                anneal(&mut stage, budget, &mut Random::new(seed), &mut Workers::serial());
                (sequences, completion) = (stage.sequences(), problem.by_class(&stage.score.completion));
            }
            let optimum = brute_force(&instance, variant).unwrap();
            assert!(
                all_close(&completion, &optimum),
                "seed {seed}, {variant}: {completion:?}, not {optimum:?}"
            );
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
