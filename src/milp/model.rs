//! A stage as an integer program, without its connectivity rows.

use super::branching::{Integer, Priority};
use super::lp::{Column, Program, Row, Sense};
use super::stage::Stage;
use super::walks::{Action, Link, Vertex, Walks};
use crate::Result;
use crate::model::limits::at_most;
use crate::paths::{Problem, TOLERANCE, Task, Vehicle};

/// A linear program cannot be interrupted, so a larger one would overrun a time limit or a cancel.
const MAX_ROWS: usize = 360;
const MAX_COLUMNS: usize = 1100;

/// High enough that a relaxation overruns only where it must.
const OVERRUN_PRICE: f64 = 300.0;

/// Smaller factors are dropped, which relaxes their rows and keeps the program well conditioned.
const NEGLIGIBLE: f64 = 1e-11;

pub struct VehicleColumns {
    pub walks: Walks,
    /// The tasks that it may serve after its last segment, where they only take room.
    pub deferred: Vec<(Task, Column)>,
}

pub struct Model {
    pub program: Program,
    pub vehicles: Vec<VehicleColumns>,
    /// What must be whole in a plan.
    pub integers: Vec<Integer>,
    /// The time that is 1 in the objective.
    pub unit: f64,
    objective: Column,
    /// The share by which due times and capacities are exceeded, at a price. Allowing it only relaxes the model,
    /// and the engine finds a poor optimum far sooner than it proves that there is none.
    pub overrun: Column,
}

impl Model {
    /// Fails only if the program is too large.
    pub fn new(problem: &Problem, stage: &Stage) -> Result<Self> {
        let mut program = Program::default();
        let unit = if stage.ceiling > 0.0 { stage.ceiling } else { 1.0 };
        let objective = program.priced_column(1.0, stage.floor / unit);
        let overrun = program.priced_column(OVERRUN_PRICE, 0.0);
        let mut model =
            Self { program, vehicles: Vec::new(), integers: Vec::new(), unit, objective, overrun };
        let demand: f64 = problem.tasks().map(|task| problem.demand(task)).sum();
        let loads_matter = problem.vehicles.iter().any(|own| own.capacity < demand);
        let ranked = rank_tasks(problem);
        for (index, own) in problem.vehicles.iter().enumerate() {
            // Equal vehicles can be numbered by the first task in the ranking that each serves.
            let twins = problem.vehicles[..index].iter().filter(|other| *other == own).count();
            let allowed = |task: Task| {
                problem.demand(task) <= own.capacity && !ranked.iter().take(twins).any(|&own| own == task)
            };
            let walks = Walks::new(problem, stage, own, allowed, &mut model.program);
            let deferred = (problem.tasks())
                .filter(|&task| loads_matter && allowed(task) && stage.may_defer(problem, task))
                .map(|task| (task, model.program.column(1.0)))
                .collect();
            let vehicle = VehicleColumns { walks, deferred };
            model.conserve_flow(&vehicle.walks);
            model.finish_after_own_level(problem, stage, &vehicle.walks);
            model.limit_times(stage, own, &vehicle.walks);
            if own.capacity < demand {
                model.limit_load(problem, own, &vehicle);
            }
            model.list_integers(problem, &vehicle);
            model.vehicles.push(vehicle);
            at_most("columns in the linear program of method `milp`", model.program.columns(), MAX_COLUMNS)?;
        }
        for task in problem.tasks() {
            model.serve_once(task, !loads_matter && stage.may_defer(problem, task));
        }
        at_most("rows in the linear program of method `milp`", model.program.rows.len(), MAX_ROWS)?;
        Ok(model)
    }

    fn conserve_flow(&mut self, walks: &Walks) {
        for vertex in (0..walks.vertex_count()).map(Vertex::new).filter(|&vertex| vertex != Walks::DUMMY) {
            let crossing = walks.links.iter().filter(|link| (link.from == vertex) != (link.to == vertex));
            let terms = crossing.map(|link| (link.column, if link.from == vertex { 1.0 } else { -1.0 }));
            self.program.rows.push(Row::new(terms, Sense::Equal, f64::from(vertex == Walks::START)));
        }
    }

    /// A segment ends where it serves a task of its own level, or where it began.
    fn finish_after_own_level(&mut self, problem: &Problem, stage: &Stage, walks: &Walks) {
        for finish in walks.links.iter().filter(|link| link.action == Action::Finish) {
            let level = stage.segments[finish.segment].level;
            let permits = |link: &&Link| {
                link.to == finish.from
                    && (link.action == Action::Finish
                        || link.task().is_some_and(|task| problem.level(task) == level))
            };
            if finish.from != Walks::START {
                let terms = walks.links.iter().filter(permits).map(|link| (link.column, -1.0));
                self.program.rows.push(Row::new(terms.chain([(finish.column, 1.0)]), Sense::AtMost, 0.0));
            }
        }
    }

