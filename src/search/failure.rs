//! Why a search found no feasible plan: the rules that its closest plan breaks, where, and what would help.

use crate::paths::{Problem, Visit};
use crate::routes::{Route, Stop, Timed};

/// How many streets or vehicles a message names for one rule.
const NAMED: usize = 3;

/// One clause for each rule that these routes break.
pub fn explain(problem: &Problem, sequences: &[Vec<Visit>]) -> String {
    let routes = Route::all(problem, sequences);
    if let Some(streets) = cut_off_streets(problem, &routes) {
        return format!(
            "one-way streets, turn rules or closed streets keep some tasks apart, at {streets}: \
             one more vehicle, or a place to turn, would help"
        );
    }
    let reasons = [deadlines, windows, shifts, capacities].map(|rule| rule(problem, &routes));
    reasons.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

/// The streets next to the legs that have no path, if there is such a leg.
pub fn cut_off_streets(problem: &Problem, routes: &[Route]) -> Option<String> {
    let links = routes
        .iter()
        .flat_map(|route| route.stops().windows(2).zip(0..).map(move |(pair, at)| (route, pair, at)));
    let streets = links
        .filter(|(route, pair, _)| pair[1].link >= problem.unreachable && route.len() > 0)
        .map(|(route, pair, after)| &pair[usize::from(after < route.len())])
        .filter(|stop| !stop.is_refill);
    let streets = list(streets.map(|stop| street(problem, stop))).unwrap_or("a refill site".to_owned());
    routes.iter().any(|route| route.is_cut_off(problem)).then_some(streets)
}

fn deadlines(problem: &Problem, routes: &[Route]) -> Option<String> {
    problem.level_rules.iter().enumerate().find_map(|(level, rules)| {
        let route = routes.iter().max_by(|a, b| a.completion(level).total_cmp(&b.completion(level)))?;
        let (time, last) = (route.completion(level), route.last_of(level, route.len()));
        (time > rules.deadline).then(|| {
            let place = if last > 0 { format!(" (last is {})", street(problem, &route.stops()[last])) } else { String::new() };
            format!(
                "the closest ends class {} at {:.6}, after its deadline{place}: a later deadline, or one more vehicle, would help",
                rules.class,
                problem.user_clock(time)
            )
        })
    })
}

fn windows(problem: &Problem, routes: &[Route]) -> Option<String> {
    let late = routes.iter().flat_map(Route::late_tasks);
    let late =
        late.map(|(stop, lateness)| format!("{} by {:.6}", street(problem, stop), lateness * problem.unit));
    Some(format!(
        "the closest misses the window of {}: wider windows, or one more vehicle, would help",
        list(late)?
    ))
}

fn shifts(problem: &Problem, routes: &[Route]) -> Option<String> {
    let over = excesses(problem, routes, |route| (route.finish() - route.vehicle.shift_end) * problem.unit)?;
    Some(format!("the closest overruns the shift of {over}: a longer shift, or one more vehicle, would help"))
}

fn capacities(problem: &Problem, routes: &[Route]) -> Option<String> {
    let over = excesses(problem, routes, |route| route.totals().overload)?;
    Some(format!(
        "the demands could not be packed into the vehicles' capacities, and the closest overloads {over}: \
         one more vehicle, or a refill site, would help"
    ))
}

/// The vehicles whose routes have an excess, each with its amount and its last street.
fn excesses(problem: &Problem, routes: &[Route], excess: impl Fn(&Route) -> f64) -> Option<String> {
    let over = routes.iter().enumerate().filter(|(_, route)| excess(route) > 0.0);
    list(over.map(|(index, route)| {
        let last = route
            .tasks()
            .last()
            .map_or(String::new(), |stop| format!(" (last is {})", street(problem, stop)));
        format!("{} by {:.6}{last}", problem.instance.vehicles()[index].label(index), excess(route))
    }))
}

fn street(problem: &Problem, stop: &Stop) -> String {
    let arc = problem.arc(stop.visit.task());
    problem.instance.arcs()[arc].label(arc)
}

/// `None` if there are no items.
fn list(mut items: impl Iterator<Item = String>) -> Option<String> {
    let named = items.by_ref().take(NAMED).collect::<Vec<_>>().join(", ");
    match items.count() {
        _ if named.is_empty() => None,
        0 => Some(named),
        more => Some(format!("{named} and {more} more")),
    }
}
