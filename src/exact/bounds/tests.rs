use super::distance::Reach;
use super::layered::{self, Layers};
use super::network::Network;
use super::shifts::{Shift, time_for, work_by};
use super::{arcs_of, balance};
use crate::control::Workers;
use crate::exact::effort::{Allowance, Effort, GaveUp};
use crate::exact::tests::{AMPLE, VARIANTS, with_run};
use crate::testing::{Dice, Outcome, Shape, close, each_outcome, with_rules};
use crate::{Arc, Instance, InstanceBuilder, Objective, Refill, UTurnPlaces, UTurns, Variant, Vehicle};

/// Enough for the cutting planes to come near their limit on a tiny instance.
const BRIEF: Allowance = (1.0, 200_000);

fn at_most(bound: f64, time: f64) -> bool {
    bound <= time || close(bound, time)
}

fn least(outcomes: &[Outcome], value: impl Fn(&Outcome) -> f64) -> f64 {
    outcomes.iter().map(value).fold(f64::INFINITY, f64::min)
}

fn outcomes(instance: &Instance, variant: Variant) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    each_outcome(instance, variant, &mut |outcome| outcomes.push(outcome.clone()));
    outcomes
}

/// The cutting planes' bound on the cost within some layers, after no more than so much work.
fn cost_by_cuts(network: &Network, layers: &Layers, workers: &Workers, mut work: usize) -> f64 {
    let (mut cost, mut spend) = (0.0, |more| {
        work = work.checked_sub(more).ok_or(GaveUp::Spent)?;
        Ok(())
    });
    let _ = layered::raise(network, layers, workers, f64::INFINITY, &mut cost, &mut spend);
    cost
}

/// Takes each bound with the tightest due times that a plan keeps, which is where a false cut shows.
#[test]
fn no_bound_exceeds_any_plan_under_any_rule() {
    let (mut bounds, mut near) = (0, 0);
    for seed in 0..4000 {
        let (variant, origin) = (VARIANTS[seed as usize % 2], [0.0, 0.0, 500.0][seed as usize % 3]);
        let objective = if seed / 2 % 3 == 0 { Objective::TotalTime } else { Objective::Completion };
        let Ok(instance) = with_rules(seed, 3 + usize::from(seed % 5 == 0), objective, origin).build() else {
            continue;
        };
        let (all, network) =
            (outcomes(&instance, variant), Network::new(&instance, &mut |_| Ok(())).unwrap());
        let mut classes: Vec<usize> = instance.tasks().map(|(_, arc)| arc.class as usize).collect();
        classes.sort_unstable();
        classes.dedup();
        let mut dice = Dice::new(seed);
        // Any class may be the last, and any of those before it may be left out.
        if objective == Objective::Completion {
            let last = classes[dice.below(classes.len())];
            let keeps_all = instance.counts_return() && last == instance.classes();
            classes.retain(|&class| class == last || (class < last && (keeps_all || dice.below(4) > 0)));
        }
        let last = classes[classes.len() - 1];
        let returns =
            objective == Objective::TotalTime || (instance.counts_return() && last == instance.classes());
        let done = |plan: &Outcome, class: usize| plan.completion[class - 1] - origin;
        let value = |plan: &Outcome| match objective {
            Objective::TotalTime => plan.total_time,
            _ => classes.iter().map(|&class| done(plan, class)).fold(0.0, f64::max),
        };
        let Some(best) = all.iter().min_by(|a, b| value(a).total_cmp(&value(b))) else { continue };
        let cost = {
            let is_open = |class| objective == Objective::TotalTime && class == last;
            let due = classes
                .iter()
                .map(|&class| (class, if is_open(class) { f64::INFINITY } else { done(best, class) }));
            let layers = Layers::new(due, variant, returns).not_before(value(best));
            cost_by_cuts(&network, &layers, &Workers::serial(), 250_000)
        };
        let tasks = instance.tasks().filter(|(_, arc)| classes.contains(&(arc.class as usize)));
        let tasks: Vec<usize> = tasks.map(|(arc, _)| arc).collect();
        let costs = with_run(&Shape::plain(1, 1).instance(0), variant, |run| {
            balance::Costs::new(&network, &tasks, returns, &mut Effort::new(run, AMPLE)).unwrap()
        });
        let by_distance = Reach::new(&network, &mut |_| Ok(())).unwrap().bound(&tasks, returns);
        let found = match objective {
            Objective::TotalTime => [cost, costs.total(), 0.0],
            _ => [time_for(&network.shifts, cost), costs.completion(&network.shifts), by_distance],
        };
        assert!(
            found.iter().all(|&bound| at_most(bound, value(best))),
            "seed {seed}: {found:?} above {best:?}"
        );
        (bounds, near) = (bounds + 1, near + usize::from(found[0] > 0.98 * value(best)));
    }
    assert!(bounds > 3000 && near > 600, "of {bounds} bounds, only {near} were near the optimum");
}

