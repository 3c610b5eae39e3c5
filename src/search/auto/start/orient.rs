//! First directions for two-way tasks, such that about as many tasks leave each junction as enter it.

use crate::paths::{Level, Problem, Visit};

/// A direction that takes this many times as long as the other is never chosen for balance.
const LOPSIDED: f64 = 4.0;

/// One visit for each task of the level, in the tasks' order.
pub fn orient(problem: &Problem, level: Level) -> Vec<Visit> {
    let first_task = problem.level_rules[level].tasks.start;
    let mut chosen: Vec<Visit> = problem.tasks_of(level).map(|task| task.visit(false)).collect();
    if !problem.has_two_way {
        return chosen;
    }
    let mut junctions = vec![Junction::default(); problem.instance.node_ids.len()];
    let ends = |visit| problem.junctions(visit).map(|node| node.index());
    let mut is_oriented = vec![false; chosen.len()];
    for visit in &mut chosen {
        if problem.pass(visit.flipped()).service < problem.pass(*visit).service {
            *visit = visit.flipped();
        }
        let (pass, back) = (problem.pass(*visit), problem.pass(visit.flipped()));
        let [from, to] = ends(*visit);
        if pass.two_way && back.service <= LOPSIDED * pass.service {
            junctions[from].open(*visit);
            junctions[to].open(visit.flipped());
        } else {
            junctions[from].surplus -= 1;
            junctions[to].surplus += 1;
        }
    }
    // Trails start where more tasks enter than leave, then where an odd number meet, then anywhere.
    let starts: [fn(&Junction) -> bool; 3] =
        [|at| at.surplus > 0, |at| at.surplus == 0 && at.degree % 2 == 1, |_| true];
    for may_start in starts {
        for start in 0..junctions.len() {
            while junctions[start].degree > 0 && may_start(&junctions[start]) {
                let mut at = start;
                while let Some(visit) = junctions[at].leaving.pop() {
                    let index = visit.task().index() - first_task;
                    if std::mem::replace(&mut is_oriented[index], true) {
                        continue;
                    }
                    chosen[index] = visit;
                    junctions[at].close(-1);
                    at = ends(visit)[1];
                    junctions[at].close(1);
                    if junctions[at].surplus <= 0 {
                        break;
                    }
                }
            }
        }
    }
    chosen
}

#[derive(Clone, Default)]
struct Junction {
    /// The visits that could leave here. Those whose task has its direction are dropped when they come up.
    leaving: Vec<Visit>,
    /// How many tasks here still have no direction.
    degree: usize,
    /// The tasks that enter, less those that leave.
    surplus: isize,
}

impl Junction {
    fn open(&mut self, visit: Visit) {
        self.leaving.push(visit);
        self.degree += 1;
    }

    fn close(&mut self, entering: isize) {
        self.degree -= 1;
        self.surplus += entering;
    }
}
