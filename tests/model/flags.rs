//! The options that state rules on any input.

use crate::common::tiny::Dice;
use crate::three_streets;
use hdcarp::{
    Arc, ClassRule, Import, Imported, Instance, InstanceBuilder, NodeId, Objective, Options, Refill, Result,
};
use hdcarp::{Turn, UTurnPlaces, UTurns, check, solve};

pub fn import(builder: &InstanceBuilder, options: &[(&str, &str)]) -> Result<Imported> {
    let mut import = Import::new();
    options.iter().try_for_each(|(name, value)| import.set(name, value))?;
    import.read(builder.build()?.to_json().as_bytes())
}

pub fn has_note(imported: &Imported, words: &str) -> bool {
    imported.notes.iter().any(|note| note.contains(words))
}

/// Four two-way streets from the centre: to the north, east, south and west.
pub fn crossroads() -> InstanceBuilder {
    let mut builder = Instance::builder();
    builder.depot("s").vehicles(1).node("c", 0.0, 0.0);
    for (node, x, y) in [("n", 0.0, 9.0), ("e", 9.0, 0.0), ("s", 0.0, -9.0), ("w", -9.0, 0.0)] {
        builder.node(node, x, y).arc(Arc::new("c", node, 1.0).class(1).two_way());
    }
    builder
}

