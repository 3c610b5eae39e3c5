//! The benchmarks of the arc routing literature: CARPLIB, its mixed variant, and the min-max windy one.
//!
//! All are `KEY : value` lines around lists of rows such as `( 1, 2) coste 13 demanda 1`.

use super::street::Direction;
use super::{Draft, Import, Notes, Source, finite, not_a, quoted, some_of};
use crate::formats::arcs::Arcs;
use crate::model::limits::{self, at_most};
use crate::{Arc, Error, InstanceBuilder, NodeId, Result};
use std::collections::BTreeSet;

/// The cost that forbids one direction of a windy edge.
const FORBIDDEN: f64 = 9999.0;

/// One of the four lists of a file.
#[derive(Clone, Copy)]
struct List {
    required: bool,
    directed: bool,
}

impl List {
    const NAMES: [&str; 4] = ["other edges", "required edges", "other arcs", "required arcs"];

    /// The list that a key such as `ARISTAS_NOREQ` or `LIST_REQ_ARCS` counts or starts.
    fn named_by(key: &str) -> Option<Self> {
        let has = |words: &[&str]| words.iter().any(|word| key.contains(word));
        let directed = has(&["ARCS", "ARCOS"]);
        (has(&["REQ"]) && (directed || has(&["ARISTA", "EDGE"])))
            .then(|| Self { required: !has(&["NOREQ", "NONREQ"]), directed })
    }

    fn index(self) -> usize {
        usize::from(self.required) + 2 * usize::from(self.directed)
    }
}

/// Splits a line into its key, in capitals and without gaps, and its value.
fn entry(line: &str) -> Option<(String, &str)> {
    let (key, value) = line.split_once(':')?;
    Some((
        key.chars().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_uppercase()).collect(),
        value.trim(),
    ))
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r')).map(str::trim)
}

pub fn recognises(text: &str) -> bool {
    let head = lines(text).filter(|line| !line.is_empty()).take(30);
    head.filter_map(entry)
        .any(|(key, value)| matches!(&*key, "VERTICES" | "NODES") && !value.contains([',', ';', '[']))
}

#[derive(Default)]
struct Benchmark {
    builder: InstanceBuilder,
    arcs: Arcs,
    nodes: Option<usize>,
    list: Option<List>,
    /// By list: how many rows the header promises, and how many there are.
    promised: [Option<usize>; 4],
    rows: [usize; 4],
    windy: bool,
    ignored: BTreeSet<String>,
}

pub fn read(text: &str, import: &Import, notes: &mut Notes) -> Result<Draft> {
    let mut file = Benchmark::default();
    for (index, line) in lines(text).enumerate() {
        file.line(line).map_err(|error| error.at(format!("line {}", index + 1)))?;
    }
    for ((name, promised), rows) in List::NAMES.iter().zip(file.promised).zip(file.rows) {
        if let Some(promised) = promised.filter(|&promised| promised != rows) {
            let cause = if rows < promised { "; is it cut short?" } else { "" };
            return Err(Error::input(format!(
                "the header promises {promised} {name}, but the file lists {rows}{cause}"
            )));
        }
    }
    let Benchmark { mut builder, arcs, windy, ignored, .. } = file;
    builder.arcs = arcs.list;
    if builder.depot.is_none() && import.depot.is_none() {
        if !windy {
            return Err(Error::input(
                "the file has no DEPOSITO or DEPOT line; is it cut short? Or set --depot",
            ));
        }
        builder.depot(1);
    }
    if !ignored.is_empty() {
        notes.push(format!("ignored {}", some_of(ignored, 10)));
    }
    if !windy {
        notes.push(
            "this benchmark's published values are total costs; hdcarp finishes as early as it can instead"
                .into(),
        );
    } else if !import.count_return {
        notes.push("this benchmark scores the longest closed route: set --count-return for that".into());
    }
    if import.vehicles.is_none() {
        fit_fleet(&mut builder, import, notes);
    }
    Ok(Draft::new(Source::Literature, builder))
}

/// The literature's fleets are unlimited, and a header's count is only a lower bound, which may be too low.
fn fit_fleet(builder: &mut InstanceBuilder, import: &Import, notes: &mut Notes) {
    let Some(capacity) = import.capacity.or(builder.capacity).filter(|&capacity| capacity > 0.0) else {
        return;
    };
    let passes = |arc: &Arc| if import.both_directions && arc.two_way { 2.0 } else { 1.0 };
    let demand: f64 = builder.arcs.iter().map(|arc| arc.demand * passes(arc)).sum();
    let needed = (demand / capacity).ceil() as usize;
    if needed > builder.fleet.plain {
        notes.push(format!(
            "planning for {needed} vehicles, as fewer cannot hold the demand; set --vehicles for more"
        ));
        builder.vehicles(needed);
    }
}

