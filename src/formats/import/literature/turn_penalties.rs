//! The format of Vidal (2017), "Node, edge, arc routing and turn penalties", Operations Research 65(4).
//!
//! A header of `KEY: value` lines, then tables of nodes, edges, arcs and turns. A turn is three nodes and a cost.

use super::super::{finite, not_a, quoted};
use super::{amount, entry, lines};
use crate::formats::arcs::Arcs;
use crate::model::limits::{NODES, TURNS, at_most};
use crate::{Arc, Error, InstanceBuilder, NodeId, Result, Turn};
use std::collections::{BTreeMap, HashMap};

/// The title of each table, and the key that counts its rows.
const TABLES: [(&str, &str); 4] =
    [("NODES", "NODES"), ("EDGES", "EDGES"), ("ARCS", "ARCS"), ("TURNS", "NBTURNS")];

#[derive(Default)]
struct Benchmark {
    builder: InstanceBuilder,
    arcs: Arcs,
    /// The nodes that each arc leaves and reaches.
    ends: Vec<[u32; 2]>,
    costs: HashMap<[u32; 3], f64>,
    /// The table that is open, and by table how many rows the header promises and how many there are.
    table: Option<usize>,
    promised: [Option<usize>; 4],
    rows: [usize; 4],
}

pub fn read(text: &str) -> Result<InstanceBuilder> {
    let mut file = Benchmark::default();
    for (index, line) in lines(text).enumerate().filter(|(_, line)| !line.is_empty()) {
        file.line(line).map_err(|error| error.at(format!("line {}", index + 1)))?;
    }
    for (((title, _), promised), rows) in TABLES.iter().zip(file.promised).zip(file.rows) {
        super::carplib::check_count(&title.to_lowercase(), promised, rows)?;
    }
    let turns = file.turns()?;
    Ok(InstanceBuilder { arcs: file.arcs.list, turns, ..file.builder })
}

fn node(word: &str) -> Result<u32> {
    word.parse().map_err(|_| not_a("a node's number", word))
}

impl Benchmark {
    fn line(&mut self, line: &str) -> Result<()> {
        if line.starts_with("--") {
            let title = line.trim_matches(['-', ' ']);
            self.table = TABLES.iter().position(|(known, _)| known.eq_ignore_ascii_case(title));
            return self.table.map(drop).ok_or_else(|| not_a("NODES, EDGES, ARCS or TURNS", title));
        }
        match (self.table, entry(line)) {
            (None, Some((key, value))) => self.key(&key, value).map_err(|error| error.at(quoted(&key))),
            (Some(_), _) if line.starts_with("INDEX") => Ok(()),
            (Some(table), _) => {
                self.rows[table] += 1;
                self.row(TABLES[table].0, &line.split_whitespace().take(6).collect::<Vec<_>>(), line)
            }
            (None, None) => Err(not_a("a line of the form `Key: value`", line)),
        }
    }

    fn key(&mut self, key: &str, value: &str) -> Result<()> {
        let count = || value.parse::<usize>().map_err(|_| not_a("a whole number", value));
        match (key, TABLES.iter().position(|(_, counter)| *counter == key)) {
            (_, Some(table)) => self.promised[table] = Some(count()?),
            ("NAME", _) => self.builder.name = Some(value.to_owned()),
            ("VEHICLES", _) if value != "-1" => self.builder.fleet.plain = count()?,
            ("CAPACITY", _) => self.builder.capacity = Some(amount(value)?),
            ("DEPOT", _) => self.builder.depot = Some(node(value)?.into()),
            _ => {}
        }
        Ok(())
    }

    fn row(&mut self, table: &str, words: &[&str], line: &str) -> Result<()> {
        match (table, words) {
            // Serving a node in passing would need a task with a choice of turns, which instances do not have.
            ("NODES", &[index, _, "1", ..]) => Err(Error::unsupported(format!(
                "node {} is required, and required nodes are not supported: hdcarp serves edges and arcs only",
                node(index)?
            ))),
            ("NODES", &[index, _, "0", x, y]) => {
                let [x, y] = [x, y].map(|word| finite(word).ok_or_else(|| not_a("a coordinate", word)));
                self.builder.node(node(index)?, x?, y?);
                at_most("nodes", self.builder.nodes.len(), NODES)
            }
            ("EDGES" | "ARCS", &[from, to, demand, required @ ("0" | "1"), cost]) => {
                let [from, to] = [node(from)?, node(to)?];
                let arc = Arc { two_way: table == "EDGES", ..Arc::new(from, to, amount(cost)?) };
                self.ends.push([from, to]);
                self.arcs.push(if required == "1" { arc.class(1).demand(amount(demand)?) } else { arc })
            }
            ("TURNS", &[from, via, to, cost] | &[from, via, to, cost, _]) => {
                self.costs.insert([node(from)?, node(via)?, node(to)?], amount(cost)?);
                at_most("turns", self.costs.len(), TURNS)
            }
            _ => Err(not_a(&format!("a row of the table {table}"), line)),
        }
    }

    /// The turns between arcs. Parallel arcs share the cost of their nodes, and a turn that has none is forbidden.
    fn turns(&self) -> Result<Vec<Turn>> {
        let passes = self.ends.iter().enumerate().flat_map(|(arc, &[from, to])| {
            let back = (self.arcs.list[arc].two_way && from != to).then_some((arc, to, from));
            std::iter::once((arc, from, to)).chain(back)
        });
        let mut exits: BTreeMap<u32, Vec<(usize, u32)>> = BTreeMap::new();
        passes.clone().for_each(|(arc, tail, head)| exits.entry(tail).or_default().push((arc, head)));
        let (mut turns, mut pairs) = (Vec::new(), 0);
        for (from, tail, via) in passes {
            let onward = exits.get(&via).map_or(&[][..], Vec::as_slice);
            pairs += onward.len();
            at_most("turns", pairs, TURNS)?;
            turns.extend(onward.iter().filter_map(|&(to, head)| match self.costs.get(&[tail, via, head]) {
                Some(0.0) => None,
                Some(&cost) => Some(Turn::timed(from, NodeId::from(via), to, cost)),
                None => Some(Turn::forbidden(from, via, to)),
            }));
        }
        Ok(turns)
    }
}