    /// A segment that serves anything ends when it is due, or by the objective.
    fn limit_times(&mut self, stage: &Stage, own: &Vehicle, walks: &Walks) {
        // The latest clock at which the segment can begin.
        let mut begins = own.ready;
        for (index, segment) in stage.segments.iter().enumerate() {
            let is_objective = segment.level == stage.level;
            let so_far = walks.links.iter().filter(|link| link.segment <= index);
            let mut terms: Vec<_> = so_far.map(|link| (link.column, link.time)).collect();
            let (least, mut limit) =
                if is_objective { (stage.floor, 0.0) } else { (segment.due, segment.due) };
            terms.extend(is_objective.then_some((self.objective, -self.unit)));
            // The paper's N: how far past its due time an empty segment can be.
            let excuse = begins - least;
            if excuse > TOLERANCE * least {
                terms.push((self.flag_use(walks, index), excuse));
                limit += excuse;
            }
            begins = begins.max(segment.due);
            terms.extend((!is_objective).then_some((self.overrun, -begins)));
            self.add_limit(terms, limit * (1.0 + TOLERANCE) - own.ready, begins);
        }
    }

    /// The paper's r: a column that is 1 if the segment serves a task.
    fn flag_use(&mut self, walks: &Walks, segment: usize) -> Column {
        let used = self.program.column(1.0);
        for link in walks.links.iter().filter(|link| link.segment == segment && link.task().is_some()) {
            self.program.rows.push(Row::new([(link.column, 1.0), (used, -1.0)], Sense::AtMost, 0.0));
        }
        self.integers.push(Integer::binary(vec![used], Priority::Service));
        used
    }

    fn limit_load(&mut self, problem: &Problem, own: &Vehicle, vehicle: &VehicleColumns) {
        let served = vehicle.walks.links.iter().filter_map(|link| Some((link.task()?, link.column)));
        let tasks = served.chain(vehicle.deferred.iter().copied());
        let terms = tasks.map(|(task, column)| (column, problem.demand(task)));
        self.add_limit(terms.chain([(self.overrun, -own.capacity)]).collect(), own.capacity, own.capacity);
    }

    /// Adds an upper limit on a sum of times or demands, in units of `scale`.
    fn add_limit(&mut self, terms: Vec<(Column, f64)>, limit: f64, scale: f64) {
        let scale = if scale > 0.0 { scale } else { 1.0 };
        let terms = terms.into_iter().map(|(column, factor)| (column, factor / scale));
        let terms = terms.filter(|(_, factor)| !(0.0..NEGLIGIBLE).contains(factor));
        self.program.rows.push(Row::new(terms, Sense::AtMost, limit / scale));
    }

    fn serve_once(&mut self, task: Task, is_optional: bool) {
        let mut columns = Vec::new();
        for VehicleColumns { walks, deferred } in &self.vehicles {
            columns.extend(walks.serving(task).map(|link| link.column));
            columns.extend(deferred.iter().filter(|(own, _)| *own == task).map(|(_, column)| column));
        }
        if !is_optional || columns.len() > 1 {
            let sense = if is_optional { Sense::AtMost } else { Sense::Equal };
            self.program.rows.push(Row::new(columns.into_iter().map(|column| (column, 1.0)), sense, 1.0));
        }
    }

    fn list_integers(&mut self, problem: &Problem, vehicle: &VehicleColumns) {
        for task in problem.tasks() {
            let columns: Vec<_> = vehicle.walks.serving(task).map(|link| link.column).collect();
            if columns.len() > 1 {
                let each = columns.iter().map(|&column| Integer::binary(vec![column], Priority::Service));
                self.integers.extend(each);
            }
            if !columns.is_empty() {
                self.integers.push(Integer::binary(columns, Priority::Service));
            }
        }
        self.integers.extend(vehicle.walks.links.iter().filter_map(|link| match link.action {
            Action::Serve(_) => None,
            Action::Finish => Some(Integer::binary(vec![link.column], Priority::Service)),
            Action::Deadhead => Some(Integer::count(link.column, Priority::Deadhead)),
        }));
        let deferred = vehicle.deferred.iter();
        self.integers.extend(deferred.map(|&(_, column)| Integer::binary(vec![column], Priority::Packing)));
    }
}

/// The tasks by level and then the farthest first, since placing those says most about a plan.
fn rank_tasks(problem: &Problem) -> Vec<Task> {
    let reach = |task: Task| {
        let pass = problem.pass(task.visit(false));
        problem.deadhead(problem.vehicles[0].start, pass.from) + pass.service
    };
    let mut tasks: Vec<Task> = problem.tasks().collect();
    tasks.sort_by(|&a, &b| problem.level(a).cmp(&problem.level(b)).then(reach(b).total_cmp(&reach(a))));
    tasks
}
