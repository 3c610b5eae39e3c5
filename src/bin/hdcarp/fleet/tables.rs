//! A row for each fleet size.

use super::Study;
use hdcarp::internal::{align, count, figure, printable, tidy};
use hdcarp::{ErrorKind, Plan};

pub fn for_people(study: &Study) -> String {
    let classes = (1..=study.instance.classes()).map(|class| format!("class {class}"));
    let heading = ["vehicles".to_owned(), "used".to_owned()].into_iter().chain(classes);
    let heading: Vec<String> = heading.chain(["total time".to_owned()]).collect();
    let (mut rows, mut reasons) = (vec![heading], String::new());
    for trial in &study.trials {
        let mut row = vec![trial.size.to_string()];
        match &trial.outcome {
            Ok(plan) => {
                let times = plan.completion.iter().map(|&time| study.clock.elapsed(time));
                row.push(plan.vehicles_used().to_string());
                row.extend(times.chain([plan.total_time]).map(figure));
            }
            Err(cause) => reasons += &format!("\n{}: {cause}\n", count(trial.size, "vehicle")),
        }
        row.resize(rows[0].len(), "-".to_owned());
        rows.push(row);
    }
    let name = study.instance.name().map(printable);
    let title = name.into_iter().chain(study.clock.explanation()).collect::<Vec<_>>().join(": ");
    let title = if title.is_empty() { title } else { title + "\n\n" };
    format!("{title}{}{reasons}", align(&rows))
}

/// Times are on the instance's own clock. No cell holds a user's text.
pub fn csv(study: &Study) -> String {
    let by_class =
        |name: &'static str| (1..=study.instance.classes()).map(move |class| format!("{name}_{class}"));
    let heading = ["vehicles", "status", "used", "total_time", "total_time_bound"].map(String::from);
    let heading: Vec<String> =
        heading.into_iter().chain(by_class("completion")).chain(by_class("lower_bound")).collect();
    let mut text = heading.join(",") + "\r\n";
    for trial in &study.trials {
        let status = match trial.outcome.as_ref().map_err(hdcarp::Error::kind) {
            Ok(_) => "solved",
            Err(ErrorKind::Infeasible) => "infeasible",
            Err(_) => "no plan found",
        };
        let mut row = vec![trial.size.to_string(), status.to_owned()];
        row.extend(trial.outcome.iter().flat_map(|plan| figures(study, plan)));
        row.resize(heading.len(), String::new());
        text += &(row.join(",") + "\r\n");
    }
    text
}

fn figures(study: &Study, plan: &Plan) -> Vec<String> {
    let bound = plan.total_time_bound.map(|bound| tidy(bound).to_string());
    let totals =
        [plan.vehicles_used().to_string(), tidy(plan.total_time).to_string(), bound.unwrap_or_default()];
    let times =
        plan.completion.iter().chain(&plan.lower_bound).map(|&time| study.clock.exact(time).to_string());
    totals.into_iter().chain(times).collect()
}
