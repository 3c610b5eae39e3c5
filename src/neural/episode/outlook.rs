//! One step of look-ahead: what a choice does to the tasks that the other vehicles would be latest for.

use crate::neural::scene::{DEPOT, Token};
use crate::neural::tensor::lanes::{LANES, reduce};

/// A task that is left, with the earliest times at which it could be finished.
#[derive(Clone, Copy)]
pub struct Straggler {
    pub token: Token,
    pub service: f32,
    /// By another vehicle.
    pub by_rival: f32,
    /// By any vehicle.
    pub by_anyone: f32,
}

/// Up to one vector of stragglers. Unused lanes hold the depot.
pub struct Watchlist {
    tokens: [Token; LANES],
    services: [f32; LANES],
    by_rival: [f32; LANES],
    by_anyone: [f32; LANES],
}

/// How the watched tasks stand after a choice.
pub struct Outlook {
    /// The earliest that the last of them could be finished.
    pub bound: f32,
    /// By how much their earliest finishes have slipped, in sum.
    pub delay: f32,
    /// How many of them the vehicle would reach before any rival, a narrow lead counting for less.
    pub territory: f32,
}

impl Watchlist {
    pub fn new(stragglers: &mut [Straggler]) -> Self {
        if stragglers.len() > LANES {
            stragglers.select_nth_unstable_by(LANES, |a, b| b.by_rival.total_cmp(&a.by_rival));
        }
        let zeros = [0.0; LANES];
        let mut list = Self { tokens: [DEPOT; LANES], services: zeros, by_rival: zeros, by_anyone: zeros };
        for (lane, straggler) in stragglers.iter().take(LANES).enumerate() {
            (list.tokens[lane], list.services[lane]) = (straggler.token, straggler.service);
            (list.by_rival[lane], list.by_anyone[lane]) = (straggler.by_rival, straggler.by_anyone);
        }
        list
    }

    /// The outlook once the vehicle has served `token`, at time `end`, with these deadheads onward by token.
    #[inline(always)]
    pub fn after(&self, token: Token, end: f32, deadheads: &[f32]) -> Outlook {
        let onward = self.tokens.map(|other| deadheads[other.index()]);
        let (mut finishes, mut delays, mut leads) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            let (own, rival) = (end + onward[lane] + self.services[lane], self.by_rival[lane]);
            let counts = f32::from(self.tokens[lane] != token);
            let finish = if own < rival { own } else { rival };
            finishes[lane] = counts * finish;
            delays[lane] = counts * (finish - self.by_anyone[lane]);
            leads[lane] = counts * if rival - finish < 1.0 { rival - finish } else { 1.0 };
        }
        Outlook {
            bound: reduce(finishes, |a, b| if a > b { a } else { b }).max(end),
            delay: reduce(delays, |a, b| a + b),
            territory: reduce(leads, |a, b| a + b),
        }
    }
}
