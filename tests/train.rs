//! Training, through the library and the command.

use hdcarp::{ErrorKind, Generator, Recipe, Result, Reward, Training, Weights};
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// A folder that does not exist yet.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("train").join(name);
    let _ = fs::remove_dir_all(&folder);
    folder
}

/// Six batches of tiny instances.
fn brief() -> Training {
    Training::new()
        .tasks(6..=12)
        .vehicles(2..=3)
        .batch(4)
        .rollouts(4)
        .validation(4)
        .instances(24)
        .check_every(8)
}

fn run(training: &Training, folder: &Path) -> Result<Weights> {
    training.run(folder, |_| ControlFlow::Continue(()))
}

/// The log's rows, without the seconds.
fn log(folder: &Path) -> Vec<Vec<f64>> {
    let numbers = |line: &str| {
        line.split(',')
            .enumerate()
            .filter(|field| field.0 != 1)
            .map(|field| field.1.parse().unwrap())
            .collect()
    };
    fs::read_to_string(folder.join("log.csv")).unwrap().lines().skip(1).map(numbers).collect()
}

fn policy(folder: &Path) -> Vec<u8> {
    fs::read(folder.join("policy.safetensors")).unwrap()
}

/// The checkpoint's parameters and optimiser state, without the header that holds the seconds.
fn tensors(folder: &Path) -> Vec<u8> {
    let mut bytes = fs::read(folder.join("checkpoint.safetensors")).unwrap();
    bytes.split_off(8 + u64::from_le_bytes(bytes[..8].try_into().unwrap()) as usize)
}

#[test]
fn a_short_run_learns() {
    let folder = folder("learns");
    let training = brief().tasks(20..=24).rollouts(8).validation(12).width(16).depth(1).rl_only(true);
    run(&training.instances(160).check_every(160), &folder).unwrap();
    let [before, after] = &log(&folder)[..] else { panic!("two validations were due") };
    assert!(before[1] > 15.0 && after[1] < before[1] / 2.0, "from {before:?} to {after:?}");
    assert_eq!(fs::read_to_string(folder.join("curve.svg")).unwrap().matches("<polyline").count(), 2);
}

#[test]
fn resuming_equals_not_stopping_at_any_thread_count() {
    let [whole, stopped, killed] = ["whole", "stopped", "killed"].map(folder);
    run(&brief(), &whole).unwrap();
    fs::create_dir_all(&killed).unwrap();
    let stop_between_checks = |progress: &hdcarp::TrainingProgress| {
        if progress.instances < 12 {
            return ControlFlow::Continue(());
        }
        // All that a kill at this moment would be sure to leave.
        fs::copy(stopped.join("checkpoint.safetensors"), killed.join("checkpoint.safetensors")).unwrap();
        ControlFlow::Break(())
    };
    brief().run(&stopped, stop_between_checks).unwrap();
    assert!(tensors(&stopped) != tensors(&whole) && tensors(&stopped) != tensors(&killed));
    for (folder, threads) in [(&stopped, 1), (&killed, 3)] {
        run(&brief().resume(true).threads(threads), folder).unwrap();
        assert!(tensors(folder) == tensors(&whole) && policy(folder) == policy(&whole));
        assert_eq!(log(folder), log(&whole));
    }
}

#[test]
fn a_limit_of_zero_validates_and_learns_nothing() {
    let start = brief().start_from(Weights::built_in().unwrap());
    for training in [start.clone().instances(0), start.time_limit(std::time::Duration::ZERO)] {
        let folder = folder("zero");
        run(&training, &folder).unwrap();
        assert_eq!(log(&folder).iter().map(|row| row[0]).collect::<Vec<_>>(), [0.0]);
    }
}

/// The fixture is the checkpoint of `brief().width(4).depth(1).instances(16)`.
#[test]
fn a_checkpoint_of_the_first_format_opens_whole_and_goes_on() {
    let (folder, training) = (folder("first_format"), brief().width(4).depth(1).resume(true));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("checkpoint.safetensors"), include_bytes!("fixtures/checkpoint_v1.safetensors"))
        .unwrap();
    let stored = tensors(&folder);
    run(&training.clone().instances(16), &folder).unwrap();
    assert!(tensors(&folder) == stored);

    let (old, again) = (include_bytes!("fixtures/policy_v1.safetensors"), folder.join("again.safetensors"));
    Weights::from_bytes(old).unwrap().save(&again).unwrap();
    assert!(fs::read(again).unwrap() == policy(&folder));

    run(&training, &folder).unwrap();
    assert_eq!(log(&folder).iter().map(|row| row[0]).collect::<Vec<_>>(), [0.0, 8.0, 16.0, 24.0]);
}

