//! The numbers that shape multilevel annealing, in the units of [the others](crate::search::auto::settings).

#[derive(Clone, Debug)]
pub struct Settings {
    pub merging: Merging,
    /// In a cycle, and under soft capacities.
    pub odds: Odds,
    pub soft_odds: Odds,
    pub multipliers: Multipliers,
    /// Its share of a stage's budget, for the first level and for a later one. With less than this work for each
    /// task of the level, it has none.
    pub share: [f64; 2],
    pub least_work_per_task: u64,
    /// A cycle starts with so many blocks for the square root of the tasks, or for each route if that is more, and
    /// ends with so many times as many.
    pub blocks_per_root: f64,
    pub blocks_per_route: f64,
    pub refinement: usize,
    /// The usual size of a group of routes, and the largest: a scan takes time in proportion, and the table of
    /// deadheads its square.
    pub group_blocks: usize,
    pub most_group_blocks: usize,
    /// The work of a cycle, for each of its first blocks. With less than so much for each task, it starts cooler.
    pub work_per_block: f64,
    pub full_work_per_task: f64,
    /// The steps of a cycle for each of its last groups, and the least work that pays for a step's contraction.
    pub steps: f64,
    pub least_step_work_per_block: f64,
    pub temperature: [f64; 2],
    /// The width of the quadratic tardiness, as a share of the best time.
    pub width: [f64; 2],
    /// The price of a route's time, late or not.
    pub busy: f64,
    /// What the price of an overload is multiplied by after a round with one, and after one without.
    pub adaptation: [f64; 2],
    /// The ranges of the factors that later cycles draw for their first blocks, temperature and width.
    pub drawn_size: [f64; 2],
    pub drawn_heat: [f64; 2],
    pub drawn_looseness: [f64; 2],
    /// The next cycles start from a result that is at most this share later than the best.
    pub tolerance: f64,
    /// Under soft capacities: the longest routes that the scans are used for, and the range of a group's work in a
    /// round, which must pay for its table.
    pub most_soft_route_tasks: usize,
    pub soft_round_work: [u64; 2],
}

/// What closing a junction loses, beyond the service time of the longest block that it makes.
#[derive(Clone, Debug)]
pub struct Merging {
    /// For a unit of deadhead that it adds, or that the plan has there. One of the plan's counts for this at most.
    pub deadhead: f64,
    pub longest_deadhead: f64,
    /// The share of the plan's deadheads that count, if some chain still ends there.
    pub left_open: f64,
    /// What the service time is multiplied by where three or more roads meet.
    pub fork: f64,
    /// The most that a junction's loss is multiplied by at random.
    pub noise: f64,
}

/// How a move is drawn.
#[derive(Clone, Debug)]
pub struct Odds {
    /// Its first cut is the one with the longest deadhead of so many.
    pub first_cut_tries: usize,
    /// That it reverses a piece, if some blocks are two-way.
    pub reverse: f64,
    /// The shares of the other moves. The rest are CROSS exchanges.
    pub relocate_short: f64,
    pub relocate_long: f64,
    pub splice_loop: f64,
    pub exchange_tails: f64,
    /// What the temperature is multiplied by for the choice of a second cut.
    pub partner_heat: f32,
}

/// How the multipliers of the tasks on late routes adapt. Rates are per whole cycle.
#[derive(Clone, Debug)]
pub struct Multipliers {
    /// A route's multipliers rise by this times its share above the mean, of which at most so much counts.
    pub gain: f64,
    pub most_excess: f64,
    /// The share by which they fall.
    pub decay: f64,
    /// Their effect fades out between these shares of a cycle.
    pub fading: [f64; 2],
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            merging: Merging {
                deadhead: 22.0,
                longest_deadhead: 4.0,
                left_open: 0.5,
                fork: 3.0,
                noise: 1.75,
            },
            odds: Odds {
                first_cut_tries: 2,
                reverse: 0.3,
                relocate_short: 0.25,
                relocate_long: 0.15,
                splice_loop: 0.2,
                exchange_tails: 0.1,
                partner_heat: 1.5,
            },
            soft_odds: Odds {
                first_cut_tries: 10,
                reverse: 0.12,
                relocate_short: 0.13,
                relocate_long: 0.25,
                splice_loop: 0.03,
                exchange_tails: 0.18,
                partner_heat: 0.3,
            },
            multipliers: Multipliers { gain: 2500.0, most_excess: 0.1, decay: 1.0, fading: [0.76, 0.96] },
            share: [0.9, 0.65],
            least_work_per_task: 100,
            blocks_per_root: 6.0,
            blocks_per_route: 10.0,
            refinement: 5,
            group_blocks: 450,
            most_group_blocks: 1000,
            work_per_block: 8000.0,
            full_work_per_task: 1500.0,
            steps: 10.0,
            least_step_work_per_block: 200.0,
            temperature: [1.7, 0.04],
            width: [0.3, 0.005],
            busy: 0.3,
            adaptation: [1.3, 0.9],
            drawn_size: [0.75, 1.5],
            drawn_heat: [0.4, 1.5],
            drawn_looseness: [0.25, 2.0],
            tolerance: 0.002,
            most_soft_route_tasks: 150,
            soft_round_work: [6000, 14_000],
        }
    }
}
