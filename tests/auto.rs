//! `auto` finds optima, copes with tight fleets, and gives one plan for one seed.

mod common;

use common::tiny::{Dice, Shape, all_close, brute_force, close, each_plan, precedes};
use common::town::town;
use hdcarp::{Arc, ErrorKind, Instance, Objective, Options, Plan, Simd, Variant, check, solve};
use quickcheck::{Gen, QuickCheck};

fn solved(instance: &Instance, options: &Options) -> Plan {
    let plan = solve(instance, options).unwrap();
    check(instance, &plan).unwrap();
    plan
}

#[test]
fn tiny_instances_equal_brute_force() {
    fn is_optimal(seed: u64) -> bool {
        let instance = Shape::mixed(seed).instance(seed);
        [Variant::P, Variant::U].into_iter().all(|variant| {
            let plan = solved(&instance, &Options::new().variant(variant));
            all_close(&plan.completion, &brute_force(&instance, variant).unwrap())
        })
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1))
        .tests(200)
        .quickcheck(is_optimal as fn(u64) -> bool);
}

#[test]
fn total_time_is_cut_without_harming_any_class() {
    for seed in 0..40 {
        let instance = Shape::mixed(seed).instance(seed);
        let (plan, mut least) = (solved(&instance, &Options::new()), f64::INFINITY);
        each_plan(&instance, Variant::U, &mut |completion, total| {
            assert!(!precedes(completion, &plan.completion));
            if all_close(completion, &plan.completion) {
                least = least.min(total);
            }
        });
        assert!(close(plan.total_time, least), "seed {seed}: {}, not {least}", plan.total_time);
    }
}

#[test]
fn a_fleet_with_no_room_to_spare_is_packed() {
    for (seed, vehicles) in [(0, 4), (1, 8), (2, 20), (3, 60), (4, 150)] {
        // Each vehicle's capacity of 100 is cut into four demands, less 1%.
        let (mut dice, mut builder) = (Dice::new(seed), Instance::builder());
        let nodes = 4 * vehicles;
        for vehicle in 0..vehicles {
            let cuts = [0, 10 + dice.below(30), 41 + dice.below(20), 62 + dice.below(30), 99];
            for (part, pair) in cuts.windows(2).enumerate() {
                let from = part * vehicles + vehicle;
                let arc = Arc::new(from, (from + 1) % nodes, 1.0).class(1 + dice.below(3) as u32);
                builder.arc(arc.demand((pair[1] - pair[0]) as f64)).arc(Arc::new(
                    from,
                    dice.below(nodes),
                    2.0,
                ));
            }
        }
        let instance = builder.depot(0).vehicles(vehicles).capacity(100.0).build().unwrap();
        for variant in [Variant::P, Variant::U] {
            let plan = solved(&instance, &Options::new().variant(variant).iterations(20_000));
            assert!(plan.routes.iter().all(|route| route.load > 0.0));
        }
    }
}

#[test]
fn one_seed_gives_one_plan_at_any_thread_count_and_simd_level() {
    let least_time = town(150, 20, 0.9, 1.0).objective(Objective::TotalTime).build().unwrap();
    let long_routes = town(300, 8, 0.9, 1.0).objective(Objective::TotalTime).build().unwrap();
    // The smaller town has the work for multilevel annealing, and the larger has not.
    let [small, large] = [400, 2000].map(|tasks| town(tasks, 9, 0.8, 1.0).build().unwrap());
    for instance in [Shape::plain(90, 5).instance(1), small, large, least_time, long_routes] {
        let options = Options::new().seed(7).iterations(100_000);
        let first = solved(&instance, &options.clone().simd(Simd::Scalar));
        for (threads, simd) in [(2, Simd::Auto), (3, Simd::Avx2), (1, Simd::Avx512)] {
            match solve(&instance, &options.clone().threads(threads).simd(simd)) {
                Ok(plan) => assert!(plan == first, "{threads} threads, {simd}"),
                Err(error) => assert!(error.kind() == ErrorKind::Unsupported && simd != Simd::Auto),
            }
        }
        assert!(solved(&instance, &options.seed(8)) != first);
    }
}

#[test]
fn seconds_give_the_same_plan_as_minutes() {
    for tasks in [60, 600] {
        let options = Options::new().iterations(100_000);
        let [minutes, seconds] =
            [1.0, 60.0].map(|scale| solved(&town(tasks, 4, 0.8, scale).build().unwrap(), &options));
        let scaled: Vec<_> = minutes.completion.iter().map(|time| 60.0 * time).collect();
        assert!(all_close(&seconds.completion, &scaled), "{:?} and {scaled:?}", seconds.completion);
        assert!(close(seconds.total_time, 60.0 * minutes.total_time));
    }
}

#[test]
fn the_search_improves_on_its_first_plan_in_a_town() {
    let instance = town(1500, 6, 0.95, 1.0).build().unwrap();
    for variant in [Variant::P, Variant::U] {
        let [first, searched] =
            [0, 600_000].map(|work| solved(&instance, &Options::new().variant(variant).iterations(work)));
        assert!(searched.completion[0] < 0.97 * first.completion[0]);
    }
}

#[test]
fn a_full_fleet_gets_compact_routes_from_the_start() {
    let first_total = |fullness, seed| {
        let instance = town(3000, 40, fullness, 1.0).build().unwrap();
        solved(&instance, &Options::new().iterations(0).seed(seed)).total_time
    };
    let roomy = first_total(0.8, 0);
    for (fullness, seed, most) in [(0.998, 0, 1.2), (0.998, 1, 1.2), (0.998, 2, 1.2), (0.9999, 0, 1.5)] {
        let full = first_total(fullness, seed);
        assert!(full < most * roomy, "{full} against {roomy}, when {fullness} full with seed {seed}");
    }
}

#[test]
fn soft_capacities_end_in_a_feasible_and_shorter_plan() {
    let instance = town(1500, 30, 0.9, 1.0).objective(Objective::TotalTime).build().unwrap();
    let [first, searched] = [0, 600_000].map(|work| solved(&instance, &Options::new().iterations(work)));
    assert!(
        searched.total_time < 0.98 * first.total_time,
        "{} and {}",
        first.total_time,
        searched.total_time
    );
}
