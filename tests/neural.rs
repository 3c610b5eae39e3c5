//! The methods `rl` and `hrda`, and their weights.

mod common;

use common::tiny::{Shape, all_close, brute_force, precedes};
use hdcarp::bench::neural::{greedy_with_swaps, untrained};
use hdcarp::{
    Arc, CancelFlag, ClassRule, ErrorKind, Generator, Instance, Method, Options, Recipe, Simd, Variant,
    Weights,
};
use hdcarp::{check, solve, solve_with_progress};
use std::ops::ControlFlow;
use std::time::Duration;

const SHIPPED: &[u8] = include_bytes!("../weights/policy.safetensors");

fn hrda(samples: usize) -> Options {
    Options::new().method(Method::Hrda).samples(samples)
}

fn generated(tasks: usize, seed: u64) -> Instance {
    Generator::new(Recipe::Published).tasks(tasks).vehicles(3).generate(seed).unwrap()
}

#[test]
fn every_kind_of_instance_gets_a_valid_plan_and_most_get_the_best_first_class() {
    let mut optimal = 0;
    for seed in 0..100 {
        let (instance, variant) =
            (Shape::mixed(seed).instance(seed), [Variant::P, Variant::U][seed as usize % 2]);
        let [rl, hrda] = [Method::Rl, Method::Hrda]
            .map(|method| solve(&instance, &hrda(16).method(method).variant(variant)).unwrap());
        let best = brute_force(&instance, variant).unwrap();
        for plan in [&rl, &hrda] {
            check(&instance, plan).unwrap();
            assert!(!precedes(&plan.completion, &best), "seed {seed}");
        }
        optimal += usize::from(all_close(&hrda.completion[..1], &best[..1]));
    }
    assert!(optimal >= 80, "{optimal}");
}

#[test]
fn extreme_fleets_classes_and_times_get_valid_plans() {
    let mut free = Instance::builder();
    free.depot(0).vehicles(2).arc(Arc::new(0, 0, 0.0).class(1)).arc(Arc::new(0, 0, 0.0).class(1));
    let mut lopsided = free.clone();
    lopsided.arc(Arc::new(0, 1, 1e17).class(2).two_way()).arc(Arc::new(1, 1, 1e-17).class(2).demand(1e-300));
    let mut matrix = Instance::builder();
    matrix.depot(0).vehicles(2).matrix(3, vec![0.0, 9.0, 1.0, 1.0, 0.0, 9.0, 9.0, 1.0, 0.0]);
    matrix.arc(Arc::new(1, 1, 1.0).class(1)).arc(Arc::new(2, 2, 1.0).class(2));
    let paper = Generator::new(Recipe::Paper);
    let instances = [free.build(), lopsided.build(), matrix.build()].into_iter().chain(
        [
            paper.clone().classes(100),
            paper.clone().tasks(10).vehicles(500),
            paper.tasks(150).vehicles(1).classes(1),
        ]
        .map(|generator| generator.generate(0)),
    );
    for instance in instances.map(Result::unwrap) {
        check(&instance, &solve(&instance, &hrda(2)).unwrap()).unwrap();
    }
}

#[test]
fn dead_ends_are_repaired_or_reported() {
    for seed in 0..6 {
        let instance = Shape { tight: true, ..Shape::plain(14, 4) }.instance(seed);
        check(&instance, &solve(&instance, &hrda(1).method(Method::Rl)).unwrap()).unwrap();
    }
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(2).capacity(3.0);
    (0..3).for_each(|_| _ = builder.arc(Arc::new(0, 0, 1.0).class(1).demand(2.0)));
    let error = solve(&builder.build().unwrap(), &hrda(1).time_limit(Duration::from_millis(50))).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::NoPlanFound | ErrorKind::Infeasible), "{error}");
    assert!(error.to_string().contains("capacit"), "{error}");
}

#[test]
fn a_deadline_is_met_and_slack_is_spent() {
    let mut builder = Instance::builder();
    builder
        .depot(0)
        .vehicles(1)
        .arc(Arc::new(0, 1, 1.0).class(2))
        .arc(Arc::new(1, 0, 1.0).class(1).service(9.0));
    builder.arc(Arc::new(0, 0, 1.0).class(2));
    let plain = solve(&builder.build().unwrap(), &hrda(32)).unwrap();
    let hurried = builder.clone().class_rule(ClassRule::new(2).deadline(2.5)).build().unwrap();
    assert_eq!(
        (plain.completion[0], solve(&hurried, &hrda(32)).unwrap().completion),
        (10.0, vec![11.0, 2.0])
    );

    let mut saved = 0.0;
    for strict in (0..8).map(|seed| generated(40, seed)) {
        let relaxed = strict.to_builder().class_rule(ClassRule::new(1).slack(0.5)).build().unwrap();
        let [strict, relaxed] = [strict, relaxed].map(|instance| solve(&instance, &hrda(64)).unwrap());
        assert!(relaxed.completion[0] <= relaxed.caps.unwrap()[0]);
        saved += strict.completion[1] - relaxed.completion[1];
    }
    assert!(saved > 0.0, "{saved}");
}