#[test]
fn the_bounds_of_a_run_hold_under_its_caps() {
    let mut met = 0;
    for (seed, variant) in (0..150).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let with_rules =
            || with_rules(seed, 4, Objective::Completion, 0.0).fewest_vehicles(false).build().unwrap();
        let instance = if seed % 2 == 0 { Shape::mixed(seed).instance(seed) } else { with_rules() };
        let mut plans = outcomes(&instance, variant);
        if plans.is_empty() {
            continue;
        }
        with_run(&instance, variant, |run| {
            let problem = run.problem;
            let done = |plan: &Outcome, level: usize| {
                problem.clock(plan.completion[problem.level_rules[level].class - 1])
            };
            super::raise_all(&mut Effort::new(run, AMPLE)).unwrap();
            for level in 0..problem.levels() {
                assert!(at_most(run.bound(level), least(&plans, |plan| done(plan, level))), "seed {seed}");
            }
            crate::search::auto::quick_plan(run).unwrap();
            for level in 0..problem.levels() {
                super::raise_by_balance(level, &mut Effort::new(run, AMPLE)).unwrap();
                let _ = super::raise_by_cuts(level, &mut Effort::new(run, BRIEF));
                let optimum = least(&plans, |plan| done(plan, level));
                assert!(at_most(run.bound(level), optimum), "seed {seed} {variant} {level}");
                met += usize::from(close(run.bound(level), optimum));
                plans.retain(|plan| at_most(done(plan, level), run.cap(level)));
            }
        });
    }
    assert!(met > 150, "only {met} bounds were tight");
}

/// The bound without cuts on the time at which every task is done, in the user's unit.
fn bound_on_all(builder: &InstanceBuilder) -> f64 {
    let instance = builder.build().unwrap();
    with_run(&instance, Variant::U, |run| {
        let (tasks, mut bound) = (arcs_of(run.problem, 0..run.problem.levels()), 0.0);
        let (network, effort) = (Network::without_turns(&instance), &mut Effort::new(run, AMPLE));
        super::all_done(&network, &tasks, instance.counts_return(), &mut bound, effort).unwrap();
        bound
    })
}

#[test]
fn no_bound_exceeds_the_optimum_of_a_matrix() {
    for seed in 0..200 {
        let (mut dice, mut builder) = (Dice::new(seed), Instance::builder());
        let times: Vec<f64> =
            (0..16).map(|cell| if cell % 5 == 0 { 0.0 } else { dice.below(9) as f64 }).collect();
        let tasks: Vec<[usize; 2]> = (0..3).map(|_| [dice.below(4), dice.below(4)]).collect();
        for &[from, to] in &tasks {
            builder.arc(Arc::new(from, to, 1.0).class(1));
        }
        let end = |order: [usize; 3]| {
            let serve = |(at, clock): (usize, f64), task: usize| {
                (tasks[task][1], clock + times[4 * at + tasks[task][0]] + 1.0)
            };
            order.into_iter().fold((0, 0.0), serve).1
        };
        let optimum = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]
            .map(end)
            .into_iter()
            .reduce(f64::min);
        let bound = bound_on_all(builder.depot(0).vehicles(1).matrix(4, times.clone()));
        assert!(3.0 <= bound && at_most(bound, optimum.unwrap()), "seed {seed}");
    }
}

/// A two-way road through the nodes `0..=length`, with one vehicle that must come back to 0.
fn road(length: usize) -> InstanceBuilder {
    let mut builder = Instance::builder();
    for node in 0..length {
        builder.arc(Arc::new(node, node + 1, 1.0).two_way());
    }
    builder.depot(0).vehicles(1).count_return(true);
    builder
}

#[test]
fn the_flow_counts_the_ways_back_from_one_way_tasks() {
    let mut builder = road(1);
    for _ in 0..5 {
        builder.arc(Arc::new(0, 1, 2.0).class(1));
    }
    assert!(close(bound_on_all(&builder), 15.0));
    assert!(close(bound_on_all(builder.count_return(false)), 14.0));
}

