//! The plan file.

use crate::{Error, Plan, Result, Route, Step};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct PlanFile {
    format: Option<u32>,
    variant: String,
    completion: Vec<f64>,
    total_time: f64,
    lower_bound: Vec<f64>,
    proved: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    caps: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<Vec<usize>>,
    routes: Vec<RouteFile>,
}

#[derive(Serialize, Deserialize)]
struct RouteFile {
    load: f64,
    steps: Vec<StepFile>,
}

#[derive(Serialize, Deserialize)]
struct StepFile {
    arc: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    reversed: Option<bool>,
    serve: bool,
    start: f64,
    end: f64,
}

pub fn read(bytes: &[u8]) -> Result<Plan> {
    let file: PlanFile = serde_json::from_slice(bytes).map_err(|cause| Error::input(cause.to_string()))?;
    let step = |StepFile { arc, reversed, serve, start, end }| Step {
        arc,
        reversed: reversed == Some(true),
        serve,
        start,
        end,
    };
    let route = |RouteFile { load, steps }| Route { load, steps: steps.into_iter().map(step).collect() };
    Ok(Plan {
        variant: file.variant.parse()?,
        completion: file.completion,
        total_time: file.total_time,
        lower_bound: file.lower_bound,
        proved: file.proved,
        caps: file.caps,
        skipped: file.skipped.unwrap_or_default(),
        routes: file.routes.into_iter().map(route).collect(),
    })
}

pub fn write(plan: &Plan) -> String {
    let step = |&Step { arc, reversed, serve, start, end }: &Step| StepFile {
        arc,
        reversed: reversed.then_some(true),
        serve,
        start,
        end,
    };
    let route = |route: &Route| RouteFile { load: route.load, steps: route.steps.iter().map(step).collect() };
    let file = PlanFile {
        format: Some(1),
        variant: plan.variant.to_string(),
        completion: plan.completion.clone(),
        total_time: plan.total_time,
        lower_bound: plan.lower_bound.clone(),
        proved: plan.proved,
        caps: plan.caps.clone(),
        skipped: (!plan.skipped.is_empty()).then(|| plan.skipped.clone()),
        routes: plan.routes.iter().map(route).collect(),
    };
    serde_json::to_string(&file).unwrap_or_default() + "\n"
}
