//! The numbers that shape the search; those for large instances are beside their code. Times are in typical service
//! times, and work in priced moves. A pair is a value at the start of an annealing and at its end, between which it
//! changes by a constant factor.

use super::{multilevel, regions};

#[derive(Clone, Debug)]
pub struct Settings {
    pub schedule: Schedule,
    pub weights: Weights,
    pub penalties: Penalties,
    pub ruin: Ruin,
    pub chains: Chains,
    pub regions: regions::Settings,
    pub multilevel: multilevel::Settings,
}

/// How the budget is shared among the stages.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// The share of what is left, and the most work, for the short search that comes before a proof.
    pub brief_share: f64,
    pub brief_work: u64,
    /// The share of a level's budget for which the later levels are left off the routes, if that may lose plans.
    pub trial_share: f64,
    /// The share that is kept for cutting total time once every level is done, or one task's if that is more.
    pub total_time_share: f64,
    /// The least work for that, if the options set no limit.
    pub least_total_time_work: u64,
    /// The share of what is left for one attempt to do without a vehicle, and how many attempts may fail.
    pub fewer_vehicles_share: f64,
    pub fewer_vehicles_failures: usize,
}

/// What a unit of time costs. A unit of tardiness in the level in focus costs about 1.
#[derive(Clone, Debug)]
pub struct Weights {
    /// Until a route is done with the level in focus.
    pub busy: f64,
    /// Until it is home: while a level is in focus and later ones are on the routes, and while none is in focus.
    pub total_with_later_levels: f64,
    pub total: f64,
}

/// The prices of broken limits, before they adapt.
#[derive(Clone, Debug)]
pub struct Penalties {
    /// For an overload of one average demand.
    pub overload: f64,
    /// For a unit of time past a window or a shift, and what that is multiplied by while a first plan is built.
    pub lateness: f64,
    pub first_lateness: f64,
    /// The least and the most that adapting multiplies those by.
    pub range: [f64; 2],
    /// For a unit of time past a deadline or an earlier level's cap, and the range that it adapts in.
    pub tardiness: f64,
    pub tardiness_range: [f64; 2],
}

/// How a move that joins pieces is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Odds {
    /// That its first cut is at a deadhead, rather than beside any task; and so for its second, and for the
    /// place that a relocation goes to.
    pub from_deadhead: f64,
    pub partner_deadhead: f64,
    pub into_deadhead: f64,
    /// That a relocation goes to the best of so many neighbours, rather than to any.
    pub shortest_detour: f64,
    pub detour_tries: usize,
    /// That it changes a refill, relocates a few tasks, or reverses a piece. Otherwise it draws a second cut.
    pub refill: f64,
    pub relocate_short: f64,
    pub reverse: f64,
    /// That a reversal is of a few tasks, rather than up to a neighbour.
    pub reverse_short: f64,
    /// That the piece between two cuts of one route is moved as a loop, rather than as it is.
    pub splice_loop: f64,
    /// That two routes exchange their tails, the rest of a level, or a few tasks. Otherwise they exchange all up
    /// to their next meeting.
    pub exchange_tails: f64,
    pub exchange_levels: f64,
    pub exchange_short: f64,
    /// How many cuts are tried in search of a place where a piece meets a route.
    pub meeting_tries: usize,
}

impl Odds {
    /// Every move has a good share, and many start away from deadheads, as evening out the routes needs.
    pub const BROAD: Self = Self {
        from_deadhead: 0.6,
        partner_deadhead: 0.3,
        into_deadhead: 0.3,
        shortest_detour: 0.8,
        detour_tries: 5,
        refill: 0.05,
        relocate_short: 0.25,
        reverse: 0.2,
        reverse_short: 0.3,
        splice_loop: 0.5,
        exchange_tails: 0.15,
        exchange_levels: 0.1,
        exchange_short: 0.2,
        meeting_tries: 8,
    };
}

