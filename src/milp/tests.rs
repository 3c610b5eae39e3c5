//! The branch and cut with no starting plan, which would hide a model that cuts off the optimum.

use super::{Budget, Model, Stage, cuts, decode, prove};
use crate::control::{Halt, Watch, Workers};
use crate::paths::Problem;
use crate::search::Run;
use crate::testing::{Dice, Shape, all_close, brute_force, close, each_plan};
use crate::{Arc, CancelFlag, ClassRule, ErrorKind, Instance, Options, Plan, Result, Variant, check};
use std::ops::ControlFlow;

const VARIANTS: [Variant; 2] = [Variant::P, Variant::U];

fn with_run<T>(instance: &Instance, variant: Variant, work: impl FnOnce(Run) -> T) -> T {
    let problem = Problem::plain(instance, variant).unwrap();
    let (halt, options) = (Halt::new(None, CancelFlag::new()), Options::new().variant(variant));
    work(Run::new(
        &problem,
        &options,
        &Workers::serial(),
        Watch::new(&halt, &mut |_| ControlFlow::Continue(())),
    ))
}

fn solve_within(instance: &Instance, variant: Variant, work: u64) -> Result<Plan> {
    with_run(instance, variant, |mut run| {
        prove(&mut run, Budget::new(work), |_| Ok(()))?;
        run.into_plan().inspect(|plan| check(instance, plan).unwrap())
    })
}

/// The optimum, once the branch and cut is seen to prove the same one or that there is none.
fn agreed_optimum(instance: &Instance, variant: Variant, seed: u64) -> Option<Vec<f64>> {
    let optimum = brute_force(instance, variant);
    match (solve_within(instance, variant, u64::MAX), &optimum) {
        (Ok(plan), Some(optimum)) => {
            assert!(
                all_close(&plan.completion, optimum),
                "{seed} {variant}: {:?}, not {optimum:?}",
                plan.completion
            );
            assert_eq!(plan.proved, optimum.len(), "{seed} {variant}");
        }
        (Err(error), None) => assert_eq!(error.kind(), ErrorKind::Infeasible, "{seed} {variant}"),
        (outcome, _) => panic!("{seed} {variant}: {outcome:?}, not {optimum:?}"),
    }
    optimum
}

fn shape(seed: u64) -> Shape {
    Shape { count_return: false, ..Shape::mixed(seed) }
}

#[test]
fn equals_brute_force() {
    let (mut empty_class, mut overtaking, mut upgrade_helps) = (0, 0, 0);
    for seed in 0..300 {
        let instance = shape(seed).instance(seed);
        let [p, u] = VARIANTS.map(|variant| agreed_optimum(&instance, variant, seed).unwrap());
        empty_class += usize::from(p.contains(&0.0));
        overtaking += usize::from(p.windows(2).any(|pair| 0.0 < pair[1] && pair[1] < pair[0]));
        upgrade_helps += usize::from(!all_close(&p, &u));
    }
    assert!(
        empty_class.min(overtaking).min(upgrade_helps) >= 20,
        "{empty_class} {overtaking} {upgrade_helps}"
    );
}

#[test]
fn keeps_deadlines_or_proves_that_no_plan_can() {
    let (mut infeasible, mut changed) = (0, 0);
    for (seed, variant) in (300..400).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let free = brute_force(&shape(seed).instance(seed), variant).unwrap();
        let mut dice = Dice::new(seed);
        let class = free.len() - dice.below(free.len().min(2));
        let rule = ClassRule::new(class as u32).deadline(free[class - 1] * [0.7, 0.95, 1.0][dice.below(3)]);
        let instance = shape(seed).builder(seed).class_rule(rule).build().unwrap();
        match agreed_optimum(&instance, variant, seed) {
            Some(optimum) => changed += usize::from(!all_close(&optimum, &free)),
            None => infeasible += 1,
        }
    }
    assert!(infeasible.min(changed) >= 10, "{infeasible} {changed}");
}

