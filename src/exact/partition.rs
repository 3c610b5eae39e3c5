//! Set partitioning: one column for each vehicle, so that every task is served once.

use super::duals::Dual;
use super::effort::{Attempt, Effort, GaveUp};
use super::enumeration::{Column, Enumeration};
use super::relaxation::Relaxation;
use super::set::{self, Set, SetMap};
use std::ops::Range;

/// The columns of a cover whose latest time is least, idle vehicles left out, and that time. Any time up to
/// `enough` counts as least.
pub fn best(
    relaxation: &Relaxation,
    routes: &Enumeration,
    enough: f64,
    effort: &mut Effort,
) -> Attempt<Option<(Vec<Column>, f64)>> {
    let mut search = Partitioning::new(relaxation, routes, Goal::Best { enough }, effort);
    search.start(relaxation)?;
    Ok(search.best)
}

/// By column: whether it is part of any cover by the due time, which may be sooner than that of the enumeration.
/// Too big if more than `most` are.
pub fn useful(
    relaxation: &Relaxation,
    routes: &Enumeration,
    most: usize,
    effort: &mut Effort,
) -> Attempt<Vec<bool>> {
    let mut search = Partitioning::new(relaxation, routes, Goal::Every { most }, effort);
    search.start(relaxation)?;
    Ok(search.useful)
}

#[derive(Clone, Copy)]
enum Goal {
    Best { enough: f64 },
    Every { most: usize },
}

#[derive(Clone, Copy, Default)]
struct Candidate {
    set: Set,
    reduced_cost: Dual,
    column: u32,
}

/// What is left to cover.
#[derive(Clone, Copy)]
struct Rest {
    tasks: Set,
    vehicles: usize,
    /// The vehicles in use, as a number with one digit per kind.
    used: u64,
    gap: Dual,
    /// The latest time of the columns so far.
    time: f64,
}

struct Partitioning<'s, 'r, 'a> {
    routes: &'s Enumeration<'s>,
    effort: &'s mut Effort<'r, 'a>,
    goal: Goal,
    /// By kind: the vehicles left, and what using one adds to [`Rest::used`].
    fleet: Vec<(usize, u64)>,
    /// One list per depth, each in order of reduced cost, and then room for more.
    candidates: Vec<Candidate>,
    chosen: Vec<u32>,
    /// Whether each rest that was searched to the end has a cover that is still of interest.
    known: SetMap<bool>,
    /// Only columns that end before this time are of interest.
    limit: f64,
    best: Option<(Vec<Column>, f64)>,
    useful: Vec<bool>,
    useful_count: usize,
}

impl<'s, 'r, 'a> Partitioning<'s, 'r, 'a> {
    fn new(
        relaxation: &Relaxation,
        routes: &'s Enumeration,
        goal: Goal,
        effort: &'s mut Effort<'r, 'a>,
    ) -> Self {
        let digits = relaxation.kinds.iter().scan(1, |digit, kind| {
            let count = kind.vehicles.len();
            Some((count, std::mem::replace(digit, *digit * (count as u64 + 1))))
        });
        let limit = relaxation.due[relaxation.level].next_up();
        let mut candidates: Vec<_> = (routes.columns.iter().zip(0..))
            .filter(|(column, _)| column.time < limit)
            .map(|(&Column { set, reduced_cost, .. }, column)| Candidate { set, reduced_cost, column })
            .collect();
        // Large sets come last from the dynamic program, and lead to a cover soonest.
        candidates.reverse();
        candidates.sort_by_key(|candidate| candidate.reduced_cost);
        Self {
            routes,
            effort,
            goal,
            fleet: digits.collect(),
            candidates,
            chosen: Vec::new(),
            known: SetMap::default(),
            limit,
            best: None,
            useful: vec![false; routes.columns.len()],
            useful_count: 0,
        }
    }

    fn start(&mut self, relaxation: &Relaxation) -> Attempt<bool> {
        let gap = self.routes.gap;
        let rest = Rest {
            tasks: relaxation.tasks(),
            vehicles: relaxation.problem.vehicles.len(),
            used: 0,
            gap,
            time: 0.0,
        };
        self.cover(rest, 0..self.candidates.len())
    }

    /// Searches the covers of `rest` by the `listed` candidates. With [`Goal::Every`], says whether there is one.
    fn cover(&mut self, rest: Rest, listed: Range<usize>) -> Attempt<bool> {
        self.effort.spend(50)?;
        if rest.tasks == 0 {
            return self.finish(rest);
        }
        match rest.vehicles {
            0 => return Ok(false),
            1 => {
                let kind = self.fleet.iter().position(|&(left, _)| left > 0).unwrap_or(0);
                let column = self.routes.column_of.get(&(rest.tasks, kind as u64));
                return column.map_or(Ok(false), |&column| self.choose(column, rest, listed));
            }
            _ => {}
        }
        if let Some(&found) = self.known.get(&(rest.tasks, rest.used)) {
            return Ok(found);
        }
        let found = self.branch(rest, listed)?;
        if rest.time < self.limit && self.known.len() < self.effort.room(64) / 4 {
            self.known.insert((rest.tasks, rest.used), found);
        }
        Ok(found)
    }

