//! Plans from lists of tasks.

use crate::common::rules::with_rules;
use crate::three_streets;
use hdcarp::{Arc, Objective, Options, Plan, Refill, TaskLists, Variant, Vehicle, check, solve};

fn served(plan: &Plan, vehicle: usize) -> Vec<(usize, bool)> {
    plan.routes[vehicle]
        .steps
        .iter()
        .filter(|step| step.serve)
        .map(|step| (step.arc, step.reversed))
        .collect()
}

#[test]
fn directions_deadheads_and_refills_are_filled_in() {
    let instance = three_streets().capacity(5.0).refill(Refill::new("b").time(1.0)).build().unwrap();
    let open = TaskLists::new().push(1, 1, None).push(1, 2, None).plan(&instance, Variant::P).unwrap();
    assert_eq!((&open.plan.completion[..], open.plan.total_time), (&[5.0, 10.0][..], 10.0));
    assert_eq!(
        (served(&open.plan, 1), open.plan.routes[1].refills[0].after),
        (vec![(1, false), (2, false)], 2)
    );
    let fixed = TaskLists::new().push(1, 1, None).push(1, 2, Some(true)).plan(&instance, Variant::P).unwrap();
    assert_eq!((&fixed.plan.completion[..], fixed.missed), (&[5.0, 12.0][..], vec![]));
}

#[test]
fn missed_tasks_are_listed_or_added() {
    let (instance, mut lists) = (three_streets().build().unwrap(), TaskLists::new());
    let listed = lists.push(1, 2, None).plan(&instance, Variant::U).unwrap();
    check(&listed.instance, &listed.plan).unwrap();
    assert_eq!((listed.missed, listed.plan.skipped), (vec![1], vec![1]));
    let initial = lists.initial(&instance, &Options::new()).unwrap();
    check(&instance, &initial).unwrap();
    assert!(served(&initial, 1).iter().any(|(arc, _)| *arc == 2));
}

