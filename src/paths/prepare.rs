//! From an instance to a [`Problem`].

use super::fleet::{Finish, Groups, Network, Profile};
use super::job::Job;
use super::states::States;
use super::task::{LevelRules, Pass, Window};
use super::time::{Clock, TOLERANCE, median, round};
use super::{Deadheads, Place, Problem, Vehicle};
use crate::control::{Halt, Watch, Workers};
use crate::model::{Graph, Node, ResolvedVehicle, Rule, Way};
use crate::{Arc, CancelFlag, Instance, Objective, Options, Result, Variant};

/// A generous estimate of what the search holds for each task, and for each level of each task.
const BYTES_PER_TASK: usize = 1024;
const BYTES_PER_LEVEL: usize = 16;

/// The rules under which a route's times and load stay plain sums.
const PLAIN_RULES: [Rule; 8] = [
    Rule::Deadlines,
    Rule::Slack,
    Rule::CountReturn,
    Rule::TotalTime,
    Rule::FewestVehicles,
    Rule::UTurns,
    Rule::Turns,
    Rule::Used,
];

impl<'a> Problem<'a> {
    pub fn new(
        instance: &'a Instance,
        options: &Options,
        workers: &Workers,
        watch: &mut Watch,
    ) -> Result<Self> {
        let (clock, fleet) = (Clock::of(instance), &instance.fleet);
        let unrestricted = ResolvedVehicle { closed: Default::default(), ..fleet[0].clone() };
        let by_closures = Groups::by_network(instance, false);
        let kinds = by_closures.firsts.iter().map(|&first| &fleet[first]).chain([&unrestricted]);
        let states = States::new(instance, &kinds.collect::<Vec<_>>());
        let graph = states.graph(&unrestricted, 1.0).map_times(|time| clock.duration(time));
        let places = Places::new(instance, &states, &graph);
        let (arcs, level_rules) = sort_into_levels(instance, options.variant, clock);
        let passes = passes(instance, &arcs, &level_rules, &places, clock);
        let window = |arc: &Arc| Window {
            earliest_start: arc.earliest.map_or(0.0, |time| clock.moment(time).max(0.0)),
            latest_end: clock.limit(arc.latest),
        };
        let windows: Vec<_> = arcs.iter().map(|&arc| window(&instance.arcs()[arc])).collect();
        let unreachable = round(2.0 * longest_route(instance, &graph, &passes, &windows, clock) + 1.0);

        let mut job = Job::new(options.memory_limit, workers, watch);
        job.has_plan = options.initial.is_some();
        job.reserve(arcs.len() * (BYTES_PER_TASK + BYTES_PER_LEVEL * level_rules.len()))?;
        let by_speed = states.has_fixed_times();
        let by_network = Groups::by_network(instance, by_speed);
        let mut networks = by_network.firsts.iter().map(|&first| {
            let own = &fleet[first];
            let graph = states.graph(own, if by_speed { own.drive_factor } else { 1.0 });
            let graph = graph.map_times(|time| clock.duration(time));
            let deadheads = match instance.matrix() {
                Some(matrix) => Deadheads::from_fn(
                    &places.nodes,
                    |from, to| clock.duration(matrix.time(from, to)),
                    &mut job,
                )?,
                None => Deadheads::shortest(&graph, &places.nodes, unreachable, &mut job)?,
            };
            Ok(Network { graph, deadheads })
        });
        let network = networks.next().expect("a fleet has a vehicle")?;
        let other_networks = networks.collect::<Result<Vec<_>>>()?;
        let by_profile = Groups::by_profile(instance);
        let profile = |&vehicle: &usize| Profile {
            vehicle,
            network: by_network.group_of[vehicle],
            drive_factor: if by_speed { 1.0 } else { fleet[vehicle].drive_factor },
            service_factor: fleet[vehicle].service_factor,
        };
        let ends: Vec<Vec<Place>> = fleet
            .iter()
            .map(|own| own.ends.iter().map(|&end| places.of(states.arrival(end))).collect())
            .collect();
        let starts: Vec<Place> = fleet.iter().map(|own| places.of(states.start(own))).collect();
        let mut problem = Self {
            instance,
            variant: options.variant,
            unit: clock.unit,
            typical_drive: median(instance.tasks().map(|(_, arc)| clock.duration(arc.time)).collect())
                .unwrap_or(1.0),
            vehicles: Vec::new(),
            return_level: level_rules.len().checked_sub(1).filter(|_| instance.counts_return()),
            level_rules,
            unreachable,
            dropping_is_safe: dropping_is_safe(instance),
            connected: true,
            has_two_way: passes.iter().any(|pass| pass.two_way),
            is_plain: instance.rule_beyond(&PLAIN_RULES).is_none(),
            graph,
            nodes: places.nodes,
            clock,
            states,
            least_delays: arcs
                .iter()
                .map(|&arc| clock.duration(least_delay(&instance.arcs()[arc])))
                .collect(),
            arcs,
            windows,
            passes,
            profiles: by_profile.firsts.iter().map(profile).collect(),
            network,
            other_networks,
            finishes: Vec::new(),
        };
        problem.add_vehicles(&by_profile, &starts, &ends);
        problem.connected = instance.matrix().is_some() || problem.is_connected();
        Ok(problem)
    }

