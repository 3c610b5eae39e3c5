//! What the directions say at junctions that could mislead, and that they leave nothing out.

use crate::{render, report_data, solved, texts};
use hdcarp::{Arc, Crs, Export, ExportFormat, Instance, Vehicle};

/// A street's name, and its points in units of about 11 m.
type Street<'a> = (&'a str, &'a [[i32; 2]]);

/// A vehicle must serve the one-way streets of `route` from first to last. It passes the `others`.
fn town(route: &[Street], others: &[Street]) -> Instance {
    let node = |[x, y]: [i32; 2]| 10_000 + 100 * x + y;
    let mut builder = Instance::builder();
    for (index, (name, points)) in route.iter().chain(others).enumerate() {
        let mut arc = Arc::new(node(points[0]), node(points[points.len() - 1]), 1.0).name(*name);
        arc.geometry = points.iter().map(|point| point.map(|value| f64::from(value) / 10_000.0)).collect();
        builder.arc(arc.class(u32::from(index < route.len())));
    }
    let ends = [route[0].1[0], *route[route.len() - 1].1.last().unwrap()].map(node);
    builder.crs(Crs::Wgs84).vehicle(Vehicle::new().start(ends[0]).end(ends[1])).build().unwrap()
}

/// All but the first and the last.
fn instructions(route: &[Street], others: &[Street]) -> Vec<String> {
    let data = report_data(&render(&town(route, others), ExportFormat::Html));
    let cues = data["vehicles"][0]["cues"].as_array().unwrap();
    cues[1..cues.len() - 1].iter().map(|cue| cue[1].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_street_that_turns_off_is_announced_but_a_bend_is_not() {
    let corner: [Street; 2] = [("A", &[[0, 0], [0, 5]]), ("a", &[[0, 5], [5, 5]])];
    assert_eq!(instructions(&corner, &[]), [""; 0]);
    assert_eq!(instructions(&corner, &[("B", &[[0, 5], [0, 10]])]), ["Turn right to stay on a at B"]);
}

#[test]
fn a_fork_of_one_street_says_which_branch() {
    let route: [Street; 2] = [("A", &[[0, 0], [0, 5]]), ("A", &[[0, 5], [-5, 45]])];
    assert_eq!(instructions(&route, &[("A", &[[0, 5], [10, 45]])]), ["Keep left to stay on A"]);
}

#[test]
fn a_turn_follows_the_street_at_the_junction_rather_than_its_far_end() {
    let route: [Street; 2] = [("A", &[[0, 0], [0, 5]]), ("B", &[[0, 5], [5, 5], [5, 15], [-25, 15]])];
    assert_eq!(instructions(&route, &[]), ["Turn right onto B"]);
    let gpx = render(&town(&route, &[]), ExportFormat::Gpx);
    assert_eq!(texts(&gpx, "type").iter().filter(|kind| *kind == "shaping").count(), 2);
}

#[test]
fn a_street_that_is_met_twice_says_which_junction() {
    let route: [Street; 3] =
        [("A", &[[0, 0], [0, 5]]), ("A", &[[0, 5], [0, 10]]), ("B", &[[0, 10], [-5, 10]])];
    assert_eq!(
        instructions(&route, &[("B", &[[0, 5], [-5, 5]])]),
        ["Turn left onto B, at its second junction"]
    );
}

#[test]
fn a_roundabout_counts_its_exits_and_a_block_of_one_way_streets_is_none() {
    let route: [Street; 4] = [
        ("In", &[[0, -30], [0, -3]]),
        ("Ring", &[[0, -3], [2, -2], [3, 0]]),
        ("Ring", &[[3, 0], [2, 2], [0, 3]]),
        ("Out", &[[0, 3], [0, 30]]),
    ];
    let rest_of_ring: Street = ("Ring", &[[0, 3], [-2, 2], [-3, 0], [-2, -2], [0, -3]]);
    let others = [rest_of_ring, ("East", &[[3, 0], [30, 0]])];
    assert_eq!(instructions(&route, &others), ["Enter the roundabout", "Take exit 2 onto Out"]);
    assert_eq!(instructions(&route, &others[..1])[1], "Take exit 1 onto Out");
    let square: Street = ("Ring", &[[0, 3], [-9, 3], [-9, -3], [0, -3]]);
    assert!(instructions(&route, &[square]).iter().all(|line| !line.contains("roundabout")));
}

#[test]
fn each_pass_over_a_street_of_several_lanes_names_its_lane() {
    let lane = Arc::new("a", "b", 1.0).id("7").name("Broad St").class(1);
    let mut builder = Instance::builder();
    builder.depot("a").vehicles(1).arc(lane.clone()).arc(lane).arc(Arc::new("b", "a", 1.0).name("Back St"));
    let directions = render(&builder.build().unwrap(), ExportFormat::Directions);
    assert!(directions.contains("lane 1 of 2") && directions.contains("lane 2 of 2"), "{directions}");
}

#[test]
fn the_cues_cover_every_step_once_with_its_street_and_its_action() {
    let town = Instance::load("examples/riverside.json").unwrap();
    let plan = solved(&town);
    let data = report_data(&Export::new(&town, &plan).unwrap().render(ExportFormat::Html).unwrap());
    for (route, vehicle) in plan.routes.iter().zip(data["vehicles"].as_array().unwrap()) {
        let (mut steps, cues) = (route.steps.iter(), vehicle["cues"].as_array().unwrap());
        for cue in cues {
            for step in steps.by_ref().take(cue[6].as_u64().unwrap() as usize) {
                assert!(
                    cue[1].as_str().unwrap().contains(town.arcs()[step.arc].name.as_ref().unwrap()),
                    "{cue}"
                );
                assert_eq!(cue[2] == "WORK", step.serve);
            }
        }
        assert!(steps.next().is_none() && cues.len() < route.steps.len());
    }
}