#[derive(Clone, Debug)]
pub struct Ruin {
    /// How many neighbours are tried for each string.
    pub tries_per_string: usize,
    /// The chance that the next tries go on from a neighbour that gave no string.
    pub wander: f64,
    /// The chance that a route with windows loses the tasks that open last instead, and the most that it then does.
    pub last_windows: f64,
    pub most_last_windows: usize,
    /// The chance that the refills within a string are dropped with it.
    pub drop_refills: f64,
    /// The chances that tasks go back by level, heaviest first, or farthest first; otherwise at random.
    pub by_level: f64,
    pub by_demand: f64,
    pub by_distance: f64,
}

/// How one annealer spends its work.
#[derive(Clone, Copy, Debug)]
pub struct Mix {
    pub odds: Odds,
    /// The share that goes to ruin and recreate.
    pub ruin_share: f64,
    /// The most routes that a ruin takes a string from, the most tasks in one, and the share of its strings that
    /// may lie anywhere.
    pub most_strings: usize,
    pub longest_string: usize,
    pub far_strings: f64,
    /// One position in 2 to this power is overlooked, so that a ruin is not always rebuilt the same way.
    pub blink_halvings: usize,
    /// The chance that the refills of the rebuilt routes are placed afresh.
    pub replace_refills: f64,
    /// The share of the tasks outside the level in focus that moves start from.
    pub other_levels: f64,
}

/// The search for small instances.
#[derive(Clone, Debug)]
pub struct Chains {
    /// Up to this many tasks, many short annealings do better than a few long ones.
    pub most_tasks: usize,
    pub mix: Mix,
    /// The work of a chain between two changes of its prices, and what those are then multiplied by if their
    /// limit is broken, and if not.
    pub step_work: u64,
    pub adaptation: [f64; 2],
    /// How many such steps a chain takes between two looks at the others' best plan.
    pub steps_per_round: u64,
    /// The steps of a short annealing are shorter, so that it has this many.
    pub least_steps: u64,
    /// The first annealing's work for each pair of tasks, and how often annealings double in length.
    pub work_per_pair: u64,
    pub doublings: u32,
    /// What each annealing draws from. No one setting suits every instance, and a hot one leaves a deep basin.
    pub temperatures: [[f64; 2]; 4],
    pub longest_strings: [usize; 3],
    /// Up to this many tasks, every other annealing overlooks half of the positions: so few leave no other way
    /// out of a greedy choice.
    pub most_blinking_tasks: usize,
    /// The share of annealings with a quadratic tardiness, and its width as a share of the best time.
    pub quadratic_share: f64,
    pub width: [f64; 2],
    /// How far below the best time a linear tardiness starts, as a share of it.
    pub below_best: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            schedule: Schedule {
                brief_share: 0.1,
                brief_work: 100_000,
                trial_share: 0.5,
                total_time_share: 0.03,
                least_total_time_work: 30_000,
                fewer_vehicles_share: 0.25,
                fewer_vehicles_failures: 2,
            },
            weights: Weights { busy: 0.1, total_with_later_levels: 0.01, total: 0.5 },
            penalties: Penalties {
                overload: 4.0,
                lateness: 2.0,
                first_lateness: 10.0,
                range: [0.125, 1e6],
                tardiness: 2.0,
                tardiness_range: [0.5, 1e4],
            },
            ruin: Ruin {
                tries_per_string: 5,
                wander: 0.7,
                last_windows: 0.1,
                most_last_windows: 12,
                drop_refills: 0.2,
                by_level: 0.6,
                by_demand: 0.5,
                by_distance: 0.2,
            },
            multilevel: multilevel::Settings::default(),
            chains: Chains {
                most_tasks: 120,
                mix: Mix {
                    odds: Odds::BROAD,
                    ruin_share: 0.85,
                    most_strings: 6,
                    longest_string: 6,
                    far_strings: 0.2,
                    blink_halvings: 5,
                    replace_refills: 0.3,
                    other_levels: 1.0,
                },
                step_work: 500,
                adaptation: [1.05, 0.95],
                steps_per_round: 16,
                least_steps: 8,
                work_per_pair: 8,
                doublings: 5,
                temperatures: [[0.3, 0.04], [0.3, 0.04], [0.6, 0.04], [2.0, 0.04]],
                longest_strings: [4, 6, 12],
                most_blinking_tasks: 12,
                quadratic_share: 0.6,
                width: [0.5, 0.01],
                below_best: 0.005,
            },
            regions: regions::Settings::default(),
        }
    }
}
