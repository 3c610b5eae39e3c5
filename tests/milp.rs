//! Method `milp` through the public interface.
#![cfg(feature = "milp")]

mod common;

use common::tiny::{Shape, all_close, brute_force};
use hdcarp::{Arc, ErrorKind, Instance, Method, Options, Variant, check, solve, solve_with_progress};
use std::ops::ControlFlow;

fn milp(variant: Variant) -> Options {
    Options::new().method(Method::Milp).variant(variant)
}

#[test]
fn proves_the_brute_force_optimum() {
    let mut unused_vehicles = 0;
    for seed in 1000..1100 {
        let instance = Shape { count_return: false, ..Shape::mixed(seed) }.instance(seed);
        for variant in [Variant::P, Variant::U] {
            let plan = solve(&instance, &milp(variant)).unwrap();
            check(&instance, &plan).unwrap();
            let optimum = brute_force(&instance, variant).unwrap();
            assert!(all_close(&plan.completion, &optimum), "{seed} {variant}");
            assert!(
                all_close(&plan.lower_bound, &optimum) && plan.proved == optimum.len(),
                "{seed} {variant}"
            );
            unused_vehicles += plan.routes.iter().filter(|route| route.load == 0.0).count();
        }
    }
    assert!(unused_vehicles >= 10, "{unused_vehicles}");
}

#[test]
fn one_seed_gives_one_plan_at_any_thread_count() {
    let instance = Shape::plain(9, 2).instance(3);
    let [one, two] = [1, 2].map(|threads| solve(&instance, &milp(Variant::U).threads(threads)).unwrap());
    assert_eq!(one, two);
}

#[test]
fn a_stopped_solve_returns_its_plan_unproved() {
    let instance = Shape::plain(20, 2).instance(1);
    let plan = solve_with_progress(&instance, &milp(Variant::U), |progress| match progress.completion {
        Some(_) => ControlFlow::Break(()),
        None => ControlFlow::Continue(()),
    });
    let plan = plan.unwrap();
    check(&instance, &plan).unwrap();
    assert_eq!(plan.proved, 0);
}

#[test]
fn proves_that_demands_cannot_be_packed() {
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(2).capacity(10.0);
    for (class, demand) in [(1, 4.0), (2, 4.0), (2, 4.0), (3, 4.0), (3, 4.0)] {
        builder.arc(Arc::new(0, 0, 1.0).class(class).demand(demand));
    }
    let error = solve(&builder.build().unwrap(), &milp(Variant::P)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Infeasible, "{error}");
}

#[test]
fn refuses_by_name_what_it_cannot_do() {
    let plain = Shape::plain;
    for (shape, kind, words) in [
        (Shape { count_return: true, ..plain(4, 2) }, ErrorKind::Unsupported, "`count_return`"),
        (plain(65, 2), ErrorKind::TooLarge, "too many tasks for method `milp`: 65"),
        (plain(18, 9), ErrorKind::TooLarge, "too many vehicles for method `milp`: 9"),
        (Shape { classes: 1, ..plain(64, 8) }, ErrorKind::TooLarge, "the linear program of method `milp`"),
    ] {
        let error = solve(&shape.instance(0), &milp(Variant::U)).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}
