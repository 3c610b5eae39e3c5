//! All that a run needs in order to go on, and the files of its folder.
//!
//! The checkpoint is written first and the other files are made from it, so a run that is killed between
//! two files gets them all back when it resumes.

use super::adam::Adam;
use super::learner::Learner;
use super::log::{self, Row};
use super::{Training, curve};
use crate::neural::archive::{self, Archive};
use crate::neural::network::Network;
use crate::neural::weights::FILE_LIMIT;
use crate::{Error, ErrorKind, Result, Weights, files};
use std::path::Path;

const KIND: &str = "checkpoint";
const CHECKPOINT: &str = "checkpoint.safetensors";
const POLICY: &str = "policy.safetensors";
const LOG: &str = "log.csv";
const CURVE: &str = "curve.svg";

pub struct Checkpoint {
    pub learner: Learner,
    /// The parameters that have validated best.
    best: Vec<f32>,
    pub best_gap: f64,
    pub rows: Vec<Row>,
    pub seconds: f64,
}

impl Checkpoint {
    /// The folder's checkpoint if the run resumes, and otherwise a fresh start in a folder that holds no run.
    pub fn open(folder: &Path, settings: &Training) -> Result<Self> {
        let network = settings.first_network()?;
        settings.require_room(&network)?;
        if settings.resume {
            let path = folder.join(CHECKPOINT);
            return Self::read(&files::read(&path, FILE_LIMIT)?, settings, &network)
                .map_err(|error| error.at(path.display()));
        }
        if let Some(path) =
            [CHECKPOINT, POLICY, LOG, CURVE].map(|name| folder.join(name)).iter().find(|path| path.exists())
        {
            return Err(Error::input(format!(
                "{} exists: resume that run, or choose another folder",
                path.display()
            )));
        }
        std::fs::create_dir_all(folder).map_err(|cause| {
            Error::new(ErrorKind::Io, format!("cannot create {}: {cause}", folder.display()))
        })?;
        let best = network.parameters.clone();
        Ok(Self {
            learner: Learner::new(network),
            best,
            best_gap: f64::INFINITY,
            rows: Vec::new(),
            seconds: 0.0,
        })
    }

    fn read(bytes: &[u8], settings: &Training, first: &Network) -> Result<Self> {
        let archive = Archive::open(bytes, KIND)?;
        for (name, wanted) in course(settings, first) {
            let stored: String = archive.setting(name)?;
            if stored != wanted {
                return Err(Error::input(format!(
                    "the run has `{name}` {stored}, and cannot resume with {wanted}"
                )));
            }
        }
        let group = |prefix| archive.group(&first.layout, prefix);
        let mut learner = Learner::new(Network::from_archive(&archive)?);
        learner.adam = Adam {
            steps: archive.setting("steps")?,
            first: group("adam.first.")?,
            second: group("adam.second.")?,
        };
        learner.batches = archive.setting("batches")?;
        let row =
            |text: &str| text.parse().map_err(|()| Error::input(format!("{text:?} is not a row of the log")));
        Ok(Self {
            learner,
            best: group("best.")?,
            best_gap: archive.setting("best_gap")?,
            rows: archive.values("row").map(row).collect::<Result<_>>()?,
            seconds: archive.setting("seconds")?,
        })
    }

    /// Logs a validation of the current parameters, and keeps them if `gap` is the lowest so far.
    pub fn record(&mut self, row: Row, gap: f64) {
        self.rows.push(row);
        if gap < self.best_gap {
            self.best_gap = gap;
            self.best.clone_from(&self.learner.network.parameters);
        }
    }

    pub fn best_policy(&self) -> Result<Weights> {
        Ok(Weights(self.learner.network.with(&self.best)?.into()))
    }

    pub fn save(&self, folder: &Path, settings: &Training) -> Result<()> {
        let Learner { network, adam, batches, .. } = &self.learner;
        let mut lines = course(settings, network);
        lines.extend(
            [("batches", batches), ("steps", &adam.steps)].map(|(name, count)| (name, count.to_string())),
        );
        lines.extend(
            [("seconds", self.seconds), ("best_gap", self.best_gap)]
                .map(|(name, value)| (name, value.to_string())),
        );
        lines.extend(self.rows.iter().map(|row| ("row", row.to_string())));
        let groups: [(_, &[f32]); 4] = [
            ("", &network.parameters),
            ("adam.first.", &adam.first),
            ("adam.second.", &adam.second),
            ("best.", &self.best),
        ];
        files::write(&folder.join(CHECKPOINT), &archive::write(KIND, &lines, &network.layout, &groups)?)?;
        self.best_policy()?.save(folder.join(POLICY))?;
        files::write(&folder.join(LOG), log::csv(&self.rows).as_bytes())?;
        let points =
            |gap: fn(&Row) -> f64| self.rows.iter().map(|row| [row.instances as f64, gap(row)]).collect();
        let series = [("hrda", points(|row| row.hrda.first)), ("rl", points(|row| row.rl.first))];
        files::write(&folder.join(CURVE), curve::svg(&series).as_bytes())
    }
}

fn course(settings: &Training, network: &Network) -> Vec<(&'static str, String)> {
    [settings.course(), network.architecture.settings()].concat()
}
