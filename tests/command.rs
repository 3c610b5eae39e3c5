//! `hdcarp solve` and `hdcarp check`, as a user runs them.
#![cfg(feature = "cli")]

use hdcarp::{Instance, Plan};
use std::path::PathBuf;
use std::process::{Command, Output};

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/riverside.json");

fn hdcarp(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hdcarp"));
    command.args(args);
    command
}

/// The exit status, standard output and standard error.
fn run(args: &[&str]) -> (i32, String, String) {
    let Output { status, stdout, stderr } = hdcarp(args).output().unwrap();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

fn scratch(name: &str, contents: &str) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("command-{name}"));
    std::fs::write(&path, contents).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn a_plan_is_printed_and_checked() {
    let (status, json, errors) = run(&["solve", EXAMPLE, "--json", "--variant", "P", "--iterations", "9000"]);
    assert_eq!((status, errors.as_str()), (0, ""));
    let (status, verdict, _) = run(&["check", EXAMPLE, &scratch("good.json", &json)]);
    assert!(status == 0 && verdict.starts_with("valid "), "{verdict}");

    let mut plan = Plan::from_bytes(json.as_bytes()).unwrap();
    plan.completion[0] -= 1.0;
    let (status, _, errors) = run(&["check", EXAMPLE, &scratch("bad.json", &plan.to_json())]);
    assert!(status == 1 && errors.contains("class 1 is complete at"), "{errors}");
    let (status, _, errors) = run(&["check", EXAMPLE, &scratch("good.json", &json), "--shift", "0.1"]);
    assert!(status == 1 && errors.contains("shift"), "{errors}");
}

#[test]
fn people_get_a_table() {
    let instance = r#"{"name": "one\u001bstreet", "depot": 0, "vehicles": [{"id": "Bess"}],
        "arcs": [{"from": 0, "to": 1, "time": 2, "class": 1, "service": 3, "demand": 4, "two_way": true}]}"#;
    let table = "\
one street: 1 task, 1 vehicle, variant U

class  tasks  done at  lower bound      gap
    1      1     3.00         3.00  optimal

vehicle  tasks  load  capacity  serving  last task  last step
   Bess      1  4.00         -     3.00       3.00       5.00

total time 5.00
";
    assert_eq!(run(&["solve", &scratch("table.json", instance)]).1, table);
}

#[test]
fn failures_have_their_exit_status() {
    let full = r#"{"depot": 0, "vehicles": 1, "capacity": 1, "arcs": [{"from": 0, "to": 0, "time": 1, "class": 1, "demand": 2}]}"#;
    let cases: [(&[&str], i32, &str); 7] = [
        (&["solve", "no-such-file.json"], 2, "no-such-file.json"),
        (&["solve", &scratch("cut.json", &full[..70])], 2, "cut.json"),
        (&["solve", EXAMPLE, "--method", "magic"], 2, "unknown method"),
        (&["solve", EXAMPLE, "--time-limit", "-1"], 2, "number of seconds"),
        (&["solve", EXAMPLE, "--ants", "0"], 2, "`ants`"),
        (&["check", EXAMPLE, "no-such-plan.json"], 2, "no-such-plan.json"),
        (&["solve", &scratch("full.json", full)], 3, "(proved): arc 0"),
    ];
    for (args, expected, words) in cases {
        let (status, output, errors) = run(args);
        assert!(
            status == expected && output.is_empty() && errors.contains(words),
            "{args:?}: {status}, {errors}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_plan_so_far() {
    let mut command = hdcarp(&["solve", EXAMPLE, "--json", "--time-limit", "3600", "--threads", "1"]);
    let child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    // The process's own CPU time tells that it is well into the search, however busy the machine is.
    let cpu_ticks = || -> u64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        let fields: Vec<_> = stat.split(' ').collect();
        assert_ne!(fields[2], "Z", "the solve ended by itself");
        fields[13].parse().unwrap()
    };
    while cpu_ticks() < 40 {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    hdcarp::check(&Instance::load(EXAMPLE).unwrap(), &Plan::from_bytes(&output.stdout).unwrap()).unwrap();
}