    fn branch(&mut self, rest: Rest, listed: Range<usize>) -> Attempt<bool> {
        // Of the last two columns one has a reduced cost of at most half of the gap, and the other is looked up.
        let affordable = if rest.vehicles == 2 { rest.gap / 2 } else { rest.gap };
        let count =
            self.candidates[listed.clone()].partition_point(|candidate| candidate.reduced_cost <= affordable);
        let own = self.list_within(rest.tasks, listed.start..listed.start + count, listed.end);
        self.effort.spend(count + 10 * own.len())?;
        if own.end > 4 * self.effort.room(4 * size_of::<Candidate>()) {
            return Err(GaveUp::TooBig);
        }
        let mut found = false;
        if let Some(required) = if rest.vehicles == 2 { Some(0) } else { self.rarest(rest, own.clone()) } {
            for index in own.clone() {
                let Candidate { set, column, .. } = self.candidates[index];
                if set & required == required {
                    found |= self.choose(column, rest, own.clone())?;
                }
            }
        }
        Ok(found)
    }

    /// Lists, from index `first` on, those of the `listed` candidates that are open and serve none but these tasks.
    fn list_within(&mut self, tasks: Set, listed: Range<usize>, first: usize) -> Range<usize> {
        self.candidates.resize(self.candidates.len().max(first + listed.len()), Candidate::default());
        let (earlier, own) = self.candidates.split_at_mut(first);
        // No branch could be predicted here, so each candidate is written, and only then counted or not.
        let mut count = 0;
        for candidate in &earlier[listed] {
            own[count] = *candidate;
            count += usize::from(candidate.set & !tasks == 0);
        }
        let mut end = first + count;
        // All were open at the start, and looking their columns up is slow.
        if self.best.is_some() || self.fleet.iter().any(|&(left, _)| left == 0) {
            for index in first..std::mem::replace(&mut end, first) {
                self.candidates[end] = self.candidates[index];
                end += usize::from(self.is_open(self.candidates[end].column));
            }
        }
        first..end
    }

    /// The task with the fewest candidates, or `None` if it is plain that they hold no cover.
    fn rarest(&self, rest: Rest, listed: Range<usize>) -> Option<Set> {
        let candidates = &self.candidates[listed];
        if i64::from(candidates.first()?.reduced_cost) * rest.vehicles as i64 > i64::from(rest.gap) {
            return None;
        }
        let counts = set::counts(candidates.iter().map(|candidate| candidate.set));
        let largest = candidates.iter().map(|candidate| candidate.set.count_ones()).max()? as usize;
        let task = set::members(rest.tasks).min_by_key(|&task| counts[task])?;
        (largest * rest.vehicles >= rest.tasks.count_ones() as usize).then_some(1 << task)
    }

    #[inline]
    fn is_open(&self, column: u32) -> bool {
        let column = &self.routes.columns[column as usize];
        (column.time < self.limit) & (self.fleet[column.kind].0 > 0)
    }

    fn choose(&mut self, index: u32, rest: Rest, listed: Range<usize>) -> Attempt<bool> {
        if rest.time >= self.limit || !self.is_open(index) {
            return Ok(false);
        }
        let column = &self.routes.columns[index as usize];
        let rest = Rest {
            tasks: rest.tasks & !column.set,
            vehicles: rest.vehicles - 1,
            used: rest.used + self.fleet[column.kind].1,
            gap: rest.gap - column.reduced_cost,
            time: rest.time.max(column.time),
        };
        self.fleet[column.kind].0 -= 1;
        self.chosen.push(index);
        let found = self.cover(rest, listed)?;
        self.chosen.pop();
        self.fleet[column.kind].0 += 1;
        if found {
            self.mark(index)?;
        }
        Ok(found)
    }

    /// All tasks are served. The vehicles that are left stay idle, which may still take time.
    fn finish(&mut self, rest: Rest) -> Attempt<bool> {
        let idle: Option<Vec<u32>> = (self.fleet.iter().zip(0..).filter(|((left, _), _)| *left > 0))
            .map(|(_, kind)| {
                self.routes.column_of.get(&(0, kind)).copied().filter(|&idle| self.is_open(idle))
            })
            .collect();
        let Some(idle) = idle else { return Ok(false) };
        let Goal::Best { enough } = self.goal else {
            return idle.into_iter().try_for_each(|column| self.mark(column)).map(|()| true);
        };
        let column = |&index: &u32| self.routes.columns[index as usize];
        let time = idle.iter().map(|idle| column(idle).time).fold(rest.time, f64::max);
        self.best = Some((self.chosen.iter().map(column).collect(), time));
        self.limit = if time <= enough { f64::NEG_INFINITY } else { time };
        Ok(false)
    }

    fn mark(&mut self, column: u32) -> Attempt<()> {
        self.useful_count += usize::from(!std::mem::replace(&mut self.useful[column as usize], true));
        match self.goal {
            Goal::Every { most } if self.useful_count > most => Err(GaveUp::TooBig),
            _ => Ok(()),
        }
    }
}
