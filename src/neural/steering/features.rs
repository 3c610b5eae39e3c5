//! An observation as the network's input, and its output as adjustments.

use crate::search::auto::steering::{Adjustments, Kind, MoveKind, Observation, Parameter};

pub const FEATURES: usize = 38;
pub const ACTIONS: usize = Parameter::COUNT;

pub type Features = [f32; FEATURES];
/// By parameter: the logarithm of its factor, in [`STEPS`].
pub type Action = [f32; ACTIONS];

/// By parameter: a change in its logarithm that has a clear but mild effect. Training explores by about one.
const STEPS: [f64; ACTIONS] =
    [0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 1.0, 1.0, 0.4, 0.4, 0.8, 0.8, 0.4, 0.5, 0.9, 0.6, 0.6, 0.8, 0.9, 1.2, 0.4];
/// No action goes further, and no feature: far from what training met, a network's output means nothing.
const MOST_STEPS: f32 = 4.0;
const MOST_FEATURE: f64 = 3.0;

/// Each has a mean near 0 and a spread near 1 in training.
pub fn features(observation: &Observation) -> Features {
    let Observation { situation, shape, tally, .. } = observation;
    let log = |value: f64, usual: f64, spread: f64| (value.max(1e-9) / usual).ln() / spread;
    let linear = |value: f64, usual: f64, spread: f64| (value - usual) / spread;
    let flag = |is_set: bool| linear(f64::from(is_set), 0.3, 0.5);
    let (tasks, drive, total) = (shape.tasks.max(1.0), shape.typical_drive.max(1e-6), tally.total());
    // Before the first moves there is nothing to report, which 0 stands for.
    let recent = |value: f64| if total.work > 0.0 { value } else { 0.0 };
    let (made_rate, gain_rate) = ((total.made as f64 + 1.0) / total.work, total.gain / total.work);
    let general = [
        linear(situation.spent, 0.5, 0.3),
        log(observation.work as f64 / tasks, 800.0, 1.6),
        log(tasks, 500.0, 1.0),
        log(tasks / shape.routes.max(1.0), 40.0, 1.0),
        log(tasks / shape.trips.max(1.0), 30.0, 1.0),
        log(drive, 0.7, 0.6),
        log(shape.service, 1.3, 0.17),
        log(shape.deadhead / drive + 0.02, 0.5, 1.0),
        log(shape.deadheaded + 0.01, 0.25, 0.7),
        linear(shape.two_way, 0.5, 0.45),
        log(shape.approach / drive + 0.5, 7.0, 1.3),
        linear(shape.demand_spread, 0.9, 0.3),
        log(1.01 - shape.fill.min(1.0), 0.1, 1.2),
        linear(shape.infeasible, 0.04, 0.12),
        log(1.01 - shape.balance, 0.09, 1.2),
        flag(shape.has_turns),
        flag(shape.has_refills),
        flag(shape.has_shifts),
        linear(situation.ruin_share, 0.2, 0.25),
        log(situation.temperature / drive, 0.15, 1.0),
        recent(log(made_rate, 0.02, 0.8)),
        recent(log((total.gains as f64 + 1.0) / total.work, 0.003, 1.2)),
    ];
    // Each kind against all, and drawn towards them where it has done little work.
    let by_move = MoveKind::ALL.into_iter().flat_map(|kind| {
        let (own, prior_work) = (tally[kind], 0.01 * total.work);
        let relative = |amount: f64, rate: f64| match rate > 0.0 {
            true => recent(log((amount / rate + prior_work) / (own.work + prior_work), 1.0, 1.0)),
            false => 0.0,
        };
        [relative(own.made as f64, made_rate), relative(own.gain, gain_rate)]
    });
    let mut values = general.into_iter().chain(by_move);
    std::array::from_fn(|_| {
        values.next().map_or(0.0, |value| value.clamp(-MOST_FEATURE, MOST_FEATURE) as f32)
    })
}

pub fn adjustments(action: &Action) -> Adjustments {
    Adjustments(std::array::from_fn(|index| {
        (f64::from(action[index].clamp(-MOST_STEPS, MOST_STEPS)) * STEPS[index]).exp()
    }))
}

/// By parameter: whether it has any effect on this annealing. Training leaves the others alone.
pub fn effective(Observation { situation, shape, .. }: &Observation) -> [bool; ACTIONS] {
    let (kind, mut effective) = (situation.kind, [true; ACTIONS]);
    let ruins = situation.ruin_share > 0.0 && !kind.scans();
    for (parameter, has_effect) in [
        (Parameter::Reverse, shape.two_way > 0.0),
        (Parameter::Refill, shape.has_refills),
        (Parameter::Ruin, ruins),
        (Parameter::StringLength, ruins),
        (Parameter::Strings, ruins),
        (Parameter::FarStrings, ruins),
        (Parameter::IntoDeadhead, !kind.scans()),
        (Parameter::ShortestDetour, !kind.scans()),
        (Parameter::GroupSize, kind.scans()),
        (Parameter::Width, kind != Kind::TotalTime),
        (Parameter::Overload, kind != Kind::SoftScan),
        (Parameter::Busy, matches!(kind, Kind::LevelScan | Kind::Level)),
        (Parameter::FirstPhase, !matches!(kind, Kind::Level | Kind::TotalTime)),
    ] {
        effective[parameter as usize] = has_effect;
    }
    effective
}
