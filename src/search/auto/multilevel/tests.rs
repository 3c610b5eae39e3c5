//! Contractions and their moves against the routes of the whole problem.

use super::contraction::{Contraction, tail};
use super::hierarchy::Hierarchy;
use super::layout::Layout;
use super::moves::Draw;
use super::settings::Merging;
use super::{Multilevel, Settings};
use crate::control::{Halt, Workers};
use crate::kernels::relink::Prices;
use crate::paths::{Level, Problem, Task, Visit};
use crate::random::Random;
use crate::routes::{Route, Timed};
use crate::search::auto::budget::Budget;
use crate::search::auto::stage::{Aim, Context, Stage};
use crate::search::auto::tests::with_first_plan;
use crate::testing::Shape;
use crate::{Arc, CancelFlag, Instance, InstanceBuilder, Simd, UTurnPlaces, UTurns, Variant};

/// Adds a road of so many streets of length 1, each served both ways. Its inner nodes are numbered from `first`.
fn add_road(builder: &mut InstanceBuilder, [from, to]: [usize; 2], first: usize, streets: usize) {
    let nodes: Vec<usize> = [from].into_iter().chain(first..first + streets - 1).chain([to]).collect();
    for [a, b] in nodes.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]) {
        builder.arc(Arc::new(a, b, 1.0).class(1).service(2.0));
    }
}

/// Calls `test` with the last level's hierarchy and routes, for instances with every rule that leaves them plain.
fn each_hierarchy(test: impl Fn(&Problem, Level, &Hierarchy, &[Route], &mut Random)) {
    for seed in 0..48 {
        let shape = Shape { tasks: 40, vehicles: 1 + seed as usize % 4, ..Shape::mixed(seed) };
        let mut builder =
            Shape { count_return: shape.count_return && !shape.own_depots, ..shape }.builder(seed);
        if seed % 3 == 0 {
            builder.u_turns(UTurns::new(UTurnPlaces::Anywhere).time(2.5));
        }
        with_first_plan(&builder.build().unwrap(), Variant::U, |Context { problem, .. }, sequences| {
            let (level, random) = (problem.levels() - 1, &mut Random::new(seed));
            let mut routes = Route::all(problem, &sequences);
            let tails: Vec<_> = routes.iter().map(|route| tail(route, level)).collect();
            let (hierarchy, tails) = Hierarchy::new(problem, &Settings::default().merging, &tails, 6, random);
            for (route, tail) in routes.iter_mut().zip(tails) {
                route.splice(problem, route.last_before(level) + 1..route.len() + 1, &tail);
            }
            assert!(problem.is_plain && serves_each_task_once(problem, &routes));
            test(problem, level, &hierarchy, &routes, random);
        });
    }
}

fn serves_each_task_once(problem: &Problem, routes: &[Route]) -> bool {
    let visits = routes.iter().flat_map(Route::visits);
    let mut tasks: Vec<Task> = visits
        .filter(|&visit| problem.pass(visit).two_way || !visit.is_reversed())
        .map(Visit::task)
        .collect();
    tasks.sort_unstable();
    tasks.into_iter().eq(problem.tasks())
}

#[test]
fn each_contraction_has_about_as_many_blocks_as_it_is_asked_for() {
    each_hierarchy(|problem, level, hierarchy, routes, _| {
        let count = |blocks: usize, most: usize| {
            let merges = |first, second| hierarchy.merges(blocks, first, second);
            Contraction::new(problem, &routes.iter().collect::<Vec<_>>(), level, merges, most).0.block_count()
        };
        let tasks = problem.level_rules[level].tasks.len();
        assert_eq!(count(hierarchy.coarsest, tasks), hierarchy.coarsest);
        assert_eq!(count(tasks, tasks), tasks);
        assert!(
            (hierarchy.coarsest..tasks)
                .all(|blocks| (blocks..=count(blocks + 1, tasks)).contains(&count(blocks, tasks)))
        );
        assert!(count(tasks, 3) <= 3 + routes.len());
    });
}

