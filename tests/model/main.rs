//! Bad instances are refused by name, odd ones are solved, and the checker catches every kind of bad plan.

mod checker;
#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "import")]
mod flags;
#[cfg(feature = "import")]
mod fleet_table;
mod rules;
mod task_lists;

use hdcarp::{
    Arc, ClassRule, ErrorKind, Instance, InstanceBuilder, Method, Options, Plan, Variant, Vehicle, check,
    solve,
};

fn three_streets() -> InstanceBuilder {
    let mut builder = Instance::builder();
    builder.depot("yard").vehicles(2).capacity(40.0).arc(Arc::new("yard", "a", 2.0));
    builder.arc(Arc::new("a", "b", 1.5).id("High St").class(1).service(3.0).demand(4.0));
    builder.arc(Arc::new("b", "yard", 2.0).class(2).service(4.0).demand(5.0).two_way());
    builder
}

type Change = fn(&mut InstanceBuilder) -> &mut InstanceBuilder;

fn assert_refused(kind: ErrorKind, cases: &[(Change, &str)]) {
    for (change, words) in cases {
        let error = change(&mut three_streets())
            .build()
            .and_then(|instance| solve(&instance, &Options::new()))
            .unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{words}: {error:?}");
    }
}

#[test]
fn malformed_instances_name_the_place() {
    assert_refused(
        ErrorKind::InvalidInput,
        &[
            (|b| b.arc(Arc::new("a", "b", f64::NAN)), r#"arc 3 ("a" to "b"): `time` is NaN"#),
            (
                |b| b.arc(Arc::new("a", "b", 1.0).id("Low St").service(-1.0)),
                r#"arc 3 ("Low St"): `service` is -1"#,
            ),
            (|b| b.arc(Arc::new("a", "b", 1.0).demand(f64::INFINITY)), "`demand` is inf"),
            (|b| b.arc(Arc::new("a", "b", 1.0).reverse_time(2.0)), "not `two_way`"),
            (|b| b.capacity(-2.0), "`capacity` is -2"),
            (|b| b.vehicles(0), "at least one vehicle"),
            (|b| b.depot("shed"), r#"`depot` is the unknown node "shed""#),
            (
                |b| b.vehicle(Vehicle::new().id("Bess").end("shed")),
                r#"vehicle 0 ("Bess"): `end` is the unknown node"#,
            ),
            (|b| b.vehicle(Vehicle::new().ready(-1.0)), "vehicle 0: `ready`"),
            (|b| b.class_rule(ClassRule::new(1).slack(f64::NAN)), "class 1: `slack`"),
            (|b| b.class_rule(ClassRule::new(1)).class_rule(ClassRule::new(1)), "two rules"),
            (|b| b.node("a", 0.0, f64::NAN), r#"node "a""#),
            (|b| b.matrix(2, vec![0.0; 3]), "3 times, not 2 by 2"),
            (|b| b.matrix(2, vec![0.0, 1.0, -1.0, 0.0]), "row 1, column 0"),
            (|b| b.matrix(2, vec![0.0; 4]), r#"unknown node "yard""#),
        ],
    );
}

#[test]
fn absurd_sizes_are_refused() {
    assert_refused(
        ErrorKind::TooLarge,
        &[
            (|b| b.vehicles(usize::MAX), "too many vehicles"),
            (|b| b.arc(Arc::new("a", "b", 1.0).class(u32::MAX)), "too many classes"),
            (|b| b.matrix(usize::MAX, Vec::new()), "too many matrix rows"),
        ],
    );
}

#[test]
fn infeasible_instances_say_why() {
    assert_refused(
        ErrorKind::Infeasible,
        &[
            (|b| b.arc(Arc::new("moor", "a", 1.0).id("No way in").class(1)), r#"arc 3 ("No way in")"#),
            (|b| b.arc(Arc::new("a", "moor", 1.0).id("No way out").class(1)), r#"arc 3 ("No way out")"#),
            (
                |b| b.arc(Arc::new("moor", "a", 1.0)).vehicle(Vehicle::new().end("moor")),
                "vehicle 0 has no way",
            ),
            (|b| b.capacity(4.5), r#"arc 2 ("b" to "yard") has a demand of 5"#),
            (|b| b.vehicles(1).capacity(8.0), "the total demand is 9"),
            (|b| b.capacity(7.0).arc(Arc::new("a", "b", 1.0).class(1).demand(4.0)), "capacity"),
        ],
    );
}

#[test]
fn odd_instances_are_solved_by_every_heuristic() {
    let ring = || Arc::new(0, 1, 1.0).two_way();
    let cases: [(Vec<Arc>, &[f64], f64); 6] = [
        (vec![], &[], 0.0),
        (vec![ring()], &[], 0.0),
        (vec![ring().class(3)], &[0.0, 0.0, 1.0], 2.0),
        (vec![Arc::new(0, 0, 2.0).class(1)], &[2.0], 2.0),
        (vec![Arc::new(0, 1, 0.0).class(1), Arc::new(1, 0, 0.0).class(2)], &[0.0, 0.0], 0.0),
        (vec![Arc::new(0, 1, 5.0), ring(), Arc::new("1", "0", 3.0).class(1)], &[4.0], 4.0),
    ];
    for (arcs, completion, total_time) in cases {
        let mut builder = Instance::builder();
        let instance =
            arcs.into_iter().fold(builder.depot(0).vehicles(5), InstanceBuilder::arc).build().unwrap();
        for method in
            [Method::Auto, Method::Greedy, Method::Local, Method::Ils, Method::Ea, Method::Aco, Method::Exact]
        {
            let plan = solve(&instance, &Options::new().method(method)).unwrap();
            check(&instance, &plan).unwrap();
            assert_eq!((&plan.completion[..], plan.total_time), (completion, total_time), "{method}");
        }
    }
}

#[test]
fn an_unused_vehicle_still_drives_to_its_end() {
    let late = Vehicle::new().start("a").ready(100.0);
    for (count_return, last) in [(false, 4.0), (true, 103.5)] {
        let instance = three_streets().vehicle(late.clone()).count_return(count_return).build().unwrap();
        let plan = solve(&instance, &Options::new()).unwrap();
        check(&instance, &plan).unwrap();
        assert_eq!((&plan.completion[..], plan.routes[0].steps.len()), (&[5.0, last][..], 2));
    }
}

#[test]
fn skipped_arcs_are_listed() {
    let instance =
        three_streets().arc(Arc::new("moor", "a", 1.0).class(3)).skip_unreachable(true).build().unwrap();
    let plan = solve(&instance, &Options::new()).unwrap();
    assert_eq!(
        (plan.skipped, plan.completion, instance.arcs()[3].skipped_class),
        (vec![3], vec![5.0, 4.0], 3)
    );
}

#[test]
fn the_checker_names_each_fault() {
    let instance = three_streets().vehicles(1).build().unwrap();
    let plan = solve(&instance, &Options::new()).unwrap();
    type Fault = (fn(&mut Plan), &'static str);
    let faults: [Fault; 12] = [
        (|plan| plan.routes.clear(), "0 routes for 1"),
        (|plan| plan.routes[0].steps[0].arc = 9, "no arc 9"),
        (|plan| plan.routes[0].steps[0].reversed = true, "wrong way"),
        (|plan| plan.routes[0].steps[0].serve = true, "not required"),
        (|plan| plan.routes[0].steps.swap(0, 1), "but the vehicle is at"),
        (|plan| plan.routes[0].steps.truncate(2), "ends at"),
        (|plan| plan.routes[0].steps[1].end = f64::NAN, "`end` is 5"),
        (|plan| plan.routes[0].load = 1.0, "`load` is 9"),
        (|plan| (plan.routes[0].load, plan.routes[0].steps) = (0.0, Vec::new()), "not served"),
        (|plan| plan.completion[1] = 8.0, "class 2 is complete at 9"),
        (|plan| plan.total_time = f64::INFINITY, "`total_time` is 9"),
        (|plan| plan.lower_bound[0] = 6.0, "lower bound"),
    ];
    let says = |instance: &Instance, plan: &Plan, words: &str| {
        let error = check(instance, plan).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidPlan && error.to_string().contains(words),
            "{words}: {error}"
        );
    };
    for (spoil, words) in faults {
        let mut spoilt = plan.clone();
        spoil(&mut spoilt);
        says(&instance, &spoilt, words);
    }
    says(&instance.to_builder().capacity(8.0).build().unwrap(), &plan, "over the capacity");
    says(
        &instance.to_builder().class_rule(ClassRule::new(2).deadline(8.0)).build().unwrap(),
        &plan,
        "deadline",
    );

    let mut builder = Instance::builder();
    builder.depot(0).vehicles(1).arc(Arc::new(0, 1, 1.0).class(2)).arc(Arc::new(1, 0, 1.0).class(1));
    let instance = builder.build().unwrap();
    let mut plan = solve(&instance, &Options::new()).unwrap();
    plan.variant = Variant::P;
    says(&instance, &plan, "class 1 follows class 2");
    let again = plan.routes[0].steps[0];
    plan.routes[0].steps.push(again);
    (plan.variant, plan.routes[0].steps[2].start, plan.routes[0].steps[2].end) = (Variant::U, 2.0, 3.0);
    says(&instance, &plan, "served twice");
}
