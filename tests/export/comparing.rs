//! `hdcarp fleet`, `hdcarp routes` and `hdcarp best`, as users run them.

use crate::command::Folder;
use hdcarp::Plan;
use serde_json::{Value, json};

/// Three dead-end streets from one yard, which take 1, 2 and 3 each way. The shortest is the most urgent.
fn star(changes: &Value) -> String {
    let arcs = [("north", 1, 1), ("east", 2, 2), ("south", 3, 2)].map(|(name, time, class)| {
        json!({"id": name, "from": "yard", "to": name, "time": time, "class": class, "demand": 1, "two_way": true})
    });
    let mut instance = json!({"depot": "yard", "vehicles": [{"id": "A"}, {"id": "B"}], "arcs": arcs});
    instance.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    instance.to_string()
}

#[test]
fn each_fleet_size_gets_a_row_and_a_point() {
    let folder = Folder::new("fleet");
    folder.write("star.json", &star(&json!({"capacity": 2, "name": "<star>"})));
    let (status, table, _) = folder.output("fleet star.json --sizes 3,1-2 -o sizes.csv -o sizes.svg");
    let rows = "\
vehicles  used  class 1  class 2  total time
       1     -        -        -           -
       2     2     1.00     4.00       12.00
       3     3     1.00     3.00       12.00

1 vehicle: no feasible plan";
    assert!(status == 0 && table.contains(rows), "{table}");
    let sheet = folder.read("sizes.csv");
    assert!(sheet.contains("\n1,infeasible,,") && sheet.contains("\n2,solved,2,12,,1,4,"), "{sheet}");
    let plot = folder.read("sizes.svg");
    assert_eq!(
        crate::texts(&plot, "title"),
        ["<star>: completion by fleet size", "2: 1.00", "3: 1.00", "2: 4.00", "3: 3.00"]
    );

    for (arguments, expected) in [("1", 3), ("0-2", 2), ("3-2", 2), ("2 -o sizes.html", 2), ("2 --ants 0", 2)]
    {
        assert_eq!(folder.run(&format!("fleet star.json --sizes {arguments}")).0, expected, "{arguments}");
    }
}

#[test]
fn present_routes_are_scored_compared_and_improved() {
    let folder = Folder::new("present");
    folder.write("star.json", &star(&json!({})));
    folder.write("today.csv", "vehicle,street\nA,east\nA,north\n");
    let (status, _, notes) = folder.output("routes star.json today.csv -o today.json");
    assert!(status == 0 && notes.contains("miss 1 task") && notes.contains("id south"), "{notes}");
    assert_eq!(Plan::load(folder.path("today.json")).unwrap().completion, [5.0, 2.0]);

    let (_, table, notes) =
        folder.output("solve star.json --present today.csv --initial today.csv -o new.json");
    let row = |name: &str| {
        let line = table.lines().find_map(|line| line.trim_start().strip_prefix(name)).expect(&notes);
        line.split_whitespace().collect::<Vec<_>>()
    };
    assert_eq!([row("class 1"), row("tasks not served")], [["5.00", "1.00", "-80.0%"], ["1", "0", "-1"]]);
    assert_eq!(folder.run("check star.json new.json").0, 0);
    assert!(folder.run("solve star.json --present today.csv -o today.csv").1.contains("input"));
}

#[test]
fn the_best_plan_is_chosen_by_the_instances_objective_among_the_valid_ones() {
    let folder = Folder::new("best");
    folder.write("star.json", &star(&json!({})));
    let plans =
        ["A,south\nA,east\nA,north", "A,north\nA,south\nB,east", "A,north\nA,east\nB,south"].map(|rows| {
            folder.write("routes.csv", &format!("vehicle,street\n{rows}\n"));
            folder.output("routes star.json routes.csv --json").1
        });
    let mut boastful = Plan::from_bytes(plans[2].as_bytes()).unwrap();
    boastful.completion[1] = 0.5;
    let cut_short = &plans[2][..plans[2].len() / 2];
    folder.write("many.json", &[&plans[1], &boastful.to_json(), cut_short, &plans[2]].concat());
    folder.write("one.json", &plans[0]);

    let (status, best, notes) = folder.output("best star.json one.json many.json --json");
    assert_eq!((status, &best), (0, &plans[2]), "{notes}");
    assert!(notes.matches("passed over").count() == 2 && notes.contains("is plan 4 of many.json"), "{notes}");
    assert_eq!(folder.output("best star.json many.json one.json --json --fewest-vehicles").1, plans[0]);
    assert_eq!(folder.run("best star.json one.json --variant P").0, 1);
    assert!(folder.run("best star.json many.json -o many.json").1.contains("input"));
}
