//! The plan file. Other tools write plans too, so fields that mean nothing here are passed over.

use super::json::{self, Document, Id, Label, Object, Whole, Writer};
use crate::model::limits;
use crate::{Error, Plan, RefillStop, Result, Route, Step};
use serde::Deserialize;

#[derive(Deserialize)]
struct RouteEntry<'a> {
    load: f64,
    steps: Vec<Object<StepEntry>>,
    #[serde(borrow)]
    refills: Option<Vec<Object<StopEntry<'a>>>>,
}

#[derive(Deserialize)]
struct StopEntry<'a> {
    after: Whole,
    #[serde(borrow)]
    node: Label<'a>,
    start: f64,
    end: f64,
}

#[derive(Deserialize)]
struct StepEntry {
    arc: Whole,
    reversed: Option<bool>,
    serve: bool,
    start: f64,
    end: f64,
}

pub fn read(file: &Document) -> Result<Plan> {
    file.check(&[
        ("routes", "routes", limits::VEHICLES),
        ("completion", "classes", limits::CLASSES),
        ("lower_bound", "classes", limits::CLASSES),
        ("caps", "classes", limits::CLASSES),
        ("skipped", "skipped arcs", limits::ARCS),
    ])?;
    file.check_format()?;
    if file.has("arcs") && !file.has("routes") {
        return Err(Error::input("this is an instance, not a plan"));
    }
    // JSON has no infinity: a class without a cap has null.
    let caps = |caps: Vec<Option<f64>>| caps.into_iter().map(|cap| cap.unwrap_or(f64::INFINITY)).collect();
    let skipped: Vec<Whole> = file.get("skipped")?.unwrap_or_default();
    Ok(Plan {
        variant: file.require::<String>("variant")?.parse().map_err(|error: Error| error.at("`variant`"))?,
        completion: file.require("completion")?,
        total_time: file.require("total_time")?,
        lower_bound: file.require("lower_bound")?,
        proved: file.require::<Whole>("proved")?.0,
        caps: file.get("caps")?.map(caps),
        skipped: skipped.into_iter().map(|arc| arc.0).collect(),
        routes: file.require::<Vec<_>>("routes")?.into_iter().map(read_route).collect(),
        total_time_bound: file.get("total_time_bound")?,
    })
}

fn read_route(Object(RouteEntry { load, steps, refills }): Object<RouteEntry>) -> Route {
    let step = |Object(StepEntry { arc, reversed, serve, start, end })| Step {
        arc: arc.0,
        reversed: reversed.unwrap_or(false),
        serve,
        start,
        end,
    };
    let stop = |Object(StopEntry { after, node, start, end })| RefillStop {
        after: after.0,
        node: node.node(),
        start,
        end,
    };
    Route {
        load,
        steps: steps.into_iter().map(step).collect(),
        refills: refills.into_iter().flatten().map(stop).collect(),
    }
}

pub fn write(plan: &Plan) -> String {
    let mut file = Writer::new();
    file.field("format", json::FORMAT)
        .field("variant", plan.variant.to_string())
        .field("completion", &plan.completion)
        .field("total_time", plan.total_time)
        .optional("total_time_bound", plan.total_time_bound)
        .field("lower_bound", &plan.lower_bound)
        .field("proved", plan.proved)
        .optional("caps", plan.caps.as_ref())
        .optional("skipped", Some(&plan.skipped).filter(|arcs| !arcs.is_empty()))
        .list("routes", &plan.routes, write_route);
    file.finish()
}

fn write_route(file: &mut Writer, route: &Route) {
    file.object(|entry| {
        entry.field("load", route.load).list("steps", &route.steps, write_step);
        if !route.refills.is_empty() {
            entry.list("refills", &route.refills, write_stop);
        }
    });
}

fn write_stop(file: &mut Writer, stop: &RefillStop) {
    file.object(|entry| {
        entry
            .field("after", stop.after)
            .field("node", Id(&stop.node))
            .field("start", stop.start)
            .field("end", stop.end);
    });
}

fn write_step(file: &mut Writer, step: &Step) {
    file.object(|entry| {
        entry
            .field("arc", step.arc)
            .optional("reversed", step.reversed.then_some(true))
            .field("serve", step.serve)
            .field("start", step.start)
            .field("end", step.end);
    });
}
