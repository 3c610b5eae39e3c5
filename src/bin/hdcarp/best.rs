//! `hdcarp best`: the best of several plans for one instance.

use crate::{input::Input, output::Output, terminal};
use hdcarp::internal::count;
use hdcarp::{Error, ErrorKind, Instance, Plan, Result, Variant};
use serde::de::IgnoredAny;
use std::path::{Path, PathBuf};

/// The most bytes in one file of plans.
const FILE_LIMIT: u64 = 1 << 32;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Plan files (JSON). Each may hold several plans, one after another
    #[arg(help_heading = None, required = true)]
    plans: Vec<PathBuf>,
    /// P: pass over the plans in which a route does not serve its classes in order
    #[arg(long, value_name = "P|U", help_heading = None)]
    variant: Option<Variant>,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args) -> Result<()> {
    let imported = args.input.import()?;
    let instance = &imported.instance;
    args.output.prepare(instance, &imported.files)?;
    let (mut best, mut valid) = (None::<(String, Plan)>, 0);
    for path in &args.plans {
        let bytes = hdcarp::internal::read(path, FILE_LIMIT)?;
        let texts = split(&bytes);
        for (index, text) in texts.iter().enumerate() {
            let name = name(path, index, texts.len());
            match admit(instance, text, args.variant) {
                Err(fault) => terminal::note(&format!("note: passed over {name}: {fault}")),
                Ok(plan) => {
                    valid += 1;
                    if best.as_ref().is_none_or(|(_, best)| plan.compare(best, instance).is_lt()) {
                        best = Some((name, plan));
                    }
                }
            }
        }
    }
    let none = || Error::new(ErrorKind::InvalidPlan, "none of the plans is valid for this instance");
    let (name, plan) = best.ok_or_else(none)?;
    if valid > 1 {
        terminal::note(&format!("note: the best of {} is {name}", count(valid, "valid plan")));
    }
    terminal::notes(&imported.warnings(&plan));
    args.output.deliver(instance, &plan)
}

fn name(path: &Path, index: usize, plans_in_file: usize) -> String {
    let place = if plans_in_file > 1 { format!("plan {} of ", index + 1) } else { String::new() };
    format!("{place}{}", path.display())
}

/// The JSON values in a file. One that a failed job cut short runs up to the next plan.
fn split(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut texts = Vec::new();
    while texts.is_empty() || !bytes.is_empty() {
        let mut values = serde_json::Deserializer::from_slice(bytes).into_iter::<IgnoredAny>();
        let end = match values.next() {
            Some(Ok(_)) => values.byte_offset(),
            _ => (1..bytes.len()).find(|&at| opens_plan(&bytes[at..])).unwrap_or(bytes.len()),
        };
        texts.push(&bytes[..end]);
        bytes = bytes[end..].trim_ascii_start();
    }
    texts
}

fn opens_plan(bytes: &[u8]) -> bool {
    bytes.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\"format\""))
}

fn admit(instance: &Instance, text: &[u8], variant: Option<Variant>) -> Result<Plan> {
    let mut plan = Plan::from_bytes(text)?;
    // What bounds the plans of variant U also bounds those of P, so its claims stay true.
    if variant == Some(Variant::P) {
        plan.variant = Variant::P;
    }
    hdcarp::check(instance, &plan).map(|()| plan)
}