#[test]
fn every_move_costs_what_the_expanded_routes_do() {
    each_hierarchy(|problem, level, hierarchy, routes, random| {
        let (blocks, mut routes) = (hierarchy.coarsest + random.below(20), routes.to_vec());
        let merges = |first, second| hierarchy.merges(blocks, first, second);
        let (contraction, sequences) =
            Contraction::new(problem, &routes.iter().collect::<Vec<_>>(), level, merges, 30);
        let (mut layout, due) = (Layout::new(contraction, &sequences), routes[0].completion(level) / 2.0);
        layout.reprice(Prices { time: 0.3, curvature: 0.01, overload: 0.2, load_curvature: 0.05 }, due);
        let cost = |routes: &[Route]| -> f64 {
            let own = |route: &Route| {
                let end = route.stops()[route.len() + usize::from(problem.return_level == Some(level))].end;
                let overload = route.totals().overload;
                0.3 * end + 0.01 * (end - due).max(0.0).powi(2) + 0.2 * overload + 0.05 * overload.powi(2)
            };
            routes.iter().map(own).sum()
        };
        // With the same noise for every cut, a move's rise is known exactly.
        let (settings, noise, temperature, mut made) = (Settings::default(), vec![1.0; 200], 30.0, 0);
        for _ in 0..300 {
            let (odds, simd) = (&settings.odds, Simd::Avx2);
            let mut draw =
                Draw { layout: &layout, odds, simd, temperature, noise: &noise, random, passes: 0 };
            let Some((found, rise)) = draw.next() else { continue };
            let (before, shown) = (cost(&routes), format!("{found:?}"));
            found.apply(&mut layout, &mut Default::default());
            for (index, route) in routes.iter_mut().enumerate() {
                layout.contraction.expand(problem, layout.sequence(index), route, level);
            }
            assert!(serves_each_task_once(problem, &routes), "{shown}");
            assert!((cost(&routes) - before - f64::from(rise + temperature)).abs() < 5e-3, "{shown}");
            made += 1;
        }
        assert!(made > 30);
    });
}

#[test]
fn a_road_becomes_one_block_each_way_however_the_plan_drives_it() {
    let mut builder = Instance::builder();
    for (ends, road) in [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]].into_iter().zip(1..) {
        add_road(&mut builder, ends, 100 * road, 9);
    }
    with_first_plan(
        &builder.depot(0).vehicles(1).build().unwrap(),
        Variant::P,
        |Context { problem, .. }, sequences| {
            let route = Route::new(problem, 0, &sequences[0]);
            let merging = Merging { fork: 1e6, ..Settings::default().merging };
            let (hierarchy, gathered) =
                Hierarchy::new(problem, &merging, &[tail(&route, 0)], 12, &mut Random::new(0));
            for block in gathered[0].chunk_by(|&first, &second| hierarchy.merges(12, first, second)) {
                let ends = [problem.junctions(block[0])[0], problem.junctions(block[block.len() - 1])[1]];
                assert!(block.len() == 9 && ends[0] != ends[1]);
            }
        },
    );
}

/// Five vehicles, a near district and a far one. With one vehicle in the far one the work is least, but it ends
/// at 60 + 120; with two, it ends at 60 + 60, as do the three others.
fn town_with_a_far_district() -> Instance {
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(5).arc(Arc::new(0, 1, 60.0).two_way());
    (1..10).for_each(|road| add_road(&mut builder, [0, 100 * road], 100 * road + 1, 10));
    (10..12).for_each(|road| add_road(&mut builder, [1, 100 * road], 100 * road + 1, 15));
    builder.build().unwrap()
}

#[test]
fn cycles_share_a_far_district_alike_on_any_threads_and_simd_level() {
    with_first_plan(&town_with_a_far_district(), Variant::P, |context, _| {
        let (problem, halt) = (context.problem, Halt::new(None, CancelFlag::new()));
        let mut start = vec![Vec::new(); 5];
        start[0] = problem.tasks().map(|task| task.visit(false)).collect();
        let mut settings = context.settings.clone();
        (settings.multilevel.work_per_block, settings.multilevel.full_work_per_task) = (400.0, 100.0);
        settings.multilevel.group_blocks = 100;
        let [one, other] = [(1, Simd::Scalar), (3, Simd::Avx2)].map(|(threads, simd)| {
            let context = Context { settings: &settings, simd, spare_memory: usize::MAX, ..context };
            let mut stage = Stage::new(context, Aim::Level(0), 1, &[], &start);
            let (budget, workers) =
                (&mut Budget::new(&halt, None, Some(300_000)), &mut Workers::new(threads).unwrap());
            Multilevel::new(&stage, 300_000).unwrap().search(
                &mut stage,
                budget,
                &mut Random::new(0),
                workers,
            );
            assert!(serves_each_task_once(problem, &stage.routes));
            (stage.sequences(), problem.user_clock(stage.score.completion[0]))
        });
        assert_eq!(one, other);
        assert!(one.1 <= 135.0, "{}", one.1);
    });
}

#[test]
fn it_is_left_out_where_its_tables_would_not_fit() {
    with_first_plan(&town_with_a_far_district(), Variant::P, |context, sequences| {
        let applies = |spare_memory| {
            let stage = Stage::new(Context { spare_memory, ..context }, Aim::Level(0), 1, &[], &sequences);
            Multilevel::new(&stage, u64::MAX).is_some()
        };
        assert!(applies(10 << 20) && !applies(100 << 10));
    });
}
