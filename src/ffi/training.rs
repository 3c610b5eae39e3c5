//! Training a policy.

use super::boundary::{Message, Text, array, given};
use super::solve::{flag, flow, hdcarp_cancel};
use super::{instance::hdcarp_instance, library::hdcarp_status, setting::Setting, weights::hdcarp_weights};
use crate::{Result, Training, TrainingProgress};
use std::{ffi::c_void, mem::MaybeUninit, ops::RangeInclusive};

const MOST_EXAMPLES: usize = 1_000_000;

/// The settings of a training run.
pub struct hdcarp_training(Training);

/// How a training run is going. It lasts until the callback returns. Later releases may add fields at its end.
#[repr(C)]
pub struct hdcarp_training_progress {
    /// The instances seen and the seconds spent, those before a resumption included.
    pub instances: u64,
    pub elapsed: f64,
    /// The share of the instances or of the time limit that is spent, from 0 to 1.
    pub fraction: f64,
    /// By how many percent the best policy so far finishes class 1 later than the method local does.
    pub best_gap: f64,
}

/// Runs before each batch and at the end, under the rules of `hdcarp_progress_callback`.
pub type hdcarp_training_callback =
    Option<unsafe extern "C" fn(progress: *const hdcarp_training_progress, user_data: *mut c_void) -> i32>;

fn change(
    training: Option<&mut hdcarp_training>,
    message: Message,
    how: impl FnOnce(Training) -> Result<Training>,
) -> hdcarp_status {
    message.guard(|| {
        let training = &mut given(training, "training")?.0;
        *training = how(training.clone())?;
        Ok(())
    })
}

/// Makes the default settings.
/// Ownership: free `*out` with `hdcarp_training_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_training_new(
    out: Option<&mut MaybeUninit<*mut hdcarp_training>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_training(Training::new())))
}

/// Frees training settings. NULL is ignored.
/// Ownership: takes `training`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_training_free(training: Option<Box<hdcarp_training>>) {
    drop(training);
}

/// Sets an option as the flag of `hdcarp train` does: "instances", "time_limit" (seconds), "check_every",
/// "validation", "threads", "resume", "seed", "batch", "rollouts", "passes", "learning_rate", "entropy", "reward",
/// "rl_only", "width", "depth", "heads", "plain_attention", or "tasks" or "vehicles" (a count, or a range as "20-60").
/// Ownership: copies its arguments. Threads: needs `training` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_training_set(
    training: Option<&mut hdcarp_training>,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    change(training, message, |training| {
        let setting = Setting::text(name, value)?;
        Ok(match setting.name.as_str() {
            "instances" => training.instances(setting.whole()?),
            "time_limit" => training.time_limit(setting.seconds()?),
            "check_every" => training.check_every(setting.whole()?),
            "validation" => training.validation(setting.whole()?),
            "threads" => training.threads(setting.whole()?),
            "resume" => training.resume(setting.switch()?),
            "seed" => training.seed(setting.whole()?),
            "batch" => training.batch(setting.whole()?),
            "rollouts" => training.rollouts(setting.whole()?),
            "passes" => training.passes(setting.whole()?),
            "learning_rate" => training.learning_rate(setting.real()?),
            "entropy" => training.entropy(setting.real()?),
            "reward" => training.reward(setting.value.parse()?),
            "rl_only" => training.rl_only(setting.switch()?),
            "width" => training.width(setting.whole()?),
            "depth" => training.depth(setting.whole()?),
            "heads" => training.heads(setting.whole()?),
            "plain_attention" => training.plain_attention(setting.switch()?),
            "tasks" => training.tasks(range(&setting)?),
            "vehicles" => training.vehicles(range(&setting)?),
            _ => return Err(setting.unknown("a training run")),
        })
    })
}

fn range(setting: &Setting) -> Result<RangeInclusive<usize>> {
    let (least, most) = setting.value.split_once('-').unwrap_or((&setting.value, &setting.value));
    let bounds = least.parse().ok().zip(most.parse().ok());
    bounds.map(|(least, most)| least..=most).ok_or_else(|| setting.not_a("a count, or a range such as 20-60"))
}

/// Trains on these `count` instances in place of random ones.
/// Ownership: copies its arguments. Threads: needs `training` to itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_training_set_examples(
    training: Option<&mut hdcarp_training>,
    examples: *const Option<&hdcarp_instance>,
    count: usize,
    message: Message,
) -> hdcarp_status {
    change(training, message, |training| {
        // SAFETY: the caller passes `count` pointers, each to an instance or NULL.
        let examples = unsafe { array("examples", examples, count, MOST_EXAMPLES) }?;
        let copies = examples.iter().map(|&example| Ok(given(example, "examples[i]")?.0.clone()));
        Ok(training.examples(copies.collect::<Result<Vec<_>>>()?))
    })
}

/// Starts from a trained policy in place of a random one.
/// Ownership: copies its arguments. Threads: needs `training` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_training_start_from(
    training: Option<&mut hdcarp_training>,
    weights: Option<&hdcarp_weights>,
    message: Message,
) -> hdcarp_status {
    change(training, message, |training| Ok(training.start_from(given(weights, "weights")?.0.clone())))
}

/// Lets a flag end the run, with a checkpoint. NULL means none.
/// Ownership: shares the flag, so either handle may be freed first. Threads: needs `training` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_training_set_cancel(
    training: Option<&mut hdcarp_training>,
    cancel: Option<&hdcarp_cancel>,
    message: Message,
) -> hdcarp_status {
    change(training, message, |training| Ok(training.cancel_flag(flag(cancel))))
}

/// Trains, and returns the policy that validated best. The folder at `path` gets checkpoints and a log.
/// `callback` and `user_data` may be NULL.
/// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any; the callback runs on the calling one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_training_run(
    training: Option<&hdcarp_training>,
    path: Text,
    callback: hdcarp_training_callback,
    user_data: *mut c_void,
    out: Option<&mut MaybeUninit<*mut hdcarp_weights>>,
    message: Message,
) -> hdcarp_status {
    let report = |&TrainingProgress { instances, elapsed, fraction, best_gap }: &TrainingProgress| {
        let report =
            hdcarp_training_progress { instances, elapsed: elapsed.as_secs_f64(), fraction, best_gap };
        // SAFETY: the caller vouches for its callback and its data, and the report outlives the call.
        flow(callback.map(|callback| unsafe { callback(&raw const report, user_data) }))
    };
    message.create(out, || given(training, "training")?.0.run(path.path()?, report).map(hdcarp_weights))
}
