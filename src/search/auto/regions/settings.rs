//! The numbers that shape the search of large instances, in the units of [the others](crate::search::auto::settings).

use super::Perturbation;
use super::regimes::Regimes;

#[derive(Clone, Debug)]
pub struct Settings {
    pub regimes: Regimes,
    /// Ruin and recreate has its full share on routes of up to so many tasks, and none above so many tasks in
    /// all. Under windows it has this share at the least.
    pub short_route_tasks: f64,
    pub most_ruined_tasks: usize,
    pub window_ruin_share: f64,
    /// About how many tasks a group of routes holds, under total time.
    pub group_tasks: usize,
    /// Routes of different groups cannot trade, so an annealing has at least about this many rounds.
    pub rounds: u64,
    /// What penalties are multiplied by after a round in which their limit is broken, and after one in which not.
    pub adaptation: [f64; 2],
    /// Under windows: the weight of time on the move, as a share of that of all time.
    pub moving: [f64; 2],
    /// Under total time with no refills: the least that the price of an overload is multiplied by. An overload there
    /// is seldom worked off, and keeps every better plan from counting.
    pub least_overload: f64,
    pub relaxation: Relaxation,
    /// The price of ending a level after its cap. Many long routes are seldom all in time at once by chance, so
    /// it is prohibitive.
    pub past_cap: f64,
    /// The widths of the two targets, as shares of the best time.
    pub below_best: [f64; 2],
    pub above_mean: [f64; 2],
    /// The weight of busy time under the target below the best.
    pub busy_below_best: f64,
    /// The share of a level's completion time that one deadhead must take for its end to count as far.
    pub far: f64,
    pub restarts: Restarts,
    /// Past this much work for each pair of tasks, another annealing gains more than a slower one.
    pub most_work_per_pair: u64,
    /// No annealing is cut shorter than this for that reason.
    pub least_long_work: u64,
    /// The share of the schedule, counted from its end, that follows multilevel annealing.
    pub polish_depth: f64,
}

/// Short annealings from perturbed plans.
#[derive(Clone, Debug)]
pub struct Restarts {
    /// The work of one is this much for each task of the level, and this much more.
    pub work_per_task: u64,
    pub least_work: u64,
    /// They are made if the budget would pay for so many, and then take this share of it. With less, one long
    /// annealing does better.
    pub fewest: u64,
    pub share: f64,
    /// What each draws from. A heat multiplies the first temperature.
    pub perturbations: [Perturbation; 4],
    pub heats: [f64; 3],
    /// The share that have the target below the best: without a far district, and with one.
    pub best_share: [f64; 2],
    /// The next start from a result that is at most this share later than the best.
    pub tolerance: f64,
}

/// Soft capacities. An overload of one *spread* costs half the temperature.
#[derive(Clone, Debug)]
pub struct Relaxation {
    /// With fewer tasks on a route, packing them matters more than shifting load does.
    pub least_route_tasks: usize,
    /// The first spread in mean demands, unless the soft capacities would then lie more than this share below the
    /// true ones; and the last spread, as a share of the first.
    pub spread: f64,
    pub most_soft_share: f64,
    pub last_spread: f64,
    /// How many spreads below its capacity a load is aimed, and the share of a miss that one round corrects.
    pub margin: f64,
    pub step: f64,
    /// The shares of the budget from which more vehicles may be used, and overloads have a price of their own.
    pub more_vehicles_from: f64,
    pub soft_until: f64,
    /// That price from then on, as a multiple of the mean first multiplier or of one temperature per spread.
    pub overload_price: [f64; 2],
    /// From this share of the budget on, it is multiplied by this after each round that ends with an overload.
    pub firm_from: f64,
    pub firm_rise: f64,
    /// No plan is feasible for most of such an annealing. So one with hard capacities comes first, with this share
    /// of the budget, and is the only one unless there is this much work for each task.
    pub hard_share: f64,
    pub least_work_per_task: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            regimes: Regimes::default(),
            short_route_tasks: 10.0,
            most_ruined_tasks: 1200,
            window_ruin_share: 0.2,
            group_tasks: 2000,
            rounds: 200,
            adaptation: [1.2, 0.95],
            past_cap: 1e5,
            least_overload: 16.0,
            moving: [1.0, 0.05],
            relaxation: Relaxation {
                least_route_tasks: 14,
                spread: 0.47,
                most_soft_share: 0.15,
                last_spread: 0.4,
                margin: 0.3,
                step: 0.3,
                more_vehicles_from: 0.5,
                soft_until: 0.45,
                firm_from: 0.85,
                firm_rise: 2.0,
                hard_share: 0.06,
                least_work_per_task: 100,
                overload_price: [1.1, 1600.0],
            },
            below_best: [0.06, 0.005],
            above_mean: [1.5, 0.007],
            busy_below_best: 0.5,
            far: 0.6,
            restarts: Restarts {
                work_per_task: 400,
                least_work: 50_000,
                fewest: 250,
                share: 0.5,
                perturbations: [
                    Perturbation::None,
                    Perturbation::SplitSome,
                    Perturbation::SplitAll,
                    Perturbation::Reassign,
                ],
                heats: [0.4, 0.8, 1.6],
                best_share: [0.3, 0.6],
                tolerance: 0.002,
            },
            most_work_per_pair: 60,
            least_long_work: 1_000_000,
            polish_depth: 0.4,
        }
    }
}