#[test]
fn spends_slack_on_the_next_class() {
    let mut helped = 0;
    for (seed, variant) in (0..30).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let mut builder = Shape { classes: 2, ..Shape::plain(5, 2) }.builder(seed);
        let instance = builder.class_rule(ClassRule::new(1).slack(0.5)).build().unwrap();
        let [first, strict] = brute_force(&instance, variant).unwrap()[..] else { continue };
        let mut second = f64::INFINITY;
        each_plan(&instance, variant, &mut |times, _| {
            if times[0] <= 1.5 * first * (1.0 + 1e-9) {
                second = second.min(times[1]);
            }
        });
        let plan = solve_within(&instance, variant, u64::MAX).unwrap();
        assert!(close(plan.completion[1], second) && plan.proved == 2, "{seed} {variant}");
        helped += usize::from(!close(second, strict));
    }
    assert!(helped >= 10, "{helped}");
}

#[test]
fn an_unfinished_search_claims_no_false_bound() {
    let mut open_bounds = 0;
    for (seed, variant) in (0..30).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape { tasks: 6, vehicles: 2, ..shape(seed) }.instance(seed);
        let optimum = brute_force(&instance, variant).unwrap();
        for work in [100_000, 200_000, 400_000] {
            let Ok(plan) = solve_within(&instance, variant, work) else { continue };
            assert!(all_close(&plan.completion[..plan.proved], &optimum[..plan.proved]), "{seed} {variant}");
            for (&bound, &best) in plan.lower_bound.iter().zip(&optimum) {
                assert!(bound <= best || close(bound, best), "{seed} {variant}: {bound} is above {best}");
            }
            open_bounds += usize::from(plan.lower_bound.get(plan.proved).is_some_and(|&bound| bound > 0.0));
        }
    }
    assert!(open_bounds >= 10, "{open_bounds}");
}

#[test]
fn a_far_ring_of_tasks_needs_a_connectivity_cut() {
    let mut builder = Instance::builder();
    builder.depot("yard").vehicles(1);
    builder.arc(Arc::new("yard", "yard", 1.0).class(1)).arc(Arc::new("yard", "a", 10.0).two_way());
    let instance = builder.arc(Arc::new("a", "b", 1.0).class(1)).arc(Arc::new("b", "a", 1.0).class(1));
    let instance = instance.build().unwrap();
    with_run(&instance, Variant::P, |run| {
        let stage = Stage::new(&run, 0);
        let model = Model::new(run.problem, &stage).unwrap();
        let lp = model.program.solve().unwrap();
        assert!(close(lp.objective() * model.unit, 3.0), "the ring is served without driving to it");
        assert_eq!(decode::sequences(run.problem, &stage, &model, &lp), None);
        let cut = cuts::most_violated(&model, &lp, 0.5).unwrap();
        let lp = lp.with(&cut).unwrap();
        assert!(close(lp.objective() * model.unit, 13.0));
    });
    assert_eq!(agreed_optimum(&instance, Variant::P, 0).unwrap(), [13.0]);
}

#[test]
fn times_of_very_different_sizes_give_no_false_proof() {
    let mut proved = 0;
    for (seed, variant) in (0..40).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let mut builder = Shape::plain(4, 2).builder(seed);
        let (huge, tiny) = (10f64.powi(2 + seed as i32 % 10), 10f64.powi(-(seed as i32 % 13)));
        builder.arc(Arc::new(1, 2, huge).class(1 + seed as u32 % 3)).arc(Arc::new(0, 3, tiny).class(2));
        let instance = builder.build().unwrap();
        let optimum = brute_force(&instance, variant).unwrap();
        let Ok(plan) = solve_within(&instance, variant, 20_000_000) else { continue };
        // Beyond the first class, the brute force's wider idea of a tie admits plans that the solver's does not.
        assert!(plan.lower_bound[0] <= optimum[0] * (1.0 + 2e-7), "{seed} {variant}");
        proved += usize::from(plan.proved > 0);
    }
    assert!(proved >= 60, "{proved}");
}
