//! CARPLIB, its mixed variant, and the min-max windy one.
//!
//! All are `KEY : value` lines around lists of rows such as `( 1, 2) coste 13 demanda 1`.

use super::super::street::Direction;
use super::super::{Import, Notes, finite, not_a, quoted, some_of};
use super::{amount, entry, lines};
use crate::formats::arcs::Arcs;
use crate::model::limits::{self, at_most};
use crate::{Arc, Error, InstanceBuilder, NodeId, Refill, Result};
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
    dump_sites: Vec<NodeId>,
    /// One for all sites, or one for each.
    dump_costs: Vec<f64>,
    longest_trip: Option<f64>,
    ignored: BTreeSet<String>,
}

/// Also says whether the file is of the windy kind.
pub fn read(text: &str, import: &Import, notes: &mut Notes) -> Result<(InstanceBuilder, bool)> {
    let mut file = Benchmark::default();
    for (index, line) in lines(text).enumerate() {
        file.line(line).map_err(|error| error.at(format!("line {}", index + 1)))?;
    }
    for ((name, promised), rows) in List::NAMES.iter().zip(file.promised).zip(file.rows) {
        check_count(name, promised, rows)?;
    }
    if file.builder.depot.is_none() && import.depot.is_none() {
        if !file.windy {
            return Err(Error::input(
                "the file has no DEPOSITO or DEPOT line; is it cut short? Or set --depot",
            ));
        }
        file.builder.depot(1);
    }
    if import.as_published {
        file.state_dumps()?;
    } else if !file.dump_sites.is_empty() || !file.dump_costs.is_empty() || file.longest_trip.is_some() {
        notes.push(
            "ignored the dump sites, the cost of dumping and any limit on a trip's length, so a vehicle is filled \
             once; set --as-published to keep them"
                .into(),
        );
    }
    if !file.ignored.is_empty() {
        notes.remark(format!("ignored {}", some_of(file.ignored, 10)));
    }
    Ok((InstanceBuilder { arcs: file.arcs.list, ..file.builder }, file.windy))
}

pub fn check_count(name: &str, promised: Option<usize>, rows: usize) -> Result<()> {
    let Some(promised) = promised.filter(|&promised| promised != rows) else { return Ok(()) };
    let cause = if rows < promised { "; is it cut short?" } else { "" };
    Err(Error::input(format!("the header promises {promised} {name}, but the file lists {rows}{cause}")))
}

impl Benchmark {
    /// A file that has a cost of dumping but no site charges it at the depot, for each load.
    fn state_dumps(&mut self) -> Result<()> {
        let (mut sites, costs) = (std::mem::take(&mut self.dump_sites), &self.dump_costs);
        if sites.is_empty() && costs.iter().any(|&cost| cost > 0.0) {
            sites.extend(self.builder.depot.clone());
        }
        if costs.len() > 1 && costs.len() != sites.len() {
            let (costs, sites) = (costs.len(), sites.len());
            return Err(Error::input(format!(
                "the file has {costs} costs of dumping for {sites} dump sites"
            )));
        }
        (self.builder.refill_last, self.builder.shift) = (!sites.is_empty(), self.longest_trip);
        let costs = costs.iter().copied().cycle().chain(std::iter::repeat(0.0));
        self.builder.refills =
            sites.into_iter().zip(costs).map(|(site, cost)| Refill::new(site).time(cost)).collect();
        Ok(())
    }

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
        let entries = || {
            value.split([',', ' ', '\t', '[', ']']).filter(|one| !one.is_empty()).take(limits::REFILLS + 1)
        };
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
            ("DEPOSITO" | "DEPOT", _) => {
                self.builder.depot =
                    Some(value.parse::<i64>().map_err(|_| not_a("a node's number", value).at(&key))?.into());
            }
            ("DUMPINGSITES", _) => {
                self.dump_sites = entries().map(|site| self.node(Some(site))).collect::<Result<_>>()?
            }
            ("DUMPINGCOST", _) => self.dump_costs = entries().map(amount).collect::<Result<_>>()?,
            ("MAXTRIP", _) => self.longest_trip = Some(amount(value)?),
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
            if slot.replace(amount(value)?).is_some() {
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

    /// Some sets count their nodes from 0 and some from 1, and some have negative ids from a map.
    fn node(&self, word: Option<&str>) -> Result<NodeId> {
        let word = word.unwrap_or("");
        match (word.parse::<i64>(), self.nodes) {
            (Ok(node), Some(nodes)) if node > nodes as i64 => {
                Err(Error::input(format!("unknown node {node}: the header promises {nodes} nodes")))
            }
            (Ok(node), _) => Ok(node.into()),
            (Err(_), _) => Err(not_a("a node's number", word)),
        }
    }
}