#[test]
fn options_add_to_the_files_rules() {
    let mut file = crossroads();
    file.capacity(5.0).refill(Refill::new("w").time(9.0)).class_rule(ClassRule::new(1).slack(0.5));
    let options = [
        ("u-turns", "dead-ends"),
        ("u_turn_time", "0.5"),
        ("refill", "8,1"),
        ("refill", "depot"),
        ("refill", "e"),
        ("refill-time", "2"),
        ("refill-last", "true"),
        ("shift", "90"),
        ("deadline", "1=60, 2=70"),
        ("slack", "1=0"),
        ("objective", "total-time"),
        ("fewest-vehicles", "true"),
    ];
    let imported = import(&file, &options).unwrap();
    let mut expected = crossroads();
    expected
        .capacity(5.0)
        .u_turns(UTurns::new(UTurnPlaces::DeadEnds).time(0.5))
        .refill_last(true)
        .shift(90.0);
    expected.class_rule(ClassRule::new(1).deadline(60.0)).class_rule(ClassRule::new(2).deadline(70.0));
    expected.objective(Objective::TotalTime).fewest_vehicles(true);
    for node in ["w", "e", "s"] {
        expected.refill(Refill::new(node).time(2.0));
    }
    assert_eq!(imported.instance, expected.build().unwrap());
    assert!(
        has_note(&imported, "no effect on class 2") && has_note(&imported, r#"a refill site is node "e""#)
    );
}

#[test]
fn bad_values_name_their_flag() {
    for (name, value, words) in [
        ("u-turns", "never", r#""dead-ends""#),
        ("objective", "cost", r#""total-time""#),
        ("shift", "-1", "0 or more"),
        ("deadline", "0=5", "a class"),
        ("slack", "0.1", "CLASS=SHARE"),
        ("refill", "moor", r#""moor" is an unknown node"#),
        ("refill", "1e9,0", "far from the map"),
        ("refill-last", "true", "needs a refill site"),
        ("fleet", "no-such-fleet.csv", "no-such-fleet.csv"),
    ] {
        let error = import(&crossroads(), &[(name, value)]).unwrap_err().to_string();
        assert!(error.starts_with(&format!("--{name}")) && error.contains(words), "{error}");
    }
}

#[test]
fn a_refill_site_out_of_reach_is_only_noted() {
    let imported = import(crossroads().arc(Arc::new("moor", "n", 1.0)), &[("refill", "moor")]).unwrap();
    assert!(has_note(&imported, r#"refill sites that no vehicle can reach and leave: "moor""#));
}

#[test]
fn a_task_lost_to_a_rule_is_named_or_left_out() {
    let error = import(&crossroads(), &[("shift", "3")]).unwrap_err().to_string();
    assert!(
        error.contains("3 of 4 required arcs do not fit") && error.contains("--skip-unreachable"),
        "{error}"
    );
    let imported = import(&crossroads(), &[("shift", "3"), ("skip-unreachable", "true")]).unwrap();
    assert!(has_note(&imported, "needs a shift of 4"));
}

#[test]
fn left_and_right_come_from_the_geometry() {
    let mut file = crossroads();
    file.turn(Turn::forbidden(0, "c", 1));
    // It leaves the centre to the west and ends in the north-east, after a bend that is no junction.
    let mut hook = Arc::new("c", "hook", 1.0);
    hook.geometry = vec![[0.0, 0.0], [-1.0, 0.0], [5.0, 5.0]];
    file.arc(hook).arc(Arc::new("hook", "e", 1.0));
    let instance = import(&file, &[("left-turn-time", "3"), ("right-turn-time", "1")]).unwrap().instance;
    let from = |arc: usize| {
        let turns = instance.turns().iter().filter(|turn| turn.from == arc);
        turns.map(|turn| (turn.to, if turn.forbidden { -1.0 } else { turn.time })).collect::<Vec<_>>()
    };
    assert_eq!(from(2), [(1, 1.0), (3, 3.0), (4, 3.0)]);
    assert_eq!(from(0), [(1, -1.0), (3, 1.0), (4, 1.0)]);
    assert!(instance.turns().iter().all(|turn| turn.via.as_str() == "c"));

    let bare = import(three_streets().arc(Arc::new("a", "moor", 1.0)), &[("left-turn-time", "1")]);
    assert!(bare.unwrap_err().to_string().contains("coordinates"));
}

#[test]
fn u_turns_are_allowed_only_where_a_street_would_be_lost() {
    let mut lane = crossroads();
    lane.arc(Arc::new("n", "far", 1.0).class(1).two_way()).arc(Arc::new("w", "unserved", 1.0).two_way());
    let imported = import(&lane, &[("u-turns", "nowhere")]).unwrap();
    assert_eq!(imported.instance.u_turns().at.len(), 4);
    assert!(["far", "e"].iter().all(|&node| imported.instance.u_turns().at.contains(&NodeId::from(node))));
    assert!(has_note(&imported, r#""e" at 9.00000,0.00000"#));
    assert!(import(&lane, &[("u-turns", "dead-ends")]).unwrap().instance.u_turns().at.is_empty());
}

/// Random streets with both directions required on some, one-way streets and turn bans.
fn town(seed: u64) -> InstanceBuilder {
    let (mut dice, mut builder) = (Dice::new(seed), Instance::builder());
    let mut ends = Vec::new();
    for street in 1..12 {
        let (from, to) =
            if street < 9 { (street, dice.below(street)) } else { (dice.below(9), dice.below(9)) };
        let arc = Arc::new(from, to, 1.0).class(u32::from(dice.below(4) > 0));
        match dice.below(if street < 9 { 2 } else { 3 }) {
            0 => builder.arc(arc.two_way()),
            1 => {
                ends.push((to, from));
                builder.arc(Arc::new(to, from, 1.0).class(1)).arc(arc)
            }
            _ => builder.arc(arc),
        };
        ends.push((from, to));
    }
    let (from, to) = (dice.below(ends.len()), dice.below(ends.len()));
    if ends[from].1 == ends[to].0 && ends[from].0 != ends[to].1 {
        builder.turn(Turn::forbidden(from, ends[from].1, to));
    }
    builder.depot(0).vehicles(1);
    builder
}

#[test]
fn a_u_turn_flag_loses_no_street_that_one_vehicle_could_serve() {
    let mut opened = 0;
    for seed in 0..60 {
        if import(&town(seed), &[]).is_err() {
            continue;
        }
        for rule in ["junctions", "dead-ends", "nowhere"] {
            let instance = import(&town(seed), &[("u-turns", rule)]).unwrap().instance;
            let plan = solve(&instance, &Options::new().iterations(50));
            check(&instance, &plan.unwrap_or_else(|error| panic!("seed {seed}, {rule}: {error}"))).unwrap();
            opened += usize::from(!instance.u_turns().at.is_empty());
        }
    }
    assert!((40..150).contains(&opened), "{opened} instances needed places to turn");
}