#[test]
fn faulty_lists_are_refused() {
    let mut builder = three_streets();
    builder.capacity(8.0).vehicle(Vehicle::new().id("Bess").capacity(20.0));
    let instance = builder.arc(Arc::new("a", "b", 1.0).class(1).served_by(["Bess"])).build().unwrap();
    type Entry = (usize, usize, Option<bool>);
    let cases: [(&[Entry], &str); 8] = [
        (&[(3, 1, None)], "no vehicle 3"),
        (&[(0, 4, None)], "no arc 4"),
        (&[(0, 0, None)], r#"vehicle 0 ("Bess"): arc 0 ("yard" to "a") is not required"#),
        (&[(0, 1, None), (1, 1, None)], r#"vehicle 1: arc 1 ("High St") is listed twice"#),
        (&[(0, 1, Some(true))], "one-way"),
        (&[(1, 3, None)], "`served_by`"),
        (&[(1, 1, None), (1, 2, None)], "over the capacity 8"),
        (&[(0, 2, None), (0, 1, None)], "class 1 follows class 2"),
    ];
    for (entries, words) in cases {
        let mut lists = TaskLists::new();
        for &(vehicle, arc, reversed) in entries {
            lists.push(vehicle, arc, reversed);
        }
        let error = lists.plan(&instance, Variant::P).unwrap_err();
        assert!(error.to_string().contains(words), "{words}: {error}");
    }
}

#[test]
fn the_lists_of_a_plan_give_that_plan_again() {
    let mut rebuilt = 0;
    for seed in 0..150 {
        let instance = with_rules(seed, 5, Objective::TotalTime, 1000.0).build().unwrap();
        let Ok(plan) = solve(&instance, &Options::new().iterations(50)) else { continue };
        let mut lists = TaskLists::new();
        for vehicle in 0..plan.routes.len() {
            for (arc, reversed) in served(&plan, vehicle) {
                lists.push(vehicle, arc, Some(reversed));
            }
        }
        let again =
            lists.plan(&instance, Variant::U).unwrap_or_else(|error| panic!("seed {seed}: {error}")).plan;
        assert!((0..plan.routes.len()).all(|vehicle| served(&again, vehicle) == served(&plan, vehicle)));
        // With windows, a longer detour may cost less waiting.
        let has_windows = instance.arcs().iter().any(|arc| arc.earliest.is_some());
        assert!(has_windows || again.compare(&plan, &instance).is_le(), "seed {seed}");
        let mut undirected = TaskLists::new();
        for vehicle in 0..plan.routes.len() {
            for (arc, _) in served(&plan, vehicle) {
                undirected.push(vehicle, arc, None);
            }
        }
        undirected.plan(&instance, Variant::U).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        rebuilt += 1;
    }
    assert!(rebuilt > 80, "only {rebuilt} instances had a plan");
}

#[cfg(feature = "import")]
mod table {
    use super::*;
    use hdcarp::Instance;

    /// Long Lane runs from 0 to 3, and each of its directions is a task. The yard is next to its middle.
    fn village() -> Instance {
        let mut builder = Instance::builder();
        builder.depot("yard").vehicle(Vehicle::new().id("Bess")).vehicle(Vehicle::new().id("-Mog"));
        for (from, to) in [(1, 2), (2, 1), (0, 1), (1, 0), (2, 3), (3, 2)] {
            builder.arc(Arc::new(from, to, 1.0).class(1).id("17").name("Long Lane"));
        }
        builder.arc(Arc::new("yard", 1, 1.0).name("Yard Road").two_way());
        builder.arc(Arc::new(3, 4, 1.0).class(2).id("18").two_way()).build().unwrap()
    }

    type Served = [Vec<(usize, bool)>; 2];

    fn read(table: &str) -> hdcarp::Result<(Served, Vec<String>)> {
        let (lists, notes) = TaskLists::read(&village(), table.as_bytes())?;
        let plan = lists.plan(&village(), Variant::U)?.plan;
        Ok(([0, 1].map(|vehicle| served(&plan, vehicle)), notes))
    }

    fn arcs(table: &str) -> [Vec<usize>; 2] {
        read(table).unwrap().0.map(|tasks| tasks.into_iter().map(|(arc, _)| arc).collect())
    }

    #[test]
    fn a_street_is_served_from_end_to_end_once_for_each_row() {
        assert_eq!(arcs("vehicle,street\nBess,long lane\n"), [vec![2, 0, 4, 5, 1, 3], vec![]]);
        assert_eq!(
            arcs("Route;Street ID;Order\nA;17;3\nA;18.0;2\nA;17;1\n"),
            [vec![2, 0, 4, 7, 5, 1, 3], vec![]]
        );
        assert_eq!(arcs("vehicle,street,from\n-Mog,17,3\nBess,17,\n"), [vec![2, 0, 4], vec![5, 1, 3]]);
        let pieces = read("vehicle,street,from,to\nBess,18,4,3\nBess,17,2,1\n").unwrap().0;
        assert_eq!(pieces[0], [(7, true), (1, false)]);
    }

    #[test]
    fn rows_that_serve_nothing_are_noted() {
        let (_, notes) = read("vehicle,street\nBess,Yard Road\nBess,18\n-Mog,18\n").unwrap();
        assert!(notes[0].ends_with(r#"not required: 1 ("Yard Road")"#), "{notes:?}");
        assert!(notes[1].ends_with(r#"already served: 1 ("18")"#), "{notes:?}");
    }

    #[test]
    fn faults_are_named_and_placed() {
        for (table, words) in [
            ("id,time\n17,2\n", "needs the columns"),
            ("vehicle,street\n", "no street to serve"),
            (
                "vehicle,street\nBess,17\nBess,Short Lane\n",
                r#"line 3: no arc has the id or name "Short Lane""#,
            ),
            ("vehicle,arc\nBess,8\n", "no arc 8"),
            ("vehicle,street\n,17\n", "names no vehicle"),
            ("vehicle,street,from\nBess,17,9\n", r#""9" is not a node"#),
            ("vehicle,street\nBess,17\nBes,18\n", r#"no vehicle is called "Bes""#),
            ("vehicle,street\nA,17\nB,17\nC,18\n", "3 routes"),
        ] {
            let error = read(table).unwrap_err();
            assert!(error.to_string().contains(words), "{words}: {error}");
        }
    }

    #[cfg(feature = "export")]
    #[test]
    fn the_route_sheet_of_a_plan_reads_back() {
        let instance = village();
        let plan = solve(&instance, &Options::new()).unwrap();
        let sheet = hdcarp::Export::new(&instance, &plan).unwrap().render(hdcarp::ExportFormat::Csv).unwrap();
        assert_eq!(read(&sheet).unwrap(), ([0, 1].map(|vehicle| served(&plan, vehicle)), vec![]));
    }
}