impl Benchmark {
    fn line(&mut self, line: &str) -> Result<()> {
        if line.starts_with('(') || line.starts_with("start_node") {
            return self.row(line);
        }
        // Rules, comments and end marks. A damaged row that is passed over here shows in the counts.
        let Some((key, value)) = entry(line).filter(|_| !line.starts_with('#')) else {
            let in_uncounted_list = self.list.is_some_and(|list| self.promised[list.index()].is_none());
            if in_uncounted_list && line.contains(|c: char| c.is_ascii_digit()) {
                return Err(not_a("a row such as `( 1, 2) cost 3`", line));
            }
            return Ok(());
        };
        let count = || value.parse::<usize>().map_err(|_| not_a("a whole number", value).at(&key));
        match (key.as_str(), List::named_by(&key)) {
            (_, Some(list)) if key.contains("LIST") => self.list = Some(list),
            (_, Some(list)) => {
                at_most(
                    List::NAMES[list.index()],
                    count()?,
                    if list.required { limits::TASKS } else { limits::ARCS },
                )?;
                self.promised[list.index()] = Some(count()?);
            }
            ("NOMBRE" | "NAME", _) => self.builder.name = Some(value.to_owned()),
            ("VERTICES" | "NODES", _) => {
                at_most("nodes", count()?, limits::NODES)?;
                self.nodes = Some(count()?);
            }
            // Some sets write -1 for a fleet of any size.
            ("VEHICULOS" | "VEHICLES", _) if value == "-1" => {}
            ("VEHICULOS" | "VEHICLES", _) => self.builder.fleet.plain = count()?,
            ("CAPACIDAD" | "CAPACITY", _) => {
                self.builder.capacity = Some(finite(value).ok_or_else(|| not_a("a number", value).at(&key))?);
            }
            ("DEPOSITO" | "DEPOT", _) => self.builder.depot = Some(count()?.into()),
            ("DUMPINGSITES", _) => self.ignore("the dump sites (a vehicle is filled once)".into()),
            ("DUMPINGCOST", _) => self.ignore("the cost of dumping".into()),
            ("MAXTRIP", _) => self.ignore("the limit on a trip's length".into()),
            ("COMENTARIO" | "COMMENT" | "UPPERBOUND" | "LOWERBOUND" | "COSTETOTALREQ", _) => {}
            ("TIPOCOSTES" | "TIPOCOSTESARISTAS", _) => {}
            _ => self.ignore(format!("the key {}", quoted(line.split(':').next().unwrap_or("").trim()))),
        }
        Ok(())
    }

    fn ignore(&mut self, what: String) {
        const REMEMBERED: usize = 100;
        if self.ignored.len() < REMEMBERED {
            self.ignored.insert(what);
        }
    }

    fn row(&mut self, line: &str) -> Result<()> {
        let list = self.list.ok_or_else(|| Error::input("a row comes before the heading of any list"))?;
        let mut words = line.split(|c: char| c.is_whitespace() || "(),".contains(c));
        let mut words = words.by_ref().filter(|word| !matches!(*word, "" | "start_node" | "end_node"));
        let (from, to) = (self.node(words.next())?, self.node(words.next())?);
        let [mut time, mut back, mut service, mut demand] = [None; 4];
        while let Some(word) = words.next() {
            let (slot, value) = match word.to_ascii_lowercase().as_str() {
                "coste" | "cost" | "trav_cost" => (&mut time, words.next().unwrap_or("")),
                "serv_cost" => (&mut service, words.next().unwrap_or("")),
                "demanda" | "demand" => (&mut demand, words.next().unwrap_or("")),
                // A windy row has a second cost, and never a capacity to fill.
                _ if time.is_some() && self.builder.capacity.is_none() => (&mut back, word),
                _ => return Err(not_a("a label such as `cost` or `demand`", word)),
            };
            let number =
                finite(value).filter(|&n| n >= 0.0).ok_or_else(|| not_a("a number, 0 or more", value))?;
            if slot.replace(number).is_some() {
                return Err(Error::input(format!("{} is one value too many", quoted(value))));
            }
        }
        let time = time.ok_or_else(|| Error::input("the row has no cost"))?;
        if list.required && demand.is_none() && self.builder.capacity.is_some() {
            return Err(Error::input("the row has no demand"));
        }
        if self.rows != [0; 4] && self.windy != back.is_some() {
            return Err(Error::input("some rows have a cost for each direction, and others do not"));
        }
        self.windy = back.is_some();
        self.rows[list.index()] += 1;
        let (direction, time, reverse_time) = match (time, back) {
            (FORBIDDEN, Some(FORBIDDEN)) if list.required => {
                return Err(Error::infeasible("a required edge is forbidden in both directions"));
            }
            (FORBIDDEN, Some(FORBIDDEN)) => return Ok(()),
            (FORBIDDEN, Some(back)) => (Direction::Backward, back, None),
            _ if list.directed || back == Some(FORBIDDEN) => (Direction::Forward, time, None),
            _ => (Direction::Both, time, back.filter(|&back| back != time)),
        };
        let arc = Arc { two_way: direction == Direction::Both, reverse_time, ..Arc::new(from, to, time) };
        let arc =
            if list.required { Arc { service, ..arc.class(1).demand(demand.unwrap_or(0.0)) } } else { arc };
        self.arcs.push_street(arc, direction)
    }

    /// Some sets count their nodes from 0, and some from 1.
    fn node(&self, word: Option<&str>) -> Result<NodeId> {
        let word = word.unwrap_or("");
        match (word.parse::<usize>(), self.nodes) {
            (Ok(node), Some(nodes)) if node > nodes => {
                Err(Error::input(format!("unknown node {node}: the header promises {nodes} nodes")))
            }
            (Ok(node), _) => Ok(node.into()),
            (Err(_), _) => Err(not_a("a node's number", word)),
        }
    }
}