    /// A problem made on the calling thread, with no way to stop it.
    pub fn plain(instance: &'a Instance, variant: Variant) -> Result<Self> {
        let halt = Halt::new(None, CancelFlag::new());
        let mut callback = |_: &crate::Progress| std::ops::ControlFlow::Continue(());
        let options = Options::new().variant(variant);
        Self::new(instance, &options, &Workers::serial(), &mut Watch::new(&halt, &mut callback))
    }

    fn add_vehicles(&mut self, by_profile: &Groups, starts: &[Place], ends: &[Vec<Place>]) {
        let (instance, clock) = (self.instance, self.clock);
        let by_finish = Groups::by(instance, |own| {
            (&own.ends, std::sync::Arc::as_ptr(&own.closed), own.drive_factor.to_bits())
        });
        for (index, own) in instance.fleet.iter().enumerate() {
            let mut vehicle = Vehicle {
                start: starts[index],
                end: ends[index].first().copied().unwrap_or(starts[index]),
                ready: clock.moment(own.ready),
                // All that the checker allows, but for the rounding of a sum.
                capacity: own.capacity * (1.0 + 0.999 * TOLERANCE),
                soft_capacity: own.capacity,
                used: own.used,
                shift_end: clock.limit(Some(own.ready + own.shift).filter(|end| end.is_finite())),
                idle_time: 0.0,
                must_move: !own.may_end_at(own.start),
                profile: by_profile.group_of[index] as u32,
                finishes: by_finish.group_of[index] as u32,
            };
            let direct: Vec<_> = ends[index].iter().map(|&place| Finish { place, rest: 0.0 }).collect();
            let home = |from| self.best_finish(&vehicle, &direct, from).map_or(0.0, |(_, time)| time);
            let idle_time = home(vehicle.start);
            if vehicle.finishes as usize == self.finishes.len() {
                let sites = self.refills().map(|site| self.pass(site));
                let by_site =
                    sites.map(|site| Finish { place: site.from, rest: site.service + home(site.to) });
                let finishes = if instance.refills_last() { by_site.collect() } else { direct.clone() };
                self.finishes.push(finishes);
            }
            vehicle.idle_time = idle_time;
            if own.must_refill {
                let is_at_site =
                    instance.refills().iter().any(|site| instance.node_of[&site.node] == own.start);
                vehicle.idle_time = self.way_home::<true>(&vehicle, vehicle.start);
                vehicle.must_move |= !is_at_site;
            }
            self.vehicles.push(vehicle);
        }
    }

    /// Whether, on every network, each place to drive from leads to one task, which leads to each place to drive to.
    fn is_connected(&self) -> bool {
        let Some(hub) = self.passes.first().map(|pass| self.nodes[pass.from.index()]) else { return true };
        [&self.network].into_iter().chain(&self.other_networks).all(|network| {
            let (ahead, behind) =
                (network.graph.reachable_from([hub]), network.graph.backward().reachable_from([hub]));
            let vehicles = self.vehicles.iter().map(|own| [own.end, own.start]);
            (self.passes.iter().map(|pass| [pass.from, pass.to]).chain(vehicles))
                .map(|places| places.map(|place| self.nodes[place.index()].index()))
                .all(|[target, source]| ahead[target] && behind[source])
        })
    }
}

/// The required arcs in the order of their tasks, and the levels that they fall into.
fn sort_into_levels(instance: &Instance, variant: Variant, clock: Clock) -> (Vec<usize>, Vec<LevelRules>) {
    let classes_matter = instance.objective() == Objective::Completion
        || variant == Variant::P
        || instance.uses(Rule::Deadlines);
    let class =
        |arc: usize| if classes_matter { instance.arcs()[arc].class } else { instance.classes() as u32 };
    let mut arcs: Vec<usize> = instance.tasks().map(|(index, _)| index).collect();
    arcs.sort_by_key(|&arc| class(arc));
    let mut first = 0;
    let level = |group: &[usize]| {
        let (rule, tasks) = (instance.rule(class(group[0])), first..first + group.len());
        first = tasks.end;
        LevelRules {
            class: rule.class as usize,
            tasks,
            deadline: clock.limit(rule.deadline),
            slack: rule.slack,
        }
    };
    let levels = arcs.chunk_by(|&a, &b| class(a) == class(b)).map(level).collect();
    (arcs, levels)
}

