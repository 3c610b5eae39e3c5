//! `hdcarp train`.

use crate::{search::seconds, terminal};
use hdcarp::{Error, ErrorKind, Instance, Result, Reward, Training, Weights};
use std::ops::{ControlFlow, RangeInclusive};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Args {
    /// Gets policy.safetensors, checkpoint.safetensors, log.csv and curve.svg
    #[arg(long, short, value_name = "FOLDER")]
    output: PathBuf,
    /// Go on from the folder's checkpoint, with the same settings
    #[arg(long)]
    resume: bool,
    /// Stop after this many instances in all [default: 100000]
    #[arg(long, value_name = "N")]
    instances: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Validate and write a checkpoint after every N instances [default: 4096]
    #[arg(long, value_name = "N")]
    check_every: Option<u64>,
    /// Seeds the first weights, the instances and the rollouts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// 0 means one per core
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,

    /// Train on this folder's .json and .npz instances [default: generated ones]
    #[arg(long, value_name = "FOLDER", help_heading = "Instances", conflicts_with_all = ["tasks", "vehicles"])]
    examples: Option<PathBuf>,
    /// Tasks of generated instances [default: 20-100]
    #[arg(long, value_name = "N[-N]", value_parser = range, help_heading = "Instances")]
    tasks: Option<RangeInclusive<usize>>,
    /// Vehicles of generated instances [default: 2-8]
    #[arg(long, value_name = "N[-N]", value_parser = range, help_heading = "Instances")]
    vehicles: Option<RangeInclusive<usize>>,
    /// The most instances to validate on [default: 128]
    #[arg(long, value_name = "N", help_heading = "Instances")]
    validation: Option<usize>,

    /// Start from the built-in policy
    #[arg(long, help_heading = "Model", conflicts_with = "weights")]
    fine_tune: bool,
    /// Start from this policy
    #[arg(long, value_name = "FILE", help_heading = "Model")]
    weights: Option<PathBuf>,
    /// Size of the embeddings [default: 32]
    #[arg(long, value_name = "N", help_heading = "Model")]
    width: Option<usize>,
    /// Attention layers [default: 2]
    #[arg(long, value_name = "N", help_heading = "Model")]
    depth: Option<usize>,
    /// Attention heads [default: 2]
    #[arg(long, value_name = "N", help_heading = "Model")]
    heads: Option<usize>,
    /// Do not multiply attention scores by deadhead times
    #[arg(long, help_heading = "Model")]
    plain_attention: bool,

    /// Reward plans as decoded, without the swap search
    #[arg(long, help_heading = "Learning")]
    rl_only: bool,
    /// priority: class 1 counts most. makespan: the paper's
    #[arg(long, value_name = "NAME", default_value_t, help_heading = "Learning")]
    reward: Reward,
    /// Instances in a batch [default: 16]
    #[arg(long, value_name = "N", help_heading = "Learning")]
    batch: Option<usize>,
    /// Plans sampled for each instance [default: 16]
    #[arg(long, value_name = "N", help_heading = "Learning")]
    rollouts: Option<usize>,
    /// PPO passes over each batch [default: 2]
    #[arg(long, value_name = "N", help_heading = "Learning")]
    passes: Option<usize>,
    /// Adam's first step size [default: 0.003]
    #[arg(long, value_name = "RATE", help_heading = "Learning")]
    learning_rate: Option<f64>,
    /// Bonus for varied samples [default: 0.005]
    #[arg(long, value_name = "WEIGHT", help_heading = "Learning")]
    entropy: Option<f64>,
}

fn range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    let ends = low.parse().ok().zip(high.parse().ok());
    ends.map(|(low, high)| low..=high).ok_or("it must be a number, or a range such as 20-100")
}

impl Args {
    fn training(&self) -> Result<Training> {
        let mut training = Training::new().resume(self.resume).seed(self.seed).threads(self.threads);
        training = training.reward(self.reward).rl_only(self.rl_only);
        macro_rules! pass_on {
            ($($setting:ident),*) => {$(
                if let Some(value) = &self.$setting {
                    training = training.$setting(value.to_owned());
                }
            )*};
        }
        pass_on!(instances, time_limit, check_every, tasks, vehicles, validation, width, depth, heads);
        pass_on!(batch, rollouts, passes, learning_rate, entropy);
        if self.plain_attention {
            training = training.plain_attention(true);
        }
        if let Some(start) =
            self.weights.as_ref().map(Weights::load).or(self.fine_tune.then(Weights::built_in))
        {
            training = training.start_from(start?);
        }
        if let Some(folder) = &self.examples {
            training = training.examples(examples(folder)?);
        }
        Ok(training)
    }
}

/// The instances in a folder, in the order of their files and named after them.
fn examples(folder: &Path) -> Result<Vec<Instance>> {
    let mut paths = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>())
        .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read {}: {cause}", folder.display())))?;
    paths.retain(|path| {
        path.extension()
            .is_some_and(|end| ["json", "npz"].iter().any(|known| end.eq_ignore_ascii_case(known)))
    });
    if paths.is_empty() {
        return Err(Error::new(
            ErrorKind::InvalidInput,
            format!("{} has no .json or .npz files", folder.display()),
        ));
    }
    paths.sort();
    paths
        .iter()
        .map(|path| Instance::load(path)?.to_builder().name(path.display().to_string()).build())
        .collect()
}

pub fn run(args: &Args) -> Result<()> {
    let training = args.training()?.cancel_flag(terminal::interrupt_flag());
    let (bar, mut summary) = (terminal::Bar::new(), String::new());
    training.run(&args.output, |progress| {
        summary = format!(
            "{} instances; class 1 takes {:+.2}% against greedy with swaps",
            progress.instances, progress.best_gap
        );
        bar.show(progress.fraction, || summary.clone());
        ControlFlow::Continue(())
    })?;
    drop(bar);
    terminal::print(&format!(
        "{summary}\nthe best policy is {}\n",
        args.output.join("policy.safetensors").display()
    ))
}