#[test]
fn every_switch_changes_what_is_learned() {
    let base = brief().instances(4).validation(1);
    let switched = [
        base.clone().rl_only(true),
        base.clone().reward(Reward::Makespan),
        base.clone().plain_attention(true),
        base.clone().entropy(0.1),
        base.clone().passes(1),
        base.clone().seed(1),
        base,
    ];
    let learned = switched.iter().map(|training| {
        let folder = folder("switch");
        run(training, &folder).unwrap();
        tensors(&folder)
    });
    assert_eq!(learned.collect::<std::collections::HashSet<_>>().len(), switched.len());
}

#[test]
fn a_diverged_run_keeps_the_good_policy() {
    let folder = folder("diverged");
    let error =
        run(&brief().start_from(Weights::built_in().unwrap()).learning_rate(1e30), &folder).unwrap_err();
    assert!(error.to_string().contains("diverged"), "{error}");
    assert!(policy(&folder) == include_bytes!("../weights/policy.safetensors"));
}

#[test]
fn a_run_is_never_overwritten_or_resumed_with_other_settings() {
    let (folder, training) = (folder("guarded"), brief().instances(4));
    assert_eq!(run(&training.clone().resume(true), &folder).unwrap_err().kind(), ErrorKind::Io);
    run(&training, &folder).unwrap();
    let (before, resumed) = (tensors(&folder), training.clone().resume(true));
    let example = Generator::new(Recipe::Paper).generate(0).unwrap();
    for (training, words) in [
        (training, "exists"),
        (resumed.clone().batch(5), "`batch` 4"),
        (resumed.clone().width(8), "`width` 32"),
        (resumed.examples([example]), "`examples`"),
    ] {
        let error = run(&training, &folder).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(tensors(&folder) == before);
    assert!(
        Weights::load(folder.join("checkpoint.safetensors"))
            .unwrap_err()
            .to_string()
            .contains("not a \"policy\"")
    );
}

#[test]
fn unsound_settings_are_refused_before_anything_is_written() {
    let (folder, large) = (folder("unsound"), Generator::new(Recipe::Paper).tasks(301).generate(0).unwrap());
    for (training, words) in [
        (brief().batch(0), "`batch`"),
        (brief().batch(1024).rollouts(256).tasks(100..=100), "GiB"),
        (brief().check_every(0), "`check_every`"),
        (brief().learning_rate(f64::NAN), "`learning_rate`"),
        (brief().tasks(0..=5), "`tasks`"),
        (brief().width(30).heads(4), "4 heads"),
        (brief().start_from(Weights::built_in().unwrap()).depth(3), "keeps its own"),
        (brief().examples([]), "no examples"),
        (brief().examples([large]), "example 0"),
    ] {
        let error = run(&training, &folder).unwrap_err();
        assert!(error.to_string().contains(words) && !folder.exists(), "{error}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_commands_generate_fine_tune_and_solve() {
    let folder = folder("commands");
    fs::create_dir_all(&folder).unwrap();
    let hdcarp = |line: &str| {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_hdcarp"))
            .args(line.split(' '))
            .current_dir(&folder)
            .output()
            .unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    for line in [
        "generate --arcs 300 --output town.json",
        "generate --network town.json --arcs 20 --vehicles 2 --count 12 --output pieces",
        "train --examples pieces --fine-tune --instances 8 --batch 4 --rollouts 2 --output run",
        "train --examples pieces --fine-tune --instances 16 --batch 4 --rollouts 2 --output run --resume",
        "solve pieces/11.json --method hrda --samples 4 --weights run/policy.safetensors",
    ] {
        let (status, text) = hdcarp(line);
        assert_eq!(status, 0, "{line}: {text}");
    }
    assert_eq!(log(&folder.join("run")).iter().map(|row| row[0]).collect::<Vec<_>>(), [0.0, 8.0, 16.0]);
    assert_eq!(hdcarp("generate --arcs 300"), (0, fs::read_to_string(folder.join("town.json")).unwrap()));
    for (line, words) in [
        ("train --examples run --output other", "no .json or .npz"),
        ("train --tasks 9-x --output other", "a range such as"),
        ("solve town.json --method rl --weights town.json", "town.json: not a safetensors"),
    ] {
        let (status, text) = hdcarp(line);
        assert!(status == 2 && text.contains(words), "{line}: {text}");
    }
}
