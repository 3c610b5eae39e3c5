//! The instance generator.

use hdcarp::{Arc, ErrorKind, Generator, Instance, Method, NodeId, Options, Recipe};
use std::collections::HashSet;

fn tasks(instance: &Instance) -> Vec<&Arc> {
    instance.arcs().iter().filter(|arc| arc.class > 0).collect()
}

fn is_strongly_connected(instance: &Instance) -> bool {
    [false, true].into_iter().all(|backwards| {
        let ends: Vec<_> = (instance.arcs().iter())
            .map(|arc| if backwards { (&arc.to, &arc.from) } else { (&arc.from, &arc.to) })
            .collect();
        let mut reached: HashSet<&NodeId> = instance.depot().into_iter().collect();
        while let Some((_, to)) =
            ends.iter().find(|(from, to)| reached.contains(from) && !reached.contains(to))
        {
            reached.insert(to);
        }
        ends.iter().all(|(from, _)| reached.contains(from))
    })
}

#[test]
fn the_papers_recipe_is_followed() {
    for (seed, arcs) in (30..=200).step_by(10).enumerate() {
        let instance = Generator::new(Recipe::Paper).arcs(arcs).generate(seed as u64).unwrap();
        let tasks = tasks(&instance);
        assert!((arcs..arcs + 3).contains(&instance.arcs().len()) && is_strongly_connected(&instance));
        assert!(if arcs < 80 { tasks.len() == 3 * arcs / 4 } else { (60..=70).contains(&tasks.len()) });
        assert_eq!(instance.arcs().iter().map(|arc| arc.time).fold(0.0, f64::max), 1.0);
        assert_eq!(tasks.iter().map(|arc| arc.class).collect::<HashSet<_>>(), [1, 2, 3].into());
        for arc in &tasks {
            assert_eq!((arc.service, arc.demand), (Some(2.0 * arc.time), 0.5 * arc.time + 0.5));
            assert!(instance.position(&arc.from).is_some());
        }
        assert_eq!(instance.capacity(), Some(tasks.iter().map(|arc| arc.demand / 3.0 + 0.5).sum()));
    }
}

#[test]
fn the_published_recipe_is_followed() {
    for seed in 0..10 {
        let make = |tasks, vehicles| {
            Generator::new(Recipe::Published).tasks(tasks).vehicles(vehicles).generate(seed).unwrap()
        };
        assert_eq!([make(20, 2).capacity(), make(60, 5).capacity()], [Some(150.0), Some(86.0)]);
        let instance = make(150, 4);
        let tasks = tasks(&instance);
        assert_eq!((tasks.len(), instance.vehicles().len()), (150, 4));
        assert!(instance.arcs().iter().all(|arc| (0.0..1.0).contains(&arc.time)));
        assert!(tasks.iter().all(|arc| (1.0..2.0).contains(&arc.service.unwrap())));
        assert_eq!(tasks.iter().map(|arc| arc.demand as u32).collect::<HashSet<_>>(), (1..=9).collect());
        let fill = tasks.iter().map(|arc| arc.demand).sum::<f64>() / (4.0 * instance.capacity().unwrap());
        assert!((0.29..=0.9).contains(&fill), "{fill}");
    }
}

#[test]
fn even_the_smallest_sizes_give_feasible_instances() {
    for seed in 0..60 {
        let (size, recipe) = (1 + seed as usize % 10, [Recipe::Paper, Recipe::Published][seed as usize / 30]);
        let generator =
            Generator::new(recipe).arcs(size).tasks(size).vehicles(1 + seed as usize % 3).classes(5);
        let instance = generator.generate(seed).unwrap();
        assert!(is_strongly_connected(&instance) && tasks(&instance).len() == size);
        hdcarp::solve(&instance, &Options::new().method(Method::Greedy)).unwrap();
    }
}

#[test]
fn a_seed_gives_one_instance() {
    let make = |seed| Generator::new(Recipe::Paper).generate(seed).unwrap();
    assert_eq!(make(1), make(1));
    assert_ne!(make(1).arcs(), make(2).arcs());
}

#[test]
fn pieces_come_from_the_largest_connected_part_of_a_given_network() {
    let mut builder = Instance::builder();
    builder.depot("island").vehicles(1).arc(Arc::new("island", "shore", 1000.0).two_way());
    // A chain of one-way triangles, whose sides take 1, 2 and 4.
    for corner in 0..20 {
        let tip = format!("tip {corner}");
        builder.arc(Arc::new(corner, &tip, 1.0)).arc(Arc::new(&tip, corner + 1, 2.0)).arc(Arc::new(
            corner + 1,
            corner,
            4.0,
        ));
    }
    let generator = Generator::new(Recipe::Paper).network(&builder.build().unwrap());
    for (asked, made) in [(12, 12), (13, 15), (60, 60)] {
        let instance = generator.clone().arcs(asked).generate(asked as u64).unwrap();
        assert!(instance.arcs().len() == made && is_strongly_connected(&instance));
        assert!(instance.arcs().iter().all(|arc| [0.25, 0.5, 1.0].contains(&arc.time)));
    }
    assert!(generator.arcs(61).generate(0).unwrap_err().to_string().contains("has 60"));
}

#[test]
fn unsound_sizes_are_refused() {
    let paper = || Generator::new(Recipe::Paper);
    for (generator, kind, words) in [
        (paper().arcs(0), ErrorKind::InvalidInput, "`arcs`"),
        (paper().tasks(0), ErrorKind::InvalidInput, "`tasks`"),
        (paper().vehicles(0), ErrorKind::InvalidInput, "`vehicles`"),
        (paper().classes(0), ErrorKind::InvalidInput, "`classes`"),
        (paper().arcs(10).tasks(11), ErrorKind::InvalidInput, "11 tasks do not fit on 10 arcs"),
        (paper().tasks(usize::MAX), ErrorKind::TooLarge, "tasks"),
        (paper().vehicles(usize::MAX), ErrorKind::TooLarge, "vehicles"),
    ] {
        let error = generator.generate(0).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}