/// Checks that the cutting planes come within 1% below the optimum, for classes with these due times in variant P.
fn assert_cuts_reach(builder: &InstanceBuilder, due: &[f64], optimum: f64) {
    let instance = builder.build().unwrap();
    let network = Network::new(&instance, &mut |_| Ok(())).unwrap();
    let minimises_total = instance.objective() == Objective::TotalTime;
    let classes = due.iter().enumerate().map(|(index, &due)| (index + 1, due));
    let layers = Layers::new(classes, Variant::P, minimises_total || instance.counts_return());
    let cost = cost_by_cuts(&network, &layers.not_before(0.995 * optimum), &Workers::serial(), usize::MAX);
    let bound = if minimises_total { cost } else { time_for(&network.shifts, cost) };
    assert!(0.99 * optimum < bound && bound <= optimum, "{bound} for {optimum}");
}

#[test]
fn the_ways_into_and_out_of_each_piece_count() {
    let mut builder = road(9);
    for node in [0, 1, 5, 6] {
        builder.arc(Arc::new(node, node, 1.0).class(1));
    }
    assert_cuts_reach(&builder, &[f64::INFINITY], 16.0);
    assert_cuts_reach(builder.count_return(false), &[f64::INFINITY], 10.0);
}

#[test]
fn dead_ends_of_two_way_tasks_and_their_u_turns_count() {
    let mut builder = road(0);
    for leaf in 1..=6 {
        builder.arc(Arc::new(0, leaf, 2.0).class(1).two_way());
    }
    assert_cuts_reach(&builder, &[f64::INFINITY], 24.0);
    assert_cuts_reach(builder.u_turns(UTurns::new(UTurnPlaces::DeadEnds).time(1.0)), &[f64::INFINITY], 30.0);
}

#[test]
fn a_class_sets_out_from_where_the_one_before_ended() {
    let mut builder = road(9);
    builder.count_return(false).arc(Arc::new(9, 9, 1.0).class(1)).arc(Arc::new(1, 1, 1.0).class(2));
    assert_cuts_reach(&builder, &[10.0, f64::INFINITY], 19.0);
}

#[test]
fn a_vehicle_that_stops_after_an_earlier_class_gives_its_time_to_no_other() {
    let mut builder = road(9);
    builder.count_return(false).vehicles(2).arc(Arc::new(9, 9, 1.0).class(1));
    for _ in 0..14 {
        builder.arc(Arc::new(0, 0, 1.0).class(2));
    }
    assert_cuts_reach(&builder, &[10.0, 14.0], 14.0);
}

#[test]
fn each_load_is_fetched_from_a_refill_site() {
    let mut builder = road(6);
    builder.objective(Objective::TotalTime).capacity(1.0).refill(Refill::new(6).time(2.0));
    for _ in 0..3 {
        builder.arc(Arc::new(1, 1, 1.0).class(1).demand(1.0));
    }
    assert_cuts_reach(&builder, &[f64::INFINITY], 3.0 + 2.0 + 2.0 * 12.0);
    assert_cuts_reach(builder.refill_last(true), &[f64::INFINITY], 3.0 + 2.0 + 3.0 * 12.0);
}

#[test]
fn a_far_district_counts_every_vehicle_that_it_needs() {
    let mut builder = road(9);
    builder.objective(Objective::TotalTime).vehicles(4).shift(20.0);
    for _ in 0..5 {
        builder.arc(Arc::new(9, 9, 1.0).class(1));
    }
    assert_cuts_reach(&builder, &[f64::INFINITY], 5.0 + 3.0 * 18.0);
}

#[test]
fn a_slow_vehicle_counts_for_less() {
    let mut builder = Instance::builder();
    builder.depot(0).vehicle(Vehicle::new()).vehicle(Vehicle::new().service_factor(2.0));
    for _ in 0..6 {
        builder.arc(Arc::new(0, 0, 1.0).class(1));
    }
    assert!(close(bound_on_all(&builder), 4.0));
}

#[test]
fn the_time_for_some_work_is_the_inverse_of_the_work_by_a_time() {
    let shift = |begins, ends, weight| Shift { begins, ends, weight };
    let shifts = [shift(0.0, 2.0, 1.0), shift(1.0, 3.0, 0.5), shift(10.0, f64::INFINITY, 1.0)];
    for time in [0.5, 1.5, 2.5, 3.0, 11.0] {
        assert!(close(time_for(&shifts, work_by(&shifts, time)), time), "{time}");
    }
    assert_eq!(time_for(&shifts[..2], 9.0), 3.0);
}

#[test]
fn the_cutting_planes_give_one_bound_at_any_thread_count() {
    let instance = Shape::plain(80, 4).instance(1);
    let network = Network::without_turns(&instance);
    let layers = Layers::new([1, 2, 3].map(|class| (class, 1e3)).into_iter(), Variant::U, false);
    let [one, three] =
        [1, 3].map(|threads| cost_by_cuts(&network, &layers, &Workers::new(threads).unwrap(), 20_000_000));
    assert!(one > 0.0 && one == three, "{one} and {three}");
}