/// Two for each task, and then two for each refill site.
fn passes(
    instance: &Instance,
    arcs: &[usize],
    levels: &[LevelRules],
    places: &Places,
    clock: Clock,
) -> Vec<Pass> {
    let mut passes = Vec::with_capacity(2 * (arcs.len() + instance.refills().len()));
    for (rules, level) in levels.iter().zip(0..) {
        for task in rules.tasks.clone() {
            let arc = &instance.arcs()[arcs[task]];
            passes.extend([false, arc.two_way].map(|reversed| {
                let [from, to] = places.by_way[Way::of(arcs[task], reversed).index()];
                Pass {
                    from,
                    to,
                    service: clock.duration(arc.duration(true, reversed)),
                    demand: arc.demand,
                    level,
                    two_way: arc.two_way,
                    is_refill: false,
                    has_window: arc.earliest.is_some() || arc.latest.is_some(),
                }
            }));
        }
    }
    for (site, &[from, to]) in instance.refills().iter().zip(&places.by_site) {
        let (service, level) = (clock.duration(site.time), levels.len() as u32);
        passes.extend(
            [Pass {
                from,
                to,
                service,
                demand: 0.0,
                level,
                two_way: false,
                is_refill: true,
                has_window: false,
            }; 2],
        );
    }
    passes
}

/// A time by which any route that is worth driving has ended.
fn longest_route(
    instance: &Instance,
    graph: &Graph,
    passes: &[Pass],
    windows: &[Window],
    clock: Clock,
) -> f64 {
    let most = |times: &mut dyn Iterator<Item = f64>| times.fold(0.0, f64::max);
    // Closed arcs may make dead ends, and so allow U-turns that this graph lacks.
    let u_turn = clock.duration(instance.u_turns().time);
    let longest_deadhead: f64 = match instance.matrix() {
        Some(matrix) => clock.duration(most(&mut matrix.times.iter().copied())),
        None => {
            graph.nodes().map(|node| u_turn + most(&mut graph.edges(node).iter().map(|edge| edge.time))).sum()
        }
    };
    let slowest =
        most(&mut instance.fleet.iter().flat_map(|own| [1.0, own.drive_factor, own.service_factor]));
    let latest_start = most(&mut instance.fleet.iter().map(|own| clock.moment(own.ready)))
        + most(&mut windows.iter().map(|window| window.earliest_start));
    let longest_refill = most(&mut passes.iter().filter(|pass| pass.is_refill).map(|pass| pass.service));
    let leg = longest_deadhead
        + if instance.refills().is_empty() { 0.0 } else { longest_deadhead + longest_refill };
    latest_start
        + slowest * (passes.iter().map(|pass| pass.service).sum::<f64>() + (windows.len() + 1) as f64 * leg)
}

/// What serving an arc takes more than driving it, if anything.
fn least_delay(arc: &Arc) -> f64 {
    let delays = arc.directions().iter().map(|&back| arc.duration(true, back) - arc.duration(false, back));
    delays.fold(f64::INFINITY, f64::min).max(0.0)
}

fn dropping_is_safe(instance: &Instance) -> bool {
    let ratio =
        instance.fleet.iter().map(|own| own.service_factor / own.drive_factor).fold(f64::INFINITY, f64::min);
    let slower_to_serve = |arc: &Arc| {
        arc.directions().iter().all(|&back| ratio * arc.duration(true, back) >= arc.duration(false, back))
    };
    instance.matrix().is_none() && instance.tasks().all(|(_, arc)| slower_to_serve(arc))
}

/// The states at which a deadhead may start or end.
struct Places {
    /// By place.
    nodes: Vec<Node>,
    /// By state, where that is a place.
    place_of: Vec<Place>,
    /// Where a visit starts and ends: by way for the required arcs, and by refill site.
    by_way: Vec<[Place; 2]>,
    by_site: Vec<[Place; 2]>,
}

impl Places {
    /// Places that are close in the network get close numbers, which keeps their deadhead times close in memory.
    /// Those that deadheads only lead to come last, so that no row of times is interleaved with unused ones.
    fn new(instance: &Instance, states: &States, graph: &Graph) -> Self {
        let ways = || instance.ways().filter(|way| instance.arcs()[way.arc()].is_required());
        let sites = instance.refills().iter().map(|site| instance.node_of[&site.node]);
        let sites: Vec<_> = sites.map(|node| [states.arrival(node), node]).collect();
        let (mut is_source, mut is_target) =
            (vec![false; graph.node_count()], vec![false; graph.node_count()]);
        for [from, to] in ways().map(|way| states.around(way)).chain(sites.iter().copied()) {
            (is_target[from.index()], is_source[to.index()]) = (true, true);
        }
        for own in &instance.fleet {
            is_source[states.start(own).index()] = true;
            own.ends.iter().for_each(|&end| is_target[states.arrival(end).index()] = true);
        }
        let mut nodes = graph.clustered();
        nodes.retain(|node| is_source[node.index()] || is_target[node.index()]);
        nodes.sort_by_key(|node| !is_source[node.index()] && node.index() >= instance.node_ids.len());
        let mut place_of = vec![Place::new(0); graph.node_count()];
        for (place, node) in nodes.iter().enumerate() {
            place_of[node.index()] = Place::new(place);
        }
        let of = |ends: [Node; 2]| ends.map(|node| place_of[node.index()]);
        let mut by_way = vec![[Place::new(0); 2]; 2 * instance.arcs().len()];
        ways().for_each(|way| by_way[way.index()] = of(states.around(way)));
        let by_site = sites.into_iter().map(of).collect();
        Self { nodes, place_of, by_way, by_site }
    }

    fn of(&self, state: Node) -> Place {
        self.place_of[state.index()]
    }
}