#[test]
fn a_seed_gives_one_plan_at_any_thread_count_simd_level_and_unit_of_time() {
    let (instance, options) = (generated(30, 1), hrda(70).seed(5));
    let plan = solve(&instance, &options).unwrap();
    assert_eq!(solve(&instance, &options.clone().threads(3).simd(Simd::Scalar)).unwrap(), plan);
    assert_ne!(solve(&instance, &options.clone().seed(6)).unwrap(), plan);

    let mut seconds = Instance::builder();
    seconds.depot(0).vehicles(3).capacity(instance.capacity().unwrap());
    for mut arc in instance.arcs().iter().cloned() {
        (arc.time, arc.service) = (60.0 * arc.time, arc.service.map(|time| 60.0 * time));
        seconds.arc(arc);
    }
    let scaled: Vec<f64> = plan.completion.iter().map(|time| 60.0 * time).collect();
    assert!(all_close(&solve(&seconds.build().unwrap(), &options).unwrap().completion, &scaled));
}

#[test]
fn the_built_in_policy_beats_an_untrained_one_and_greedy() {
    let instances: Vec<_> = (0..24).map(|seed| generated(60, seed)).collect();
    let total = |first: &dyn Fn(&Instance) -> f64| instances.iter().map(first).sum::<f64>();
    let options = hrda(8).variant(Variant::P);
    let [trained, untrained] = [options.clone(), options.weights(untrained().unwrap())]
        .map(|options| total(&|instance| solve(instance, &options).unwrap().completion[0]));
    let greedy = total(&|instance| greedy_with_swaps(instance, Variant::P, 8, None).unwrap()[0]);
    assert!(trained < greedy && trained < untrained, "{trained}, {greedy}, {untrained}");
}

#[test]
fn limits_and_cancels_are_heeded() {
    let instance = generated(30, 2);
    check(
        &instance,
        &solve(&instance, &Options::new().method(Method::Hrda).time_limit(Duration::ZERO)).unwrap(),
    )
    .unwrap();
    let at_first_plan = |progress: &hdcarp::Progress| match progress.completion {
        Some(_) => ControlFlow::Break(()),
        None => ControlFlow::Continue(()),
    };
    check(&instance, &solve_with_progress(&instance, &hrda(1_000_000), at_first_plan).unwrap()).unwrap();
    let flag = CancelFlag::new();
    flag.cancel();
    assert_eq!(solve(&instance, &hrda(1).cancel_flag(flag)).unwrap_err().kind(), ErrorKind::Cancelled);

    let error = solve(&generated(1001, 0), &hrda(1)).unwrap_err();
    assert!(error.kind() == ErrorKind::TooLarge && error.to_string().contains("at most 1000"), "{error}");
    assert_eq!(
        solve(&generated(300, 0), &hrda(1).memory_limit(2 << 20)).unwrap_err().kind(),
        ErrorKind::TooLarge
    );
}

/// The shipped file with some text of its header replaced by as much other text.
fn edited(old: &str, new: &str) -> Vec<u8> {
    let at = SHIPPED.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
    [&SHIPPED[..at], new.as_bytes(), &SHIPPED[at + new.len()..]].concat()
}

#[test]
fn damaged_weights_are_refused_with_the_cause() {
    let ending_in = |value: f32| [&SHIPPED[..SHIPPED.len() - 4], &value.to_le_bytes()].concat();
    for (bytes, words) in [
        (Vec::new(), "cut short"),
        (SHIPPED[..100].to_vec(), "cut short"),
        (SHIPPED[..SHIPPED.len() - 1].to_vec(), "cut short"),
        (edited("hdcarp", "others"), "not an hdcarp policy"),
        (edited("format=1", "format=2"), "format 2"),
        (edited("width=32", "width=16"), "but must be F32 [4, 16]"),
        (edited("width=32", "width=xx"), "`width`"),
        (edited("heads=2", "heads=0"), "`heads`"),
        (edited("depth=2", "depth=3"), "`encoder.2.qkv.weight` is missing"),
        (edited("depth=2", "depth=1"), "its settings call for"),
        (edited("F32", "I32"), "is I32"),
        (ending_in(f32::NAN), "holds NaN"),
        (ending_in(f32::INFINITY), "holds inf"),
    ] {
        let error = Weights::from_bytes(&bytes).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidInput && error.to_string().contains(words), "{error}");
    }
    assert_eq!(Weights::load("no such policy").unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn weights_that_overflow_still_give_a_valid_plan() {
    let header = 8 + u64::from_le_bytes(SHIPPED[..8].try_into().unwrap()) as usize;
    let bytes = [&SHIPPED[..header], &f32::MAX.to_le_bytes().repeat((SHIPPED.len() - header) / 4)].concat();
    let (instance, weights) = (generated(20, 3), Weights::from_bytes(&bytes).unwrap());
    check(&instance, &solve(&instance, &hrda(4).weights(weights)).unwrap()).unwrap();
}
