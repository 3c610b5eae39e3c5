//! `--output` and `hdcarp replan`, as users run them.

use hdcarp::{Instance, Plan};
use std::{fs, path::PathBuf, process::Command};

/// A new folder that holds the example as town.json.
pub struct Folder(PathBuf);

impl Folder {
    pub fn new(name: &str) -> Self {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        fs::copy("examples/riverside.json", path.join("town.json")).unwrap();
        Self(path)
    }

    /// The exit status, standard output and standard error. In `line`, `_` stands for a space within a word.
    pub fn output(&self, line: &str) -> (i32, String, String) {
        let words = line.split(' ').map(|word| word.replace('_', " "));
        let output =
            Command::new(env!("CARGO_BIN_EXE_hdcarp")).current_dir(&self.0).args(words).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), stdout, stderr)
    }

    /// The exit status and standard error.
    pub fn run(&self, line: &str) -> (i32, String) {
        let (status, _, errors) = self.output(line);
        (status, errors)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn files(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

#[test]
fn the_extension_picks_the_format() {
    let folder = Folder::new("formats");
    let outputs = "-o p.json -o p.HTML -o p.svg -o p.geojson -o p.csv -o p.txt -o {vehicle}.gpx";
    assert_eq!(folder.run(&format!("solve town.json --iterations 100 {outputs}")), (0, String::new()));
    for (name, start) in
        [("p.HTML", "<!doctype"), ("p.svg", "<svg"), ("p.geojson", "{\"type\""), ("p.csv", "\u{feff}")]
    {
        assert!(folder.read(name).starts_with(start), "{name}");
    }
    assert_eq!(folder.read("p.txt").matches("Riverside: Plough").count(), 4);
    let track = folder.read("Plough-C.gpx");
    assert!(track.matches("<trk>").count() == 1 && track.contains("Plough C"));
    assert_eq!(folder.files(), 11);
    assert_eq!(folder.run("solve town.json --iterations 100 --initial p.json -o p.json").0, 0);
    assert_eq!(folder.run("check town.json p.json").0, 0);
}

#[test]
fn a_bad_output_is_refused_before_anything_is_solved_or_written() {
    let folder = Folder::new("refusals");
    fs::write(folder.path("bare.json"), r#"{"depot":0,"vehicles":1,"arcs":[{"from":0,"to":0,"time":1}]}"#)
        .unwrap();
    let refusals = [
        ("town.json -o p.pdf", "extension"),
        ("town.json -o missing/p.html", "missing/p.html"),
        ("town.json -o .", "folder"),
        ("town.json --output=./town.json", "input"),
        ("town.json -o {vehicle}.json", "every vehicle"),
        ("bare.json -o p.svg", "coordinates"),
        ("town.json --start-time 25:00", "time of day"),
        ("town.json --distance-unit furlong", "km or mi"),
    ];
    for (arguments, words) in refusals {
        let (status, message) = folder.run(&format!("solve -o first.json {arguments}"));
        assert!(status == 2 && message.contains(words), "{arguments}: {message}");
    }
    assert_eq!(folder.files(), 2);
}

#[test]
fn no_command_replaces_an_input_or_a_read_only_file() {
    let folder = Folder::new("protected");
    let files = [
        ("streets.csv", "from,to,time,priority\na,a,1,1\n"),
        ("nodes", "id,x,y\na,0,0\n"),
        ("kept.json", "{}"),
    ];
    files.iter().for_each(|(name, text)| folder.write(name, text));
    let mut permissions = fs::metadata(folder.path("kept.json")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("kept.json"), permissions).unwrap();
    let refusals = [
        ("solve streets.csv -o streets.csv", "input"),
        ("solve streets.csv --nodes nodes -o ./nodes", "input"),
        ("convert streets.csv --nodes=nodes -o nodes", "input"),
        ("generate --network town.json --arcs 20 -o town.json", "input"),
        ("solve town.json -o kept.json", "read-only"),
        ("convert town.json -o kept.json", "read-only"),
        ("generate -o kept.json", "read-only"),
    ];
    for (line, words) in refusals {
        let (status, message) = folder.run(line);
        assert!(status == 2 && message.contains(words), "{line}: {message}");
    }
    assert!(Instance::load("examples/riverside.json").unwrap().save(folder.path("kept.json")).is_err());
    assert!(files.iter().all(|(name, text)| folder.read(name) == *text));
}

/// /dev/full passes every check before the solve, and then takes no byte.
#[cfg(target_os = "linux")]
#[test]
fn a_plan_that_cannot_be_written_is_saved_elsewhere() {
    let folder = Folder::new("full");
    std::os::unix::fs::symlink("/dev/full", folder.path("full.html")).unwrap();
    for (outputs, files) in [("-o /dev/full", 3), ("-o full.html", 4), ("-o full.html -o plan.json", 5)] {
        let (status, message) = folder.run(&format!("solve town.json --iterations 100 {outputs}"));
        let saved = message.trim_end().split_once("the plan is saved as ").unwrap().1;
        let plan = Plan::load(folder.path(saved)).unwrap();
        hdcarp::check(&Instance::load(folder.path("town.json")).unwrap(), &plan).unwrap();
        assert_eq!((status, folder.files()), (2, files), "{message}");
    }
}

#[test]
fn replan_saves_the_instance_that_its_plan_is_for() {
    let folder = Folder::new("replan");
    assert_eq!(folder.run("solve town.json --iterations 100 --variant P -o plan.json").0, 0);
    let replan = "replan town.json plan.json --iterations 100 --at 2";
    let changes = "--lose Plough_B --close Moor_Road --set-class Teal_Close=1";
    let (status, message) = folder.run(&format!("{replan} {changes} --remaining rest.json -o next.json"));
    assert!(status == 0 && message.contains("Moor Road"), "{message}");
    assert_eq!(folder.run("check rest.json next.json").0, 0);
    let rest = Instance::load(folder.path("rest.json")).unwrap();
    let next = Plan::load(folder.path("next.json")).unwrap();
    assert_eq!((next.routes.len(), next.skipped.len(), next.variant), (3, 1, hdcarp::Variant::P));
    let town = Instance::load("examples/riverside.json").unwrap();
    let teal_close = town.arcs().iter().position(|arc| arc.name.as_deref() == Some("Teal Close")).unwrap();
    assert_eq!(rest.arcs()[teal_close].class, 1);

    let late = "replan town.json plan.json --at 500 --set-class Teal_Close=1 --remaining rest.json";
    assert!(folder.run(late).1.contains("already served"));

    let refusals = [
        ("--remaining town.json", "of its own"),
        ("--remaining x.json -o x.json", "of its own"),
        ("--remaining x.json --lose 1", "Plough A"),
        ("--remaining x.json --close Nowhere", "Nowhere"),
        ("--remaining x.json --close arc:999", "no arc 999"),
        ("--remaining x.json --initial plan.json", "cannot be used"),
    ];
    for (arguments, words) in refusals {
        let (status, message) = folder.run(&format!("{replan} {arguments}"));
        assert!(status == 2 && message.contains(words), "{arguments}: {message}");
    }
    assert_eq!(folder.files(), 4);
}
