//! What the decoder is told of a decision: the state, and each choice. Times are in strides, and the small
//! factors bring each feature's usual spread close to 1.

use super::outlook::{Straggler, Watchlist};
use super::{ABSENT, Driver, Episode, Reach};
use crate::Variant;
use crate::neural::scene::{DEPOT, NO_PATH, Surroundings, ratio, squash};
use crate::neural::tensor::lanes::vectorised;
use crate::neural::trace::{CHOICE_FEATURES, STATE_FEATURES, Trace};
use smallvec::SmallVec;

/// The features that closing shares with serving a task. Its others are 0.
const BOUND_RISE: usize = 11;
const BOUND: usize = 14;
const DELAY: usize = 15;

/// How the level stands at a vehicle's turn.
struct Forecast {
    clock: f32,
    room: f64,
    may_close: bool,
    /// The shortest deadhead to a token that the vehicle may serve.
    closest: f32,
    /// When the level would end if its work were shared evenly among the open vehicles.
    even_end: f32,
    /// No plan can end the level sooner than this.
    bound: f32,
    /// The same, if the vehicle closes.
    bound_without: f32,
    watchlist: Watchlist,
}

impl Episode<'_> {
    /// Adds the vehicle's decision to the trace. It must have been surveyed.
    pub(super) fn describe(&self, vehicle: usize, may_close: bool, trace: &mut Trace) {
        let forecast = self.forecast(vehicle, may_close);
        let first = trace.features.len();
        vectorised!({
            self.push_choices(&forecast, trace);
            for features in &mut trace.features[first..] {
                features.iter_mut().for_each(|feature| *feature = squash(*feature));
            }
        });
        trace.close(self.level, self.drivers[vehicle].last, self.state(&forecast).map(squash));
    }

    fn allowed(&self) -> impl Iterator<Item = (&Reach, &Surroundings)> {
        self.reach.iter().zip(&self.left).filter(|(reach, _)| reach.allowed)
    }

    fn forecast(&self, vehicle: usize, may_close: bool) -> Forecast {
        let (scene, Driver { clock, .. }) = (self.scene, self.drivers[vehicle]);
        let work = self.sum_left(|reach, around| {
            let inbound = if around.inbound.token == DEPOT { NO_PATH } else { around.inbound.deadhead };
            (scene.job(around.token).service + inbound.min(reach.deadhead).min(reach.rival_deadhead)).into()
        });
        let straggler = |(reach, around): (&Reach, &Surroundings)| {
            let (token, service) = (around.token, scene.job(around.token).service);
            let by_rival = reach.rival_arrival + service;
            Straggler { token, service, by_rival, by_anyone: by_rival.min(clock + reach.deadhead + service) }
        };
        let mut stragglers: SmallVec<[_; 64]> = self.reach.iter().zip(&self.left).map(straggler).collect();
        Forecast {
            clock,
            room: self.room(vehicle),
            may_close,
            closest: self.allowed().map(|(reach, _)| reach.deadhead).fold(NO_PATH, f32::min),
            even_end: (self.open_clocks as f32 + work as f32) / self.open.len() as f32,
            bound: stragglers.iter().map(|straggler| straggler.by_anyone).fold(self.latest, f32::max),
            bound_without: stragglers.iter().map(|straggler| straggler.by_rival).fold(self.latest, f32::max),
            watchlist: Watchlist::new(&mut stragglers),
        }
    }

    #[inline(always)]
    fn push_choices(&self, forecast: &Forecast, trace: &mut Trace) {
        let (scene, &Forecast { clock, room, closest, even_end, bound, .. }) = (self.scene, forecast);
        let per_room = if room > 0.0 { room.recip() } else { 0.0 };
        let per_token = (self.left.len() as f32).recip();
        let mean_spread = self.left.iter().map(|around| around.spread).sum::<f32>() * per_token * per_token;
        for (reach, around) in self.allowed() {
            let job = scene.job(around.token);
            let (arrival, end) = (clock + reach.deadhead, clock + reach.deadhead + job.service);
            let outlook = forecast.watchlist.after(around.token, end, scene.row(around.token.into()));
            trace.tokens.push(around.token);
            trace.features.push([
                1.0,
                2.0 * reach.deadhead,
                4.0 * (reach.deadhead - closest),
                2.0 * job.service,
                2.0 * (reach.rival_arrival - arrival),
                2.0 * (reach.rival_deadhead - reach.deadhead),
                2.0 * around.onward.deadhead,
                2.0 * around.inbound.deadhead,
                2.0 * (around.spread * per_token - mean_spread),
                end - even_end,
                outlook.territory,
                4.0 * (outlook.bound - bound).max(0.0),
                (job.demand * per_room).min(1.0) as f32,
                end + around.onward.deadhead + scene.job(around.onward.token).service - even_end,
                2.0 * (outlook.bound - even_end),
                outlook.delay,
            ]);
        }
        if forecast.may_close {
            let mut features = [0.0; CHOICE_FEATURES];
            features[BOUND_RISE] = 4.0 * (forecast.bound_without - bound);
            features[BOUND] = 2.0 * (forecast.bound_without - even_end);
            features[DELAY] = forecast.watchlist.after(DEPOT, NO_PATH, scene.row(DEPOT.into())).delay;
            trace.tokens.push(DEPOT);
            trace.features.push(features);
        }
    }

    fn state(&self, forecast: &Forecast) -> [f32; STATE_FEATURES] {
        let &Forecast { clock, room, may_close, closest, even_end, bound, .. } = forecast;
        let (open, tasks) = (self.open.len() as f32, self.sum_left(|_, _| 1.0) as f32);
        let end_without =
            if may_close { (even_end * open - clock) / (open - 1.0) } else { even_end + ABSENT };
        let next_clock = self.open.get(1).map_or(clock + ABSENT, |&rival| self.drivers[rival].clock);
        [
            tasks / open,
            2.0 / tasks,
            2.0 / open,
            even_end - clock,
            self.latest - clock,
            2.0 * (next_clock - clock),
            2.0 * (self.open_clocks as f32 / open - clock),
            2.0 * (end_without - even_end),
            2.0 * (end_without - self.latest),
            2.0 * closest,
            ratio(self.demand_left, room * self.drivers.len() as f64),
            ratio(self.demand_left, self.open_room),
            f32::from(self.level == 0),
            f32::from(self.level + 1 == self.scene.levels.len()),
            f32::from(self.problem.variant == Variant::U),
            2.0 * (bound - even_end),
        ]
    }
}
